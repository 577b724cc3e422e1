<?php

namespace Keyward\Tests\Operations;

use Keyward\Core\Settings;
use Keyward\Tests\Support\SiteTestCase;

final class UninstallTest extends SiteTestCase
{
    private const ARRANGE = <<<'PHP'
        Keyward\Core\Settings::update(['delete_data_on_uninstall' => true]);
        Keyward\Core\Flags::set('flag', '1');
        set_transient('keyward_note', 1, 600);
        update_user_meta(1, 'keyward_note', 1);
        add_post_meta(wp_insert_post(['post_title' => 'A']), '_keyward_app:shop:note', 1);
        update_user_option(1, 'keyward_choice', 1);
        update_option('keywarden_of_another_plugin', 1);
        PHP;

    public function test_deactivating_deletes_nothing_and_stops_the_schedule(): void
    {
        $client = $this->rest->with_key($this->create_key()['key']);
        $this->site->php(self::ARRANGE);
        $before = PluginState::traces($this->site);

        PluginState::call($this->site, 'deactivate_plugins');
        $this->assertContains('keyward_maintenance', $before['cron']);
        $this->assertSame([...$before, 'cron' => []], PluginState::traces($this->site));
        $this->assert_status(401, $client->get('/wp/v2/users/me'));

        PluginState::call($this->site, 'activate_plugin');
        $this->assert_status(200, $client->get('/wp/v2/users/me'));
    }

    public function test_uninstalling_keeps_the_data_unless_the_admin_chose_otherwise(): void
    {
        $client = $this->rest->with_key($this->create_key()['key']);
        $this->site->php(self::ARRANGE);
        Settings::update(['delete_data_on_uninstall' => false]);
        PluginState::call($this->site, 'deactivate_plugins');
        $before = PluginState::traces($this->site);

        PluginState::call($this->site, 'uninstall_plugin');
        $this->assertSame($before, PluginState::traces($this->site));

        PluginState::call($this->site, 'activate_plugin');
        $this->assert_status(200, $client->get('/wp/v2/users/me'));
    }

    public function test_uninstalling_deletes_all_of_ours_without_the_extension(): void
    {
        $site = $this->start_site(extension: false);
        $site->php(self::ARRANGE . '$wpdb->query("CREATE TABLE wp_keyward_posts (id int)");');

        PluginState::call($site, 'deactivate_plugins');
        PluginState::call($site, 'uninstall_plugin');

        $this->assertSame(
            [
                'tables' => ['wp_keyward_posts'],
                'options' => ['keywarden_of_another_plugin'],
                'meta' => [],
                'cron' => [],
            ],
            PluginState::traces($site),
        );
    }

    public function test_a_request_for_the_file_deletes_nothing(): void
    {
        $this->site->php(self::ARRANGE);
        $before = PluginState::traces($this->site);

        $this->assertSame('', $this->http->get('/wp-content/plugins/keyward/uninstall.php')->body);
        $this->assertSame($before, PluginState::traces($this->site));
    }
}
