<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Dispatch\Gate;
use Keyward\Auth\Dispatch\Reply;
use Keyward\Auth\Http\Headers;
use Keyward\Auth\Http\Incoming;
use Keyward\Auth\Http\Peer;
use Keyward\Auth\Http\Presented;
use Keyward\Core\Extension;
use Keyward\Core\Flags;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\Kind;
use Keyward\Credentials\Secret;
use Keyward\Limits\Limiter;
use WP_Error;

use function Keyward\is_well_formed;

/**
 * The way of a request, for every kind of credential.
 *
 * 1. Presented reads the credential from the headers.
 * 2. decide() looks it up, has Verdict ask the extension about it, and charges its limit.
 * 3. authenticate() sets the user.
 * 4. Gate checks the scope of each route that WordPress then dispatches, and Effects what its handler does.
 * 5. Reply adds the headers, and Trail records what came of it.
 *
 * @internal
 */
final class Authenticator
{
    private ?Verdict $verdict = null;

    /** Found, but too early in WordPress's start-up to be judged. */
    private ?Credential $postponed = null;

    private bool $attached = false;

    public function __construct(
        private readonly Request $request,
    ) {}

    /** The `rest_authentication_errors` filter. */
    public function authenticate(mixed $result): mixed
    {
        // Other plugins apply this filter outside the REST API, where credentials do not work.
        if (!defined('REST_REQUEST') || !constant('REST_REQUEST')) {
            return $result;
        }
        $verdict = $this->verdict(Incoming::rest_route());
        if (!$this->attached) {
            $this->attached = true;
            $this->attach($verdict, $result instanceof WP_Error);
        }
        return $verdict->is_ours() ? self::enforce($verdict, $result) : $result;
    }

    /** Decided once, because deciding charges a limit. */
    public function verdict(string $route): Verdict
    {
        if ($this->postponed !== null) {
            [$credential, $this->postponed] = [$this->postponed, null];
            $this->verdict = $this->admit($credential);
        }
        return $this->verdict ??= AnonymousAccess::is_open($route) ? Verdict::open() : $this->decide();
    }

    public function decided(): ?Verdict
    {
        return $this->verdict;
    }

    private function decide(): Verdict
    {
        $presented = Presented::read();
        try {
            return $presented->is_ours() ? $this->decide_ours($presented) : $this->decide_other($presented);
        } catch (StorageFailure) {
            $refusal = Refusal::unavailable('storage_failed');
            return $presented->is_ours() ? Verdict::refused($refusal) : Verdict::none($refusal);
        }
    }

    /** @throws StorageFailure */
    private function decide_ours(Presented $presented): Verdict
    {
        if (!Extension::usable()) {
            return Verdict::refused(Refusal::unavailable('extension_missing'));
        }
        $values = $presented->ours();
        $refusal = match (true) {
            !Peer::is_secure() => Refusal::https_required(),
            $values === [] => Refusal::invalid('misplaced'),
            count($values) > 1 => Refusal::invalid('two_credentials'),
            !is_well_formed($values[0]) => Refusal::invalid('malformed'),
            default => null,
        };
        $credential = $refusal === null ? CredentialStore::find_by_secret($values[0] ?? '') : null;

        return $credential === null ? self::fail($refusal ?? Refusal::invalid('unknown')) : $this->admit($credential);
    }

    /**
     * A value without our prefix is an imported key, an external credential, or none of our business.
     *
     * @throws StorageFailure
     */
    private function decide_other(Presented $presented): Verdict
    {
        $values = Flags::get(Flags::IMPORTED_KEYS) === '' ? [] : $presented->values;
        $doubt = $values === [] || Extension::usable() ? null : Refusal::unavailable('extension_missing');
        foreach ($doubt === null ? $values : [] as $value) {
            /**
             * Finds a credential that the indexed lookup cannot. A Refusal means "could not tell".
             *
             * @internal
             * @var Credential|Refusal|null $found
             */
            $found = CredentialStore::find_by_secret($value) ?? apply_filters(
                Hooks::ready('keyward_find_credential'),
                null,
                new Secret($value),
            );
            if ($found instanceof Credential) {
                return $this->admit_found($found);
            }
            $doubt ??= $found;
        }

        /**
         * Recognises a credential that came in some other way. It fires for every REST request without one of ours,
         * with or without the extension. A Refusal means "could not tell"; a Verdict can only be one that refuses.
         *
         * @internal
         * @var Credential|Refusal|Verdict|null $found
         */
        $found = apply_filters('keyward_identify', null);

        return match (true) {
            $found instanceof Credential => $this->admit_found($found),
            $found instanceof Verdict => $found->refusal === null ? Verdict::none($doubt) : $found,
            default => Verdict::none($doubt ?? $found),
        };
    }

    private function admit_found(Credential $credential): Verdict
    {
        if (!Extension::usable()) {
            return Verdict::refused(Refusal::unavailable('extension_missing'), $credential);
        }
        if (!$credential->is_restricted()) {
            CredentialStore::touch($credential);
            return Verdict::watched($credential);
        }
        // An external credential's own system has its rule for that, which its client already meets.
        return $credential->kind === Kind::External || Peer::is_secure()
            ? $this->admit($credential)
            : self::fail(Refusal::https_required(), $credential);
    }

    private function admit(Credential $credential): Verdict
    {
        if ($credential->allowed_ips !== [] && did_action('init') === 0) {
            // Plugins for proxies correct the address as late as that.
            $this->postponed = $credential;
            return Verdict::none();
        }
        try {
            $verdict = Verdict::judge($credential);
            if ($verdict->refusal !== null) {
                return self::fail($verdict->refusal, $credential);
            }
            $allowance = Limiter::charge_credential($credential);
        } catch (StorageFailure) {
            return Verdict::refused(Refusal::unavailable('storage_failed'), $credential);
        }
        if ($allowance !== null && $allowance->exceeded()) {
            return Verdict::refused(Refusal::rate_limited($allowance), $credential);
        }
        $this->request->progress->allowance = $allowance;
        CredentialStore::touch($credential);

        return $verdict;
    }

    /** An address that fails too often is told to slow down. A good credential from it is never held back. */
    private static function fail(Refusal $refusal, ?Credential $credential = null): Verdict
    {
        $failures = Limiter::charge_failure(Peer::address());
        $is_flood = $failures !== null && $failures->exceeded();

        return Verdict::refused($is_flood ? Refusal::rate_limited($failures, $refusal->reason) : $refusal, $credential);
    }

    private static function enforce(Verdict $verdict, mixed $result): bool|WP_Error
    {
        // Our `true` skips core's nonce check, so a login cookie must count for nothing from here on.
        wp_set_current_user($result instanceof WP_Error ? 0 : $verdict->accepted()->user_id ?? 0);

        return $result instanceof WP_Error ? $result : $verdict->refusal?->error() ?? true;
    }

    private function attach(Verdict $verdict, bool $refused_earlier): void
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
        } elseif (!$this->watch_others($verdict)) {
            return;
        }
        if ($verdict->has_credential()) {
            Headers::forbid_caching();
        }
        Request::shared(Gate::class)->attach();
        Request::shared(Reply::class)->attach();
        $this->request->trail->open($verdict, Incoming::rest_route());

        if ($verdict->followed() !== null) {
            /**
             * Fires once a credential has been accepted, or recognised as one that is only watched.
             *
             * @internal
             */
            do_action(Hooks::ready('keyward_following'), $verdict);
        }
    }

    /** @return bool Whether there is anything to check or log in a request that someone else authenticates. */
    private function watch_others(Verdict $verdict): bool
    {
        if (!$verdict->is_watched && OrphanedTerms::issuers() !== []) {
            add_filter('rest_authentication_errors', [OrphanedTerms::class, 'refuse'], PHP_INT_MAX);
        }
        if ($verdict->doubt === null && !AnonymousAccess::is_restricted()) {
            return $verdict->is_watched;
        }
        Request::shared(AnonymousAccess::class)->watch_locks();

        return true;
    }
}
