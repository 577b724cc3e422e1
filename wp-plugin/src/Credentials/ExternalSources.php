<?php

declare(strict_types=1);

namespace Keyward\Credentials;

use Keyward\Core\Flags;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;

/**
 * The sources of external credentials that are present.
 *
 * @internal
 */
final class ExternalSources
{
    /** @return array<string, ExternalSource> By issuer. */
    public static function all(): array
    {
        /**
         * Adds a source, under the `issuer` of its rows.
         *
         * @internal
         * @var array<string, ExternalSource>
         */
        return apply_filters(Hooks::ready('keyward_external_sources'), []);
    }

    public static function of(Credential $credential): ?ExternalSource
    {
        return $credential->kind === Kind::External ? self::all()[$credential->issuer] ?? null : null;
    }

    /** @throws StorageFailure */
    public static function find(string $id): ?Credential
    {
        foreach (self::all() as $source) {
            $credential = $source->find($id);
            if ($credential !== null) {
                return $credential;
            }
        }
        return null;
    }

    /** @return list<string> */
    public static function restricted_issuers(): array
    {
        return array_values(array_filter(explode(' ', Flags::get(Flags::RESTRICTED_ISSUERS))));
    }
}
