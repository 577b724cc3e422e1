<?php

declare(strict_types=1);

namespace Keyward\Admin;

use Keyward\Scopes\Catalog;
use Keyward\Scopes\Grant;
use Keyward\Scopes\Guards;

/**
 * The scopes that a form offers.
 *
 * @internal
 */
final class ScopeChoices
{
    /** @return list<string> Those that the current user can grant, with the `route:` scopes of other plugins. */
    public static function grantable(): array
    {
        // Only apps keep data of their own on posts, and they ask for scopes in their manifest.
        $scopes = array_diff(array_keys(Catalog::all()), ['postmeta:read', 'postmeta:write']);
        $namespaces = [...rest_get_server()->get_namespaces(), ...array_keys(Guards::all())];
        foreach (array_unique(array_map(strtolower(...), $namespaces)) as $namespace) {
            $pair = Grant::parse(["route:{$namespace}:read", "route:{$namespace}:write"]);
            array_push($scopes, ...is_array($pair) ? $pair : []);
        }
        return array_values(array_filter(array_unique($scopes), static fn(string $scope): bool => Grant::user_can_grant(
            get_current_user_id(),
            $scope,
        )));
    }

    /**
     * @param list<string> $scopes
     * @return array<string, array<string, string>> Heading => scope => description.
     */
    public static function grouped(array $scopes): array
    {
        $groups = [];
        foreach ($scopes as $scope) {
            $heading = match (explode(':', $scope)[0]) {
                'posts', 'postmeta' => __('Posts and pages', 'keyward'),
                'media' => __('Media', 'keyward'),
                'comments' => __('Comments', 'keyward'),
                'taxonomies' => __('Categories and tags', 'keyward'),
                'users' => __('Users', 'keyward'),
                'site', 'themes' => __('Settings and design', 'keyward'),
                'credentials', '*' => __('Broad access', 'keyward'),
                default => __('Other plugins', 'keyward'),
            };
            $groups[$heading][$scope] = Catalog::describe($scope);
        }
        return $groups;
    }
}
