<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Core\Settings;
use Keyward\Credentials\Credential;
use Keyward\Scopes\Grant;
use WP_Error;

use function Keyward\Internal\address_matches;

/**
 * A credential never mints more than it holds.
 *
 * @internal
 */
final class Ceiling
{
    /** @return array<string, mixed> The holder's own restrictions, for the arguments that it leaves out. */
    public static function defaults(Credential $holder): array
    {
        $site_limit = Settings::number('rate_limit');

        return [
            'expires_at' => $holder->expires_at,
            'allowed_ips' => $holder->allowed_ips,
            'environment' => $holder->environment,
            'rate_limit' => self::rate_fits($site_limit, $holder->rate_limit) ? $site_limit : $holder->rate_limit,
        ];
    }

    /** A successor's expiry stops at the holder's, unless that would end it sooner than the key that it replaces. */
    public static function successor(Credential $holder, Credential $old): Terms
    {
        return Terms::succeeding($old, max($holder->expires_at ?? KeyArguments::LAST_TIME, (int) $old->expires_at));
    }

    public static function refusal(Credential $holder, Terms $terms): ?WP_Error
    {
        $lacking = array_filter($terms->scopes, static fn(string $scope): bool => !Grant::holds($holder, $scope));
        $excess = match (true) {
            $terms->user_id !== $holder->user_id => [
                'user_id',
                __('A credential can only make keys for its own user.', 'keyward'),
            ],
            $lacking !== [] => [
                'scopes',
                /* translators: %s: one or more scope names. */
                sprintf(__('A credential cannot grant a scope that it lacks: %s', 'keyward'), implode(', ', $lacking)),
            ],
            ($terms->expires_at ?? PHP_INT_MAX) > ($holder->expires_at ?? PHP_INT_MAX) => [
                'expires_at',
                __('A credential cannot make a key that outlives it.', 'keyward'),
            ],
            !self::addresses_fit($terms->allowed_ips, $holder->allowed_ips) => [
                'allowed_ips',
                __('A credential cannot make a key for addresses outside its own.', 'keyward'),
            ],
            $holder->environment !== null && $terms->environment !== $holder->environment => [
                'environment',
                __('A credential cannot make a key for another environment than its own.', 'keyward'),
            ],
            !self::rate_fits($terms->rate_limit, $holder->rate_limit) => [
                'rate_limit',
                __('A credential cannot make a key with a higher rate limit than its own.', 'keyward'),
            ],
            default => null,
        };

        return $excess === null ? null : Authority::forbidden(...$excess);
    }

    /** 0 is no limit. */
    public static function rate_fits(int $wanted, int $most): bool
    {
        return $most === 0 || $wanted !== 0 && $wanted <= $most;
    }

    /**
     * An empty list is every address.
     *
     * @param list<string> $wanted
     * @param list<string> $held
     */
    private static function addresses_fit(array $wanted, array $held): bool
    {
        foreach ($held === [] ? [] : $wanted as $range) {
            // Two ranges nest or are apart, so one lies within any that is as wide and holds its first address.
            $as_wide = array_filter($held, static fn(string $other): bool => self::bits($other) <= self::bits($range));
            if (!address_matches(explode('/', $range)[0], $as_wide)) {
                return false;
            }
        }
        return $held === [] || $wanted !== [];
    }

    private static function bits(string $range): int
    {
        return (int) (explode('/', $range)[1] ?? PHP_INT_MAX);
    }
}
