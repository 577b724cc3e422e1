<?php

declare(strict_types=1);

namespace Keyward\Admin;

use Keyward\Core\Hooks;
use Keyward\Scopes\Catalog;

use function Keyward\Internal\scopes_allow;

/**
 * A row of the scope picker: one resource with its levels, or a scope that stands alone.
 *
 * @internal
 */
final class ScopeRow
{
    /** What follows a resource in a scope's name => the picker's column, from the least to the most. */
    private const LEVELS = [
        'read:published' => 'public',
        'read:basic' => 'public',
        'read' => 'read',
        'read:full' => 'read',
        'write' => 'write',
        'delete' => 'delete',
    ];

    /**
     * @param string $title Empty for a scope that stands alone, which goes by its description.
     * @param string $group The heading that the row is folded under. Empty for a row that is always shown.
     * @param array<string, string> $scopes Column => scope. Each includes those before it.
     */
    private function __construct(
        public readonly string $resource,
        public readonly string $title,
        public readonly string $group,
        public readonly array $scopes,
    ) {}

    /**
     * @param list<string> $scopes
     * @return list<self>
     */
    public static function of(array $scopes): array
    {
        $resources = [];
        foreach ($scopes as $scope) {
            $resource = (string) preg_replace('/:(' . implode('|', array_keys(self::LEVELS)) . ')\z/', '', $scope);
            $resources[$resource][substr($scope, strlen($resource) + 1)] = $scope;
        }
        $rows = [];
        foreach ($resources as $key => $levels) {
            // PHP turns a key of digits into a number.
            $resource = strval($key);
            ['title' => $title, 'group' => $group] = self::name($resource);
            $ladder = $title === '' ? [] : self::ladder($levels);
            if ($ladder !== []) {
                $rows[] = new self($resource, $title, $group, $ladder);
            }
            foreach (array_diff($levels, $ladder) as $scope) {
                $rows[] = new self($scope, '', $group, ['' => $scope]);
            }
        }
        return $rows;
    }

    /** @param list<string> $chosen */
    public function widest_of(array $chosen): string
    {
        return array_reverse(array_values(array_intersect($this->scopes, $chosen)))[0] ?? '';
    }

    /**
     * Other plugins' scopes do not include each other, so one choice cannot stand for several of them.
     *
     * @param array<string, string> $levels
     * @return array<string, string>
     */
    private static function ladder(array $levels): array
    {
        $ladder = [];
        $below = null;
        foreach (array_intersect_key(self::LEVELS, $levels) as $level => $column) {
            if ($below === null || scopes_allow([$levels[$level]], $below)) {
                $below = $levels[$level];
                $ladder[$column] = $below;
            }
        }
        return $ladder;
    }

    /** @return array{title: string, group: string} */
    private static function name(string $resource): array
    {
        [$family, $name] = explode(':', $resource, 2) + ['', ''];
        [$title, $group] = match ($family) {
            'posts' => [__('Posts and pages', 'keyward'), ''],
            'media' => [__('Media', 'keyward'), ''],
            'comments' => [__('Comments', 'keyward'), ''],
            'taxonomies' => [__('Categories and tags', 'keyward'), ''],
            'users' => [__('Users', 'keyward'), ''],
            'site' => [__('Settings', 'keyward'), ''],
            'themes' => [__('Design', 'keyward'), ''],
            'postmeta' => [__('The app\'s own data', 'keyward'), ''],
            'credentials', '*' => ['', ''],
            'type' => [Catalog::post_type_name($name), __('Single post types', 'keyward')],
            'route' => [$name, __('Other plugins', 'keyward')],
            default => ['', __('Other plugins', 'keyward')],
        };

        /**
         * Lets a module name the row of a resource, such as `shop:orders` for `shop:orders:read` and `:write`.
         *
         * @internal
         * @var array{title: string, group: string}
         */
        return apply_filters(Hooks::ready('keyward_scope_row'), ['title' => $title, 'group' => $group], $resource);
    }
}
