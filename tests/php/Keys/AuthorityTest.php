<?php

namespace Keyward\Tests\Keys;

use Keyward\Core\Settings;
use Keyward\Keys\CheckedKeys;

final class AuthorityTest extends KeysTestCase
{
    private int $author;

    protected function setUp(): void
    {
        Settings::update(['self_service_roles' => ['author']]);
        $this->author = $this->create_user('author');
    }

    public function test_a_self_service_user_reaches_their_own_keys_only(): void
    {
        $foreign = self::KEYS . '/' . $this->create_key()['id'];
        $client = $this->login($this->author)->rest();
        $own = $client->post(self::KEYS, ['scopes' => ['posts:write']])->json;

        $this->assertSame([$own['id']], array_column($client->get(self::KEYS . '?user_id=1')->json, 'id'));
        $this->assertSame([], $client->get(self::KEYS . '?search=Test')->json);
        $this->assert_status(404, $client->get($foreign));
        $this->assert_status(404, $client->delete($foreign));
        $this->assert_status(404, $client->post("{$foreign}/rotate"));
        $this->assert_forbidden('user_id', $client->post(self::KEYS, ['scopes' => ['*'], 'user_id' => 1]));
        $this->assert_forbidden('user_id', $client->post(self::KEYS, ['scopes' => ['*'], 'user_id' => 999_999]));
        $this->assert_status(201, $client->post(self::KEYS . "/{$own['id']}/rotate"));

        Settings::update(['self_service_roles' => []]);
        $this->assert_status(403, $client->get(self::KEYS));
    }

    public function test_a_self_service_user_cannot_lift_the_rate_limit_but_keeps_a_lifted_one(): void
    {
        $client = $this->login($this->author)->rest();
        $lifted = $this->create_key(['user_id' => $this->author, 'rate_limit' => 0]);

        $this->assert_forbidden('rate_limit', $client->post(self::KEYS, ['scopes' => ['*'], 'rate_limit' => 0]));
        $this->assert_forbidden('rate_limit', $client->post(self::KEYS, ['scopes' => ['*'], 'rate_limit' => 601]));
        $this->assert_status(201, $client->post(self::KEYS, ['scopes' => ['*'], 'rate_limit' => 600]));
        $this->assertSame(0, $client->post(self::KEYS . "/{$lifted['id']}/rotate")->json['rate_limit']);
    }

    public function test_a_guarded_scope_is_neither_granted_nor_renewed_by_its_user(): void
    {
        $this->site->mu_plugin("add_filter('keyward_guarded_namespaces', fn() => ['shop/v1' => []]);");
        $args = ['user_id' => $this->author, 'scopes' => ['route:shop/v1:read']];
        $granted = $this->login()->rest()->post(self::KEYS, $args)->json;
        $client = $this->login($this->author)->rest();

        $this->assert_status(400, $client->post(self::KEYS, $args), 'keyward_invalid_scopes');
        $this->assert_forbidden('scopes', $client->post(self::KEYS . "/{$granted['id']}/rotate"));
    }

    public function test_a_self_service_user_has_a_limited_number_of_active_keys(): void
    {
        wp_set_current_user($this->author);
        foreach (range(1, CheckedKeys::MAX_SELF_SERVICE_KEYS) as $_) {
            $last = $this->ok(CheckedKeys::create(['scopes' => ['*']]));
        }

        $this->assertSame('keyward_too_many_keys', CheckedKeys::create(['scopes' => ['*']])->get_error_code());
        $this->assertSame('keyward_too_many_keys', CheckedKeys::rotate($last['id'], 60)->get_error_code());
        $this->ok(CheckedKeys::rotate($last['id'], 0));
    }

    public function test_a_key_that_arrives_at_the_same_moment_counts_towards_the_limit(): void
    {
        wp_set_current_user($this->author);
        foreach (range(2, CheckedKeys::MAX_SELF_SERVICE_KEYS) as $_) {
            $this->create_key(['user_id' => $this->author]);
        }
        $overtake = function ($sql) use (&$overtake) {
            if (str_starts_with($sql, 'INSERT INTO wp_keyward_credentials')) {
                remove_filter('query', $overtake);
                $this->ok(CheckedKeys::create(['scopes' => ['*']]));
            }
            return $sql;
        };
        add_filter('query', $overtake);

        $this->assertSame('keyward_too_many_keys', CheckedKeys::create(['scopes' => ['*']])->get_error_code());
        $this->assertSame(CheckedKeys::MAX_SELF_SERVICE_KEYS, $this->row_count());
    }

    public function test_managing_options_alone_gives_no_key_of_an_administrator(): void
    {
        $manager = $this->create_user('editor');
        get_userdata($manager)->add_cap('manage_options');
        $client = $this->login($manager)->rest();

        $this->assert_forbidden('user_id', $client->post(self::KEYS, ['scopes' => ['*'], 'user_id' => 1]));
        $this->assert_forbidden('user_id', $client->post(self::KEYS . '/' . $this->create_key()['id'] . '/rotate'));
        $this->assert_status(201, $client->post(self::KEYS, ['scopes' => ['*']]));
    }

    public function test_a_site_administrator_on_a_network_manages_members_but_never_gets_a_super_admins_key(): void
    {
        $site = $this->start_site(multisite: true);
        [, $member, $outsider] = $site->php(<<<'PHP'
            $ids = [];
            foreach (['siteadmin' => 'administrator', 'member' => 'editor', 'outsider' => 'editor'] as $login => $role) {
                $ids[] = wp_insert_user(['user_login' => $login, 'user_pass' => 'password', 'role' => $role]);
            }
            remove_user_from_blog($ids[2], 1);
            return $ids;
            PHP);
        $supers = self::KEYS . '/' . $this->create_key([], $site)['id'];
        $members_own = $this->create_key(['user_id' => $member], $site);
        $client = $site->login('siteadmin')->rest();
        $create = static fn(int $user_id, string $scope = '*') => $client->post(self::KEYS, [
            'user_id' => $user_id,
            'scopes' => [$scope],
        ]);

        $this->assert_forbidden('user_id', $create(1));
        $this->assert_forbidden('user_id', $client->post("{$supers}/rotate"));
        $this->assert_status(200, $client->delete($supers));
        $this->assert_status(400, $create($outsider), 'keyward_invalid_user_id');
        $this->assert_forbidden('scopes', $create($member, 'credentials:manage'));

        $borrowed = $client->post(self::KEYS . "/{$create($member)->json['id']}/rotate")->json;
        $this->assert_status(200, $site->rest()->with_key($borrowed['key'])->get('/keyward/v1/self'));

        $listed = $site->mu_plugin('$GLOBALS["super_admins"] = ["admin", "member"];');
        $this->assert_status(401, $site->rest()->with_key($borrowed['key'])->get('/keyward/v1/self'));
        unlink($listed);

        $site->php('grant_super_admin($member);', ['member' => $member]);
        $this->assertSame('revoked', $client->get(self::KEYS . "/{$borrowed['id']}")->json['status']);
        $this->assert_status(401, $site->rest()->with_key($borrowed['key'])->get('/keyward/v1/self'));
        $this->assert_status(200, $site->rest()->with_key($members_own['key'])->get('/keyward/v1/self'));
    }
}
