<?php

declare(strict_types=1);

namespace Keyward\Operations;

use Keyward\Core\Operation;
use Keyward\Core\Settings;
use WP_Error;

/**
 * Turns what the settings form sent into settings, or says what is wrong with it.
 *
 * @internal
 */
final class SettingsRules
{
    /** @var array<string, array{int, int}> The least and the greatest value. */
    private const RANGES = [
        'rate_limit' => [0, 1_000_000],
        'failure_limit' => [0, 1_000_000],
        'audit_retention_days' => [0, 3650],
        'expiry_notice_days' => [0, 365],
        'oauth_access_ttl' => [MINUTE_IN_SECONDS, 30 * DAY_IN_SECONDS],
        'oauth_refresh_ttl' => [MINUTE_IN_SECONDS, 3650 * DAY_IN_SECONDS],
        'oauth_code_ttl' => [10, 10 * MINUTE_IN_SECONDS],
        'app_access_ttl' => [MINUTE_IN_SECONDS, 30 * DAY_IN_SECONDS],
        'app_refresh_ttl' => [MINUTE_IN_SECONDS, 3650 * DAY_IN_SECONDS],
        'app_code_ttl' => [10, HOUR_IN_SECONDS],
    ];

    /** In seconds, largest first. */
    public const UNITS = [DAY_IN_SECONDS, HOUR_IN_SECONDS, MINUTE_IN_SECONDS, 1];

    private const MOST_ROUTES = 200;
    private const ROUTE = '~^(?:(GET|POST|PUT|PATCH|DELETE|OPTIONS)\s+)?(/[^\s?#\p{C}\x{FFFD}]{0,199})\z~iu';

    /**
     * @param array<array-key, mixed> $input
     * @return array<string, mixed>|WP_Error Every setting, or every error.
     */
    public static function parse(array $input): array|WP_Error
    {
        $settings = [];
        $errors = new WP_Error();
        foreach (Settings::DEFAULTS as $name => $default) {
            $value = $input[$name] ?? null;
            $text = is_string($value) ? trim($value) : '';
            $settings[$name] = match (true) {
                is_bool($default) => (bool) $value,
                str_ends_with($name, '_ttl') => self::lifetime($name, $text, $input["{$name}_unit"] ?? null),
                is_int($default) => self::number($name, $text),
                $name === 'public_routes' => self::routes($text),
                $name === 'self_service_roles' => self::roles((array) $value),
                default => self::store($text),
            };
            if ($settings[$name] instanceof WP_Error) {
                $errors->merge_from($settings[$name]);
            }
        }
        return $errors->has_errors() ? $errors : $settings;
    }

    private static function number(string $name, string $text): int|WP_Error
    {
        [$least, $greatest] = self::RANGES[$name] ?? [0, 0];

        return (
            self::scaled($text, 1, $least, $greatest) ?? Operation::invalid($name, sprintf(
                /* translators: 1, 2: numbers. */
                __('Enter a whole number from %1$s to %2$s.', 'keyward'),
                number_format_i18n($least),
                number_format_i18n($greatest),
            ))
        );
    }

    private static function lifetime(string $name, string $text, mixed $unit): int|WP_Error
    {
        [$least, $greatest] = self::RANGES[$name] ?? [0, 0];
        $seconds = is_string($unit) && in_array((int) $unit, self::UNITS, true) ? (int) $unit : 0;

        return (
            self::scaled($text, $seconds, $least, $greatest) ?? Operation::invalid($name, sprintf(
                /* translators: 1, 2: lengths of time, such as "10 minutes". */
                __('Enter a whole number that makes it between %1$s and %2$s.', 'keyward'),
                human_time_diff(1, 1 + $least),
                human_time_diff(1, 1 + $greatest),
            ))
        );
    }

    private static function scaled(string $text, int $factor, int $least, int $greatest): ?int
    {
        $value = preg_match('/^\d{1,10}\z/', $text) === 1 ? (int) $text * $factor : -1;

        return $value >= $least && $value <= $greatest ? $value : null;
    }

    /** @return list<string>|WP_Error */
    private static function routes(string $text): array|WP_Error
    {
        $routes = [];
        foreach (array_diff(array_map(trim(...), explode("\n", $text)), ['']) as $index => $line) {
            $parts = [];
            $problem = match (true) {
                preg_match(self::ROUTE, $line, $parts) !== 1 => __(
                    /* translators: 1: a line number, 2: that line. */
                    'Line %1$d, "%2$s", must be a route that starts with a slash and has no query, after an optional GET, POST, PUT, PATCH, DELETE or OPTIONS.',
                    'keyward',
                ),
                str_starts_with($parts[2] ?? '', '/' . rest_get_url_prefix() . '/') => __(
                    /* translators: 1: a line number, 2: that line. */
                    'Line %1$d, "%2$s", starts with the API\'s own prefix. Leave that out.',
                    'keyward',
                ),
                default => null,
            };
            if ($problem !== null) {
                return Operation::invalid('public_routes', sprintf($problem, $index + 1, mb_substr($line, 0, 80)));
            }
            $routes[] = ltrim(strtoupper($parts[1] ?? '') . ' ' . ($parts[2] ?? ''));
        }
        return count($routes) <= self::MOST_ROUTES
            ? array_values(array_unique($routes))
            : Operation::invalid('public_routes', sprintf(
                /* translators: %d: a number. */
                __('List at most %d routes. A * stands for many.', 'keyward'),
                self::MOST_ROUTES,
            ));
    }

    /**
     * @param array<array-key, mixed> $roles
     * @return list<mixed>|WP_Error
     */
    private static function roles(array $roles): array|WP_Error
    {
        $is_unknown = static fn(mixed $role): bool => !is_string($role) || !wp_roles()->is_role($role);

        return array_filter($roles, $is_unknown) === []
            ? array_values($roles)
            : Operation::invalid('self_service_roles', __('One of the chosen roles does not exist.', 'keyward'));
    }

    private static function store(string $store): string|WP_Error
    {
        return in_array($store, ['auto', 'database'], true)
            ? $store
            : Operation::invalid('limiter_store', __('Choose automatic or the database.', 'keyward'));
    }
}
