<?php

namespace Keyward\Tests\Inventory;

use Keyward\Auth\Call;
use Keyward\Core\Db;
use Keyward\Credentials\CredentialStore;
use Keyward\Inventory\Usage\UsedScopes;
use Keyward\Tests\Support\Machine;

final class UsageTest extends InventoryTestCase
{
    public function test_the_suggestion_covers_what_was_done_and_outlives_the_log_and_a_rotation(): void
    {
        $key = $this->create_key(['scopes' => ['posts:delete', 'media:write', 'comments:read']]);
        $client = $this->rest->with_key($key['key']);
        $this->assertSame([], keyward_suggest_scopes($key['id']));

        $client->get('/wp/v2/posts');
        $client->post('/wp/v2/posts', ['title' => 'A']);
        $client->get('/wp/v2/media');
        $this->assert_status(403, $client->get('/wp/v2/settings'));
        $this->site->settle();
        Db::execute('DELETE FROM ' . Db::table('log'));
        $this->assertSame(['media:read', 'type:post:write'], keyward_suggest_scopes($key['id']));

        $new = keyward_rotate_key($key['id'], 3600);
        $client->get('/wp/v2/comments');
        $this->site->settle();
        $this->assertSame(['comments:read', 'media:read', 'type:post:write'], keyward_suggest_scopes($new['id']));
        $this->assertSame($key['created_at'], CredentialStore::find($new['id'])->watched_since);

        keyward_update_key($new['id'], ['scopes' => ['posts:read']]);
        $this->assertSame(['type:post:read'], keyward_suggest_scopes($new['id']));
    }

    public function test_embeds_batches_and_effects_work_as_before_once_a_password_is_narrowed(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_action('rest_api_init', fn() => register_rest_route('shop/v1', '/open', [
                'methods' => 'POST',
                'permission_callback' => 'is_user_logged_in',
                'callback' => fn() => update_option('users_can_register', (int) !get_option('users_can_register')),
            ]));
            PHP);
        $post = wp_insert_post(['post_title' => 'A', 'post_status' => 'publish', 'post_author' => 1]);
        $batch = ['requests' => [['path' => '/wp/v2/pages', 'body' => ['title' => 'B']]]];

        foreach ([
            static fn($client) => $client->get("/wp/v2/posts/{$post}?_embed")->json['_embedded'],
            static fn($client) => $client->post('/batch/v1', $batch)->json['responses'][0]['status'],
            static fn($client) => $client->post('/shop/v1/open')->json,
        ] as $number => $job) {
            [$id, , $client] = $this->create_password("Client {$number}");
            $before = $job($client);
            $this->site->settle();
            $this->ok(keyward_update_key($id, ['scopes' => keyward_suggest_scopes($id)]));
            $this->assertSame($before, $job($client));
        }
    }

    public function test_a_guarded_namespace_that_turned_a_password_away_is_not_suggested(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_filter('keyward_guarded_namespaces', fn() => ['vault/v1']);
            // As a cache of responses does.
            add_filter('rest_pre_dispatch', fn($_answer) => new WP_REST_Response('cached'));
            add_action('rest_api_init', fn() => register_rest_route('vault/v1', '/items', [
                'permission_callback' => '__return_true',
                'callback' => fn() => 'private',
            ]));
            PHP);
        [$id, , $client] = $this->create_password('Reader', $this->create_user('subscriber'));
        $this->assert_status(401, $client->get('/vault/v1/items'));
        $this->assert_status(200, $client->get('/wp/v2/media'));
        $this->site->settle();

        $this->assertSame(['media:read'], keyward_suggest_scopes($id));
    }

    public function test_the_first_use_of_a_scope_costs_one_write_and_any_other_no_query(): void
    {
        // The plugin listens at priority 9, and one of its queries writes the log.
        $this->site->mu_plugin(<<<'PHP'
            add_action('keyward_calls', function () { $GLOBALS['before'] = get_num_queries() + 1; }, 8);
            add_action('keyward_calls', function () {
                update_option('extra_queries', [get_num_queries() - $GLOBALS['before'], $_SERVER['REQUEST_URI']]);
            }, 10);
            PHP);
        $clients = [$this->rest->with_key($this->create_key()['key']), $this->create_password()[2]];

        foreach ($clients as $client) {
            foreach ([['posts', 1], ['posts', 0], ['media', 1], ['posts', 0]] as [$route, $expected]) {
                $client->get("/wp/v2/{$route}");
                $this->site->settle();
                wp_cache_flush();
                $this->assertSame([$expected, "/wp-json/wp/v2/{$route}"], get_option('extra_queries'));
            }
        }
    }

    public function test_requests_that_read_the_same_row_lose_nothing_and_repeat_nothing(): void
    {
        $id = $this->create_key()['id'];
        $stale = [new Call(CredentialStore::find($id), 'GET', '/', 200, null)];
        foreach ([['posts:read:published'], ['posts:read', 'media:read'], ['posts:read']] as $used) {
            UsedScopes::record($stale, $used);
        }
        $this->assertSame(
            ['posts:read:published', 'posts:read', 'media:read'],
            CredentialStore::find($id)->used_scopes,
        );
    }

    public function test_a_full_record_stops_growing_and_suggests_no_narrowing(): void
    {
        $id = $this->create_key(['scopes' => ['ability:a/*', 'media:read']])['id'];
        $used = array_map(static fn($n) => "ability:a/{$n}", range(1, 400));
        UsedScopes::record([new Call(CredentialStore::find($id), 'GET', '/', 200, null)], $used);

        $this->assertCount(UsedScopes::MOST, CredentialStore::find($id)->used_scopes);
        $this->assertSame(['ability:a/*', 'media:read'], keyward_suggest_scopes($id));
    }

    public function test_a_grant_keeps_its_record_when_its_tokens_are_replaced(): void
    {
        $pair = $this->create_grant();
        UsedScopes::record([new Call($pair->access->credential, 'GET', '/', 200, null)], ['type:page:read']);
        $this->issuer()->rotate(CredentialStore::find($pair->refresh->credential->id));
        foreach ([$pair->access, $pair->refresh] as $pruned) {
            Db::delete('credentials', ['id' => $pruned->credential->id]);
        }
        $this->assertSame(['type:page:read'], keyward_suggest_scopes($pair->access->credential->grant_id));
    }

    public function test_the_manuals_example_narrows_a_password(): void
    {
        [$id, , $client] = $this->create_password();
        $client->get('/wp/v2/media');
        $this->site->settle();
        preg_match('/^```php\n(.*?)^```/ms', file_get_contents(Machine::checkout() . '/docs/overview.md'), $example);
        $this->site->php($example[1]);

        $this->assertSame(['media:read'], $this->item($id)['scopes']);
    }

    public function test_the_route_and_the_command_suggest_for_an_application_password(): void
    {
        [$id, , $client] = $this->create_password();
        $this->assertStringContainsString('not been seen', $this->wp('keyward', 'key', 'suggest', $id)->stderr());
        $client->get('/wp/v2/settings');
        $client->get('/wp/v2/media');
        $this->site->settle();

        $admin = $this->login()->rest();
        $this->assertSame(['media:read', 'site:read'], $admin->get("/keyward/v1/keys/{$id}/suggested-scopes")->json);
        $this->assertSame("media:read,site:read\n", $this->wp('keyward', 'key', 'suggest', $id)->stdout());
        $this->set_columns($id, ['details' => '{"outside_rest":true}']);
        $this->assertStringContainsString('XML-RPC', $this->wp('keyward', 'key', 'suggest', $id)->stderr());
        $this->assert_status(404, $admin->get('/keyward/v1/keys/none/suggested-scopes'), 'keyward_key_not_found');
        $this->assertSame('keyward_key_not_found', keyward_suggest_scopes("\xff")->get_error_code());
    }
}
