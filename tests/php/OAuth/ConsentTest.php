<?php

namespace Keyward\Tests\OAuth;

final class ConsentTest extends OAuthTestCase
{
    public function test_the_page_says_who_asks_for_what_and_where_it_leads(): void
    {
        $page = $this->ask($this->client(['name' => '<b>Notes</b> &amp; co']));

        $this->assert_status(200, $page);
        foreach ([
            '&lt;b&gt;Notes&lt;/b&gt; &amp;amp; co',
            self::REDIRECT,
            'Read, create and edit posts',
            '>Allow<',
            '>Deny<',
        ] as $text) {
            $this->assertStringContainsString($text, $page->body);
        }
        $this->assertStringNotContainsString('Unverified', $page->body);
    }

    public function test_the_page_cannot_be_framed_or_stored(): void
    {
        $page = $this->ask($this->client());

        $this->assertSame('DENY', $page->header('X-Frame-Options'));
        $this->assertSame("frame-ancestors 'none'", $page->header('Content-Security-Policy'));
        $this->assertStringContainsString('no-store', $page->header('Cache-Control'));
    }

    /** @dataProvider decisions */
    public function test_state_crosses_the_login_unchanged(string $decision, string $field): void
    {
        $state = "a b+c&d=e%20%0a/?#'\"<>\\;[]{}|é\r\n\0\xff";
        $to_login = $this->http->get($this->authorization_url($this->client(), ['state' => $state]));
        $this->assertStringStartsWith("{$this->site->url}/wp-login.php?", $to_login->header('Location'));

        $login = $this->http->form($to_login->header('Location'), ['log' => 'admin', 'pwd' => 'password']);
        $this->browser = $this->http->with_cookies($login->cookies());
        $answer = $this->answer($this->choose($this->browser->get($login->header('Location')), $decision));

        $this->assertSame($state, $answer['state']);
        $this->assertSame($this->site->url, $answer['iss']);
        $this->assertSame([$field], array_keys(array_intersect_key($answer, ['code' => 1, 'error' => 1])));
    }

    public static function decisions(): array
    {
        return [['allow', 'code'], ['deny', 'error']];
    }

    /** @dataProvider callbacks */
    public function test_a_registered_callback_works(string $registered, string $requested): void
    {
        $client = $this->client(['redirect_uris' => [self::REDIRECT . '/other', $registered]]);
        $redirect = $this->choose($this->ask($client, ['redirect_uri' => $requested]));

        $this->assertStringStartsWith($requested, $redirect->header('Location'));
        $this->assert_status(200, $this->exchange($client, $this->answer($redirect)['code'], [
            'redirect_uri' => $requested,
        ]));
    }

    public static function callbacks(): array
    {
        return [
            'external, with a query' => ['https://app.example/cb?a=%0A', 'https://app.example/cb?a=%0A'],
            'own scheme' => ['com.example.app:/cb', 'com.example.app:/cb'],
            'loopback on another port' => ['http://127.0.0.1:1234/cb', 'http://127.0.0.1:50123/cb'],
            'localhost on another port' => ['http://localhost/cb', 'http://localhost:50123/cb'],
            'IPv6 loopback on another port' => ['http://[::1]/cb', 'http://[::1]:50123/cb'],
        ];
    }

    public function test_an_unregistered_callback_shows_an_error_and_never_redirects(): void
    {
        $client = $this->client(['redirect_uris' => [self::REDIRECT, 'http://127.0.0.1:1/cb']]);
        $near_misses = [
            'https://other.example/cb',
            'https://app.example/cb/',
            'https://app.example/cb?x=1',
            'https://app.example:8443/cb',
            'https://APP.example/cb',
            'http://127.0.0.1:2/other',
            'http://localhost:1/cb',
            'http://127.0.0.1:2@other.example/cb',
            "http://127.0.0.1:2/cb\n",
            null,
        ];
        foreach ($near_misses as $uri) {
            $query = ['redirect_uri' => $uri, 'response_type' => 'token'];
            $this->assert_halted(400, 'has not registered', $this->ask($client, $query));
            $this->assert_halted(
                400,
                'has not registered',
                $this->http->get($this->authorization_url($client, $query)),
            );
        }
    }

    public function test_an_unknown_client_shows_an_error(): void
    {
        $client = $this->client();
        foreach (['nobody', "\xff'", str_repeat('a', 500), 'https://app.example/client.json', null] as $id) {
            $this->assert_halted(400, 'not registered', $this->ask($client, ['client_id' => $id]));
        }
    }

    public function test_the_only_callback_may_be_left_out(): void
    {
        $client = $this->client();
        $code = $this->code($client, ['redirect_uri' => null]);

        $this->assert_status(200, $this->exchange($client, $code, ['redirect_uri' => null]));
    }

    /** @dataProvider faults */
    public function test_a_faulty_request_goes_back_with_its_error(array $query, string $error): void
    {
        $answer = $this->answer($this->ask($this->client(), $query + ['state' => 's']));

        $this->assertSame([$error, $query['state'] ?? 's', $this->site->url], [
            $answer['error'],
            $answer['state'],
            $answer['iss'],
        ]);
        $this->assertArrayNotHasKey('code', $answer);
    }

    public static function faults(): array
    {
        return [
            'implicit grant' => [['response_type' => 'token'], 'unsupported_response_type'],
            'no response type' => [['response_type' => null], 'invalid_request'],
            'no challenge' => [['code_challenge' => null], 'invalid_request'],
            'plain challenge' => [['code_challenge_method' => 'plain'], 'invalid_request'],
            'no method, which means plain' => [['code_challenge_method' => null], 'invalid_request'],
            'short challenge' => [['code_challenge' => 'abc'], 'invalid_request'],
            'long state' => [['state' => str_repeat('s', 2049)], 'invalid_request'],
            'unknown scope' => [['scope' => 'posts:read nonsense'], 'invalid_scope'],
            'scope beyond the client' => [['scope' => '*'], 'invalid_scope'],
            'foreign resource' => [['resource' => 'https://other.example/wp-json'], 'invalid_target'],
        ];
    }

    public function test_a_visitor_logs_in_before_an_error_goes_back(): void
    {
        $response = $this->http->get($this->authorization_url($this->client(), ['response_type' => 'token']));

        $this->assertStringStartsWith("{$this->site->url}/wp-login.php?", $response->header('Location'));
    }

    public function test_a_repeated_parameter_is_refused(): void
    {
        $url = $this->authorization_url($this->client());

        $this->assertSame(
            'invalid_request',
            $this->answer($this->login()->get("{$url}&scope=read&scope=write"))['error'],
        );
        $this->assert_halted(
            400,
            'redirect_uri is repeated',
            $this->http->get("{$url}&redirect_uri=https://other.example/"),
        );
    }

    public function test_a_huge_request_is_refused(): void
    {
        $this->assert_halted(400, 'too large', $this->ask($this->client(), ['padding' => str_repeat('a', 9000)]));
    }

    public function test_consent_needs_the_nonce_of_this_request_and_user(): void
    {
        $client = $this->client();
        $page = $this->ask($client, ['scope' => 'posts:read']);
        preg_match('/name="keyward_request" value="([^"]+)"/', $this->ask($client)->body, $wider);

        $this->assert_status(403, $this->choose($page, 'allow', ['_wpnonce' => null]));
        $this->assert_status(403, $this->choose($page, 'allow', ['keyward_request' => $wider[1]]));
        $this->browser = $this->login($this->create_user('editor'));
        $this->assert_status(403, $this->choose($page));
    }

    public function test_a_page_whose_scopes_have_grown_is_shown_again(): void
    {
        $this->browser = $this->login($user_id = $this->create_user('editor'));
        $page = $this->ask($this->client());
        get_userdata($user_id)->set_role('administrator');

        $again = $this->choose($page);

        $this->assert_status(403, $again);
        $this->assertStringContainsString('See the site&#039;s settings', $again->body);
    }

    public function test_a_credential_is_no_login(): void
    {
        $response = $this->http->with_key($this->create_key()['key'])->get($this->authorization_url($this->client()));

        $this->assertStringContainsString('/wp-login.php', $response->header('Location'));
    }

    public function test_a_token_holds_only_what_both_client_and_user_may(): void
    {
        $client = $this->client();
        $query = ['scope' => 'posts:read site:read media:read offline_access'];
        $this->assertSame('posts:read site:read', $this->connect($client, $query)['scope']);

        $this->browser = $this->login($this->create_user('editor'));
        $this->assertStringNotContainsString('settings', $this->ask($client, $query)->body);
        $this->assertSame('posts:read', $this->connect($client, $query)['scope']);
    }

    public function test_a_user_who_can_grant_nothing_can_only_deny(): void
    {
        $this->browser = $this->login($this->create_user('subscriber'));
        $page = $this->ask($this->client());

        $this->assertStringNotContainsString('>Allow<', $page->body);
        $this->assertSame('access_denied', $this->answer($this->choose($page, 'allow'))['error']);
    }

    public function test_one_user_cannot_fill_the_table_with_codes(): void
    {
        $page = $this->ask($this->client());
        $this->site->mu_plugin('add_action("init", function () {
            for ($i = 0; $i < 60; $i++) Keyward\Limits\Limiter::charge("oauth consents 1", 60);
        });');

        $this->assert_halted(429, 'Too many', $this->choose($page));
    }
}
