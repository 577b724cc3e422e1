<?php

declare(strict_types=1);

namespace Keyward\Core;

use SensitiveParameter;

use function Keyward\hash_key;
use function Keyward\Internal\random_hex;

/**
 * The site's own secrets: those in wp-config.php, and those it generates. None derives from the WordPress salts.
 *
 * @internal
 */
final class Secrets
{
    public static function current(): ?string
    {
        return self::constant('KEYWARD_SECRET')[0] ?? null;
    }

    /** @return list<string> The current secret, then the previous ones. */
    public static function configured(): array
    {
        return [...self::constant('KEYWARD_SECRET'), ...self::constant('KEYWARD_PREVIOUS_SECRETS')];
    }

    /** Names a secret without revealing it, so that rows can say which one they need. Empty for none. */
    public static function id(#[SensitiveParameter] ?string $secret): string
    {
        return $secret === null ? '' : substr(hash_key('keyward secret id', $secret), 0, 8);
    }

    /**
     * A random secret kept in an option, made on first use.
     *
     * @throws StorageFailure
     */
    public static function generated(string $option): string
    {
        $secret = (string) get_option($option, '');
        if ($secret !== '') {
            return $secret;
        }
        // add_option() overwrites in a race, which would lose whatever the first secret had sealed.
        $options = Db::connection()->options;
        Db::execute(
            "INSERT IGNORE INTO {$options} (option_name, option_value, autoload) VALUES (%s, %s, 'yes')",
            $option,
            random_hex(32),
        );
        wp_cache_delete('alloptions', 'options');
        wp_cache_delete('notoptions', 'options');
        $secret = (string) Db::value("SELECT option_value FROM {$options} WHERE option_name = %s", $option);

        return $secret === '' ? throw new StorageFailure("The option {$option} is empty.") : $secret;
    }

    /** @return list<string> */
    private static function constant(string $name): array
    {
        $secrets = array_filter(defined($name) ? (array) constant($name) : [], is_string(...));

        return array_values(array_diff($secrets, ['']));
    }
}
