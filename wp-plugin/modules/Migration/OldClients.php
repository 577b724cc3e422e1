<?php

declare(strict_types=1);

namespace Keyward\Migration;

use Keyward\Auth\Refusal;
use Keyward\Core\Flags;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\Kind;
use Keyward\Credentials\Secret;

use function Keyward\Internal\sanctum_secret;

/**
 * Lets clients go on sending their keys as their old system had them do.
 *
 * @internal
 */
final class OldClients
{
    /** The names of the headers that are read as `X-API-Key` is, separated by commas. */
    private const HEADERS = 'import_headers';

    /** @return list<string> */
    public static function headers(): array
    {
        return preg_split('/[^a-z\d-]+/i', Flags::get(self::HEADERS), -1, PREG_SPLIT_NO_EMPTY) ?: [];
    }

    public static function accept_header(string $name): void
    {
        if ($name !== '') {
            Flags::set(self::HEADERS, implode(',', array_unique([...self::headers(), $name])));
        }
    }

    /**
     * The `keyward_find_credential` filter. Laravel Sanctum's clients send `7|secret`, and its hash is of the secret.
     *
     * @throws StorageFailure
     */
    public static function find(Credential|Refusal|null $found, Secret $presented): Credential|Refusal|null
    {
        $secret = $found === null ? sanctum_secret($presented->value) : null;
        $key = $secret === null ? null : CredentialStore::find_by_secret($secret);

        return $key !== null && $key->kind === Kind::Key && $key->origin !== '' ? $key : $found;
    }
}
