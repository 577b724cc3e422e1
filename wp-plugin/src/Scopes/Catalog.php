<?php

declare(strict_types=1);

namespace Keyward\Scopes;

/**
 * The scopes in plain words, each with the capability without which it is of no use.
 *
 * @internal
 */
final class Catalog
{
    public const READ_ONLY = ['posts:read', 'media:read', 'comments:read', 'taxonomies:read', 'users:read:basic'];

    /** Namespaces that have scopes of their own, and so no `route:` scope. */
    public const RESERVED_NAMESPACES = [
        'wp/v2',
        'wp-block-editor/v1',
        'wp-site-health/v1',
        'oembed/1.0',
        'batch/v1',
        'keyward/v1',
        'apps/v1',
    ];

    /** @return array<string, array{description: string, capability: string}> */
    public static function all(): array
    {
        $scopes = array_map(static fn(array $scope): array => ['description' => $scope[0], 'capability' => $scope[1]], [
            'posts:read:published' => [__('Read published posts and pages', 'keyward'), 'read'],
            'posts:read' => [__('Read posts and pages, including drafts and private ones', 'keyward'), 'read'],
            'posts:write' => [__('Read, create and edit posts and pages', 'keyward'), 'edit_posts'],
            'posts:delete' => [__('Read, create, edit and delete posts and pages', 'keyward'), 'delete_posts'],
            'media:read' => [__('See the media library', 'keyward'), 'read'],
            'media:write' => [__('See, upload and edit media', 'keyward'), 'upload_files'],
            'media:delete' => [__('See, upload, edit and delete media', 'keyward'), 'upload_files'],
            'comments:read' => [__('Read comments', 'keyward'), 'read'],
            'comments:write' => [__('Read, write, moderate and delete comments', 'keyward'), 'read'],
            'taxonomies:read' => [__('See categories and tags', 'keyward'), 'read'],
            'taxonomies:write' => [__('See, create, edit and delete categories and tags', 'keyward'), 'edit_posts'],
            'users:read:basic' => [__('See authors\' public profiles', 'keyward'), 'read'],
            'users:read:full' => [__('See users, with their e-mail addresses and roles', 'keyward'), 'read'],
            'users:write' => [__('See, edit and delete users, but not their logins or roles', 'keyward'), 'edit_users'],
            'site:read' => [__('See the site\'s settings', 'keyward'), 'manage_options'],
            'site:write' => [__('See and change the site\'s settings', 'keyward'), 'manage_options'],
            'themes:read' => [__('See themes, templates, menus and widgets', 'keyward'), 'edit_theme_options'],
            'themes:write' => [__('See and change templates, menus and widgets', 'keyward'), 'edit_theme_options'],
            'postmeta:read' => [__('Read the data that the app itself keeps on posts', 'keyward'), 'edit_posts'],
            'postmeta:write' => [__('Keep the app\'s own data on posts', 'keyward'), 'edit_posts'],
            'credentials:manage' => [__('Create and change keys, users, passwords and roles', 'keyward'), 'read'],
            '*' => [__('Everything the user may do, except managing credentials', 'keyward'), 'read'],
        ]);

        /**
         * Adds scopes. Keyward's own cannot be changed or removed.
         *
         * @param array $scopes Name => `description` in plain words, and the `capability` that a user needs to consent to it.
         * @var array<string, array{description?: string, capability?: string}> $added
         */
        $added = apply_filters('keyward_scopes', $scopes);
        foreach (array_diff_key($added, $scopes) as $name => $scope) {
            // Scopes are stored, and sent in headers, with spaces between them.
            if (preg_match('@^[\w:./-]{1,100}\z@', $name) === 1) {
                $scopes[$name] = [
                    'description' => $scope['description'] ?? $name,
                    'capability' => $scope['capability'] ?? 'read',
                ];
            }
        }
        return $scopes;
    }

    public static function describe(string $scope): string
    {
        $namespace = self::namespace_of($scope);

        return match (true) {
            $namespace === null => self::all()[$scope]['description'] ?? $scope,
            /* translators: %s: a REST namespace, such as wc/v3. */
            str_ends_with($scope, ':read') => sprintf(__('Read through the %s routes', 'keyward'), $namespace),
            /* translators: %s: a REST namespace, such as wc/v3. */
            default => sprintf(__('Read and change through the %s routes', 'keyward'), $namespace),
        };
    }

    /** The namespace of a `route:` scope. */
    public static function namespace_of(string $scope): ?string
    {
        return preg_filter('/^route:(.+):(?:read|write)\z/', '$1', $scope);
    }
}
