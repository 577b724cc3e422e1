<?php

namespace Keyward\Tests\Audit;

use Keyward\Audit\Words;
use Keyward\Auth\Call;
use Keyward\Core\Db;
use Keyward\Core\Events;
use Keyward\Core\Hooks;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\Hashes;
use Keyward\Credentials\Kind;
use Keyward\Tests\Support\Workspace;

use function Keyward\generate_key;

final class RecorderTest extends AuditTestCase
{
    public function test_an_accepted_call_is_logged(): void
    {
        $key = $this->create_key();
        $this->rest->with_key($key['key'])->with_source('127.0.0.7')->post('/wp/v2/posts?private=1', ['title' => 'A']);

        $entry = $this->only_entry(['outcome' => 'accepted']);
        $this->assert_fields(
            [
                'credential_id' => $key['id'],
                'user_id' => 1,
                'method' => 'POST',
                'route' => '/wp/v2/posts',
                'status' => 201,
                'address' => '127.0.0.7',
                'count' => 1,
            ],
            $entry,
        );
        $this->assertGreaterThan(0, $entry['duration_ms']);
    }

    public function test_a_basic_password_stays_out_of_the_log_and_cannot_hide_a_route(): void
    {
        $password = 'aaaa bbbb cccc dddd eeee ffff';
        $client = $this->rest->with_headers(['X-API-Key' => $this->create_key()['key']]);
        $basic = static fn($password) => ['Authorization' => 'Basic ' . base64_encode("admin:{$password}")];
        foreach ([rawurlencode($password), str_replace(' ', '', $password), 'cs_' . str_repeat('0', 40)] as $form) {
            $client->get("/a/{$form}", $basic($password));
        }
        $this->assertSame(
            array_fill(0, 3, '/a/[redacted]'),
            array_column($this->entries(['outcome' => 'accepted']), 'route'),
        );

        $client->get('/wp/v2/settings', $basic('settings'));
        $this->assertSame('/wp/v2/settings', $this->entries()[0]->route);
    }

    public function test_a_change_is_logged_with_its_old_and_new_values(): void
    {
        $key = $this->create_key();
        keyward_update_key($key['id'], ['scopes' => ['posts:read'], 'environment' => 'staging']);

        $details = $this->only_entry(['name' => 'key.updated'])['details'];
        $this->assertArrayHasKey('old_environment', $details);
        $this->assertStringStartsWith(
            'scopes: from * to posts:read; environment: from not set to staging;',
            Words::details($details),
        );
    }

    public function test_repeated_refusals_are_added_to_one_counted_entry(): void
    {
        $row = apply_filters(Hooks::ready('keyward_repeat_note'), [], new Call(null, 'GET', '/a', 401, 'unknown'));
        do_action(Hooks::ready('keyward_repeated'), $row, 40);
        do_action(Hooks::ready('keyward_repeated'), $row, 2);

        $this->assert_fields(['name' => 'unknown', 'count' => 42], $this->only_entry(['outcome' => 'refused']));
    }

    public function test_other_peoples_requests_are_not_logged(): void
    {
        $this->rest->get('/wp/v2/posts');
        $this->rest->with_key('aaa.bbb.ccc')->get('/wp/v2/posts');
        $this->login()->rest()->get('/wp/v2/settings');

        $this->assertSame([], $this->entries());
    }

    /**
     * @testWith [{}]
     *           [{"Origin": "https://example.org"}]
     */
    public function test_early_and_late_refusals_are_logged_with_their_true_reason(array $headers): void
    {
        $revoked = $this->create_key();
        keyward_revoke_key($revoked['id']);
        $narrow = $this->create_key(['scopes' => ['posts:read']]);
        foreach (['kwk_typo', generate_key(), $revoked['key'], $narrow['key']] as $value) {
            $this->rest->with_key($value)->get('/wp/v2/settings', $headers);
            $this->site->settle();
        }

        $this->assertSame(
            [
                ['insufficient_scope', 403, $narrow['id']],
                ['revoked', 401, $revoked['id']],
                ['unknown', 401, ''],
                ['malformed', 401, ''],
            ],
            array_map(static fn($entry) => [$entry->name, $entry->status, $entry->credential_id], $this->entries([
                'outcome' => 'refused',
            ])),
        );
    }

    public function test_each_item_of_a_batch_is_logged(): void
    {
        $this->rest->with_key($this->create_key(['scopes' => ['posts:write']])['key'])->post('/batch/v1', [
            'requests' => [
                ['path' => '/wp/v2/posts', 'body' => ['title' => 'A']],
                ['path' => '/wp/v2/tags', 'body' => ['name' => 'B']],
            ],
        ]);

        $this->assertSame(
            ['/batch/v1', '/wp/v2/posts'],
            array_column($this->entries(['outcome' => 'accepted']), 'route'),
        );
        $this->assertSame('/wp/v2/tags', $this->only_entry(['outcome' => 'refused'])['route']);
    }

    public function test_an_event_names_who_did_it_and_to_whom(): void
    {
        $owner = $this->create_user('editor');
        wp_set_current_user(1);
        $key = $this->create_key(['user_id' => $owner, 'label' => 'Café 🔑']);

        $entry = $this->only_entry(['name' => 'key.created']);
        $this->assert_fields(
            ['outcome' => 'event', 'credential_id' => $key['id'], 'user_id' => 1, 'owner_id' => $owner],
            $entry,
        );
        $this->assertSame('Café 🔑', $entry['details']['label']);
    }

    public function test_an_events_details_are_bounded_and_redacted(): void
    {
        Events::emit('test.done', [
            'label' => 'is ' . generate_key(),
            'long' => str_repeat('é', 100_000),
            'bytes' => "\xff",
        ]);

        $details = $this->only_entry(['name' => 'test.done'])['details'];
        $this->assertSame(['is [redacted]', 500], [$details['label'], mb_strlen($details['long'])]);
    }

    public function test_the_response_leaves_before_the_write(): void
    {
        global $wpdb;
        $client = $this->rest->with_key($this->create_key()['key']);
        $wpdb->query('LOCK TABLES ' . Db::table('log') . ' READ');
        try {
            $this->assert_status(200, $client->get('/wp/v2/posts'));
        } finally {
            $wpdb->query('UNLOCK TABLES');
        }

        $this->assertCount(1, $this->entries(['outcome' => 'accepted']));
    }

    public function test_a_call_costs_one_insert_whatever_its_bytes(): void
    {
        $client = $this->rest->with_key($this->create_key()['key']);
        $file = Workspace::file('queries', '');
        chmod($file, 0o666);
        $this->site->mu_plugin("add_action('shutdown', fn() => add_filter('query', function (\$sql) {
            file_put_contents('{$file}', strtok(\$sql, '(') . \"\\n\", FILE_APPEND);
            return \$sql;
        }));");

        $client->get('/?rest_route=/caf%C3%A9/%FF%0A');

        $this->assertSame('/caf%C3%A9/%FF%0A', $this->only_entry(['outcome' => 'accepted'])['route']);
        $this->assertSame("INSERT INTO wp_keyward_log \n", file_get_contents($file));
    }

    public function test_a_failed_write_fails_nothing(): void
    {
        Db::execute('DROP TABLE ' . Db::table('log'));
        $response = $this->rest->with_key($this->create_key()['key'])->get('/wp/v2/users/me');

        $this->assertSame([200, 1], [$response->status, $response->json['id']]);
        $this->assert_status(401, $this->rest->with_key('kwk_typo')->get('/'), 'keyward_invalid_credential');
    }

    public function test_a_long_route_and_method_are_cut(): void
    {
        $this->rest->with_key('kwk_typo')->get('/' . str_repeat('a', 20_000) . '?_method=' . str_repeat('b', 500));

        $this->assert_fields(
            ['route' => '/' . str_repeat('a', 251) . '...', 'method' => 'BBBBBBBBBBBBB...'],
            $this->only_entry([]),
        );
    }

    public function test_credentials_in_the_route_or_method_are_redacted(): void
    {
        $key = $this->create_key()['key'];
        $padding = str_repeat('a', 230);
        $other = generate_key('kwr');
        $this->rest->with_key($key)->get("/{$padding}/{$other}?_method={$key}");

        $this->assert_fields(
            ['route' => "/{$padding}/[redacted]", 'method' => '[redacted]'],
            $this->only_entry(['outcome' => 'accepted']),
        );
    }

    public function test_an_imported_key_in_the_route_is_redacted_but_another_header_hides_nothing(): void
    {
        $fields = [...Hashes::columns('old-secret-key'), 'origin' => 'file', 'user_id' => 1, 'scopes' => ['*']];
        CredentialStore::import(Kind::Key, [$fields]);
        $this->rest->with_key('old-secret-key')->get('/wp/v2/users/old-secret-key', ['X-API-Key' => 'users']);

        $this->assertSame('/wp/v2/users/[redacted]', $this->only_entry(['outcome' => 'accepted'])['route']);
    }

    public function test_refusals_are_counted_without_the_extension(): void
    {
        $client = $this->start_server(extension: false)->with_key(generate_key());
        $client->get('/wp/v2/posts');
        $client->get('/wp/v2/posts');

        $entries = $this->entries(['name' => 'extension_missing', 'status' => 503, 'address' => '127.0.0.1']);
        $this->assertSame(2, array_sum(array_column($entries, 'count')));
    }

    public function test_a_call_is_logged_under_apache_too(): void
    {
        $site = $this->start_site(apache: true);
        $response = $site->rest()->with_key($this->create_key([], $site)['key'])->get('/wp/v2/users/me');
        $site->settle();

        $this->assertSame(1, $response->json['id']);
        $this->assertSame(
            ['/wp/v2/users/me'],
            $site->php('return $wpdb->get_col("SELECT route FROM wp_keyward_log WHERE status = 200");'),
        );
    }
}
