<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Core\Settings;
use Keyward\Tests\Support\SiteTestCase;

final class RequiredAuthenticationTest extends SiteTestCase
{
    use Arrange;

    private const PREFLIGHT = [
        'Origin' => 'https://app.example',
        'Access-Control-Request-Method' => 'GET',
        'Access-Control-Request-Headers' => 'x-api-key',
    ];

    protected function setUp(): void
    {
        Settings::update([
            'require_authentication' => true,
            'public_routes' => ['GET /wp/v2/posts', '/wp/v2/posts/*', '/batch/v1'],
        ]);
    }

    public function test_a_visitor_is_refused_and_every_login_passes(): void
    {
        $response = $this->rest->get('/wp/v2/pages');

        $this->assert_status(401, $response, 'keyward_authentication_required');
        $this->assertSame('Bearer realm="WordPress"', $response->header('WWW-Authenticate'));
        $this->assert_status(401, $this->rest->with_key('aaa.bbb.ccc')->get('/wp/v2/pages'));
        $this->assert_status(401, $this->login()->rest()->get('/wp/v2/pages', ['X-WP-Nonce' => null]));
        $this->assert_status(200, $this->login()->rest()->get('/wp/v2/pages'));
        $this->assert_status(200, $this->client('posts:read:published')->get('/wp/v2/pages'));
    }

    public function test_public_routes_are_public_and_lead_nowhere_else(): void
    {
        $post = $this->create_post();

        $this->assert_status(200, $this->rest->get('/wp/v2/posts'));
        $this->assert_status(200, $this->rest->get("/WP/V2/Posts/{$post}"));
        $this->assert_status(401, $this->rest->post('/wp/v2/posts'), 'keyward_authentication_required');
        $this->assert_status(
            401,
            $this->rest->get('/wp/v2/posts?rest_route=/wp/v2/users'),
            'keyward_authentication_required',
        );
        $this->assertSame(
            'keyward_authentication_required',
            $this->rest->get("/wp/v2/posts/{$post}?_embed")->json['_embedded']['author'][0]['code'],
        );

        $this->open_route('shop/v1');
        $this->assertSame(
            401,
            $this->rest->post('/batch/v1', [
                'requests' => [['path' => '/shop/v1/thing']],
            ])->json['responses'][0]['status'],
        );
    }

    public function test_a_page_can_still_use_the_api_inside_wordpress(): void
    {
        $this->site->mu_plugin(
            "add_action('template_redirect', fn() => exit((string) rest_do_request('/wp/v2/pages')->get_status()), 0);",
        );

        $this->assertSame('200', $this->http->get('/')->body);
    }

    public function test_a_preflight_is_answered_and_not_charged(): void
    {
        $client = $this->rest->with_key($this->create_key(['rate_limit' => 1])['key']);

        $response = $client->request('OPTIONS', '/wp/v2/pages', null, self::PREFLIGHT);

        $this->assert_status(200, $response);
        $this->assertSame('', $response->body);
        $this->assertSame('https://app.example', $response->header('Access-Control-Allow-Origin'));
        $this->assertStringContainsString('X-API-Key', $response->header('Access-Control-Allow-Headers'));
        $this->assertStringContainsString(
            'Retry-After, X-RateLimit-Limit',
            $response->header('Access-Control-Expose-Headers'),
        );
        $this->assert_status(200, $client->get('/wp/v2/pages'));
    }

    public function test_a_preflight_that_restates_its_method_is_none(): void
    {
        $this->assert_status(401, $this->rest->request('OPTIONS', '/wp/v2/pages?_method=GET', null, self::PREFLIGHT));
        $this->assert_status(401, $this->rest->request(
            'OPTIONS',
            '/wp/v2/pages',
            null,
            self::PREFLIGHT + ['X-HTTP-Method-Override' => 'GET'],
        ));
    }

    public function test_a_public_path_cannot_be_restated_as_another(): void
    {
        [$shown, $other] = [$this->create_post(['post_type' => 'page']), $this->create_post(['post_type' => 'page'])];
        Settings::update(['public_routes' => ["/wp/v2/pages/{$shown}"]]);

        $this->assert_status(200, $this->rest->get("/wp/v2/pages/{$shown}"));
        $this->assert_status(
            401,
            $this->rest->get("/wp/v2/pages/{$shown}?id={$other}"),
            'keyward_authentication_required',
        );
    }

    public function test_a_preflight_for_any_header_is_answered(): void
    {
        $this->assert_status(200, $this->rest->request('OPTIONS', '/wp/v2/pages', null, [
            'Access-Control-Request-Headers' => 'x-wp-nonce',
        ] + self::PREFLIGHT));
    }
}
