<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Credentials\Credential;
use WP_REST_Request;

/**
 * Collects this HTTP request's calls and hands them over when it ends.
 *
 * @internal
 */
final class Trail
{
    private static ?Credential $credential = null;

    private static ?string $reason = null;

    /** The main call's route, until that call has been noted. */
    private static ?string $pending_route = null;

    /** @var array<array-key, Call> */
    private static array $calls = [];

    public static function open(Verdict $verdict, string $route): void
    {
        self::$credential = $verdict->credential;
        self::$reason = $verdict->refusal?->reason;
        self::$pending_route = $route;
        // Last, because a listener may close the connection.
        add_action('shutdown', [self::class, 'close'], PHP_INT_MAX, 0);
    }

    /** For a handler that refuses its caller itself, as a token endpoint does: logs the call as refused, and why. */
    public static function refused(string $reason, ?Credential $credential = null): void
    {
        self::$reason = $reason;
        self::$credential ??= $credential;
    }

    public static function main_call(string $method, string $route, int $status, ?Refusal $refusal): void
    {
        self::$pending_route = null;
        $reason = $refusal->reason ?? self::$reason;
        if (self::$credential !== null || $reason !== null) {
            self::$calls[] = new Call(self::$credential, $method, $route, $status, $reason);
        }
    }

    public static function batch_item(WP_REST_Request $request, int $status, ?Refusal $refusal): void
    {
        self::$calls[] = self::call($request, $status, $refusal);
    }

    /** One page can embed hundreds of things, so only the first refusal for each reason is kept. */
    public static function inner_refusal(WP_REST_Request $request, Refusal $refusal): void
    {
        self::$calls[$refusal->reason] ??= self::call($request, $refusal->status, $refusal);
    }

    public static function close(): void
    {
        if (self::$pending_route !== null) {
            // The handler exited or died.
            self::main_call(Incoming::method(), self::$pending_route, (int) http_response_code(), null);
        }
        if (self::$calls !== []) {
            /**
             * Fires at shutdown with a list of Call objects. The extension may be missing, and `init` may not have fired.
             *
             * Not do_action(), which would unwrap a list of one object.
             *
             * @internal
             */
            do_action_ref_array('keyward_calls', [array_values(self::$calls)]);
        }
    }

    private static function call(WP_REST_Request $request, int $status, ?Refusal $refusal): Call
    {
        return new Call(self::$credential, $request->get_method(), $request->get_route(), $status, $refusal?->reason);
    }
}
