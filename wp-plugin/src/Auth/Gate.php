<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Limits\Allowance;
use Keyward\Limits\Limiter;
use Keyward\Scopes\Guards;
use Keyward\Scopes\Need;
use Keyward\Scopes\PublicView;
use Keyward\Scopes\Route;
use Keyward\Scopes\RouteMap;
use WP_Error;
use WP_HTTP_Response;
use WP_REST_Request;
use WP_REST_Response;
use WP_REST_Server;

/**
 * Checks every request that WordPress dispatches: the main one, batch items, embeds and internal ones.
 *
 * @internal
 */
final class Gate
{
    /** @var list<Need> One for each handler that is running, outermost first. */
    private array $running = [];

    /** @var array<int, Refusal|null> What we said to the latest request at each depth. */
    private array $refused = [];

    private ?Allowance $allowance;

    /** Once the limit has stopped a batch, it stops the rest of the request. */
    private ?Refusal $stopped = null;

    private int $batch_items = 0;

    private bool $main_answered = false;

    public function __construct(
        private readonly Verdict $verdict,
    ) {
        $this->allowance = $verdict->allowance;
    }

    /** Added this late, at the last priority, these run after every filter that could erase a refusal. */
    public function attach(): void
    {
        Trail::open($this->verdict, Incoming::rest_route());
        if ($this->verdict->accepted() !== null) {
            Route::tag_handlers();
        }
        if (!$this->verdict->is_ours()) {
            Anonymous::watch_locks();
        }
        add_filter('rest_pre_dispatch', $this->before_dispatch(...), PHP_INT_MAX, 3);
        add_filter('rest_request_before_callbacks', $this->before_handler(...), PHP_INT_MAX, 3);
        add_filter('rest_request_after_callbacks', $this->after_handler(...), PHP_INT_MAX, 3);
        add_filter('rest_post_dispatch', $this->after_dispatch(...), PHP_INT_MAX, 3);
    }

    private function before_dispatch(mixed $answer, WP_REST_Server $server, WP_REST_Request $request): mixed
    {
        $this->refused[count($this->running)] = null;
        if ($this->verdict->open && Incoming::is_preflight()) {
            // The headers are the answer. A route's description is not for a caller who has shown nothing.
            return new WP_REST_Response(null, 200, $answer instanceof WP_HTTP_Response ? $answer->get_headers() : []);
        }
        if ($this->in_batch()) {
            $this->charge_batch_item();
        }
        $refusal = $this->refusal_for_any_handler($request);
        $credential = $this->verdict->accepted();

        // Usually the scope waits for before_handler(). But a plugin that answers here, from a cache, skips that.
        if ($refusal === null && $credential !== null && self::is_success($answer)) {
            $route = Route::matching($server, $request);
            $need = $request->get_method() === 'OPTIONS' ? new Need() : RouteMap::need($route, $credential);
            $refusal = self::refusal_for($need, $credential, $request);
            // We cannot tell whose view that answer shows, so the real handler runs.
            $answer = $need->public_view_of === null ? $answer : null;
        }
        // A response, because core cannot take a WP_Error here inside a batch or an embed.
        return $refusal === null ? $answer : $this->refuse($refusal, $request)->response();
    }

    /** @param array<array-key, mixed> $handler */
    private function before_handler(mixed $error, array $handler, WP_REST_Request $request): mixed
    {
        $credential = $this->verdict->accepted();
        $need = $credential === null ? new Need() : RouteMap::need(new Route($handler, $request), $credential);
        $refusal =
            $this->refusal_for_any_handler($request)
            ?? ($credential === null ? null : self::refusal_for($need, $credential, $request));
        if ($refusal !== null) {
            $error = $this->refuse($refusal, $request)->error();
        }
        $this->running[] = $need;
        if ($need->public_view_of !== null) {
            PublicView::enter();
        }
        return $error;
    }

    private function after_handler(mixed $response, mixed $_handler, WP_REST_Request $request): mixed
    {
        $scope = array_pop($this->running)?->public_view_of;
        if ($scope === null) {
            return $response;
        }
        PublicView::leave();

        // The visitor was told to log in. To this client a 401 would say that its credential is bad.
        return $response instanceof WP_Error && rest_convert_error_to_response($response)->get_status() === 401
            ? $this->refuse(Refusal::insufficient_scope([$scope]), $request)->error()
            : $response;
    }

    private function after_dispatch(mixed $response, WP_REST_Server $_server, mixed $request): mixed
    {
        if (!$response instanceof WP_HTTP_Response || !$request instanceof WP_REST_Request || !$this->is_own_call()) {
            return $response;
        }
        $is_main = $this->running === [];
        $refusal = $this->verdict->refusal ?? $this->refused[count($this->running)] ?? null;
        if ($is_main && $this->verdict->doubt !== null && self::wants_login($response, $request)) {
            $refusal = $this->verdict->doubt;
            $response = $refusal->response();
        }
        if ($refusal !== null && $refusal->status !== $response->get_status()) {
            // An earlier plugin's error stood.
            $refusal = null;
        }
        $headers = [...($is_main ? $this->allowance?->headers() ?? [] : []), ...($refusal?->headers() ?? [])];
        foreach ($headers as $name => $value) {
            $response->header($name, $value);
        }
        $this->main_answered = $is_main;
        $is_main
            ? Trail::main_call($request->get_method(), $request->get_route(), $response->get_status(), $refusal)
            : Trail::batch_item($request, $response->get_status(), $refusal);

        return $response;
    }

    private function refusal_for_any_handler(WP_REST_Request $request): ?Refusal
    {
        if ($this->verdict->has_credential()) {
            return $this->verdict->refusal ?? $this->stopped;
        }
        if (!$this->verdict->open) {
            return Anonymous::refusal($request);
        }
        // Authentication was waved through for one route, and a plugin may have changed the route since.
        return $this->running !== [] || Anonymous::is_open($request->get_route())
            ? null
            : Refusal::authentication_required();
    }

    private static function refusal_for(Need $need, Credential $credential, WP_REST_Request $request): ?Refusal
    {
        $missing = $need->missing_from($credential);
        $refusal = $missing === [] ? null : Refusal::insufficient_scope($missing);

        /**
         * Lets the feature that issued a token keep it from a route.
         *
         * @internal
         * @var Refusal|null
         */
        return $credential->issuer === ''
            ? $refusal
            : apply_filters("keyward_{$credential->issuer}_route_refusal", null, $credential, $request) ?? $refusal;
    }

    /** The batch itself has paid for its first item. */
    private function charge_batch_item(): void
    {
        $credential = $this->verdict->accepted();
        if ($credential === null || $this->stopped !== null || ++$this->batch_items === 1) {
            return;
        }
        try {
            $this->allowance = Limiter::charge_credential($credential);
            $this->stopped = $this->allowance?->exceeded() === true ? Refusal::rate_limited($this->allowance) : null;
        } catch (StorageFailure) {
            $this->stopped = Refusal::unavailable('storage_failed');
        }
    }

    private function refuse(Refusal $refusal, WP_REST_Request $request): Refusal
    {
        $this->refused[count($this->running)] = $refusal;
        if (!$this->is_own_call()) {
            Trail::inner_refusal($request, $refusal);
        }
        return $refusal;
    }

    /** The main request and batch items are calls of their own. Embeds and internal requests are part of one. */
    private function is_own_call(): bool
    {
        return $this->running === [] ? !$this->main_answered : $this->in_batch();
    }

    private function in_batch(): bool
    {
        return ($this->running[count($this->running) - 1] ?? null)?->batch === true;
    }

    /** A guarded namespace's own lock may say 403 to a key that it does not know. */
    private static function wants_login(WP_HTTP_Response $response, WP_REST_Request $request): bool
    {
        $statuses = Guards::namespace_of($request->get_route()) === null ? [401] : [401, 403];

        return in_array($response->get_status(), $statuses, true) && !is_user_logged_in();
    }

    private static function is_success(mixed $answer): bool
    {
        return $answer instanceof WP_HTTP_Response
            ? $answer->get_status() < 400
            : (bool) $answer && !$answer instanceof WP_Error;
    }
}
