<?php

declare(strict_types=1);

namespace Keyward\Credentials;

use Keyward\Core\Secrets;
use SensitiveParameter;

use function Keyward\hash_key;

/**
 * The forms in which this site may have stored a secret.
 *
 * @internal
 */
final class Hashes
{
    public const MAX_SECRET_BYTES = 4096;

    /** @return array{hash: string, secret_id: string} The columns for a secret stored today. */
    public static function columns(#[SensitiveParameter] string $secret): array
    {
        $pepper = Secrets::current();

        return ['hash' => hash_key($secret, $pepper), 'secret_id' => Secrets::id($pepper)];
    }

    /** @return list<string> Today's form first, then under each older secret and none. Empty for what is no secret. */
    public static function candidates(#[SensitiveParameter] string $secret): array
    {
        if ($secret === '' || strlen($secret) > self::MAX_SECRET_BYTES) {
            return [];
        }
        $hashes = [];
        foreach ([Secrets::current(), ...Secrets::configured(), null] as $pepper) {
            $hashes[$pepper ?? ''] ??= hash_key($secret, $pepper);
        }
        return array_values($hashes);
    }
}
