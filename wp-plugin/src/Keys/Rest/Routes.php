<?php

declare(strict_types=1);

namespace Keyward\Keys\Rest;

use WP_REST_Request;

/**
 * Registers the routes. A REST request for something else does not pay for their schemas.
 *
 * @internal
 */
final class Routes
{
    public const NAMESPACE = 'keyward/v1';

    private static bool $registered = false;

    public static function offer(): void
    {
        self::$registered = false;
        if (!defined('REST_REQUEST')) {
            self::register();
            return;
        }
        add_filter('rest_pre_dispatch', [self::class, 'register_if_needed'], PHP_INT_MIN, 3);
    }

    public static function register_if_needed(mixed $answer, mixed $_server, WP_REST_Request $request): mixed
    {
        $route = $request->get_route();
        if (!self::$registered && ($route === '/' || stripos($route, '/' . self::NAMESPACE) === 0)) {
            self::register();
        }
        return $answer;
    }

    private static function register(): void
    {
        self::$registered = true;
        KeyRoutes::register();
        SelfRoute::register();
    }
}
