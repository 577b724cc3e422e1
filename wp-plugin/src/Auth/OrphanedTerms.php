<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Http\Incoming;
use Keyward\Core\Db;
use Keyward\Core\Extension;
use Keyward\Core\Flags;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Kind;
use WP_Error;

/**
 * Keeps a restricted external credential from regaining its whole power when its module's folder is deleted.
 *
 * Nothing then tells which credential a request used, so its user can log in only in WordPress's own ways.
 *
 * @internal
 */
final class OrphanedTerms
{
    /** @return list<string> */
    public static function issuers(): array
    {
        return (
            Flags::get(Flags::RESTRICTED_ISSUERS) === ''
                ? []
                : array_values(array_diff(ExternalSources::restricted_issuers(), array_keys(ExternalSources::all())))
        );
    }

    /** The `rest_authentication_errors` filter. */
    public static function refuse(mixed $result): mixed
    {
        $is_by_wordpress =
            ($GLOBALS['wp_rest_auth_cookie'] ?? null) === true || rest_get_authenticated_app_password() !== null;

        return $result instanceof WP_Error || $is_by_wordpress ? $result : self::refusal() ?? $result;
    }

    /** Covers the logins that `rest_authentication_errors` does not see: outside the API, and in a permission callback. */
    public static function watch(): void
    {
        if (self::issuers() === []) {
            return;
        }
        $outside_rest = static fn(mixed $user_id): mixed => !defined('REST_REQUEST')
            && (int) $user_id !== (int) wp_validate_logged_in_cookie(wp_validate_auth_cookie())
            && rest_get_authenticated_app_password() === null
            && self::has_terms((int) $user_id)
                ? false
                : $user_id;
        add_filter('determine_current_user', $outside_rest, PHP_INT_MAX);

        $caller = 0;
        $before = static function (mixed $error) use (&$caller): mixed {
            $caller = get_current_user_id();
            return $error;
        };
        $after = static function (mixed $answer) use (&$caller): mixed {
            return get_current_user_id() === $caller ? $answer : self::refusal() ?? $answer;
        };
        add_filter('rest_request_before_callbacks', $before, PHP_INT_MAX);
        add_filter('rest_dispatch_request', $after, PHP_INT_MIN);
    }

    private static function refusal(): ?WP_Error
    {
        if (!self::has_terms(get_current_user_id())) {
            return null;
        }
        wp_set_current_user(0);
        $refusal = Refusal::invalid('module_missing');
        Request::current()->trail->open(Verdict::refused($refusal), Incoming::rest_route());

        return $refusal->error();
    }

    private static function has_terms(int $user_id): bool
    {
        if ($user_id === 0) {
            return false;
        }
        $live = Db::where(['user_id' => $user_id, 'kind' => Kind::External->value, 'revoked_at' => null]);
        $rows = Db::attempt(static fn(): array => CredentialStore::select(
            "{$live} AND issuer IN (" . Db::literals(self::issuers()) . ')',
        ));
        $has_terms = static fn(Credential $row): bool => !Extension::usable() || $row->is_restricted();

        return $rows === null || array_filter($rows, $has_terms) !== [];
    }
}
