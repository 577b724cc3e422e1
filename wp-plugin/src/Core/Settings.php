<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * The site's settings, in one autoloaded option. A missing or mistyped value reads as its default.
 *
 * @internal
 */
final class Settings
{
    public const OPTION = 'keyward_settings';

    public const DEFAULTS = [
        'require_authentication' => false,
        'public_routes' => [],
        'self_service_roles' => [],
        'rate_limit' => 600,
        'failure_limit' => 60,
        'limiter_store' => 'auto',
        'audit_retention_days' => 30,
        'expiry_notice_days' => 7,
        'delete_data_on_uninstall' => false,
        'oauth_dynamic_registration' => false,
        'oauth_client_metadata' => false,
        'oauth_access_ttl' => HOUR_IN_SECONDS,
        'oauth_refresh_ttl' => 30 * DAY_IN_SECONDS,
        'oauth_code_ttl' => 5 * MINUTE_IN_SECONDS,
        'app_access_ttl' => HOUR_IN_SECONDS,
        'app_refresh_ttl' => 90 * DAY_IN_SECONDS,
        'app_code_ttl' => 10 * MINUTE_IN_SECONDS,
    ];

    public static function enabled(string $name): bool
    {
        return (bool) self::get($name);
    }

    public static function number(string $name): int
    {
        return (int) self::get($name);
    }

    public static function text(string $name): string
    {
        return (string) self::get($name);
    }

    /** @return list<string> */
    public static function strings(string $name): array
    {
        return array_values(array_filter((array) self::get($name), is_string(...)));
    }

    /** @param array<string, mixed> $changes */
    public static function update(array $changes): void
    {
        update_option(self::OPTION, [...self::stored(), ...$changes], true);
    }

    private static function get(string $name): mixed
    {
        $default = self::DEFAULTS[$name] ?? null;
        $stored = self::stored();

        return gettype($stored[$name] ?? null) === gettype($default) ? $stored[$name] ?? null : $default;
    }

    /** @return array<array-key, mixed> */
    private static function stored(): array
    {
        return (array) get_option(self::OPTION, []);
    }
}
