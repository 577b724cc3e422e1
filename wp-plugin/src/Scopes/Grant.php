<?php

declare(strict_types=1);

namespace Keyward\Scopes;

use Keyward\Core\Operation;
use Keyward\Credentials\Credential;
use WP_Error;

use function Keyward\Internal\scope_is_valid;

/**
 * Turns the scopes that someone asks for into those that a credential is given.
 *
 * @internal
 */
final class Grant
{
    public const MAX_SCOPES = 100;

    /** Alias => the capability that it needs, and the scopes that it stands for. */
    private const ALIASES = [
        'read' => ['read', Catalog::READ_ONLY],
        'write' => ['edit_posts', ['posts:write']],
        'delete' => ['delete_posts', ['posts:delete']],
        'upload_files' => ['upload_files', ['media:write']],
        'manage_users' => ['edit_users', ['users:write']],
        'manage_categories' => ['manage_categories', ['taxonomies:write']],
        'moderate_comments' => ['moderate_comments', ['comments:write']],
        'edit_theme' => ['edit_theme_options', ['themes:write']],
    ];

    /**
     * Checks a list of scopes and spells out its aliases, whoever it is for.
     *
     * @return list<string>|WP_Error
     */
    public static function parse(mixed $scopes): array|WP_Error
    {
        if ($scopes === []) {
            return self::invalid(__('Choose at least one scope.', 'keyward'));
        }
        if (!is_array($scopes) || array_filter($scopes, is_string(...)) !== $scopes) {
            return self::invalid(__('Give the scopes as a list of names.', 'keyward'));
        }
        $known = Catalog::all();
        $parsed = [];
        foreach (array_slice($scopes, 0, self::MAX_SCOPES + 1) as $scope) {
            $spelled_out = self::ALIASES[$scope][1] ?? [$scope];
            if (!array_key_exists($spelled_out[0], $known) && !self::is_route_scope($scope)) {
                /* translators: %s: a scope name. */
                return self::invalid(sprintf(__('There is no scope "%s".', 'keyward'), mb_substr($scope, 0, 120)));
            }
            array_push($parsed, ...$spelled_out);
        }
        $parsed = array_values(array_unique($parsed));

        return max(count($scopes), count($parsed)) > self::MAX_SCOPES
            /* translators: %d: a number. */
            ? self::invalid(sprintf(__('A credential can have at most %d scopes.', 'keyward'), self::MAX_SCOPES))
            : $parsed;
    }

    /**
     * As parse(), for a credential of this user, granted by whoever is logged in or else by the user.
     *
     * @return list<string>|WP_Error
     */
    public static function resolve(mixed $scopes, int $user_id): array|WP_Error
    {
        $parsed = self::parse($scopes);
        if ($parsed instanceof WP_Error) {
            return $parsed;
        }
        $grantor = is_user_logged_in() ? get_current_user_id() : $user_id;
        foreach (array_filter((array) $scopes, is_string(...)) as $scope) {
            $capability = self::ALIASES[$scope][0] ?? null;
            if ($capability !== null && !user_can($user_id, $capability)) {
                /* translators: 1: a scope name, 2: a capability. */
                $message = __('The scope "%1$s" needs a user with the %2$s capability.', 'keyward');
                return self::invalid(sprintf($message, $scope, $capability));
            }
            if (Guards::covers($scope) && !user_can($grantor, 'manage_options')) {
                /* translators: %s: a scope name. */
                return self::invalid(sprintf(__('Only an administrator can grant "%s".', 'keyward'), $scope));
            }
        }
        return $parsed;
    }

    /** Whether a parsed scope is this user's to give, and of any use to give. */
    public static function user_can_grant(int $user_id, string $scope): bool
    {
        return user_can(
            $user_id,
            Guards::covers($scope) ? 'manage_options' : Catalog::all()[$scope]['capability'] ?? 'read',
        );
    }

    /** Whether the credential holds the scope. Unlike Credential::allows(), it knows where `*` does not reach. */
    public static function holds(Credential $credential, string $scope): bool
    {
        return (new Need([$scope]))->missing_from($credential) === [];
    }

    private static function is_route_scope(string $scope): bool
    {
        $namespace = Catalog::namespace_of($scope);

        return (
            $namespace !== null
            && scope_is_valid($scope)
            && !in_array($namespace, Catalog::RESERVED_NAMESPACES, true)
        );
    }

    private static function invalid(string $message): WP_Error
    {
        return Operation::invalid('scopes', $message);
    }
}
