<?php

declare(strict_types=1);

namespace Keyward\Tests\Limits;

use Keyward\Core\Db;
use Keyward\Core\Settings;
use Keyward\Limits\Limiter;
use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\SiteTestCase;

use function Keyward\generate_key;

final class RateLimitTest extends SiteTestCase
{
    use Arrange;

    public static function stores(): array
    {
        return [['memory'], ['database'], ['redis']];
    }

    /** @dataProvider stores */
    public function test_exactly_the_limit_passes_under_concurrency(string $store): void
    {
        $this->use_store($store);

        $this->assertEquals([200 => 10, 429 => 40], $this->burst($this->limited(10), 50, $this->rest));
        $this->assertSame($store === 'database', Db::rows('SELECT * FROM wp_keyward_counters') !== []);
    }

    /** @dataProvider stores */
    public function test_the_headers_count_down(string $store): void
    {
        $this->use_store($store);
        $client = $this->rest->with_key($this->limited(2));
        $start = time();

        $responses = [
            $client->get('/wp/v2/users/me'),
            $client->get('/wp/v2/settings'),
            $client->get('/wp/v2/users/me'),
        ];

        $this->assertSame([200, 403, 429], array_column($responses, 'status'));
        $this->assertSame(
            ['1', '0', '0'],
            array_map(static fn($response) => $response->header('X-RateLimit-Remaining'), $responses),
        );
        $this->assertSame('keyward_rate_limited', $responses[2]->json['code']);
        $this->assertSame('2', $responses[2]->header('X-RateLimit-Limit'));
        $this->assertNull($responses[0]->header('Retry-After'));
        $this->assertContains((int) $responses[2]->header('Retry-After'), range(1, 60));
        $this->assertContains((int) $responses[2]->header('X-RateLimit-Reset'), range($start + 60, time() + 61));
        $this->assert_status(200, $this->rest->with_key($this->limited(2))->get('/wp/v2/users/me'));
    }

    /**
     * A window that each request prolonged would never end, and would refuse this client.
     *
     * @dataProvider stores
     */
    public function test_a_steady_client_just_under_its_limit_is_never_refused(string $store): void
    {
        $this->use_store($store);
        $this->open_route(
            'shop/v1',
            '/thing',
            "'callback' => fn() => Keyward\Limits\Limiter::charge('steady', 4, 1)->exceeded()",
        );

        for ($request = 0; $request < 7; $request++) {
            $this->assertFalse($this->rest->get('/shop/v1/thing')->json);
            usleep(300_000);
        }
    }

    public function test_a_key_without_a_limit_is_not_counted(): void
    {
        $this->assertNull(
            $this->rest->with_key($this->limited(0))->get('/wp/v2/users/me')->header('X-RateLimit-Limit'),
        );
    }

    public function test_an_address_that_keeps_failing_is_slowed_but_its_good_key_is_not(): void
    {
        Settings::update(['failure_limit' => 3]);

        $this->assertEquals([401 => 3, 429 => 5], $this->burst(generate_key(), 8, $this->rest));

        $this->assertNotNull($this->rest->with_key(generate_key())->get('/')->header('Retry-After'));
        $this->assert_status(200, $this->client('*')->get('/wp/v2/users/me'));
        $this->assert_status(401, $this->rest->with_key(generate_key())->with_source('127.0.0.2')->get('/'));
    }

    /**
     * @testWith ["database"]
     *           ["redis"]
     */
    public function test_two_servers_share_one_limit(string $store): void
    {
        $this->use_store($store);

        $this->assertEquals(
            [200 => 10, 429 => 20],
            $this->burst($this->limited(10), 30, $this->rest, $this->start_server()),
        );
    }

    public function test_limiting_goes_on_locally_while_redis_is_away_and_returns_to_it(): void
    {
        $redis = $this->start_redis('--requirepass', 'p@ss');
        $this->site->constants(['KEYWARD_REDIS_URL' => "redis://:p%40ss@127.0.0.1:{$redis->port}/3"]);
        $redis->stop();

        $this->assertEquals([200 => 3, 429 => 5], $this->burst($this->limited(3), 8, $this->rest));

        $redis->start();
        $direct = new \Redis();
        $direct->connect('127.0.0.1', $redis->port);
        $direct->auth('p@ss');
        $direct->select(3);
        $client = $this->client('*');
        $this->eventually(static fn() => $client->get('/wp/v2/users/me')->status === 200 && $direct->dbSize() === 1);
    }

    public function test_sql_counts_where_there_is_no_shared_memory(): void
    {
        $server = $this->start_server(ini: ['keyward.counter_slots' => '0']);

        $this->assertEquals([200 => 3, 429 => 5], $this->burst($this->limited(3), 8, $server));
        $this->assertNotEmpty(Db::rows('SELECT * FROM wp_keyward_counters'));
        $this->assertSame(['database'], array_keys(Limiter::stores()), 'Command-line processes share no parent.');
    }

    public function test_workers_killed_under_load_neither_reset_nor_jam_the_counter(): void
    {
        $this->allow_problem('/signal 9/');
        $key = $this->limited(20);
        // Every fourth request dies just after it was charged.
        $this->site->mu_plugin("isset(\$_GET['die']) && add_action('init', fn() => exec('kill -9 ' . getmypid()));");
        $client = $this->rest->with_key($key);
        $requests = array_map(
            static fn($n) => $client->prepare('GET', '/wp/v2/users/me' . (($n % 4) === 0 ? '?die' : '')),
            range(1, 16),
        );

        $this->assertEquals(
            [200 => 12, 502 => 4],
            array_count_values(array_column(Http::parallel($requests), 'status')),
        );

        $this->assertEquals([200 => 4, 429 => 6], $this->burst($key, 10, $this->rest));
    }

    public function test_redis_is_left_alone_for_a_while_after_a_failure(): void
    {
        $redis = $this->start_redis('--requirepass', 'right');
        $this->site->constants(['KEYWARD_REDIS_URL' => "redis://:wrong@127.0.0.1:{$redis->port}"]);
        $this->open_route(
            'shop/v1',
            '/thing',
            "'callback' => fn() => array_map(fn() => Keyward\Limits\Limiter::charge('x', 99)->count, range(1, 20))",
        );
        $direct = new \Redis();
        $direct->connect('127.0.0.1', $redis->port);
        $direct->auth('right');
        $before = $direct->info('stats')['total_connections_received'];

        $this->assertSame(range(1, 20), $this->rest->get('/shop/v1/thing')->json);

        $this->assertSame(1, $direct->info('stats')['total_connections_received'] - $before);
    }

    public function test_a_copy_of_the_site_on_the_same_server_counts_apart(): void
    {
        $this->open_route('shop/v1', '/thing', <<<'PHP'
            'callback' => function () {
                $counts = [];
                foreach (['wp_', 'copy_', 'wp_'] as $GLOBALS['wpdb']->prefix) { $counts[] = Keyward\Limits\Limiter::charge('x', 9)->count; }
                return $counts;
            }
            PHP);

        $this->assertSame([1, 1, 2], $this->rest->get('/shop/v1/thing')->json);
    }

    private function use_store(string $store): void
    {
        Settings::update(['limiter_store' => $store === 'database' ? 'database' : 'auto']);
        $this->site->constants(['KEYWARD_REDIS_URL' => $store === 'redis' ? $this->start_redis()->url : null]);
    }

    private function limited(int $limit): string
    {
        return $this->create_key(['rate_limit' => $limit, 'scopes' => ['posts:read']])['key'];
    }

    /** @return array<int, int> How many of the simultaneous requests got each status. */
    private function burst(string $key, int $count, Http ...$servers): array
    {
        $requests = array_map(
            static fn($n) => $servers[$n % count($servers)]->with_key($key)->prepare('GET', '/wp/v2/users/me'),
            range(1, $count),
        );
        return array_count_values(array_column(Http::parallel($requests), 'status'));
    }
}
