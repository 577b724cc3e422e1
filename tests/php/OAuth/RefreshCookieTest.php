<?php

namespace Keyward\Tests\OAuth;

final class RefreshCookieTest extends OAuthTestCase
{
    private const ORIGIN = ['Origin' => 'https://app.example'];
    private const REFRESH = ['grant_type' => 'refresh_token'];

    private array $client;

    protected function setUp(): void
    {
        $this->client = $this->client(['confidential' => false, 'refresh_cookie' => true]);
    }

    public function test_the_token_is_in_a_locked_cookie_and_nowhere_else(): void
    {
        $response = $this->log_in();

        $this->assertMatchesRegularExpression(
            '@^__Secure-\w+=kwr_\w+; Max-Age=\d+; Path=/wp-json/keyward/v1/oauth; Secure; HttpOnly; SameSite=Strict$@',
            $response->header('Set-Cookie'),
        );
        $this->assertStringNotContainsString('kwr_', $response->body);

        $enveloped = $this->call('token?_envelope', $this->client, self::REFRESH, self::ORIGIN);
        $this->assertSame(200, $enveloped->json['status']);
        $this->assertStringNotContainsString('kwr_', $enveloped->body);
    }

    public function test_the_cookie_rotates_and_a_loser_leaves_the_winners_cookie_alone(): void
    {
        $first = $this->log_in()->cookies();

        $winner = $this->call('token', $this->client, self::REFRESH, self::ORIGIN);
        $loser = $this->call('token', $this->client, self::REFRESH, self::ORIGIN);

        $this->assertSame(array_keys($first), array_keys($winner->cookies()));
        $this->assertNotSame($first, $winner->cookies());
        $this->assert_error(400, 'invalid_grant', $loser);
        $this->assertSame([], $loser->cookies());
    }

    public function test_another_origin_can_neither_refresh_nor_log_out_nor_plant_a_cookie(): void
    {
        $tokens = $this->log_in()->json;
        $code = $this->code($this->client);
        foreach (['https://other.example', 'https://app.example:8443', 'http://app.example', 'null', null] as $origin) {
            $this->assert_error(403, 'invalid_request', $this->call('token', $this->client, self::REFRESH, [
                'Origin' => $origin,
            ]));
            $this->assert_error(
                403,
                'invalid_request',
                $this->call('logout', $this->client, [], ['Origin' => $origin]),
            );
            $this->assert_error(
                403,
                'invalid_request',
                $this->exchange($this->client, $code, [], ['Origin' => $origin]),
            );
        }
        $this->assertSame(200, $this->reach($tokens));
    }

    public function test_logout_ends_the_grant_and_the_cookie(): void
    {
        $tokens = $this->log_in()->json;

        $response = $this->call('logout', $this->client, [], self::ORIGIN);

        $this->assert_status(200, $response);
        $this->assertStringContainsString('=; Max-Age=0;', $response->header('Set-Cookie'));
        $this->assertSame(401, $this->reach($tokens));
        $this->assert_error(400, 'invalid_grant', $this->call('token', $this->client, self::REFRESH, self::ORIGIN));
    }

    public function test_other_clients_have_no_logout(): void
    {
        $this->assert_error(400, 'unauthorized_client', $this->call('logout', $this->client(), [], self::ORIGIN));
    }

    private function log_in()
    {
        $response = $this->exchange($this->client, $this->code($this->client), [], self::ORIGIN);
        $this->assert_status(200, $response);
        $this->rest = $this->rest->with_cookies($response->cookies());
        return $response;
    }
}
