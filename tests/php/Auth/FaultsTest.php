<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Core\Db;
use Keyward\Core\Settings;
use Keyward\Tests\Support\SiteTestCase;

/** Nothing is let in on a fault, the rest of the site works, and recovery takes no action. */
final class FaultsTest extends SiteTestCase
{
    use Arrange;

    public function test_without_the_extension_our_credentials_get_503_and_the_rest_works(): void
    {
        $this->import_key('old-key');
        $key = $this->create_key()['key'];
        $bare = $this->start_server(extension: false);

        $this->assert_status(503, $bare->with_key($key)->get('/wp/v2/posts'), 'keyward_unavailable');
        $this->assert_status(503, $bare->get('/wp/v2/posts?_pretty', ['X-API-Key' => $key]), 'keyward_unavailable');
        $this->assert_status(503, $bare->with_key('old-key')->get('/wp/v2/users/me'), 'keyward_unavailable');
        $this->assert_status(200, $bare->with_key('aaa.bbb.ccc')->get('/wp/v2/posts'));
        $this->assert_status(200, $bare->get('/wp/v2/posts'));
    }

    public function test_an_extension_older_than_the_plugin_is_not_used(): void
    {
        $site = $this->start_site(plugin: $this->plugin_copy(
            'src/Core/Extension.php',
            '/API_LEVEL = \d+/',
            'API_LEVEL = 9999',
        ));

        $this->assert_status(
            503,
            $site
                ->rest()
                ->with_key(\Keyward\generate_key())
                ->get('/wp/v2/posts'),
            'keyward_unavailable',
        );
        $this->assert_status(200, $site->http()->get('/'));
        $this->assertSame('keyward_unavailable', $site->php('return keyward_create_key([])->get_error_code();'));
    }

    public function test_a_missing_table_gives_503_until_it_is_back(): void
    {
        $this->import_key('old-key');
        $client = $this->client('*');
        Db::execute('RENAME TABLE wp_keyward_credentials TO wp_elsewhere');
        try {
            $this->assert_status(503, $client->get('/wp/v2/posts'), 'keyward_unavailable');
            $this->assert_status(503, $this->rest->with_key('old-key')->get('/wp/v2/users/me'), 'keyward_unavailable');
            $this->assert_status(200, $this->rest->with_key('aaa.bbb.ccc')->get('/wp/v2/posts'));
            $this->assertSame(
                'keyward_unavailable',
                keyward_create_key(['user_id' => 1, 'scopes' => ['*']])->get_error_code(),
            );
        } finally {
            Db::execute('RENAME TABLE wp_elsewhere TO wp_keyward_credentials');
        }
        $this->assert_status(200, $client->get('/wp/v2/posts'));
    }

    public function test_a_limit_that_cannot_be_counted_lets_nothing_in(): void
    {
        Settings::update(['limiter_store' => 'database']);
        $client = $this->client('*');
        Db::execute('RENAME TABLE wp_keyward_counters TO wp_elsewhere');
        try {
            $this->assert_status(503, $client->get('/wp/v2/posts'), 'keyward_unavailable');
        } finally {
            Db::execute('RENAME TABLE wp_elsewhere TO wp_keyward_counters');
        }
    }

    public function test_a_stopped_database_lets_nothing_in_and_its_return_needs_no_action(): void
    {
        $this->allow_problem('/mysqli|database/i');
        $site = $this->start_site(private_database: true);
        $client = $site->rest()->with_key($this->create_key([], $site)['key']);
        $this->assert_status(200, $client->get('/wp/v2/settings'));
        $site->settle();

        $site->database->stop();
        $this->assertGreaterThanOrEqual(500, $client->get('/wp/v2/settings')->status);

        $site->database->start();
        $this->assert_status(200, $client->get('/wp/v2/settings'));
    }

    public function test_an_updated_plugin_upgrades_its_tables_without_reactivation(): void
    {
        $client = $this->client('*');
        Db::execute('ALTER TABLE wp_keyward_credentials DROP COLUMN convert_by');
        update_option('keyward_schema_version', 0);

        $this->assert_status(200, $client->get('/wp/v2/users/me'));

        $this->assertCount(1, Db::rows('SELECT convert_by FROM wp_keyward_credentials'));
        $this->assertSame(\Keyward\Core\Schema::VERSION, (int) get_option('keyward_schema_version'));
    }

    /** @dataProvider oversized */
    public function test_input_past_a_limit_is_refused_within_a_cap_on_memory_and_time(
        string $field,
        string $value,
    ): void {
        $code = $this->site->php(<<<PHP
            \$args = ['{$field}' => {$value}] + ['user_id' => 1, 'scopes' => ['*']];
            ini_set('memory_limit', '128M');
            set_time_limit(10);
            return keyward_create_key(\$args)->get_error_code();
            PHP);

        $this->assertSame("keyward_invalid_{$field}", $code);
    }

    public function test_a_huge_import_file_or_manifest_is_refused_within_the_same_caps(): void
    {
        $file = \Keyward\Tests\Support\Workspace::file('keys.csv', "key\n");
        ftruncate(fopen($file, 'r+'), GB_IN_BYTES);
        $server = new \Keyward\Tests\Delivery\TestReceiver();
        $this->after($server->stop(...));
        $server->answer(['body' => str_repeat(' ', 4096), 'repeat' => 100_000]);

        [$import, $manifest] = $this->site->php(
            <<<'PHP'
                ini_set('memory_limit', '128M');
                set_time_limit(10);
                return [keyward_migrate('file', ['path' => $file]), keyward_install_app($url)];
                PHP,
            ['file' => $file, 'url' => $server->url],
        );

        $this->assertStringContainsString('20 MB', $import->get_error_message());
        $this->assertStringContainsString('256 KB', $manifest->get_error_message());
    }

    public static function oversized(): array
    {
        return [
            ['label',       'str_repeat("é", 201)'],
            ['label',       'str_repeat("x", 20_000_000)'],
            ['scopes',      'array_map(fn($n) => "route:n{$n}/v1:read", range(0, 100))'],
            ['scopes',      'array_fill(0, 1_000_000, "posts:read")'],
            ['scopes',      '[str_repeat("x", 20_000_000)]'],
            ['allowed_ips', 'array_fill(0, 101, "192.0.2.1")'],
            ['allowed_ips', 'array_fill(0, 1_000_000, "192.0.2.1")'],
        ];
    }

    private function plugin_copy(string $file, string $pattern, string $replacement): string
    {
        $copy = \Keyward\Tests\Support\Workspace::folder('plugin');
        \Keyward\Tests\Support\Process::start(['cp', '-r', dirname(__DIR__, 3) . '/wp-plugin/.', $copy])->wait();
        file_put_contents(
            "{$copy}/{$file}",
            preg_replace($pattern, $replacement, file_get_contents("{$copy}/{$file}")),
        );
        return $copy;
    }
}
