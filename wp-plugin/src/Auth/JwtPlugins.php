<?php

declare(strict_types=1);

namespace Keyward\Auth;

use WP_Error;
use WP_Hook;
use WP_HTTP_Response;

/**
 * JWT plugins answer `rest_pre_dispatch` with an error for every Bearer value that is not theirs.
 *
 * Dropping that error at the end of the filter would be too late: by then it has replaced the errors before it, and the
 * callbacks after it have stood aside. So each callback is wrapped, and that one answer is undone where it is given.
 *
 * @internal
 */
final class JwtPlugins
{
    public static function silence(): void
    {
        /** @var array<string, WP_Hook> $hooks */
        $hooks = $GLOBALS['wp_filter'];
        $hook = $hooks['rest_pre_dispatch'] ?? new WP_Hook();

        /** @var array<int, array<string, array{function: callable, accepted_args: int}>> $priorities */
        $priorities = $hook->callbacks;
        foreach ($priorities as $priority => $callbacks) {
            foreach ($callbacks as $id => ['function' => $callback, 'accepted_args' => $accepted]) {
                $priorities[$priority][$id] = [
                    'accepted_args' => 3,
                    'function' => static function (mixed ...$arguments) use ($callback, $accepted): mixed {
                        /** @var mixed $answer */
                        $answer = $callback(...array_slice($arguments, 0, (int) $accepted));
                        return self::is_jwt_error($answer) ? $arguments[0] ?? null : $answer;
                    },
                ];
            }
        }
        $hook->callbacks = $priorities;
    }

    private static function is_jwt_error(mixed $answer): bool
    {
        $codes = match (true) {
            $answer instanceof WP_Error => $answer->get_error_codes(),
            $answer instanceof WP_HTTP_Response => [((array) $answer->get_data())['code'] ?? null],
            default => [],
        };
        $is_jwt = static fn(mixed $code): bool => is_string($code) && str_starts_with($code, 'jwt_auth_');

        return $codes !== [] && array_filter($codes, $is_jwt) === $codes;
    }
}
