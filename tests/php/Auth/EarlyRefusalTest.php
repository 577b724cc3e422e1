<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Tests\Support\Response;
use Keyward\Tests\Support\SiteTestCase;
use Keyward\Tests\Support\Workspace;

use function Keyward\generate_key;

final class EarlyRefusalTest extends SiteTestCase
{
    use Arrange;

    protected function setUp(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            add_filter('keyward_early_refusal', fn() => !isset($_SERVER['HTTP_X_LATE']));
            add_action('init', fn() => header('X-Reached-Init: yes'));
            PHP);
        $this->watch_calls();
    }

    /**
     * @testWith ["GET", "/wp-json/wp/v2/posts?per_page=1"]
     *           ["HEAD", "/wp-json/wp/v2/posts/"]
     *           ["POST", "/wp-json/wp/v2/posts?_method=DELETE"]
     *           ["GET", "/wp-json/"]
     *           ["GET", "/?rest_route=/wp/v2/posts"]
     */
    public function test_it_gives_the_same_answer_and_record_as_the_late_one(string $method, string $path): void
    {
        $spent = $this->create_key(['rate_limit' => 1])['key'];
        $this->rest->with_key($spent)->get('/');

        foreach ([401 => generate_key(), 429 => $spent] as $status => $key) {
            $early = $this->http->with_key($key)->request($method, $path);
            $this->site->settle();
            $late = $this->http->with_key($key)->request($method, $path, null, ['X-Late' => '1']);

            $this->assertSame([null, 'yes'], [$early->header('X-Reached-Init'), $late->header('X-Reached-Init')]);
            $this->assertSame($status, $early->status);
            $this->assertEquals($this->essence($late), $this->essence($early));
            $this->assertSame(...array_slice($this->calls(), -2));
        }
        $this->assertCount(5, $this->calls());
    }

    public function test_it_speaks_the_sites_language(): void
    {
        $catalog = new \MO();
        $catalog->add_entry(['singular' => 'The credential is not valid.', 'translations' => ['Ungültig.']]);
        $folder = Workspace::folder('languages');
        mkdir("{$folder}/plugins");
        $catalog->export_to_file("{$folder}/plugins/keyward-de_DE.mo");
        $this->site->constants(['WP_LANG_DIR' => $folder, 'WPLANG' => 'de_DE']);
        delete_option('WPLANG');

        foreach ([[], ['X-Late' => '1']] as $headers) {
            $this->assertSame('Ungültig.', $this->rest->with_key(generate_key())->get('/', $headers)->json['message']);
        }
    }

    public function test_what_could_reshape_the_answer_goes_the_late_way(): void
    {
        $client = $this->rest->with_key(generate_key());

        $this->assertSame(
            'https://app.example',
            $client->get('/', ['Origin' => 'https://app.example'])->header('Access-Control-Allow-Origin'),
        );
        $this->assertSame(401, $client->get('/?_envelope')->json['status']);
        $this->assertStringStartsWith('/**/f(', $client->get('/?_jsonp=f')->body);
    }

    public function test_it_leaves_other_pages_alone_and_charges_a_good_key_once(): void
    {
        $this->assert_status(200, $this->http->with_key(generate_key())->get('/'));
        $this->assert_status(200, $this->http->with_key(generate_key())->get('/wp-login.php?rest_route=/'));
        $this->assertSame('599', $this->client('*')->get('/wp/v2/posts')->header('X-RateLimit-Remaining'));
    }

    public function test_it_waits_for_a_plugin_that_corrects_the_address_or_the_protocol(): void
    {
        $this->site->mu_plugin(
            "add_action('init', function () { \$_SERVER['REMOTE_ADDR'] = '203.0.113.7'; \$_SERVER['HTTPS'] = 'on'; });",
        );
        $from = fn(string $address) => $this->rest->with_key(
            $this->create_key(['allowed_ips' => [$address]])['key'],
        )->get('/wp/v2/posts');

        $this->assert_status(200, $from('203.0.113.7'));
        $this->assert_status(403, $from('127.0.0.1'), 'keyward_address_denied');

        $this->site->constants(['WP_ENVIRONMENT_TYPE' => 'production']);
        $this->assert_status(200, $this->client('*')->get('/wp/v2/posts'));
    }

    public function test_other_plugins_can_still_look_at_the_query_when_they_shut_down(): void
    {
        $this->site->mu_plugin(
            "add_action('shutdown', fn() => add_option('page_at_shutdown', get_query_var('paged', 'none')));",
        );

        $this->assertNull($this->rest->with_key(generate_key())->get('/')->header('X-Reached-Init'));

        $this->site->settle();
        $this->assertSame('none', get_option('page_at_shutdown'));
    }

    private function essence(Response $response): array
    {
        $headers = array_diff_key($response->headers, array_flip(['date', 'x-reached-init']));
        // These two count down, or may have crossed a second.
        $headers['retry-after'] = array_key_exists('retry-after', $headers);
        $headers['vary'] = array_count_values($headers['vary']);
        return [$response->status, $response->body, $headers];
    }
}
