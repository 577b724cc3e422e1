<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * Small facts that let an unused feature cost nothing. Reading one never queries, even when it was never set.
 *
 * @internal
 */
final class Flags
{
    /** Set once the site holds a credential that has none of our prefixes. */
    public const IMPORTED_KEYS = 'has_imported_keys';

    /** Lists the issuers of which an external credential has ever been restricted. */
    public const RESTRICTED_ISSUERS = 'restricted_issuers';

    public static function get(string $name): string
    {
        return (string) (wp_load_alloptions()['keyward_' . $name] ?? '');
    }

    public static function set(string $name, string $value): void
    {
        update_option('keyward_' . $name, $value, true);
    }
}
