<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\SiteTestCase;

/** However a request names its route and method, and whoever else hooks the dispatch. */
final class DispatchTest extends SiteTestCase
{
    use Arrange;

    public function test_every_spelling_of_a_route_gets_the_same_decision(): void
    {
        $spellings = [
            '/wp-json/WP/V2/Settings',
            '/wp-json/wp/v2/settings/',
            '/index.php/wp-json/wp/v2/settings',
            '/?rest_route=/wp/v2/settings',
            '/?rest_route=/wp/v2/settings%0A',
            '/?rest_route=%2Fwp%2Fv2%2F%73ettings',
            '/wp-json/wp/v2/posts?rest_route=/wp/v2/settings',
        ];
        $reader = $this->http->with_key($this->create_key(['scopes' => ['posts:read']])['key']);
        $allowed = $this->http->with_key($this->create_key(['scopes' => ['site:read']])['key']);

        foreach ($spellings as $path) {
            $this->assert_status(403, $reader->get($path), 'keyward_insufficient_scope');
            $this->assert_status(200, $allowed->get($path));
        }
        $this->assert_status(403, $reader->form('/wp-json/wp/v2/posts?_method=GET', [
            'rest_route' => '/wp/v2/settings',
        ]));
    }

    public function test_a_subdirectory_with_plain_permalinks_gets_the_same_decision(): void
    {
        $site = $this->start_site(subdirectory: 'blog', plain_permalinks: true);
        $client = $site->rest()->with_key($this->create_key(['scopes' => ['posts:read']], $site)['key']);

        $this->assert_status(200, $client->get('/wp/v2/posts?status=draft'));
        $this->assert_status(403, $client->get('/wp/v2/settings'), 'keyward_insufficient_scope');
        $this->assert_status(
            401,
            $client->with_key(\Keyward\generate_key())->get('/wp/v2/posts'),
            'keyward_invalid_credential',
        );
    }

    public function test_a_restated_method_counts(): void
    {
        $post = $this->create_post();
        $client = $this->client('posts:read');

        $this->assert_status(403, $client->get("/wp/v2/posts/{$post}?_method=delete"));
        $this->assert_status(403, $client->get("/wp/v2/posts/{$post}?title=New", ['X-HTTP-Method-Override' => 'PUT']));
        $this->assert_status(200, $client->post("/wp/v2/posts/{$post}?_method=GET", ['title' => 'New']));
        $this->assert_status(200, $client->request('HEAD', "/wp/v2/posts/{$post}"));
        $this->assertSame(['Title', 'publish'], [get_post($post)->post_title, get_post($post)->post_status]);
    }

    /**
     * @testWith ["add_filter('rest_pre_dispatch', '__return_null', PHP_INT_MAX);"]
     *           ["add_filter('rest_request_before_callbacks', '__return_null', PHP_INT_MAX);"]
     *           ["add_filter('rest_pre_dispatch', fn() => new WP_REST_Response(['cached']), PHP_INT_MAX);"]
     *           ["add_filter('rest_pre_dispatch', fn() => ['cached']);"]
     */
    public function test_another_plugin_cannot_erase_or_outrun_a_refusal(string $plugin): void
    {
        $this->site->mu_plugin(
            "add_action('rest_api_init', function () { {$plugin} }); add_filter('keyward_early_refusal', '__return_false');",
        );
        $client = $this->rest->with_key($this->create_key(['scopes' => ['posts:read'], 'rate_limit' => 2])['key']);

        $this->assert_status(403, $client->get('/wp/v2/settings'), 'keyward_insufficient_scope');
        $this->assert_status(200, $client->get('/wp/v2/posts'));
        $this->assert_status(429, $client->get('/wp/v2/posts'), 'keyward_rate_limited');
    }

    public function test_a_handler_that_the_request_does_not_name_is_refused(): void
    {
        $this->site->mu_plugin(
            "add_filter('rest_request_before_callbacks', function (\$error, \$handler, \$request) { \$request->set_route('/wp/v2/posts'); return \$error; }, 10, 3);",
        );

        $this->assert_status(
            403,
            $this->client('*')->post('/wp/v2/users/me', ['password' => 'mine now']),
            'keyward_insufficient_scope',
        );
    }

    public function test_a_plugin_that_wraps_every_handler_changes_no_decision(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_filter('rest_endpoints', function ($table) {
                $handler = $table['/wp/v2/tags'][1]['callback'] ?? null;
                $handler && $table['/wp/v2/tags'][1]['callback'] = fn($request) => $handler($request);
                return $table;
            });
            PHP);
        $items = array_map(static fn($name) => ['path' => '/wp/v2/tags', 'body' => ['name' => $name]], ['One', 'Two']);

        $this->assertSame(
            [201, 201],
            array_column(
                $this->client('taxonomies:write')->post('/batch/v1', ['requests' => $items])->json['responses'],
                'status',
            ),
        );
    }

    public function test_a_route_that_only_a_filter_serves_is_refused(): void
    {
        $this->site->mu_plugin("add_filter('rest_pre_dispatch', fn() => ['made up']);");

        $this->assert_status(403, $this->client('posts:read')->get('/virtual/v1/thing'), 'keyward_insufficient_scope');
    }

    public function test_each_batch_item_is_checked_and_its_headers_are_not_credentials(): void
    {
        $this->watch_calls();
        $headers = ['Authorization' => 'Bearer ' . $this->create_key()['key']];
        $items = [
            ['path' => '/wp/v2/posts', 'body' => ['title' => 'No'], 'headers' => $headers],
            ['path' => '/wp/v2/tags', 'body' => ['name' => 'Yes']],
        ];

        $response = $this->client('posts:read', 'taxonomies:write')->post('/batch/v1', ['requests' => $items]);

        $this->assertSame([403, 201], array_column($response->json['responses'], 'status'));
        $this->assertSame([], get_posts(['post_status' => 'draft']));
        $this->assertSame(
            ['POST /wp/v2/posts 403 insufficient_scope', 'POST /wp/v2/tags 201', 'POST /batch/v1 207'],
            $this->calls(),
        );
        $this->assertSame(
            401,
            $this->rest->post('/batch/v1', ['requests' => [$items[0]]])->json['responses'][0]['status'],
        );
    }

    public function test_each_batch_item_is_charged(): void
    {
        $client = $this->rest->with_key($this->create_key(['scopes' => ['posts:write'], 'rate_limit' => 5])['key']);

        $response = $client->post('/batch/v1', ['requests' => array_fill(0, 25, [
            'path' => '/wp/v2/posts',
            'body' => ['title' => 'One more'],
        ])]);

        $this->assertSame(
            [201 => 5, 429 => 20],
            array_count_values(array_column($response->json['responses'], 'status')),
        );
        $this->assertCount(5, get_posts(['post_status' => 'draft', 'numberposts' => -1]));
        $this->assertSame('0', $response->header('X-RateLimit-Remaining'));
        $this->assertArrayHasKey('Retry-After', $response->json['responses'][24]['headers']);
    }

    public function test_embeds_are_checked_but_not_charged(): void
    {
        $this->watch_calls();
        $this->create_post();

        $response = $this->client('posts:read')->get('/wp/v2/posts?_embed');

        $this->assertSame('keyward_insufficient_scope', $response->json[0]['_embedded']['author'][0]['code']);
        $this->assertSame('599', $response->header('X-RateLimit-Remaining'));
        $this->assertNull($response->header('WWW-Authenticate'));
        $this->assertSame(['GET /wp/v2/posts 200', 'GET /wp/v2/users/1 403 insufficient_scope'], $this->calls());
        $this->assertSame(
            1,
            $this->client('read')->get('/wp/v2/posts?_embed')->json[0]['_embedded']['author'][0]['id'],
        );
    }

    public function test_a_request_made_inside_a_handler_is_checked(): void
    {
        $this->open_route(
            'shop/v1',
            '/thing',
            "'callback' => fn() => rest_do_request('/wp/v2/settings')->get_status()",
        );

        $this->assertSame(403, $this->client('route:shop/v1:read')->get('/shop/v1/thing')->json);
        $this->assertSame(200, $this->client('route:shop/v1:read', 'site:read')->get('/shop/v1/thing')->json);
    }

    public function test_a_plugin_that_acts_before_our_refusal_does_not_act_as_the_user(): void
    {
        $this->site->mu_plugin("add_filter('rest_pre_dispatch', fn() => exit('user ' . get_current_user_id()));");

        $this->assertSame('user 1', $this->client('site:read')->get('/wp/v2/settings')->body);
        $this->assertSame('user 0', $this->client('posts:read')->get('/wp/v2/settings')->body);
        $this->assertSame('user 0', $this->client('posts:read:published')->get('/wp/v2/posts')->body);
    }

    public function test_a_plugin_that_registers_its_routes_at_the_last_moment_works(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_filter('rest_pre_dispatch', function ($result) {
                register_rest_route('shop/v1', '/thing', ['permission_callback' => '__return_true', 'callback' => fn() => get_current_user_id()]);
                return $result;
            }, 0);
            PHP);

        $this->assertSame(1, $this->client('route:shop/v1:read')->get('/shop/v1/thing')->json);
    }

    public function test_a_batch_stops_when_its_items_can_no_longer_be_counted(): void
    {
        \Keyward\Core\Settings::update(['limiter_store' => 'database']);
        $this->site->mu_plugin(
            "add_action('save_post', fn() => add_filter('query', fn(\$sql) => str_replace('keyward_counters', 'keyward_gone', \$sql)));",
        );

        $response = $this->client('posts:write')->post('/batch/v1', ['requests' => array_fill(0, 3, [
            'path' => '/wp/v2/posts',
            'body' => ['title' => 'One'],
        ])]);

        $this->assertSame([201, 503, 503], array_column($response->json['responses'], 'status'));
    }
}
