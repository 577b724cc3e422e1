<?php

declare(strict_types=1);

namespace Keyward\Tests\Migration;

use Keyward\Migration\KeySource;
use Keyward\Migration\Options;
use Keyward\Migration\Row;
use Keyward\Migration\Run;

final class OperatorTest extends MigrationTestCase
{
    private function health(): string
    {
        return apply_filters('site_status_tests', ['direct' => []])['direct']['keyward_plaintext']['test']()['status'];
    }

    public function test_the_notice_and_site_health_last_as_long_as_the_plaintext(): void
    {
        $admin = $this->login();
        $this->assertStringNotContainsString('keyward-plaintext', $admin->get('/wp-admin/profile.php')->body);

        update_option('cpt_rest_api_keys', [['key' => self::A], ['key' => ''], ['key_hash' => $this->bcrypt(self::B)]]);
        $this->assertStringContainsString('1 key is stored in plaintext', $admin->get('/wp-admin/profile.php')->body);
        $this->assertStringNotContainsString(
            'keyward-plaintext',
            $this->login($this->create_user('editor'))->get('/wp-admin/profile.php')->body,
        );
        $this->assertSame('critical', $this->health());

        $rows = get_option('cpt_rest_api_keys');
        delete_option('cpt_rest_api_keys');
        $this->assertStringNotContainsString('keyward-plaintext', $admin->get('/wp-admin/profile.php')->body);

        update_option('cpt_rest_api_keys', $rows);
        $this->assertStringContainsString('keyward-plaintext', $admin->get('/wp-admin/profile.php')->body);
        $this->migrate('cpt-rest-api');
        $this->assertStringNotContainsString('keyward-plaintext', $admin->get('/wp-admin/profile.php')->body);
        $this->assertSame('good', $this->health());
    }

    public function test_the_notice_counts_once_and_then_runs_no_query(): void
    {
        update_option('cpt_rest_api_keys', [['key' => self::A]], false);
        $show = fn() => $this->site->php(
            '
            wp_set_current_user(1);
            $before = $wpdb->num_queries;
            ob_start();
            Keyward\Migration\Plaintext::show_notice();
            return [str_contains(ob_get_clean(), "1 key"), $wpdb->num_queries - $before];',
        );
        $show();

        $this->assertSame([true, 0], $show());
    }

    public function test_the_screen_needs_the_capability_and_the_nonce_and_takes_no_path(): void
    {
        $this->site->mu_plugin('add_action("wp_ajax_nonce", fn() => exit(wp_create_nonce("keyward_migrate")));');
        $send = static fn($client, $fields) => $client->form(
            '/wp-admin/admin-ajax.php?action=keyward_migrate',
            $fields
            + [
                'step' => 'migrate',
                '_wpnonce' => $client->get('/wp-admin/admin-ajax.php?action=nonce')->body,
            ],
        );
        update_option('cpt_rest_api_keys', [['key' => self::A]]);

        $this->assert_status(403, $send($this->login($this->create_user('editor')), ['source' => 'cpt-rest-api']));
        $this->assert_status(403, $send($this->login(), ['source' => 'cpt-rest-api', '_wpnonce' => 'wrong']));
        $this->assertStringContainsString(
            'Choose a CSV',
            $send($this->login(), ['source' => 'file', 'path' => $this->file([self::B])])->body,
        );
        $this->assertSame([], $this->all_keys());
    }

    public function test_the_preview_warns_of_a_site_without_https(): void
    {
        $preview = 'return implode(" ", keyward_migrate("cpt-rest-api", ["dry_run" => true])["warnings"]);';
        $this->assertSame('', $this->site->php($preview));

        $this->site->constants(['WP_ENVIRONMENT_TYPE' => 'production']);
        $this->assertStringContainsString('not on HTTPS', $this->site->php($preview));
    }

    public function test_a_plugin_adds_a_source_and_the_run_is_announced(): void
    {
        $source = new class('shop', Options::parse([])) extends KeySource {
            public array $keys = ['Till' => 'till-0123456789abcdef', 'Broken' => ''];

            public function title(): string
            {
                return 'Shop';
            }

            public function rows(): iterable
            {
                foreach ($this->keys as $name => $key) {
                    yield new Row($name, ['key' => $key, 'user' => 1, 'scopes' => ['posts:read']]);
                }
            }

            public function remove(array $rows, Run $run): void
            {
                $this->keys = array_diff_key($this->keys, array_column($rows, 'name', 'name'));
            }
        };
        add_filter('keyward_migration_sources', static fn($sources) => $sources + ['shop' => static fn() => $source]);
        $events = [];
        add_action(
            'keyward_event',
            static function ($event, $details) use (&$events) {
                $events[] = [$event, $details['source'], $details['migrated'], $details['failed']];
            },
            10,
            2,
        );

        $this->assertSame('critical', $this->health());
        $this->assert_result(1, 0, ['Broken' => 'empty'], $this->migrate('shop'));
        $this->assertSame(['Broken' => ''], $source->keys);
        $this->assertSame([['migration.finished', 'shop', 1, 1]], $events);
    }

    public function test_the_command(): void
    {
        update_option('cpt_rest_api_keys', [['key' => self::A]]);
        $this->assertSame("cpt-rest-api\n", $this->wp('keyward', 'migrate', '--porcelain')->stdout());
        $this->assertStringContainsString(
            '1 to migrate',
            $this->wp('keyward', 'migrate', 'cpt-rest-api', '--dry-run')->stdout(),
        );
        $this->assertSame("1\n", $this->wp('keyward', 'migrate', 'cpt-rest-api', '--porcelain')->stdout());

        $run = $this->wp(
            'keyward',
            'migrate',
            'file',
            $this->file([self::B, '']),
            '--owner=admin',
            '--scopes=posts:read,media:read',
            '--format=json',
        );
        $this->assertSame([1, ['Row 2' => 'The key is empty.']], [
            $run->status(),
            json_decode($run->stdout(), true)['failed'],
        ]);
        $this->assertSame([1, ['media:read', 'posts:read']], [
            $this->stored(self::B)->user_id,
            $this->stored(self::B)->scopes,
        ]);
    }
}
