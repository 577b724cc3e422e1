<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Credentials\Credential;

use function Keyward\Internal\address_matches;

/**
 * Whether a true credential may be used here and now.
 *
 * @internal
 */
final class State
{
    public static function refusal(Credential $credential): ?Refusal
    {
        $reason = match (true) {
            !$credential->kind->authenticates() => 'wrong_kind',
            $credential->revoked_at !== null => 'revoked',
            ($credential->environment ?? wp_get_environment_type()) !== wp_get_environment_type()
                => 'wrong_environment',
            $credential->user_id !== 0 && !self::user_is_active($credential->user_id) => 'user_gone',
            // A site's administrator made it for an ordinary member, and must not end up holding a super admin's key.
            ($credential->details['member_only'] ?? false) === true && is_super_admin($credential->user_id)
                => 'user_promoted',
            default => null,
        };
        if ($reason !== null) {
            return Refusal::invalid($reason);
        }
        if ($credential->status() === 'expired') {
            return Refusal::expired();
        }
        if ($credential->allowed_ips !== [] && !address_matches(Peer::address(), $credential->allowed_ips)) {
            return Refusal::address_denied();
        }

        /**
         * Lets the feature that issued a token refuse it. May fire as early as `plugins_loaded`.
         *
         * @internal
         * @var Refusal|null
         */
        return $credential->issuer === ''
            ? null
            : apply_filters("keyward_{$credential->issuer}_token_refusal", null, $credential);
    }

    /** The user exists and, on a network, belongs to this site and is not marked as spam or deleted. */
    public static function user_is_active(int $user_id): bool
    {
        $user = get_userdata($user_id);
        if ($user === false || !is_multisite()) {
            return $user !== false;
        }
        return (
            !(bool) $user->get('spam')
            && !(bool) $user->get('deleted')
            && (is_user_member_of_blog($user_id) || is_super_admin($user_id))
        );
    }
}
