<?php

namespace Keyward\Tests\OAuth;

use Keyward\Core\Hooks;
use Keyward\Credentials\Secret;
use Keyward\OAuth\Clients\ClientRegistry;
use Keyward\OAuth\Clients\ClientStore;

final class ClientsTest extends OAuthTestCase
{
    private const MACHINE = ['grant_type' => 'client_credentials'];

    /** @dataProvider faults */
    public function test_a_bad_argument_is_named(array $args, string $field): void
    {
        $error = keyward_create_client(
            $args + ['name' => 'App', 'redirect_uris' => [self::REDIRECT], 'scopes' => ['read']],
        );

        $this->assertSame(["keyward_invalid_{$field}"], $error->get_error_codes());
        $this->assertSame(0, ClientStore::count());
    }

    public static function faults(): array
    {
        return [
            [['name' => ' '], 'name'],
            [['name' => str_repeat('é', 201)], 'name'],
            [['name' => "App\u{202E}"], 'name'],
            [['redirect_uris' => []], 'redirect_uris'],
            [['redirect_uris' => self::REDIRECT], 'redirect_uris'],
            [['redirect_uris' => array_fill(0, 21, self::REDIRECT)], 'redirect_uris'],
            [['scopes' => ['nonsense']], 'scopes'],
            [['confidential' => 'maybe'], 'confidential'],
            [['user_id' => 99], 'user_id'],
            [['user_id' => 1, 'confidential' => false], 'user_id'],
            [['refresh_cookie' => true, 'redirect_uris' => ['com.example.app:/cb']], 'refresh_cookie'],
            [['scope' => 'read'], 'argument'],
        ];
    }

    public function test_unsafe_redirect_uris_cannot_be_registered(): void
    {
        $unsafe = [
            'http://app.example/cb',
            'http://localhost.app.example/cb',
            'http://127.0.0.1@app.example/',
            'https://app.example@other.example/',
            'https://app.example\@other.example/',
            'https://*.app.example/cb',
            'https://app.example/cb#x',
            'https://app.example/a b',
            "https://app.example/cb\n",
            'https:app.example',
            'JavaScript:alert(1)',
            'data:text/html,x',
            'app.example:8080/cb',
            '//app.example/cb',
            '/cb',
            'https://app.example/' . str_repeat('a', 1000),
        ];
        $is_allowed = static fn($uri) => is_array(keyward_create_client([
            'name' => 'App',
            'redirect_uris' => [$uri],
            'scopes' => ['read'],
        ]));

        $this->assertSame([], array_filter($unsafe, $is_allowed));
        $this->assertTrue($is_allowed('cursor://anysphere.cursor-mcp/oauth/callback'));
    }

    public function test_rotation_ends_the_old_secret_and_keeps_the_tokens(): void
    {
        $client = $this->client(['user_id' => 1]);
        $tokens = $this->call('token', $client, self::MACHINE)->json;

        $rotated = ClientRegistry::rotate_secret($client['client_id']);

        $this->assert_error(401, 'invalid_client', $this->call('token', $client, self::MACHINE));
        $this->assert_status(200, $this->call('token', $rotated, self::MACHINE));
        $this->assertSame(200, $this->reach($tokens));
        $this->assertSame(
            'keyward_client_public',
            ClientRegistry::rotate_secret($this->client(['confidential' => false])['client_id'])->get_error_code(),
        );
    }

    public function test_a_leaked_secret_is_named_and_on_request_ended_with_the_tokens_that_it_got(): void
    {
        $client = $this->client(['user_id' => 1]);
        $tokens = $this->call('token', $client, self::MACHINE)->json;
        $report = static fn($secret, $revokes) => apply_filters(
            Hooks::ready('keyward_leaked_secret'),
            [],
            new Secret($secret),
            $revokes,
        );

        $this->assertSame([], $report('kws_unknown', true));
        $this->assertStringContainsString('"Test app"', $report($client['client_secret'], false)[0]);
        $this->assertSame(200, $this->reach($tokens));
        $this->assertStringContainsString('no longer works', $report($client['client_secret'], true)[0]);
        $this->assertSame([401, 401], [$this->reach($tokens), $this->call('token', $client, self::MACHINE)->status]);
    }

    public function test_a_secret_follows_the_sites_secret(): void
    {
        $client = $this->client(['user_id' => 1]);
        $status_with = function (?string $current, array $previous = []) use ($client) {
            $this->site->constants(['KEYWARD_SECRET' => $current, 'KEYWARD_PREVIOUS_SECRETS' => $previous]);
            return $this->call('token', $client, self::MACHINE)->status;
        };

        $this->assertSame([200, 401, 200, 200], [
            $status_with('one'),
            $status_with('two'),
            $status_with('two', ['one']),
            $status_with('two'),
        ]);
        $this->assertSame(
            hash_hmac('sha256', $client['client_secret'], 'two'),
            ClientStore::find($client['client_id'])->hash,
        );
    }

    public function test_deleting_a_client_ends_its_tokens_alone(): void
    {
        $client = $this->client();
        [$tokens, $other] = [$this->connect($client), $this->connect($this->client())];

        ClientRegistry::delete($client['client_id']);

        $this->assertSame([401, 200], [$this->reach($tokens), $this->reach($other)]);
        $this->assert_error(401, 'invalid_client', $this->refresh($client, $tokens['refresh_token']));
    }

    public function test_a_client_that_is_deleted_while_it_gets_a_token_gets_none(): void
    {
        $client = $this->client(['user_id' => 1]);
        $this->site->mu_plugin('add_filter("query", function ($sql) {
            if (str_starts_with($sql, "INSERT INTO wp_keyward_credentials")) Keyward\OAuth\Clients\ClientRegistry::delete($_POST["client_id"]);
            return $sql;
        });');

        $this->assert_error(401, 'invalid_client', $this->call('token', $client, self::MACHINE));
    }

    public function test_the_screen_is_for_administrators(): void
    {
        $this->assert_status(
            403,
            $this->login($this->create_user('editor'))->get('/wp-admin/admin.php?page=keyward-clients'),
        );
    }

    public function test_a_manager_cannot_get_the_secret_of_a_client_that_acts_as_someone_above_them(): void
    {
        $client = $this->client(['user_id' => 1]);
        get_userdata($user_id = $this->create_user('editor'))->add_cap('manage_options');
        $this->browser = $this->login($user_id);
        $screen = '/wp-admin/admin.php?page=keyward-clients';

        $created = $this->submit("{$screen}&action=new", 'create-client', [
            'name' => 'Mine',
            'scopes' => ['*'],
            'user_id' => 'admin',
            'refresh_cookie' => 'no',
        ]);
        $rotated = $this->submit($screen, 'rotate-client', ['target' => $client['client_id']]);

        foreach ([$created, $rotated] as $page) {
            $this->assertStringContainsString('whom you may edit', $page->body);
            $this->assertStringNotContainsString('kws_', $page->body);
        }
    }

    public function test_a_user_disconnects_their_own_grants_and_nobody_elses(): void
    {
        $client = $this->client();
        $admins = $this->connect($client);
        $this->browser = $this->login($this->create_user('editor'));
        [$laptop, $phone, $code, $other] = [
            $this->connect($client),
            $this->connect($client),
            $this->code($client),
            $this->connect($this->client()),
        ];
        $target = ['target' => $client['client_id']];

        $this->assert_status(403, $this->submit(
            '/wp-admin/profile.php',
            'disconnect',
            $target + ['_wpnonce' => 'bad'],
        ));
        $this->submit('/wp-admin/profile.php', 'disconnect', $target, '/wp-admin/user-edit.php?user_id=1');
        $this->assertSame([200, 200], [$this->reach($laptop), $this->reach($admins)]);
        $this->submit('/wp-admin/profile.php', 'disconnect', $target, '/wp-admin/profile.php?user_id=1');

        $this->assertSame([401, 401, 200, 200], array_map($this->reach(...), [$laptop, $phone, $other, $admins]));
        $this->assert_error(400, 'invalid_grant', $this->exchange($client, $code));
    }

    public function test_the_commands_manage_clients_and_connections(): void
    {
        $run = function (string ...$arguments) {
            $process = $this->wp('keyward', ...$arguments);
            $this->assertSame(0, $process->status(), $process->stderr());
            return trim($process->stdout());
        };
        $client = json_decode(
            $run(
                'client',
                'create',
                'CLI app',
                '--scopes=posts:read,site:read',
                '--redirect-uris=' . self::REDIRECT,
                '--acts-as=admin',
                '--format=json',
            ),
            true,
        );
        $id = $client['client_id'];
        $this->assertSame($id, $run('client', 'list', '--search=cli', '--format=ids'));

        $client['client_secret'] = $run('client', 'rotate', $id, '--porcelain');
        $tokens = $this->connect($client);
        $this->assertSame('CLI app', $run('connection', 'list', 'admin', '--field=name'));
        $run('connection', 'revoke', '1', $id);
        $this->assertSame(401, $this->reach($tokens));

        $run('client', 'delete', $id);
        $this->assertStringContainsString(
            'no client with this id',
            $this->wp('keyward', 'client', 'delete', $id)->stderr(),
        );
    }
}
