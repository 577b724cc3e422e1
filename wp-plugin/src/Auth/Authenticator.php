<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Core\Extension;
use Keyward\Core\Flags;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\Store;
use Keyward\Limits\Limiter;
use SensitiveParameter;
use WP_Error;

use function Keyward\is_well_formed;

/**
 * The way of a request, for API keys, OAuth tokens and app tokens alike.
 *
 * 1. Presented reads the credential from the headers.
 * 2. decide() checks its form, looks it up, has State check it, and charges its limit.
 * 3. authenticate() sets the user.
 * 4. Gate checks the scope of each route that WordPress then dispatches.
 * 5. Trail records what came of it.
 *
 * @internal
 */
final class Authenticator
{
    private static bool $attached = false;

    /** The `rest_authentication_errors` filter. */
    public static function authenticate(mixed $result): mixed
    {
        // Other plugins apply this filter outside the REST API, where credentials do not work.
        if (!defined('REST_REQUEST') || !constant('REST_REQUEST')) {
            return $result;
        }
        $verdict = self::verdict(Incoming::rest_route());
        if (!self::$attached) {
            self::$attached = true;
            self::attach($verdict);
        }
        return self::enforce($result);
    }

    /** Decided once, because deciding charges a limit. */
    public static function verdict(string $route): Verdict
    {
        return Current::$verdict ??= Anonymous::is_open($route) ? new Verdict(open: true) : self::decide();
    }

    /** Runs early, and again last, in case a filter in between dropped our answer or changed the user. */
    public static function enforce(mixed $result): mixed
    {
        $verdict = Current::$verdict;
        if ($verdict === null || !$verdict->is_ours()) {
            return $result;
        }
        // Our `true` skips core's nonce check, so a login cookie must count for nothing from here on.
        $failed = $result instanceof WP_Error || $verdict->refusal !== null;
        wp_set_current_user($failed ? 0 : $verdict->credential->user_id ?? 0);

        return $result instanceof WP_Error ? $result : $verdict->refusal?->error() ?? true;
    }

    private static function attach(Verdict $verdict): void
    {
        if ($verdict->is_ours()) {
            add_filter('rest_authentication_errors', [self::class, 'enforce'], PHP_INT_MAX);
        }
        if ($verdict->has_credential()) {
            Headers::forbid_caching();
        }
        if ($verdict->accepted() !== null) {
            JwtPlugins::silence();
        }
        if ($verdict->is_ours() || $verdict->doubt !== null || Anonymous::is_restricted()) {
            (new Gate($verdict))->attach();
        }
    }

    private static function decide(): Verdict
    {
        $ours = Presented::ours();
        try {
            return $ours === [] ? self::decide_imported() : self::decide_ours($ours);
        } catch (StorageFailure) {
            $refusal = Refusal::unavailable('storage_failed');
            return $ours === [] ? new Verdict(doubt: $refusal) : new Verdict(refusal: $refusal);
        }
    }

    /**
     * @param non-empty-list<string> $values
     * @throws StorageFailure
     */
    private static function decide_ours(#[SensitiveParameter] array $values): Verdict
    {
        if (!Extension::usable()) {
            return new Verdict(refusal: Refusal::unavailable('extension_missing'));
        }
        if (!Peer::is_secure()) {
            return self::fail(Refusal::https_required());
        }
        if (count($values) > 1) {
            return self::fail(Refusal::invalid('two_credentials'));
        }
        if (!is_well_formed($values[0])) {
            return self::fail(Refusal::invalid('malformed'));
        }
        $credential = Store::find_by_secret($values[0]);

        return $credential === null ? self::fail(Refusal::invalid('unknown')) : self::admit($credential);
    }

    /**
     * A value without our prefix is an imported key or none of our business.
     *
     * @throws StorageFailure
     */
    private static function decide_imported(): Verdict
    {
        if (!Presented::any() || Flags::get(Flags::IMPORTED_KEYS) === '') {
            return new Verdict();
        }
        if (!Extension::usable()) {
            return new Verdict(doubt: Refusal::unavailable('extension_missing'));
        }
        $doubt = null;
        foreach (Presented::values() as $value) {
            /**
             * Finds a credential that the indexed lookup cannot. A Refusal means "could not tell".
             *
             * @internal
             * @var Credential|Refusal|null $found
             */
            $found = Store::find_by_secret($value) ?? apply_filters(
                'keyward_find_credential',
                null,
                new Secret($value),
            );
            if ($found instanceof Credential) {
                return Peer::is_secure() ? self::admit($found) : self::fail(Refusal::https_required(), $found);
            }
            $doubt ??= $found;
        }
        return new Verdict(doubt: $doubt);
    }

    private static function admit(Credential $credential): Verdict
    {
        try {
            $refusal = State::refusal($credential);
            if ($refusal !== null) {
                return self::fail($refusal, $credential);
            }
            $allowance = Limiter::charge_credential($credential);
        } catch (StorageFailure) {
            return new Verdict($credential, Refusal::unavailable('storage_failed'));
        }
        if ($allowance !== null && $allowance->exceeded()) {
            return new Verdict($credential, Refusal::rate_limited($allowance));
        }
        Store::touch($credential);

        return new Verdict($credential, allowance: $allowance);
    }

    /** An address that fails too often is told to slow down. A good credential from it is never held back. */
    private static function fail(Refusal $refusal, ?Credential $credential = null): Verdict
    {
        $failures = Limiter::charge_failure(Peer::address());

        return new Verdict(
            $credential,
            $failures !== null && $failures->exceeded() ? Refusal::rate_limited($failures, $refusal->reason) : $refusal,
        );
    }
}
