<?php

namespace Keyward\Tests\Apps;

use Keyward\Apps\Apps;
use Keyward\Tests\Support\Http;

final class MetaTest extends AppsTestCase
{
    private function app(string $id = self::ID): Http
    {
        return $this->install(['postmeta:write'], ['app.id' => $id]);
    }

    private function put(Http $app, string $key, mixed $value, int $post = 1)
    {
        return $app->request('PUT', "/posts/{$post}/meta/{$key}", ['value' => $value]);
    }

    /** @return array<int, int> Status => how often. */
    private function put_at_once(Http $app, array $keys): array
    {
        $replies = Http::parallel(array_map(static fn($key) => $app->prepare('PUT', "/posts/1/meta/{$key}", [
            'value' => 1,
        ]), $keys));
        $counts = array_count_values(array_column($replies, 'status'));
        ksort($counts);
        return $counts;
    }

    public function test_values_go_by_the_protocols_names(): void
    {
        $app = $this->app();
        $this->assertSame('{}', $app->get('/posts/1/meta')->body);
        $this->assertSame(['key' => '_com_example_seo_score', 'value' => 85], $this->put($app, 'score', 85)->json);
        $this->assert_status(200, $this->put($app, 'score', 85));
        $this->assertSame('_com_example_seo_score', $this->put($app, 'SCORE', 86)->json['key']);
        $this->put($app, '_com_example_seo_list', ['a\b' => ['C:\new', 1, true]]);
        $this->put($app, 'text', 'O:8:"stdClass":0:{}');

        $this->assertSame(
            [
                '_com_example_seo_score' => '86',
                '_com_example_seo_list' => ['a\b' => ['C:\new', 1, true]],
                '_com_example_seo_text' => 'O:8:"stdClass":0:{}',
            ],
            $app->get('/posts/1/meta')->json,
        );
        $this->assertSame('86', keyward_get_app_meta(1, self::ID, 'score'));
        $this->assertSame('86', $this->site->php('return get_post_meta(1, "_com_example_seo_score", true);'));

        $this->assert_status(200, $app->delete('/posts/1/meta/score'));
        $this->assert_status(404, $app->delete('/posts/1/meta/score'));
        $this->assertNull(keyward_get_app_meta(1, self::ID, 'score'));
    }

    /**
     * @testWith ["a.seo"]
     *           ["com.example.seo"]
     */
    public function test_an_id_that_begins_with_another_is_confined($id): void
    {
        [$short, $long] = [$this->app($id), $this->app("{$id}.pro")];
        $name = '_' . strtr($id, '.', '_') . '_pro_licence';
        $this->put($long, 'licence', 'long');

        $this->assertSame([], $short->get('/posts/1/meta')->json);
        $this->assert_status(404, $short->delete("/posts/1/meta/{$name}"));
        $this->put($short, 'pro_licence', 'short');
        $this->put($short, 'pro_planted', 'short');
        $this->assertSame([$name => 'long'], $long->get('/posts/1/meta')->json);
        $this->assertNotSame('short', get_post_meta(1, $name, true));

        $this->ok(Apps::uninstall($id));
        $this->assertSame([$name => 'long'], $long->get('/posts/1/meta')->json);
        $this->assertSame([], $this->app($id)->get('/posts/1/meta')->json);
    }

    public function test_wordpress_and_other_plugins_keep_their_own_meta(): void
    {
        update_post_meta(1, '_wp_page_template', 'wide.php');
        $app = $this->app('wp.page');

        $this->assertSame([], $app->get('/posts/1/meta')->json);
        $this->put($app, 'template', 'other.php');
        $this->put($app, '_wp_page_template', 'other.php', 2);
        $app->delete('/posts/1/meta/template');
        delete_post_meta(2, '_wp_page_template');
        $this->assertSame(['wide.php', ''], [
            get_post_meta(1, '_wp_page_template', true),
            get_post_meta(2, '_wp_page_template', true),
        ]);
    }

    public function test_bad_keys_and_values_are_refused(): void
    {
        $app = $this->app();

        foreach (['a:b', 'a%20b', 'a%5Cb', '_com_example_seo_', str_repeat('k', 101)] as $key) {
            $this->assert_status(400, $this->put($app, $key, 1), 'keyward_invalid_key');
        }
        foreach (['{}', '{"value":null}', '{"value":1e999}'] as $body) {
            $this->assert_status(400, $app->request('PUT', '/posts/1/meta/a', $body, [
                'Content-Type' => 'application/json',
            ]));
        }
        $this->assert_status(200, $this->put($app, 'a', str_repeat('x', 65_536)));
        $this->assert_status(413, $this->put($app, 'a', str_repeat('x', 65_537)), 'payload_too_large');
        $this->assert_status(413, $this->put($app, 'a', array_fill(0, 2, str_repeat('x', 40_000))));
    }

    public function test_twenty_writes_a_minute_for_each_post_even_at_once(): void
    {
        $app = $this->app();

        $this->assertSame([200 => 20, 429 => 6], $this->put_at_once($app, array_fill(0, 26, 'same')));
        $this->assertCount(1, get_post_meta(1, '_keyward_app:com.example.seo:same'));
        $this->assertNotNull($this->put($app, 'a', 1)->header('Retry-After'));
        $this->assert_status(200, $this->put($app, 'a', 1, 2));
    }

    public function test_fifty_keys_for_each_post_even_at_once(): void
    {
        $app = $this->app();
        foreach (range(1, 48) as $n) {
            update_post_meta(1, "_keyward_app:com.example.seo:old{$n}", 1);
        }
        // Widens the gap between counting and writing.
        $this->site->mu_plugin('add_action("add_post_meta", fn() => usleep(300000));');

        $this->assertSame([200 => 2, 400 => 8], $this->put_at_once($app, range('a', 'j')));
        $this->assertCount(50, $app->get('/posts/1/meta')->json);
        $this->assert_status(200, $this->put($app, 'old1', 2));
    }
}
