<?php

declare(strict_types=1);

namespace Keyward\Auth\Dispatch;

use Keyward\Auth\AnonymousAccess;
use Keyward\Auth\Http\Incoming;
use Keyward\Auth\Refusal;
use Keyward\Auth\Request;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Limits\Limiter;
use Keyward\Scopes\Need;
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
    /** Whether other plugins hook `rest_pre_dispatch`. If none does, no route has to be matched twice. */
    private bool $has_neighbours = false;

    /** @var list<bool> For each `rest_pre_dispatch` in progress, whether it runs as a visitor. */
    private array $screened = [];

    /** Once the limit has stopped a batch, it stops the rest of the request. */
    private ?Refusal $stopped = null;

    private int $batch_items = 0;

    private readonly Request $request;

    private readonly Progress $progress;

    public function __construct()
    {
        $this->request = Request::current();
        $this->progress = $this->request->progress;
    }

    /** Added this late, at the last priority, these run after every filter that could erase a refusal. */
    public function attach(): void
    {
        $this->request->router->watch();
        if ($this->request->verdict()->accepted() !== null) {
            $this->has_neighbours = OtherPlugins::exist();
        }
        if ($this->has_neighbours) {
            OtherPlugins::ignore_jwt_errors();
        }
        add_filter('rest_pre_dispatch', [$this, 'before_neighbours'], PHP_INT_MIN, 3);
        add_filter('rest_pre_dispatch', [$this, 'after_neighbours'], PHP_INT_MAX, 3);
        add_filter('rest_request_before_callbacks', [$this, 'before_handler'], PHP_INT_MAX, 3);
        add_filter('rest_request_after_callbacks', [$this, 'after_handler'], PHP_INT_MAX, 3);
    }

    /** A plugin may act, or answer and exit, before we can refuse. It must not do so as the credential's user. */
    public function before_neighbours(mixed $answer, WP_REST_Server $server, WP_REST_Request $request): mixed
    {
        if ($this->progress->in_batch()) {
            $this->charge_batch_item();
        }
        $need = $this->has_neighbours ? $this->need_of_match($server, $request) : null;
        $as_visitor = $need !== null && ($need->public_view_of !== null || $this->refusal($request, $need) !== null);
        $this->screened[] = $as_visitor;
        if ($as_visitor) {
            $this->progress->become_visitor();
        }
        return $answer;
    }

    public function after_neighbours(mixed $answer, WP_REST_Server $server, WP_REST_Request $request): mixed
    {
        if (array_pop($this->screened) === true) {
            $this->progress->become_user();
        }
        $this->progress->note(null);
        if ($this->request->verdict()->open && Incoming::is_preflight()) {
            // The headers are the answer. A route's description is not for a caller who has shown nothing.
            return new WP_REST_Response(null, 200, $answer instanceof WP_HTTP_Response ? $answer->get_headers() : []);
        }
        // Usually the scope waits for before_handler(). But a plugin that answers here, from a cache, skips that.
        $need = self::is_success($answer) ? $this->need_of_match($server, $request) : null;
        $refusal = $this->refusal($request, $need);
        if ($refusal !== null) {
            // A response, because core cannot take a WP_Error here inside a batch or an embed.
            return $this->refuse($refusal, $request)->response();
        }
        // We cannot tell whose view that answer shows, so for the public view the real handler runs.
        return $need?->public_view_of === null ? $answer : null;
    }

    /** @param array<array-key, mixed> $handler */
    public function before_handler(mixed $error, array $handler, WP_REST_Request $request): mixed
    {
        $credential = $this->request->verdict()->followed();
        $need = $credential === null
            ? new Need()
            : RouteMap::need($this->request->router->route($handler, $request), $credential);
        $refusal = $this->refusal($request, $need);
        if ($refusal !== null) {
            $error = $this->refuse($refusal, $request)->error();
        }
        $this->progress->running[] = $need;
        if ($need->public_view_of !== null) {
            $this->progress->become_visitor();
        }
        return $error;
    }

    public function after_handler(mixed $response, mixed $_handler, WP_REST_Request $request): mixed
    {
        $scope = array_pop($this->progress->running)?->public_view_of;
        if ($scope === null) {
            return $response;
        }
        $this->progress->become_user();

        // The visitor was told to log in. To this client a 401 would say that its credential is bad.
        if ($response instanceof WP_Error && rest_convert_error_to_response($response)->get_status() === 401) {
            return $this->refuse(Refusal::insufficient_scope([$scope]), $request)->error();
        }
        $this->progress->note($this->progress->outcome()[0], as_visitor: true);

        return $response;
    }

    private function need_of_match(WP_REST_Server $server, WP_REST_Request $request): ?Need
    {
        $credential = $this->request->verdict()->followed();

        return match (true) {
            $credential === null => null,
            $request->get_method() === 'OPTIONS' => new Need(),
            default => RouteMap::need($this->request->router->match($server, $request), $credential),
        };
    }

    /** @param Need|null $need Null while it is not known which handler will run. */
    private function refusal(WP_REST_Request $request, ?Need $need): ?Refusal
    {
        if ($this->request->verdict()->has_credential()) {
            return (
                $this->request->verdict()->refusal ?? $this->stopped
                ?? ($need === null ? null : $this->scope_refusal($request, $need))
            );
        }
        if (!$this->request->verdict()->open) {
            $refusal = Request::shared(AnonymousAccess::class)->refusal($request);

            // A watched credential's need is noted only once it is let in, or narrowing would grant what it was refused.
            return $refusal ?? ($need === null ? null : $this->request->refusal_for($need));
        }
        // Authentication was waved through for one route, and a plugin may have changed the route since.
        return $this->progress->running !== [] || AnonymousAccess::is_open($request->get_route())
            ? null
            : Refusal::authentication_required();
    }

    private function scope_refusal(WP_REST_Request $request, Need $need): ?Refusal
    {
        $credential = $this->request->verdict()->accepted();
        $refusal = $this->request->refusal_for($need);
        if ($credential === null || $credential->issuer === '') {
            return $refusal;
        }

        /**
         * Lets the module that issued a token keep it from a route.
         *
         * @internal
         * @var Refusal|null
         */
        return (
            apply_filters(Hooks::ready("keyward_{$credential->issuer}_route_refusal"), null, $credential, $request)
            ?? $refusal
        );
    }

    /** The batch itself has paid for its first item. */
    private function charge_batch_item(): void
    {
        $credential = $this->request->verdict()->accepted();
        if ($credential === null || $this->stopped !== null || ++$this->batch_items === 1) {
            return;
        }
        try {
            $allowance = Limiter::charge_credential($credential);
            $this->progress->allowance = $allowance;
            $this->stopped = $allowance !== null && $allowance->exceeded() ? Refusal::rate_limited($allowance) : null;
        } catch (StorageFailure) {
            $this->stopped = Refusal::unavailable('storage_failed');
        }
    }

    public function refuse(Refusal $refusal, WP_REST_Request $request): Refusal
    {
        $this->progress->note($refusal);
        if (!$this->progress->is_own_call()) {
            $this->request->trail->inner_refusal($request, $refusal);
        }
        return $refusal;
    }

    private static function is_success(mixed $answer): bool
    {
        return $answer instanceof WP_HTTP_Response
            ? $answer->get_status() < 400
            : (bool) $answer && !$answer instanceof WP_Error;
    }
}
