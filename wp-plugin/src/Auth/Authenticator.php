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
 * 5. Reply adds the headers, and Trail records what came of it.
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
            self::attach($verdict, $result instanceof WP_Error);
        }
        return $verdict->is_ours() ? self::enforce($verdict, $result) : $result;
    }

    /** Decided once, because deciding charges a limit. */
    public static function verdict(string $route): Verdict
    {
        $postponed = Current::$verdict?->postponed;
        if ($postponed !== null) {
            return Current::$verdict = self::admit($postponed);
        }
        return Current::$verdict ??= Anonymous::is_open($route) ? new Verdict(open: true) : self::decide();
    }

    private static function enforce(Verdict $verdict, mixed $result): bool|WP_Error
    {
        // Our `true` skips core's nonce check, so a login cookie must count for nothing from here on.
        wp_set_current_user($result instanceof WP_Error ? 0 : $verdict->accepted()->user_id ?? 0);

        return $result instanceof WP_Error ? $result : $verdict->refusal?->error() ?? true;
    }

    private static function attach(Verdict $verdict, bool $refused_earlier): void
    {
        if ($verdict->is_ours()) {
            // Again last, in case a filter in between dropped our answer or changed the user. A members-only lock that
            // ignores earlier answers must not turn our 429 into its 401, or shut the token endpoint.
            $insist = static function (mixed $result) use ($verdict, $refused_earlier): bool|WP_Error {
                $wants_login =
                    $result instanceof WP_Error && rest_convert_error_to_response($result)->get_status() === 401;
                $overrule = !$refused_earlier && ($verdict->refusal !== null || $verdict->open && $wants_login);

                return self::enforce($verdict, $overrule ? null : $result);
            };
            add_filter('rest_authentication_errors', $insist, PHP_INT_MAX);
        } elseif ($verdict->doubt !== null || Anonymous::is_restricted()) {
            Anonymous::watch_locks();
        } else {
            return;
        }
        if ($verdict->has_credential()) {
            Headers::forbid_caching();
        }
        $progress = new Progress($verdict->allowance);
        (new Gate($verdict, $progress))->attach();
        (new Reply($verdict, $progress))->attach();
        Trail::open($verdict, Incoming::rest_route());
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
        if ($credential->allowed_ips !== [] && did_action('init') === 0) {
            // Plugins for proxies correct the address as late as that.
            return new Verdict(postponed: $credential);
        }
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
