<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\SiteTestCase;

/** `posts:read:published` and `users:read:basic` show an administrator's key no more than a visitor sees. */
final class PublicViewTest extends SiteTestCase
{
    use Arrange;

    public function test_nothing_unpublished_or_protected_comes_out_by_any_route(): void
    {
        $hidden = ['post_title' => 'Hidden title', 'post_content' => 'Hidden text'];
        $ids = [
            $draft = $this->create_post($hidden + ['post_status' => 'draft']),
            $this->create_post($hidden + ['post_status' => 'private']),
            $this->create_post($hidden + ['post_status' => 'future', 'post_date' => '2099-01-01 00:00:00']),
            $protected = $this->create_post($hidden + ['post_password' => 'sesame']),
        ];
        stick_post($protected);
        $public = $this->create_post($hidden);
        wp_save_post_revision($public);
        wp_update_post(['ID' => $public, 'post_title' => 'Shown', 'post_content' => 'Shown']);
        $parent = $this->create_post($hidden + ['post_type' => 'page', 'post_status' => 'draft']);
        $child = $this->create_post(['post_type' => 'page', 'post_parent' => $parent]);
        $block = $this->create_post($hidden + ['post_type' => 'wp_block']);
        $client = $this->client('posts:read:published');

        $refused = [
            ...array_map(static fn($id) => "/wp/v2/posts/{$id}", $ids),
            "/wp/v2/posts/{$protected}?password=sesame",
            "/wp/v2/posts/{$public}?id={$draft}",
            "/wp/v2/posts/{$public}?context=edit",
            "/wp/v2/posts/{$public}/revisions",
            "/wp/v2/posts/{$public}/autosaves",
            '/wp/v2/posts?context=edit',
            '/wp/v2/posts?status=any',
            '/wp/v2/posts?status[]=publish&status[]=private',
            "/wp/v2/blocks/{$block}",
            "/wp/v2/block-renderer/core/post-title?context=edit&post_id={$draft}",
            '/oembed/1.0/embed?url=' . rawurlencode(get_permalink($protected)),
        ];
        foreach ($refused as $path) {
            $this->assert_status(403, $client->get($path), 'keyward_insufficient_scope');
        }
        $this->assert_status(403, $client->post(
            '/wp/v2/posts',
            ['status' => 'draft'],
            ['X-HTTP-Method-Override' => 'GET'],
        ));

        $answered = [
            '/wp/v2/posts?status=publish',
            '/wp/v2/posts?sticky=true',
            '/wp/v2/posts?ignore_sticky=false',
            '/wp/v2/posts?include=' . implode(',', $ids),
            '/wp/v2/search?search=title&_embed',
            "/wp/v2/pages/{$child}?_embed",
        ];
        foreach ($answered as $path) {
            $response = $client->get($path);
            $this->assert_status(200, $response);
            $this->assertStringNotContainsString('Hidden', $response->body, $path);
        }
        $this->assertSame('0', $client->get('/wp/v2/posts?search=Hidden')->header('X-WP-Total'));
        $this->assertSame('Shown', $client->get("/wp/v2/posts/{$public}")->json['title']['rendered']);
        $this->assertStringContainsString('Hidden', $this->client('posts:read')->get('/wp/v2/posts')->body);
    }

    public function test_a_plugin_that_adds_drafts_for_editors_adds_none(): void
    {
        $this->create_post(['post_title' => 'Hidden', 'post_status' => 'draft']);
        $this->site->mu_plugin("add_filter('rest_post_query', fn(\$args) => ['post_status' => 'any'] + \$args);");

        $this->assertStringContainsString('Hidden', $this->client('posts:read')->get('/wp/v2/posts')->body);
        $this->assertStringNotContainsString(
            'Hidden',
            $this->client('posts:read:published')->get('/wp/v2/posts')->body,
        );
    }

    public function test_a_cached_answer_is_not_trusted_to_be_public(): void
    {
        $this->site->mu_plugin("add_filter('rest_pre_dispatch', fn() => new WP_REST_Response(['Hidden']));");

        $this->assertSame(['Hidden'], $this->client('posts:read')->get('/wp/v2/posts')->json);
        $this->assertStringNotContainsString(
            'Hidden',
            $this->client('posts:read:published')->get('/wp/v2/posts')->body,
        );
    }

    public function test_basic_shows_authors_only(): void
    {
        $member = $this->create_user();
        $client = $this->client('users:read:basic');

        $this->assertSame([1], array_column($client->get('/wp/v2/users')->json, 'id'));
        $this->assertCount(2, $this->client('users:read:full')->get('/wp/v2/users')->json);
        foreach ([
            "/wp/v2/users/{$member}",
            '/wp/v2/users?context=edit',
            '/wp/v2/users?roles=subscriber',
            '/wp/v2/users?orderby=email',
        ] as $path) {
            $this->assertSame('users:read:full', $client->get($path)->json['data']['scope'] ?? null, $path);
        }
    }

    public function test_the_user_is_back_for_what_follows(): void
    {
        $author = $this->create_user('author');
        $post = $this->create_post(['post_author' => $author]);
        $this->site->mu_plugin(
            "add_filter('rest_prepare_user', function (\$response) { \$response->data['name'] = get_current_user_id(); return \$response; });",
        );

        $response = $this->client('posts:read:published', 'users:read:full')->get("/wp/v2/posts/{$post}?_embed=author");

        $this->assertSame(1, $response->json['_embedded']['author'][0]['name']);
    }

    public function test_a_plugin_that_adds_to_the_response_sees_a_visitor(): void
    {
        $this->site->mu_plugin(
            "add_filter('rest_post_dispatch', function (\$response) { \$response->header('X-User', (string) get_current_user_id()); return \$response; });",
        );

        $this->assertSame('1', $this->client('posts:read')->get('/wp/v2/posts')->header('X-User'));
        $this->assertSame('0', $this->client('posts:read:published')->get('/wp/v2/posts')->header('X-User'));
    }

    public function test_a_type_that_the_site_does_not_show_is_not_published(): void
    {
        $this->site->mu_plugin(
            "add_action('init', fn() => register_post_type('lead', ['public' => false, 'show_in_rest' => true]));",
        );

        $this->assert_status(
            403,
            $this->client('posts:read:published')->get('/wp/v2/lead'),
            'keyward_insufficient_scope',
        );
    }
}
