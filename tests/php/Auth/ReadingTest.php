<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Tests\Support\SiteTestCase;

use function Keyward\generate_key;

/** Where a credential is read from, and what is made of a bad one. */
final class ReadingTest extends SiteTestCase
{
    use Arrange;

    /** @dataProvider spellings */
    public function test_the_header_can_be_spelled_in_any_legal_way(string $line): void
    {
        $response = $this->rest->get('/wp/v2/users/me', [sprintf($line, $this->create_key()['key'])]);

        $this->assert_status(200, $response);
        $this->assertSame(1, $response->json['id']);
    }

    public static function spellings(): array
    {
        return [
            ['Authorization: Bearer %s'],
            ['authorization: bearer %s'],
            ['Authorization:   BEARER    %s  '],
            ['X-API-Key: %s'],
            ['x-api-key:   %s '],
        ];
    }

    public function test_the_header_is_found_where_a_rewrite_leaves_it(): void
    {
        $this->site->mu_plugin(
            '$_SERVER["REDIRECT_HTTP_AUTHORIZATION"] = $_SERVER["HTTP_AUTHORIZATION"] ?? ""; $_SERVER["HTTP_AUTHORIZATION"] = "";',
        );

        $this->assert_status(200, $this->client('*')->get('/wp/v2/users/me'));
    }

    public function test_apache_without_a_rewrite_rule_still_delivers_the_header(): void
    {
        $site = $this->class_site(apache: true);

        $this->assert_status(200, $site->rest()->with_key($this->create_key([], $site)['key'])->get('/wp/v2/users/me'));
    }

    public function test_a_hundred_kilobytes_after_our_prefix_are_refused(): void
    {
        $response = $this
            ->class_site(apache: true)
            ->rest()
            ->with_key('kwk_' . str_repeat('x', 100_000))
            ->get('/wp/v2/posts');

        $this->assert_status(401, $response, 'keyward_invalid_credential');
        $this->assertStringNotContainsString('xxxx', $response->body);
    }

    public function test_the_query_string_is_never_read(): void
    {
        $key = $this->create_key()['key'];

        $this->assert_status(
            401,
            $this->rest->get("/wp/v2/users/me?access_token={$key}&api_key={$key}&x-api-key={$key}"),
            'rest_not_logged_in',
        );
    }

    public function test_every_bad_credential_gets_the_same_answer_and_only_the_log_says_why(): void
    {
        $this->watch_calls();
        $revoked = $this->create_key();
        keyward_revoke_key($revoked['id']);
        $orphan = $this->create_key();
        $this->change_row($orphan, ['user_id' => 999]);
        $refresh = $this->create_key();
        $this->change_row($refresh, ['kind' => 'refresh']);
        $good = $this->create_key()['key'];
        $values = [
            ['malformed', "kwk_\xff\xfe<script>"],
            ['malformed', substr($good, 0, -1) . ($good[-1] === 'a' ? 'b' : 'a')],
            ['unknown', generate_key()],
            ['unknown', generate_key('kws')],
            ['revoked', $revoked['key']],
            ['wrong_environment', $this->create_key(['environment' => 'production'])['key']],
            ['user_gone', $orphan['key']],
            ['wrong_kind', $refresh['key']],
        ];

        $bodies = [];
        foreach ($values as [$reason, $value]) {
            $response = $this->rest->with_key($value)->get('/wp/v2/posts');
            $this->assert_status(401, $response, 'keyward_invalid_credential');
            $this->assertSame('Bearer realm="WordPress", error="invalid_token"', $response->header('WWW-Authenticate'));
            $this->assertSame("GET /wp/v2/posts 401 {$reason}", array_slice($this->calls(), -1)[0]);
            $bodies[$response->body] = true;
        }
        $this->assertCount(1, $bodies);
    }

    public function test_two_different_credentials_of_ours_are_refused(): void
    {
        $key = $this->create_key()['key'];

        $this->assert_status(200, $this->rest->with_key($key)->get('/wp/v2/users/me', ['X-API-Key' => $key]));
        $this->assert_status(
            401,
            $this->client('*')->get('/wp/v2/users/me', ['X-API-Key' => $key]),
            'keyward_invalid_credential',
        );
    }

    public function test_an_imported_key_needs_no_prefix_and_keeps_its_quotes(): void
    {
        $this->import_key('old\\key"with\'quotes');

        $this->assert_status(200, $this->rest->with_key('old\\key"with\'quotes')->get('/wp/v2/users/me'));
        $this->assert_status(200, $this->rest->with_key('aaa.bbb.ccc')->get('/wp/v2/users/me', [
            'X-API-Key' => 'old\\key"with\'quotes',
        ]));
        $this->assert_status(
            401,
            $this->rest->with_key(str_repeat('y', 5000))->get('/wp/v2/users/me'),
            'rest_not_logged_in',
        );
    }

    public function test_a_stolen_row_is_no_credential(): void
    {
        $this->import_key('so that foreign values are looked up');
        $key = $this->create_key();
        $row = \Keyward\Core\Db::row('SELECT * FROM wp_keyward_credentials WHERE id = %s', $key['id']);

        $this->assertSame(hash('sha256', $key['key']), $row['hash']);
        $this->assertStringNotContainsString(substr($key['key'], 8, 12), implode(' ', $row));
        $this->assert_status(401, $this->rest->with_key($row['hash'])->get('/wp/v2/users/me'));
    }

    public function test_credentials_work_on_the_rest_api_only(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            $who = function () { apply_filters('rest_authentication_errors', null); wp_send_json(get_current_user_id()); };
            add_action('wp_ajax_who', $who);
            add_action('wp_ajax_nopriv_who', $who);
            PHP);
        $draft = $this->create_post(['post_status' => 'draft', 'post_title' => 'Unannounced']);
        $client = $this->http->with_key($this->create_key()['key']);

        $this->assertSame('0', $client->get('/wp-admin/admin-ajax.php?action=who')->body);
        $this->assertStringNotContainsString('Unannounced', $client->get("/?p={$draft}&preview=true")->body);
        $this->assertStringContainsString('Unannounced', $this->login()->get("/?p={$draft}&preview=true")->body);
    }
}
