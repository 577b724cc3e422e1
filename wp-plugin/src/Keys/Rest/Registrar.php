<?php

declare(strict_types=1);

namespace Keyward\Keys\Rest;

use Keyward\Core\Hooks;
use WP_REST_Request;

/**
 * Registers the routes. A REST request for something else does not pay for their schemas.
 *
 * @internal
 */
final class Registrar
{
    public const NAMESPACE = 'keyward/v1';

    private bool $registered = false;

    public static function offer(): void
    {
        $registrar = new self();
        if (defined('REST_REQUEST')) {
            add_filter('rest_pre_dispatch', [$registrar, 'register_if_needed'], PHP_INT_MIN, 3);
        } else {
            $registrar->register();
        }
    }

    public function register_if_needed(mixed $answer, mixed $_server, WP_REST_Request $request): mixed
    {
        $route = $request->get_route();
        if (!$this->registered && ($route === '/' || stripos($route, '/' . self::NAMESPACE) === 0)) {
            $this->register();
        }
        return $answer;
    }

    private function register(): void
    {
        $this->registered = true;
        KeyRoutes::register();
        SelfRoute::register();

        /**
         * Fires when modules should add their routes to Keyward's namespace.
         *
         * @internal
         */
        do_action(Hooks::ready('keyward_register_routes'));
    }
}
