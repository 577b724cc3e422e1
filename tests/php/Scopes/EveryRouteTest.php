<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Core\Db;
use Keyward\Scopes\Catalog;
use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\SiteTestCase;

/** Walks every route and method that this WordPress registers, over HTTP. */
final class EveryRouteTest extends SiteTestCase
{
    use Arrange;

    /** What a credential reaches without any scope. Batch items are checked one by one. */
    private const FREE = '@^(GET /|GET /[\w-]+/(v\d|1\.0)|GET /wp/v2/users/me|POST /batch/v1|\w+ /keyward/v1/(self|credential|me))$@';

    /** Left to `*` on purpose: they install code, fetch from elsewhere, or describe the server. */
    private const UNMAPPED = '@^\w+ /(wp/v2/(plugins|block-directory|block-renderer|view-config)|wp-site-health|oembed/1\.0/proxy|wp-block-editor/v1/url-details)@';

    public function test_each_is_mapped_or_refused(): void
    {
        $known = Catalog::all();
        $responses = $this->walk(['route:nothing/v1:read']);

        $this->assertGreaterThan(200, count($responses));
        foreach ($responses as $name => $response) {
            if (preg_match(self::FREE, $name) === 1) {
                $this->assertNotSame(403, $response->status, $name);
                continue;
            }
            $this->assertSame('keyward_insufficient_scope', $response->json['code'] ?? $response->body, $name);
            $scopes = explode(' ', $response->json['data']['scope']);
            $this->assertSame(preg_match(self::UNMAPPED, $name) === 1, $scopes === ['*'], "{$name} needs {$scopes[0]}");
            $this->assertTrue(
                array_key_exists($scopes[0], $known) || str_starts_with($scopes[0], 'route:wp-abilities/'),
                $name,
            );
        }
    }

    public function test_no_read_scope_changes_anything(): void
    {
        $scopes = array_values(preg_grep('/:read/', array_keys(Catalog::all())));
        $routes = $this->routes();
        // Core makes a few rows of its own, such as the global styles, the first time that anyone looks.
        $browser = $this->login()->rest();
        $reads = array_filter(
            $routes,
            static fn($route) => $route[0] === 'GET' && preg_match('@/(themes|sidebars|widgets)@', $route[1]) === 1,
        );
        array_map(static fn($route) => $browser->get($route[1]), $reads);
        $before = $this->contents();

        $responses = $this->walk($scopes, $routes);

        $this->assertSame($before, $this->contents());
        foreach ($responses as $name => $response) {
            if (!str_starts_with($name, 'GET') && preg_match(self::FREE, $name) !== 1) {
                $this->assertSame('keyward_insufficient_scope', $response->json['code'] ?? null, $name);
            }
        }
        $this->assertGreaterThan(30, array_count_values(array_column($responses, 'status'))[200]);
    }

    private function walk(array $scopes, ?array $routes = null): array
    {
        $client = $this->rest->with_key($this->create_key(['scopes' => $scopes, 'rate_limit' => 0])['key']);
        $body = ['title' => 'Changed', 'name' => 'Changed', 'content' => 'Changed', 'force' => true];
        $responses = [];
        foreach (array_chunk($routes ?? $this->routes(), 4, true) as $chunk) {
            $responses += Http::parallel(array_map(static fn($route) => $client->prepare(
                $route[0],
                $route[1],
                $route[0] === 'GET' ? null : $body,
            ), $chunk));
        }
        return $responses;
    }

    /** @return array<string, array{string, string}> A method and a path that matches, for each handler. */
    private function routes(): array
    {
        $patterns = $this->site->php(<<<'PHP'
            return array_map(fn($handlers) => array_keys(array_merge(...array_column($handlers, 'methods'))), rest_get_server()->get_routes());
            PHP);
        $routes = [];
        foreach ($patterns as $pattern => $methods) {
            $path = preg_replace_callback('/\((?:[^()]++|(?R))*\)/', $this->example(...), $pattern);
            $this->assertMatchesRegularExpression("@^{$pattern}$@i", $path);
            foreach ($methods as $method) {
                // Revoking the key in use would end the walk.
                if ($method !== 'DELETE' || preg_match(self::FREE, "{$method} {$path}") !== 1) {
                    $routes["{$method} {$path}"] = [$method, $path];
                }
            }
        }
        return $routes;
    }

    private function example(array $group): string
    {
        foreach (['1', 'abc', 'core/abc', 'abc/def1', str_repeat('a', 24)] as $example) {
            if (preg_match("@^{$group[0]}$@", $example) === 1) {
                return $example;
            }
        }
        $this->fail("No example matches {$group[0]}.");
    }

    private function contents(): array
    {
        $this->site->settle();
        $contents = [
            'options' => Db::rows(
                "SELECT option_name, option_value FROM wp_options WHERE option_name NOT REGEXP 'transient|^cron$|^keyward_' ORDER BY 1",
            ),
        ];
        foreach (array_diff_key(Db::connection()->tables(), ['options' => true]) as $table) {
            $contents[$table] = Db::rows("SELECT * FROM {$table}");
        }
        return $contents;
    }
}
