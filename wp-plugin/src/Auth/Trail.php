<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Http\Incoming;
use Keyward\Core\Hooks;
use Keyward\Core\Lifecycle;
use Keyward\Credentials\Credential;
use WP_REST_Request;

/**
 * Collects this HTTP request's calls and hands them over when it ends.
 *
 * @internal
 */
final class Trail
{
    private ?Credential $credential = null;

    private ?string $reason = null;

    /** The main call's route, until that call has been noted. */
    private ?string $pending_route = null;

    /** @var array<array-key, Call> */
    private array $calls = [];

    /** @var array<string, true> */
    private array $used = [];

    public function open(Verdict $verdict, string $route): void
    {
        $this->credential = $verdict->credential;
        $this->reason = $verdict->refusal?->reason;
        $this->pending_route = $route;
        // Last, because it closes the connection.
        add_action('shutdown', [$this, 'close'], PHP_INT_MAX, 0);
    }

    /** For a handler that refuses its caller itself, as a token endpoint does: logs the call as refused, and why. */
    public function refused(string $reason, ?Credential $credential = null): void
    {
        $this->reason = $reason;
        $this->credential ??= $credential;
    }

    public function main_call(string $method, string $route, int $status, ?Refusal $refusal): void
    {
        $this->pending_route = null;
        $reason = $refusal->reason ?? $this->reason;
        if ($this->credential !== null || $reason !== null) {
            $this->add($method, $route, $status, $reason);
        }
    }

    /** A call within the request that is worth an entry of its own, such as a batch item or an ability. */
    public function add(string $method, string $route, int $status, ?string $reason): void
    {
        $this->calls[] = new Call($this->credential, $method, $route, $status, $reason);
    }

    /** @param list<string> $scopes */
    public function note_used(array $scopes): void
    {
        $this->used += array_fill_keys($scopes, true);
    }

    /** One page can embed hundreds of things, so only the first refusal for each reason is kept. */
    public function inner_refusal(WP_REST_Request $request, Refusal $refusal): void
    {
        $this->calls[$refusal->reason] ??= new Call(
            $this->credential,
            $request->get_method(),
            $request->get_route(),
            $refusal->status,
            $refusal->reason,
        );
    }

    public function close(): void
    {
        if ($this->pending_route !== null) {
            // The handler exited or died.
            $this->main_call(Incoming::method(), $this->pending_route, (int) http_response_code(), null);
        }
        if ($this->calls === []) {
            return;
        }
        self::finish_response();

        /**
         * Fires once the response has gone, with a list of Call objects and the scopes that their credential used. The
         * extension may be missing, and `init` may not have fired.
         *
         * Not do_action(), which would unwrap a list of one object.
         *
         * @internal
         */
        Lifecycle::after_response(fn() => do_action_ref_array(Hooks::ready('keyward_calls'), [
            array_values($this->calls),
            array_keys($this->used),
        ]));
    }

    private static function finish_response(): void
    {
        ignore_user_abort(true);
        foreach (['fastcgi_finish_request', 'litespeed_finish_request'] as $finish) {
            if (function_exists($finish)) {
                $finish();
                return;
            }
        }
    }
}
