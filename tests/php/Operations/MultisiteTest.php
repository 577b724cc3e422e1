<?php

namespace Keyward\Tests\Operations;

use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\Site;
use Keyward\Tests\Support\SiteTestCase;

/** Each test has a network whose second site was created after the plugin was network-activated. */
final class MultisiteTest extends SiteTestCase
{
    private Site $network;

    private Http $second;

    protected function setUp(): void
    {
        $this->network = $this->class_site(multisite: true);
        $this->network->php('$wpdb->query("ALTER TABLE {$wpdb->blogs} AUTO_INCREMENT = 2");');
        $this->assertSame(
            2,
            $this->network->php('return wpmu_create_blog(DOMAIN_CURRENT_SITE, "/second/", "Second", 1);'),
        );
        $this->second = $this->network->rest()->with_url("{$this->network->url}/second");
        $this->assert_status(200, $this->second->get('/'));
    }

    public function test_a_key_works_and_is_logged_on_its_own_site_only(): void
    {
        $first_key = $this->create_key([], $this->network)['key'];
        $second_key = $this->second_key(['*']);

        $this->assert_status(
            401,
            $this->second->with_key($first_key)->get('/wp/v2/users/me'),
            'keyward_invalid_credential',
        );
        $this->assert_status(200, $this->second->with_key($second_key)->get('/wp/v2/users/me'));
        $this->assert_status(401, $this->network->rest()->with_key($second_key)->get('/wp/v2/users/me'));

        $this->assertSame([['event', 'refused'], ['accepted', 'event', 'refused']], [
            $this->outcomes(1),
            $this->outcomes(2),
        ]);
    }

    public function test_a_handler_that_leaves_another_site_selected_does_not_move_the_entry(): void
    {
        $this->network->mu_plugin('add_action("shutdown", fn() => defined("REST_REQUEST") && switch_to_blog(1));');
        $this->second->with_key($this->second_key(['*']))->get('/wp/v2/users/me');

        $this->assertSame([[], ['accepted', 'event']], [$this->outcomes(1), $this->outcomes(2)]);
    }

    public function test_a_super_admins_key_is_held_to_its_scopes(): void
    {
        $client = $this->second->with_key($this->second_key(['posts:read']));

        $this->assert_status(200, $client->get('/wp/v2/posts?status=draft'));
        $this->assert_status(403, $client->get('/wp/v2/settings'), 'keyward_insufficient_scope');
    }

    public function test_deleting_a_site_drops_its_tables_and_no_others(): void
    {
        $first = PluginState::traces($this->network)['tables'];
        $this->assertCount(count($first), PluginState::traces($this->network, 2)['tables']);

        $left = $this->network->php('wp_delete_site(2); return $wpdb->get_col("SHOW TABLES LIKE \'%keyward%\'");');

        $this->assertSame($first, $left);
    }

    public function test_network_deactivation_stops_every_sites_schedule_and_deletes_nothing(): void
    {
        $before = [PluginState::traces($this->network), PluginState::traces($this->network, 2)];
        PluginState::call($this->network, 'deactivate_plugins', false, true);

        foreach ($before as $index => $traces) {
            $this->assertContains('keyward_maintenance', $traces['cron']);
            $this->assertSame([...$traces, 'cron' => []], PluginState::traces($this->network, $index + 1));
        }
    }

    public function test_uninstalling_follows_each_sites_own_choice(): void
    {
        $choose = 'switch_to_blog($id); update_option("keyward_settings", ["delete_data_on_uninstall" => true]);';
        $this->network->php($choose . 'update_user_meta(1, "keyward_note", 1);', ['id' => 2]);
        PluginState::call($this->network, 'deactivate_plugins', false, true);
        $first = PluginState::traces($this->network);

        PluginState::call($this->network, 'uninstall_plugin');
        $this->assertSame($first, PluginState::traces($this->network));
        $this->assertSame(['meta' => ['keyward_note']], array_filter(PluginState::traces($this->network, 2)));

        $this->network->php($choose, ['id' => 1]);
        PluginState::call($this->network, 'uninstall_plugin');
        $this->assertSame([], array_filter(PluginState::traces($this->network)));
    }

    private function second_key(array $scopes): string
    {
        $args = ['label' => 'Second', 'user_id' => 1, 'scopes' => $scopes];
        return $this->ok($this->network->php('switch_to_blog(2); return keyward_create_key($args);', [
            'args' => $args,
        ]))['key'];
    }

    private function outcomes(int $site_id): array
    {
        $this->network->settle();
        $code = 'switch_to_blog($id); return $wpdb->get_col("SELECT outcome FROM {$wpdb->prefix}keyward_log ORDER BY 1");';
        return $this->network->php($code, ['id' => $site_id]);
    }
}
