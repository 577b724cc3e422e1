<?php

namespace Keyward\Tests\OAuth;

final class TokenUseTest extends OAuthTestCase
{
    public function test_introspection_describes_a_live_token(): void
    {
        $client = $this->client();
        $tokens = $this->connect($client);

        $about = $this->call('introspect', $client, ['token' => $tokens['access_token']])->json;

        $this->assertSame([
            true,
            'posts:write site:read',
            $client['client_id'],
            '1',
            $this->site->url,
            $this->site->url,
        ], [$about['active'], $about['scope'], $about['client_id'], $about['sub'], $about['aud'], $about['iss']]);
        $this->assertEqualsWithDelta(3600, $about['exp'] - $about['iat'], 5);
    }

    public function test_introspection_tells_nothing_of_other_or_dead_credentials(): void
    {
        $client = $this->client();
        $old = $this->connect($client);
        $this->refresh($client, $old['refresh_token']);
        $this->pass_time(3600);
        $foreign = $this->connect($this->client())['access_token'];

        foreach ([
            $old['access_token'],
            $old['refresh_token'],
            $foreign,
            $this->code($client),
            $this->create_key()['key'],
            'x',
        ] as $token) {
            $this->assertSame(['active' => false], $this->call('introspect', $client, ['token' => $token])->json);
        }
    }

    public function test_introspection_and_revocation_need_the_client(): void
    {
        $client = $this->client();
        $tokens = $this->connect($client);

        foreach (['introspect', 'revoke'] as $endpoint) {
            $this->assert_error(401, 'invalid_client', $this->call($endpoint, $client, [
                'token' => $tokens['access_token'],
                'client_secret' => null,
            ]));
            $this->assert_error(400, 'invalid_request', $this->call($endpoint, $client));
        }
        $this->assertSame(200, $this->reach($tokens));
    }

    public function test_revoking_an_access_token_ends_it_and_a_refresh_token_its_grant(): void
    {
        $client = $this->client();
        $tokens = $this->connect($client);

        $this->assert_status(200, $this->call('revoke', $client, ['token' => $tokens['access_token']]));
        $this->assertSame(401, $this->reach($tokens));

        $tokens = $this->refresh($client, $tokens['refresh_token'])->json;
        $this->call('revoke', $client, ['token' => $tokens['refresh_token'], 'token_type_hint' => 'access_token']);
        $this->assertSame(401, $this->reach($tokens));
        $this->assert_error(400, 'invalid_grant', $this->refresh($client, $tokens['refresh_token']));
    }

    public function test_a_client_cannot_revoke_what_is_not_its_own(): void
    {
        $client = $this->client();
        [$foreign, $key] = [$this->connect($this->client()), $this->create_key()['key']];

        $this->assert_error(400, 'invalid_grant', $this->call('revoke', $client, [
            'token' => $foreign['refresh_token'],
        ]));
        $this->assert_status(200, $this->call('revoke', $client, ['token' => $key]));
        $this->assert_status(200, $this->call('revoke', $client, ['token' => 'unknown']));
        $this->assertSame([200, 200], [$this->reach($foreign), $this->reach(['access_token' => $key])]);
    }

    public function test_user_info_shows_the_address_only_with_its_scope(): void
    {
        $client = $this->client(['scopes' => ['*']]);
        $info = fn($scope) => $this->rest->with_key(
            $this->connect($client, ['scope' => $scope])['access_token'],
        )->get(self::OAUTH . '/userinfo')->json;

        $this->assertSame(['sub', 'name', 'profile', 'picture'], array_keys($info('posts:read')));
        $this->assertSame(get_userdata(1)->user_email, $info('users:read:full')['email']);
        $this->assert_status(401, $this->rest->get(self::OAUTH . '/userinfo'));
    }

    public function test_a_resource_is_the_audience_of_every_dispatched_route(): void
    {
        $this->site->mu_plugin('add_action("rest_api_init", fn() => register_rest_route("wp/v2", "/posts/relay", [
            "callback" => fn() => rest_do_request("/wp/v2/settings")->get_status(), "permission_callback" => "__return_true",
        ]));');
        $tokens = $this->connect($this->client(['scopes' => ['*']]), [
            'resource' => "{$this->site->url}/wp-json/wp/v2/posts",
        ]);
        $api = $this->rest->with_key($tokens['access_token']);

        foreach (['/wp/v2/posts', '/WP/v2/Posts/1', self::OAUTH . '/userinfo'] as $route) {
            $this->assert_status(200, $api->get($route));
        }
        foreach (['/wp/v2/pages', '/wp/v2/posts?rest_route=/wp/v2/settings', '/'] as $route) {
            $this->assert_status(401, $api->get($route), 'keyward_invalid_credential');
        }
        $this->assertSame(401, $api->get('/wp/v2/posts/relay')->json);
        $this->assertArrayNotHasKey('name', $api->get('/wp/v2/posts/1?_embed')->json['_embedded']['author'][0]);
    }

    public function test_a_service_in_the_audience_may_dispatch_what_the_scopes_allow(): void
    {
        $this->site->mu_plugin('add_action("rest_api_init", fn() => register_rest_route("mcp", "/(one|two)", [
            "callback" => fn() => [rest_do_request("/wp/v2/posts")->get_status(), rest_do_request("/wp/v2/settings")->get_status()],
            "permission_callback" => "is_user_logged_in",
        ]));');
        $tokens = $this->connect($this->client(['scopes' => ['route:mcp:read', 'posts:read']]), [
            'resource' => $this->rest->url('/mcp/one'),
        ]);

        $this->assertSame([200, 403], $this->rest->with_key($tokens['access_token'])->get('/mcp/one')->json);
        foreach (['/mcp/two', '/wp/v2/posts', '/mcp/one?rest_route=/wp/v2/posts'] as $route) {
            $this->assertSame(401, $this->reach($tokens, $route));
        }
    }

    public function test_an_audience_ends_at_a_path_segment(): void
    {
        $tokens = $this->connect($this->client(), ['resource' => "{$this->site->url}/?rest_route=/wp/v2/post"]);

        $this->assertSame(401, $this->reach($tokens, '/wp/v2/posts'));
    }

    public function test_a_resources_other_parameters_are_ignored(): void
    {
        $nested = 'a' . str_repeat('[b]', 400);
        $tokens = $this->connect($this->client(), [
            'resource' => "{$this->site->url}/?{$nested}=1&rest_route=/wp/v2/posts",
        ]);

        $this->assertSame([200, 401], [$this->reach($tokens, '/wp/v2/posts'), $this->reach($tokens)]);
    }

    public function test_an_audience_can_narrow_but_never_widen(): void
    {
        $client = $this->client();
        $api = "{$this->site->url}/wp-json";
        $code = $this->code($client, ['resource' => "{$api}/wp/v2"]);
        foreach ([
            $this->site->url,
            "{$api}x/wp/v2",
            "{$api}/wp/v2#x",
            'https://other.example/wp-json/wp/v2',
        ] as $resource) {
            $this->assert_error(400, 'invalid_target', $this->exchange($client, $code, ['resource' => $resource]));
        }

        $narrow = $this->exchange($client, $code, ['resource' => "{$api}/wp/v2/posts"])->json;
        $whole = $this->refresh($client, $narrow['refresh_token'])->json;

        $this->assertSame([401, 200, 401], [$this->reach($narrow), $this->reach($whole), $this->reach($whole, '/')]);
    }

    public function test_a_guarded_namespace_is_an_administrators_to_grant_and_to_keep(): void
    {
        $this->site->mu_plugin('add_filter("keyward_guarded_namespaces", fn($all) => $all + ["shop/v1" => []]);
            add_action("rest_api_init", fn() => register_rest_route("shop/v1", "/orders", [
                "callback" => "__return_true", "permission_callback" => "__return_true",
            ]));');
        $client = $this->client(['scopes' => ['route:shop/v1:read', 'posts:read']]);
        $this->assertSame('invalid_scope', $this->answer($this->ask($this->client(['scopes' => ['*']]), [
            'scope' => 'route:shop/v1:read',
        ]))['error']);
        $this->browser = $this->login($user_id = $this->create_user('administrator'));
        $tokens = $this->connect($client);
        $this->assertSame(200, $this->reach($tokens, '/shop/v1/orders'));

        get_userdata($user_id)->set_role('editor');

        $this->assertSame(403, $this->reach($tokens, '/shop/v1/orders'));
        $this->assertSame('posts:read', $this->connect($client)['scope']);
    }
}
