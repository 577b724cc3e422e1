<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\SiteTestCase;

/** Each scope reaches what it is for, and the next lower one does not. */
final class TableTest extends SiteTestCase
{
    use Arrange;

    /** @dataProvider reach */
    public function test_a_route_needs_its_scope(
        string $method,
        string $path,
        ?array $body,
        string $needed,
        string $too_little,
    ): void {
        $this->open_route('Shop/v1');
        $this->site->mu_plugin(<<<'PHP'
            add_action('init', function () {
                register_post_type('book', ['public' => true, 'show_in_rest' => true, 'rest_base' => 'books', 'rest_namespace' => 'library/v1']);
                register_taxonomy('genre', 'book', ['show_in_rest' => true]);
            });
            PHP);
        $path = strtr($path, [
            '{post}' => $this->create_post(),
            '{media}' => $this->create_post([
                'post_type' => 'attachment',
                'post_status' => 'inherit',
                'post_mime_type' => 'text/plain',
            ]),
        ]);

        $refused = $this->client($too_little)->request($method, $path, $body);
        $this->assert_status(403, $refused, 'keyward_insufficient_scope');
        $this->assertSame($needed, $refused->json['data']['scope']);
        $this->assertStringContainsString($needed, $refused->json['message']);
        $this->assertStringContainsString(
            "error=\"insufficient_scope\", scope=\"{$needed}\"",
            $refused->header('WWW-Authenticate'),
        );

        $accepted = $this->client($needed)->request($method, $path, $body);
        $this->assertLessThan(300, $accepted->status, $accepted->body);
    }

    public static function reach(): array
    {
        return [
            ['GET', '/wp/v2/pages', null, 'posts:read:published', 'media:delete'],
            ['GET', '/wp/v2/posts?status=draft', null, 'posts:read', 'posts:read:published'],
            ['POST', '/wp/v2/posts', ['title' => 'New'], 'posts:write', 'posts:read'],
            ['PATCH', '/wp/v2/posts/{post}', ['title' => 'New'], 'posts:write', 'posts:read'],
            ['DELETE', '/wp/v2/posts/{post}', null, 'posts:delete', 'posts:write'],
            ['POST', '/library/v1/books', ['title' => 'New'], 'posts:write', 'route:library/v1:write'],
            ['GET', '/wp/v2/media', null, 'media:read', 'posts:delete'],
            ['POST', '/wp/v2/media/{media}', ['title' => 'New'], 'media:write', 'media:read'],
            ['DELETE', '/wp/v2/media/{media}?force=true', null, 'media:delete', 'media:write'],
            ['GET', '/wp/v2/comments', null, 'comments:read', 'posts:delete'],
            ['POST', '/wp/v2/comments?post={post}', ['content' => 'Hello'], 'comments:write', 'comments:read'],
            ['GET', '/wp/v2/tags', null, 'taxonomies:read', 'posts:delete'],
            ['GET', '/wp/v2/search?type=term', null, 'taxonomies:read', 'posts:delete'],
            ['POST', '/wp/v2/genre', ['name' => 'Verse'], 'taxonomies:write', 'taxonomies:read'],
            ['GET', '/wp/v2/users', null, 'users:read:basic', 'posts:delete'],
            ['GET', '/wp/v2/users/me?context=edit', null, 'users:read:full', 'users:read:basic'],
            ['POST', '/wp/v2/users/me', ['description' => 'New'], 'users:write', 'users:read:full'],
            ['GET', '/wp/v2/settings', null, 'site:read', 'posts:read'],
            ['POST', '/wp/v2/settings', ['title' => 'New'], 'site:write', 'site:read'],
            ['GET', '/wp/v2/menu-items', null, 'themes:read', 'posts:delete'],
            ['POST', '/wp/v2/menus', ['name' => 'Main'], 'themes:write', 'taxonomies:write'],
            ['GET', '/shop/v1/thing', null, 'route:shop/v1:read', 'route:shop/v2:write'],
            ['POST', '/shop/v1/thing', [], 'route:shop/v1:write', 'route:shop/v1:read'],
            ['GET', '/wp/v2/plugins', null, '*', 'site:write'],
            ['GET', '/wp/v2/users/me/application-passwords', null, 'credentials:manage', '*'],
        ];
    }

    public function test_a_scope_includes_those_below_it(): void
    {
        $this->assert_status(201, $this->client('posts:delete')->post('/wp/v2/posts', ['title' => 'New']));
        $this->assert_status(200, $this->client('users:write')->get('/wp/v2/users?context=edit'));
    }

    public function test_the_index_and_ones_own_public_profile_need_no_scope(): void
    {
        $client = $this->client('postmeta:read');

        foreach (['/', '/wp/v2', '/wp/v2/users/me'] as $path) {
            $this->assert_status(200, $client->get($path));
        }
        $this->assert_status(200, $client->request('OPTIONS', '/wp/v2/posts'));
    }

    public function test_a_scope_adds_nothing_to_the_users_capabilities(): void
    {
        $key = $this->create_key(['user_id' => $this->create_user(), 'scopes' => ['posts:write']]);

        $this->assert_status(
            403,
            $this->rest->with_key($key['key'])->post('/wp/v2/posts', ['title' => 'No']),
            'rest_cannot_create',
        );
    }

    public function test_a_route_added_under_a_core_path_is_not_covered_by_cores_scope(): void
    {
        $this->open_route('wp/v2', '/posts/(?P<id>\d+)/secrets');

        $this->assert_status(
            403,
            $this->client('posts:delete')->get('/wp/v2/posts/1/secrets'),
            'keyward_insufficient_scope',
        );
    }

    public function test_aliases_are_spelled_out_and_need_their_capability(): void
    {
        $aliases = [
            'write',
            'delete',
            'upload_files',
            'manage_users',
            'manage_categories',
            'moderate_comments',
            'edit_theme',
        ];
        $subscriber = $this->create_user();

        $this->assertSame(
            [
                'posts:write',
                'posts:delete',
                'media:write',
                'users:write',
                'taxonomies:write',
                'comments:write',
                'themes:write',
            ],
            $this->create_key(['scopes' => $aliases])['scopes'],
        );
        $this->assertContains(
            'posts:read',
            $this->create_key(['user_id' => $subscriber, 'scopes' => ['read']])['scopes'],
        );
        foreach ($aliases as $alias) {
            $this->assertStringContainsString(
                'capability',
                keyward_create_key(['user_id' => $subscriber, 'scopes' => [$alias]])->get_error_message(),
            );
        }
    }

    /**
     * @testWith ["posts:reed"]
     *           ["POSTS:READ"]
     *           ["posts:read *"]
     *           ["route:wp/v2:write"]
     *           ["route:keyward/v1:write"]
     *           ["route::read"]
     */
    public function test_an_unknown_scope_is_an_error(string $scope): void
    {
        $this->assertStringContainsString(
            $scope,
            keyward_create_key(['user_id' => 1, 'scopes' => [$scope]])->get_error_message('keyward_invalid_scopes'),
        );
    }

    public function test_another_plugin_adds_scopes_and_routes(): void
    {
        add_filter(
            'keyward_scopes',
            static fn($scopes) => $scopes + ['orders:read' => ['description' => 'Read orders']],
        );
        $this->open_route('shop/v1', '/declared', "'keyward_scope' => 'orders:read'");
        $this->open_route('shop/v1', '/filtered');
        $this->open_route('shop/v1', '/forgotten');
        $this->site->mu_plugin(<<<'PHP'
            add_filter('keyward_route_scopes', fn($scopes, $request, $pattern) => match ($pattern) {
                '/shop/v1/filtered' => ['orders:read'],
                '/shop/v1/forgotten' => null,
                default => $scopes,
            }, 10, 3);
            PHP);

        foreach (['/shop/v1/declared', '/shop/v1/filtered'] as $path) {
            $this->assert_status(200, $this->client('orders:read')->get($path));
            $this->assert_status(403, $this->client('route:shop/v1:write')->get($path));
        }
        $this->assert_status(403, $this->client('*')->get('/shop/v1/forgotten'));
    }

    public function test_a_menus_revisions_are_not_a_way_to_a_posts(): void
    {
        $revision = wp_save_post_revision($this->create_post(['post_status' => 'private', 'post_content' => 'Hidden']));
        $menu = $this->create_post(['post_type' => 'wp_navigation']);
        $own = wp_save_post_revision($menu);
        $client = $this->client('themes:read');

        $this->assert_status(200, $client->get("/wp/v2/navigation/{$menu}/revisions/{$own}"));
        $this->assert_status(
            403,
            $client->get("/wp/v2/navigation/{$menu}/revisions/{$revision}"),
            'keyward_insufficient_scope',
        );
    }

    public function test_deleting_a_user_needs_the_scopes_for_their_content(): void
    {
        $author = $this->create_user('author');
        $this->create_post(['post_author' => $author, 'post_status' => 'draft']);
        $client = $this->client('users:write');

        $this->assertSame(
            'posts:delete media:delete',
            $client->delete("/wp/v2/users/{$author}?force=true&reassign=false")->json['data']['scope'],
        );
        $this->assertSame(
            'posts:write media:write',
            $client->delete("/wp/v2/users/{$author}?force=true&reassign=1")->json['data']['scope'],
        );
        $this->assert_status(200, $client->delete("/wp/v2/users/{$this->create_user()}?force=true&reassign=false"));
    }
}
