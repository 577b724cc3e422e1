<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Tests\Support\SiteTestCase;

use function Keyward\generate_key;

final class CachingTest extends SiteTestCase
{
    use Arrange;

    public function test_a_page_cache_does_not_serve_a_draft_to_the_next_visitor(): void
    {
        $cached = $this->start_server(page_cache: true);
        $draft = $this->create_post(['post_status' => 'draft']);
        $public = $this->create_post(['post_title' => 'Before']);
        $cached->get("/wp/v2/posts/{$public}");
        wp_update_post(['ID' => $public, 'post_title' => 'After']);
        $this->assertSame(
            'Before',
            $cached->get("/wp/v2/posts/{$public}")->json['title']['rendered'],
            'The cache works.',
        );

        $this->site->mu_plugin(
            "add_filter('rest_post_dispatch', function (\$response) { \$response->header('X-Accel-Expires', '600'); return \$response; });",
        );
        $this->assert_status(200, $cached->get("/wp/v2/posts/{$draft}", ['X-API-Key' => $this->create_key()['key']]));

        $this->assert_status(401, $cached->get("/wp/v2/posts/{$draft}"));
    }

    public function test_every_answer_to_a_credential_forbids_caching_whatever_a_plugin_sets(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_filter('rest_send_nocache_headers', '__return_false');
            add_filter('nocache_headers', '__return_null');
            add_filter('rest_post_dispatch', function ($response) {
                $response->header('Cache-Control', 'public, max-age=600');
                $response->header('Vary', 'Accept');
                return $response;
            });
            add_action('litespeed_control_set_nocache', fn() => header('X-Told: ' . (defined('DONOTCACHEPAGE') ? 'both' : 'one')));
            PHP);
        $this->import_key('nobody', ['user_id' => 0]);
        $reader = $this->client('posts:read');

        $responses = [
            $reader->get('/wp/v2/posts'),
            $reader->get('/wp/v2/settings'),
            $reader->get('/no/such/route'),
            $this->rest->with_key('nobody')->get('/wp/v2/posts'),
            $this->rest->with_key(generate_key())->get('/wp/v2/posts'),
        ];
        foreach ($responses as $response) {
            $this->assertStringContainsString('no-store, private', $response->header('Cache-Control'));
            $this->assertStringContainsString('Authorization, X-API-Key', $response->header('Vary'));
            $this->assertSame('both', $response->header('X-Told'));
        }
        $this->assertSame('public, max-age=600', $this->rest->get('/wp/v2/posts')->header('Cache-Control'));
    }

    public function test_a_handler_that_exits_is_uncached_and_logged_all_the_same(): void
    {
        $this->watch_calls();
        $this->site->mu_plugin(<<<'PHP'
            add_action('rest_api_init', fn() => register_rest_route('shop/v1', '/file', [
                'permission_callback' => '__return_true',
                'callback' => function () { status_header(202); exit('contents'); },
            ]));
            PHP);

        $this->assertStringContainsString(
            'no-store',
            $this->client('*')->get('/shop/v1/file')->header('Cache-Control'),
        );
        $this->assertSame(['GET /shop/v1/file 202'], $this->calls());
    }
}
