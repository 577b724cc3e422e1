<?php

declare(strict_types=1);

namespace Keyward\Tests\Harness;

use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\SiteTestCase;

/** The other tests prove nothing unless the harness does what it says. */
final class SiteTest extends SiteTestCase
{
    private const PROBE = <<<'PHP'
        add_action('rest_api_init', fn() => register_rest_route('probe', '/request', [
            'permission_callback' => '__return_true',
            'callback' => fn() => [
                'address' => $_SERVER['REMOTE_ADDR'],
                'environment' => wp_get_environment_type(),
                'extension' => extension_loaded('keyward'),
                'sapi' => PHP_SAPI,
                'master' => posix_getppid(),
                'ssl' => is_ssl(),
            ],
        ]));
        PHP;

    public function test_changes_reach_requests_and_a_reset_undoes_them(): void
    {
        $this->site->mu_plugin(self::PROBE);
        $this->site->constants(['WP_ENVIRONMENT_TYPE' => 'staging']);
        $user = $this->create_user();
        $probe = $this->rest->with_source('127.0.0.9')->get('/probe/request')->json;
        $this->assertSame(['127.0.0.9', 'staging'], [$probe['address'], $probe['environment']]);

        $this->site->reset();
        $this->assert_status(404, $this->rest->get('/probe/request'));
        $this->assertSame('local', $this->site->php('return wp_get_environment_type();'));
        $this->assertFalse(get_userdata($user));
    }

    public function test_this_process_sees_what_a_logged_in_request_wrote(): void
    {
        $this->assertSame('Keyward', get_option('blogname'));
        $this->assert_status(200, $this->login()->rest()->post('/wp/v2/settings', ['title' => 'Changed']));
        $this->assertSame('Changed', get_option('blogname'));
    }

    public function test_wordpress_alone_logs_no_problem(): void
    {
        $admin = $this->login();
        $paths = [
            '/',
            '/hello-world/',
            '/wp-admin/',
            '/wp-admin/plugins.php',
            '/wp-admin/profile.php',
            '/wp-admin/site-health.php',
        ];
        foreach (Http::parallel(array_map(static fn($path) => $admin->prepare('GET', $path), $paths)) as $response) {
            $this->assert_status(200, $response);
        }
    }

    public function test_problems_are_caught_in_workers_after_the_response_and_in_this_process(): void
    {
        $this->site->mu_plugin(
            'add_action("shutdown", function () { fastcgi_finish_request(); usleep(50000); strlen(null); });',
        );
        $this->rest->get('/wp/v2/types');
        $GLOBALS['wpdb']->query('SELECT * FROM absent');
        trigger_error('in PHPUnit');

        $problems = implode('', $this->site->take_problems());
        foreach (['Deprecated: strlen', 'database error', 'Notice: in PHPUnit'] as $expected) {
            $this->assertStringContainsString($expected, $problems);
        }
    }

    public function test_mail_is_kept_and_only_loopback_is_allowed(): void
    {
        $this->site->php('wp_mail("a@example.org", $subject, "Body");', ['subject' => 'Hello']);
        $this->assertSame(['Hello'], array_column($this->site->mail(), 'subject'));
        $this->assertTrue((new \WP_Http())->block_request('https://example.org/'));
        $this->assertSame(200, wp_remote_retrieve_response_code(wp_remote_get(home_url('/'), ['timeout' => 60])));
    }

    public function test_a_network_in_a_subdirectory(): void
    {
        $site = $this->start_site(multisite: true, subdirectory: 'blog');
        $site->php('wpmu_create_blog(DOMAIN_CURRENT_SITE, "/blog/two/", "Two", 1);');
        $this->assertSame('Two', $site->rest()->with_url("{$site->url}/two")->get('/')->json['name']);
        $this->assert_status(200, $site->login()->get('/two/wp-admin/users.php'));
    }

    public function test_apache_without_the_extension(): void
    {
        $site = $this->start_site(apache: true, extension: false);
        $site->mu_plugin(self::PROBE);
        $probe = $site->rest()->get('/probe/request')->json;
        $this->assertSame(['apache2handler', false], [$probe['sapi'], $probe['extension']]);
    }

    public function test_tls_a_page_cache_and_a_database_that_stops(): void
    {
        $this->allow_problem('/mysqli_real_connect/');
        $site = $this->start_site(tls: true, page_cache: true, private_database: true);
        $site->mu_plugin(self::PROBE);
        $this->assertTrue($site->rest()->get('/probe/request')->json['ssl']);
        $this->assertSame('HIT', $site->rest()->get('/probe/request')->header('X-Cache'));

        $site->database->stop();
        $this->assert_status(500, $site->rest()->get('/wp/v2/posts'));
        $site->database->start();
        $this->assert_status(200, $site->rest()->with_url($site->plain_url)->get('/wp/v2/posts'));
    }

    public function test_a_second_master_and_redis(): void
    {
        $this->site->mu_plugin(self::PROBE);
        $master = function (Http $client) {
            $response = $client->get('/probe/request');
            $this->assert_status(200, $response);
            return $response->json['master'];
        };
        $this->assertNotSame($master($this->rest), $master($this->start_server()));
        $this->assertCount(4, $this->site->worker_pids());

        $redis = $this->start_redis();
        $redis->stop();
        $this->assertFalse(Machine::listens("tcp://127.0.0.1:{$redis->port}"));
        $redis->start();
        $this->assertTrue(Machine::listens("tcp://127.0.0.1:{$redis->port}"));
    }
}
