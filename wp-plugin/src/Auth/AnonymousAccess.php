<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Http\Incoming;
use Keyward\Core\Hooks;
use Keyward\Core\Settings;
use Keyward\Scopes\Guards;
use WP_REST_Request;

/**
 * Where a request may go without one of our credentials.
 *
 * @internal
 */
final class AnonymousAccess
{
    /** Whether a `rest_authentication_errors` filter at priority 10, a guarded namespace's lock, accepted the request. */
    private bool $vouched = false;

    /** Preflights and routes that check their caller themselves. Credentials and cookies are not read there. */
    public static function is_open(string $route): bool
    {
        if (Incoming::is_preflight()) {
            $asked = Incoming::server('HTTP_ACCESS_CONTROL_REQUEST_HEADERS');
            if (preg_match('/authorization|x-api-key/i', $asked) === 1 || self::is_restricted()) {
                return true;
            }
        }

        /**
         * Lists the open routes, in lower case. May fire as early as `plugins_loaded`.
         *
         * @internal
         * @var list<string> $routes
         */
        $routes = apply_filters(Hooks::ready('keyward_open_routes'), []);

        return in_array(strtolower(untrailingslashit($route)), $routes, true);
    }

    public static function is_restricted(): bool
    {
        return Settings::enabled('require_authentication') || Guards::all() !== [];
    }

    /** Watches the locks at priority 10. Later on core says `true` to every anonymous request, which proves nothing. */
    public function watch_locks(): void
    {
        $answered_before = false;
        $before = static function (mixed $result) use (&$answered_before): mixed {
            $answered_before = $result !== null;
            return $result;
        };
        $after = function (mixed $result) use (&$answered_before): mixed {
            $this->vouched = $result === true && !$answered_before;
            return $result;
        };
        add_filter('rest_authentication_errors', $before, 9);
        add_filter('rest_authentication_errors', $after, 11);
    }

    public function refusal(WP_REST_Request $request): ?Refusal
    {
        $namespace = Guards::namespace_of($request->get_route());
        if ($namespace !== null && !Guards::is_public($namespace, $request->get_route())) {
            // That plugin's lock lets an empty key in, so its word alone is not enough.
            $passed = $this->vouched && $namespace !== Guards::cpt_namespace();

            /**
             * Says whether a key that the namespace's own plugin still keeps opens it.
             *
             * @internal
             */
            $passed = apply_filters(Hooks::ready('keyward_guard_passed'), $passed, $namespace, $this->vouched) === true;

            return $passed ? null : Refusal::authentication_required();
        }
        $passed = !Settings::enabled('require_authentication') || is_user_logged_in() || self::is_public($request);

        return $passed ? null : Refusal::authentication_required();
    }

    /** A public route is a path with an optional method before it, such as "GET /wp/v2/posts/*". */
    private static function is_public(WP_REST_Request $request): bool
    {
        // The query and the body outrank the path, so `/pages/1?id=2` is not a request for page 1.
        foreach ($request->get_url_params() as $name => $value) {
            if ($request->get_param((string) $name) !== $value) {
                return false;
            }
        }
        $method = $request->get_method() === 'HEAD' ? 'GET' : $request->get_method();
        foreach (Settings::strings('public_routes') as $entry) {
            $words = explode(' ', trim($entry));
            $path = str_replace('\*', '.*', preg_quote('/' . trim(end($words), '/'), '@'));
            $method_fits = count($words) === 1 || strtoupper($words[0]) === $method;
            if ($method_fits && preg_match("@^{$path}\\z@i", $request->get_route()) === 1) {
                return true;
            }
        }
        return false;
    }
}
