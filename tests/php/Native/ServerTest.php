<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\SiteTestCase;

use function Keyward\Internal\counters_shared;

/** Where the counters are shared, and where the extension says that they are. */
final class ServerTest extends SiteTestCase
{
    private const PROBE = <<<'PHP'
        if (isset($_GET['probe'])) {
            exit(json_encode([Keyward\Internal\counters_shared(), Keyward\Internal\counter_add('site', $_GET['probe'], 3600)]));
        }
        PHP;

    /**
     * @testWith ["fpm"]
     *           ["apache"]
     */
    public function test_a_servers_workers_share_one_count($server): void
    {
        $site = $server === 'apache' ? $this->start_site(apache: true) : $this->site;
        $site->mu_plugin(self::PROBE);
        $requests = array_map(static fn() => $site->http()->prepare('GET', '/?probe=shared'), range(1, 30));
        $answers = array_column(Http::parallel($requests), 'json');

        $this->assertSame(array_fill(0, 30, true), array_column($answers, 0));
        $this->assertEqualsCanonicalizing(range(1, 30), array_column(array_column($answers, 1), 0));
    }

    public function test_nothing_is_shared_with_the_counters_off(): void
    {
        $this->site->mu_plugin(self::PROBE);
        $server = $this->start_server(ini: ['keyward.counter_slots' => 0]);
        $this->assertSame([false, null], $server->get('/?probe=off')->json);
    }

    public function test_the_command_line_is_not_a_server(): void
    {
        $this->assertFalse(counters_shared());
    }
}
