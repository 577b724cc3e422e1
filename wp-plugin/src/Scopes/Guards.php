<?php

declare(strict_types=1);

namespace Keyward\Scopes;

/**
 * Namespaces whose only lock is their plugin's `rest_authentication_errors` filter, which our `true` would open.
 *
 * @internal
 */
final class Guards
{
    /** @return array<string, list<string>> */
    public static function all(): array
    {
        /**
         * Declares guarded namespaces. Each needs its explicit `route:` scope, which only an administrator can grant.
         *
         * @param array $namespaces Namespace => its public paths, such as `['shop/v1' => ['/openapi']]`.
         * @var array<string, list<string>> $namespaces
         */
        $namespaces = apply_filters('keyward_guarded_namespaces', []);

        return array_change_key_case($namespaces);
    }

    /** The guarded namespace that a route lies in. WordPress matches routes in any case. */
    public static function namespace_of(string $route): ?string
    {
        foreach (array_keys(self::all()) as $namespace) {
            if (stripos("{$route}/", "/{$namespace}/") === 0) {
                return $namespace;
            }
        }
        return null;
    }

    /** A namespace's index is always public. */
    public static function is_public(string $namespace, string $route): bool
    {
        $path = strtolower(substr($route, strlen($namespace) + 1));

        return $path === '' || in_array($path, self::all()[$namespace] ?? [], true);
    }

    /** Whether this is the `route:` scope of a guarded namespace. */
    public static function covers(string $scope): bool
    {
        return (
            str_starts_with($scope, 'route:') && array_key_exists((string) Catalog::namespace_of($scope), self::all())
        );
    }
}
