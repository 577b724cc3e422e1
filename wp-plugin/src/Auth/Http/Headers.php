<?php

declare(strict_types=1);

namespace Keyward\Auth\Http;

use Keyward\Core\Hooks;

/**
 * The response headers that credentials bring with them: caching, CORS and the challenge.
 *
 * @internal
 */
final class Headers
{
    /** @return list<string> */
    public static function more_key_headers(): array
    {
        /**
         * Names the headers that are read in place of an absent `X-API-Key`.
         *
         * @internal
         * @var list<string>
         */
        return apply_filters('keyward_key_headers', []);
    }

    /** Tells every cache that we know of, in its own language, to keep this response out. */
    public static function forbid_caching(): void
    {
        if (!defined('DONOTCACHEPAGE')) {
            define('DONOTCACHEPAGE', true);
        }
        do_action('litespeed_control_set_nocache', 'Keyward credential');

        // Core overwrites Cache-Control late, from these two filters.
        add_filter('rest_send_nocache_headers', '__return_true', PHP_INT_MAX);
        add_filter('nocache_headers', [self::class, 'never_store'], PHP_INT_MAX);
        // Now, for a handler that prints and exits; and last, over whatever a handler has set.
        self::send_no_cache();
        add_filter('rest_pre_serve_request', [self::class, 'send_no_cache'], PHP_INT_MAX);
    }

    public static function send_no_cache(mixed $served = false): mixed
    {
        if (!headers_sent()) {
            nocache_headers();
            header_remove('X-Accel-Expires');
            $vary = implode(', ', ['Vary: Authorization', 'X-API-Key', ...self::more_key_headers()]);
            if (!in_array($vary, headers_list(), true)) {
                header($vary, false);
            }
        }
        return $served;
    }

    /** @return array<array-key, mixed> */
    public static function never_store(mixed $headers): array
    {
        return [...((array) $headers), 'Cache-Control' => 'no-cache, must-revalidate, max-age=0, no-store, private'];
    }

    /**
     * The value of WWW-Authenticate (RFC 6750, section 3).
     *
     * @param array<string, string> $parameters
     */
    public static function challenge(array $parameters = []): string
    {
        /**
         * Adds parameters to the challenge. May fire as early as `plugins_loaded`.
         *
         * @internal
         * @var array<string, string> $parameters
         */
        $parameters = apply_filters(Hooks::ready('keyward_challenge_parameters'), [
            'realm' => 'WordPress',
            ...$parameters,
        ]);
        $pairs = [];
        foreach ($parameters as $name => $value) {
            $pairs[] = $name . '="' . addcslashes($value, '"\\') . '"';
        }
        return 'Bearer ' . implode(', ', $pairs);
    }

    /**
     * @param array<string> $names
     * @return array<string>
     */
    public static function allow_in_cors(array $names): array
    {
        return [...$names, 'X-API-Key', ...self::more_key_headers()];
    }

    /**
     * @param array<string> $names
     * @return array<string>
     */
    public static function expose_in_cors(array $names): array
    {
        return [
            ...$names,
            'WWW-Authenticate',
            'Retry-After',
            'X-RateLimit-Limit',
            'X-RateLimit-Remaining',
            'X-RateLimit-Reset',
        ];
    }
}
