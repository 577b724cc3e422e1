<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Core\Flags;
use Keyward\Core\Folders;
use Keyward\Core\Hooks;
use Keyward\Core\Schema;
use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\SiteTestCase;

/** The queries and classes that Keyward adds before a response has gone. */
final class CostTest extends SiteTestCase
{
    use Arrange;

    protected function setUp(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            $GLOBALS['ours'] = [];
            add_filter('query', function ($sql) {
                // Keyward calls the route's handler, whose queries are its own.
                $frames = array_filter(debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS), fn($frame) => !str_ends_with($frame['class'] ?? '', '_Controller') && $frame['function'] !== 'call_user_func');
                $files = implode(' ', array_column($frames, 'file'));
                $from_us = str_contains($files, dirname(realpath(WP_PLUGIN_DIR . '/keyward/keyward.php')) . '/');
                // WordPress loads the user and the locale for every way of logging in.
                if ($from_us && !preg_match('/FROM wp_user(s|meta) |WPLANG/', $sql)) { $GLOBALS['ours'][] = $sql; }
                return $sql;
            });
            add_action('shutdown', fn() => update_option('queries_seen', $GLOBALS['ours'], false), 0);
            PHP);
    }

    public function test_a_request_without_a_credential_runs_no_query_of_ours(): void
    {
        $this->create_key();

        $this->assertSame([], $this->queries($this->http, '/'));
        $this->assertSame([], $this->queries($this->rest, '/wp/v2/posts'));
    }

    public function test_a_page_view_loads_four_classes(): void
    {
        $this->site->mu_plugin(
            'add_action("shutdown", fn() => update_option("classes", preg_grep("/^Keyward.[A-Za-z]+.[A-Z]/", get_declared_classes()), false));',
        );

        $this->queries($this->http, '/');

        $this->assertSame(
            [Hooks::class, Folders::class, Flags::class, Schema::class],
            array_values(get_option('classes')),
        );
    }

    public function test_an_accepted_request_runs_one_indexed_select(): void
    {
        $client = $this->client('posts:read');
        array_map($this->create_key(...), array_fill(0, 20, []));

        $queries = $this->queries($client, '/wp/v2/posts');

        $this->assertCount(1, $queries, implode("\n", $queries));
        $this->assertSame('hash', $GLOBALS['wpdb']->get_row("EXPLAIN {$queries[0]}")->key);
    }

    public function test_a_typo_is_refused_without_a_query(): void
    {
        $this->assertSame([], $this->queries($this->rest->with_key($this->create_key()['key'] . 'x'), '/wp/v2/posts'));
    }

    private function queries(Http $client, string $path): array
    {
        foreach (['the first request notes the last use', 'the second is the usual one'] as $_) {
            $client->get($path);
            $this->site->settle();
        }
        return get_option('queries_seen');
    }
}
