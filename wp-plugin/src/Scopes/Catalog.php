<?php

declare(strict_types=1);

namespace Keyward\Scopes;

use Keyward\Core\Hooks;

/**
 * The scopes in plain words, each with the capability without which it is of no use.
 *
 * @internal
 */
final class Catalog
{
    public const READ_ONLY = ['posts:read', 'media:read', 'comments:read', 'taxonomies:read', 'users:read:basic'];

    /** @return array<string, array{description: string, capability: string}> */
    public static function all(): array
    {
        $scopes = [
            'posts:read:published' => self::entry(__('Read published posts and pages', 'keyward'), 'read'),
            'posts:read' => self::entry(
                __('Read posts and pages, including drafts and private ones', 'keyward'),
                'read',
            ),
            'posts:write' => self::entry(__('Read, create and edit posts and pages', 'keyward'), 'edit_posts'),
            'posts:delete' => self::entry(
                __('Read, create, edit and delete posts and pages', 'keyward'),
                'delete_posts',
            ),
            'media:read' => self::entry(__('See the media library', 'keyward'), 'read'),
            'media:write' => self::entry(__('See, upload and edit media', 'keyward'), 'upload_files'),
            'media:delete' => self::entry(__('See, upload, edit and delete media', 'keyward'), 'upload_files'),
            'comments:read' => self::entry(__('Read comments', 'keyward'), 'read'),
            'comments:write' => self::entry(__('Read, write, moderate and delete comments', 'keyward'), 'read'),
            'taxonomies:read' => self::entry(__('See categories and tags', 'keyward'), 'read'),
            'taxonomies:write' => self::entry(
                __('See, create, edit and delete categories and tags', 'keyward'),
                'edit_posts',
            ),
            'users:read:basic' => self::entry(__('See authors\' public profiles', 'keyward'), 'read'),
            'users:read:full' => self::entry(__('See users, with their e-mail addresses and roles', 'keyward'), 'read'),
            'users:write' => self::entry(
                __('See, edit and delete users, but not their logins or roles', 'keyward'),
                'edit_users',
            ),
            'site:read' => self::entry(__('See the site\'s settings', 'keyward'), 'manage_options'),
            'site:write' => self::entry(__('See and change the site\'s settings', 'keyward'), 'manage_options'),
            'themes:read' => self::entry(
                __('See themes, templates, menus and widgets', 'keyward'),
                'edit_theme_options',
            ),
            'themes:write' => self::entry(
                __('See and change templates, menus and widgets', 'keyward'),
                'edit_theme_options',
            ),
            'postmeta:read' => self::entry(
                __('Read the data that the app itself keeps on posts', 'keyward'),
                'edit_posts',
            ),
            'postmeta:write' => self::entry(__('Keep the app\'s own data on posts', 'keyward'), 'edit_posts'),
            'credentials:manage' => self::entry(
                __('Create and change keys, users, passwords and roles', 'keyward'),
                'read',
            ),
            '*' => self::entry(__('Everything the user may do, except managing credentials', 'keyward'), 'read'),
        ];

        /**
         * Adds scopes. Keyward's own cannot be changed or removed.
         *
         * @param array $scopes Name => `description` in plain words, and the `capability` that a user needs to consent to it.
         * @var array<array-key, array{description?: string, capability?: string}> $added
         */
        $added = apply_filters('keyward_scopes', $scopes);
        foreach (array_diff_key($added, $scopes) as $name => $scope) {
            // Scopes are stored, and sent in headers, with spaces between them.
            if (is_string($name) && preg_match('@^[\w:./-]{1,100}\z@', $name) === 1) {
                $scopes[$name] = self::entry($scope['description'] ?? $name, $scope['capability'] ?? 'read');
            }
        }
        return $scopes;
    }

    public static function describe(string $scope): string
    {
        $parts = [];
        preg_match('/^(route|type):(.+):(read|write|delete)\z/', $scope, $parts);
        [, $family, $name, $level] = $parts + ['', '', '', ''];
        $words = match ("{$family}:{$level}") {
            /* translators: %s: a REST namespace, such as wc/v3. */
            'route:read' => __('Read through the %s routes', 'keyward'),
            /* translators: %s: a REST namespace, such as wc/v3. */
            'route:write' => __('Read and change through the %s routes', 'keyward'),
            /* translators: %s: a post type, such as Pages. */
            'type:read' => __('Read %s, including drafts and private ones', 'keyward'),
            /* translators: %s: a post type, such as Pages. */
            'type:write' => __('Read, create and edit %s', 'keyward'),
            /* translators: %s: a post type, such as Pages. */
            'type:delete' => __('Read, create, edit and delete %s', 'keyward'),
            default => null,
        };
        if ($words !== null) {
            return sprintf($words, $family === 'type' ? self::post_type_name($name) : $name);
        }

        /**
         * Lets a module word the scopes that have a name of the site's own in them.
         *
         * @internal
         * @var string
         */
        return apply_filters(
            Hooks::ready('keyward_describe_scope'),
            self::all()[$scope]['description'] ?? $scope,
            $scope,
        );
    }

    public static function post_type_name(string $type): string
    {
        return get_post_type_object($type)->label ?? $type;
    }

    /** The namespace of a `route:` scope. */
    public static function namespace_of(string $scope): ?string
    {
        return preg_filter('/^route:(.+):(?:read|write)\z/', '$1', $scope);
    }

    /** @return array{description: string, capability: string} */
    private static function entry(string $description, string $capability): array
    {
        return ['description' => $description, 'capability' => $capability];
    }
}
