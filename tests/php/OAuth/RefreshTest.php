<?php

namespace Keyward\Tests\OAuth;

use Keyward\Core\Settings;
use Keyward\Tests\Support\Http;

final class RefreshTest extends OAuthTestCase
{
    public function test_one_of_several_refreshes_wins_and_a_late_reuse_ends_that_grant_alone(): void
    {
        $client = $this->client();
        [$tokens, $other] = [$this->connect($client), $this->connect($client)];
        $body = http_build_query(['grant_type' => 'refresh_token', 'refresh_token' => $tokens['refresh_token']]
        + self::identity($client));
        // However slow the machine, the losers come within the grace period.
        $this->site->mu_plugin(
            'add_filter("query", fn($sql) => preg_replace("/SET `used_at` = \d+/", "$0 + 600", $sql));',
        );

        $responses = Http::parallel(array_map(
            fn() => $this->rest->prepare('POST', self::OAUTH . '/token', $body),
            range(1, 8),
        ));

        $this->assertEquals([200 => 1, 400 => 7], array_count_values(array_column($responses, 'status')));
        $new = array_column($responses, 'json', 'status')[200];
        $this->assertSame(200, $this->reach($new));
        $this->assertSame([], $this->site->mail());
        $this->assertSame(
            [$client['client_id']],
            $GLOBALS['wpdb']->get_col("SELECT client_id FROM wp_keyward_log WHERE name = 'token.refreshed'"),
        );

        $this->pass_time(660);
        $this->assert_error(400, 'invalid_grant', $this->refresh($client, $tokens['refresh_token'], ['scope' => '*']));
        $this->refresh($client, $tokens['refresh_token']);

        $this->assertSame([401, 401, 200], [$this->reach($tokens), $this->reach($new), $this->reach($other)]);
        $this->assert_error(400, 'invalid_grant', $this->refresh($client, $new['refresh_token']));
        $this->assertCount(1, $mail = $this->site->mail());
        $this->assertSame([get_option('admin_email')], $mail[0]['to']);
        $this->assertStringContainsString('Test app', $mail[0]['message']);
    }

    public function test_a_refresh_token_is_bound_to_its_client(): void
    {
        $client = $this->client();
        $token = $this->connect($client)['refresh_token'];

        $this->assert_error(400, 'invalid_grant', $this->refresh($this->client(), $token));
        $this->assert_status(200, $this->refresh($client, $token));
    }

    public function test_scope_can_narrow_but_never_widen(): void
    {
        $client = $this->client();
        $token = $this->connect($client, ['scope' => 'posts:write'])['refresh_token'];

        $this->assert_error(400, 'invalid_scope', $this->refresh($client, $token, [
            'scope' => 'posts:write site:read',
        ]));
        $narrow = $this->refresh($client, $token, ['scope' => 'posts:read'])->json;

        $this->assert_status(403, $this->rest->with_key($narrow['access_token'])->post('/wp/v2/posts', [
            'title' => 'No',
        ]));
        $this->assertSame('posts:write', $this->refresh($client, $narrow['refresh_token'])->json['scope']);
    }

    public function test_a_demoted_users_refresh_loses_what_they_can_no_longer_grant(): void
    {
        $this->browser = $this->login($user_id = $this->create_user('administrator'));
        $client = $this->client();
        $tokens = $this->connect($client);

        get_userdata($user_id)->set_role('editor');
        $tokens = $this->refresh($client, $tokens['refresh_token'])->json;
        $this->assertSame('posts:write', $tokens['scope']);

        get_userdata($user_id)->set_role('subscriber');
        $this->assert_error(400, 'invalid_grant', $this->refresh($client, $tokens['refresh_token']));
    }

    public function test_tokens_expire_as_configured_and_are_then_pruned(): void
    {
        Settings::update(['oauth_access_ttl' => 600, 'oauth_refresh_ttl' => 7200]);
        $client = $this->client();
        $tokens = $this->connect($client);
        $this->assertSame(600, $tokens['expires_in']);

        $this->pass_time(600);
        $this->assert_status(401, $this->rest->with_key($tokens['access_token'])->get('/'), 'keyward_expired');
        $tokens = $this->refresh($client, $tokens['refresh_token'])->json;
        $this->pass_time(7200);
        $this->assert_error(400, 'invalid_grant', $this->refresh($client, $tokens['refresh_token']));

        $this->pass_time(2 * DAY_IN_SECONDS);
        do_action('keyward_maintenance');
        $this->assertSame('0', $GLOBALS['wpdb']->get_var('SELECT COUNT(*) FROM wp_keyward_credentials'));
    }

    public function test_a_database_failure_halfway_does_not_strand_the_client(): void
    {
        $client = $this->client();
        $token = $this->connect($client)['refresh_token'];
        $fault = $this->site->mu_plugin(
            'add_filter("query", fn($sql) => preg_match("/^INSERT INTO wp_keyward_credentials.*\'refresh\'/s", $sql) ? "BROKEN" : $sql);',
        );

        $this->assert_error(503, 'temporarily_unavailable', $this->refresh($client, $token));
        unlink($fault);
        $this->assert_status(200, $this->refresh($client, $token));
    }
}
