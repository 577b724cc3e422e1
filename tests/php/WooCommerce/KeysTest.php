<?php

namespace Keyward\Tests\WooCommerce;

use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\Response;
use Keyward\Tests\Support\Workspace;

/** Requests that carry a WooCommerce key, on our small shop and on the real one. */
final class KeysTest extends ShopTestCase
{
    private const WAYS = ['basic', 'query', 'oauth'];

    private const HELLO = [
        'jsonrpc' => '2.0',
        'id' => 1,
        'method' => 'initialize',
        'params' => ['protocolVersion' => '2025-06-18'],
    ];

    /** @dataProvider shops */
    public function test_without_terms_a_key_works_as_before_and_is_logged(string $shop): void
    {
        $this->open($shop);
        $key = $this->consumer_key();

        foreach (self::WAYS as $way) {
            $this->assert_status(200, $this->get($way, $key, '/wc/v3/orders'));
            $this->assert_status(401, $this->get($way, ['cs' => 'cs_wrong'] + $key, '/wc/v3/orders'));
        }
        $this->assert_status(201, $this->basic($key)->post('/wc/v3/customers', ['email' => 'ann@example.org']));
        $this->assert_status(401, $this->basic($key)->get('/wp/v2/settings'));

        self::assertEqualsCanonicalizing(
            [
                ...array_fill(0, 3, "{$key['id']} GET /wc/v3/orders 200 accepted"),
                "{$key['id']} POST /wc/v3/customers 201 accepted",
            ],
            $this->logged(),
        );
    }

    /** @dataProvider shops */
    public function test_scopes_hold_however_the_key_is_sent_and_its_row_stays(string $shop): void
    {
        $this->open($shop);
        // Plugins ask for the user at any time, and WordPress then asks again for the REST API.
        $this->shop->mu_plugin('add_action("plugins_loaded", "wp_get_current_user");');
        $key = $this->consumer_key();
        $row = fn() => $this->sql(
            'SELECT user_id, description, permissions, consumer_key, consumer_secret FROM wp_woocommerce_api_keys',
        );
        $before = $row();
        $this->update($key, ['scopes' => ['woo:orders:read'], 'label' => 'Ours']);

        foreach (self::WAYS as $way) {
            $this->assert_status(200, $this->get($way, $key, '/wc/v3/orders'));
            $this->assert_status(403, $this->get($way, $key, '/wc/v3/customers'), self::REFUSED);
        }
        self::assertSame($before, $row());

        $this->update($key, ['scopes' => null]);
        $this->assert_status(200, $this->basic($key)->get('/wc/v3/customers'));
    }

    /** @dataProvider shops */
    public function test_terms_hold_where_woocommerce_authenticates_late(string $shop): void
    {
        $this->open($shop);
        $this->shop->mu_plugin('add_filter("rest_authentication_errors", fn($result) => [wp_set_current_user(0), $result][1], 1);
            add_action("init", fn() => wp_set_current_user(0), PHP_INT_MIN);
            add_action("plugins_loaded", fn() => wp_set_current_user(0), PHP_INT_MIN);');
        $client = $this->basic($this->consumer_key(['scopes' => ['woo:orders:read']]));

        $this->assert_status(200, $client->get('/wc/v3/orders'));
        $this->assert_status(403, $client->get('/wc/v3/customers'), self::REFUSED);
    }

    /** @dataProvider shops */
    public function test_the_other_terms_and_woocommerces_own_permission_hold(string $shop): void
    {
        $this->open($shop);
        $expired = $this->consumer_key(['expires_at' => time() + 600]);
        $this->sql("UPDATE wp_keyward_credentials SET expires_at = 1 WHERE id = '{$expired['id']}'");
        $limited = $this->basic($this->consumer_key(['rate_limit' => 1]));
        $placed = $this->basic($this->consumer_key(['allowed_ips' => ['127.0.0.2']]));
        $reader = $this->basic($this->consumer_key(['scopes' => ['woo:orders:write']], ['permissions' => 'read']));

        $this->assert_status(401, $this->basic($expired)->get('/wc/v3/orders'), 'keyward_expired');
        $this->assert_status(
            401,
            $this->basic($this->consumer_key(['paused' => true]))->get('/wc/v3/orders'),
            self::INVALID,
        );
        $this->assert_status(403, $placed->get('/wc/v3/orders'), 'keyward_address_denied');
        $this->assert_status(200, $placed->with_source('127.0.0.2')->get('/wc/v3/orders'));
        // Three, because a minute may end between two of them.
        self::assertContains(429, array_map(static fn() => $limited->get('/wc/v3/orders')->status, range(1, 3)));
        $this->assert_status(200, $reader->get('/wc/v3/orders'));
        $this->assert_status(401, $reader->post('/wc/v3/orders'), 'woocommerce_rest_authentication_error');
    }

    /** @dataProvider shops */
    public function test_a_key_with_terms_logs_nobody_in_outside_the_api(string $shop): void
    {
        $this->open($shop);
        $key = $this->consumer_key();

        self::assertSame('1', $this->user_outside_api($key));
        $this->update($key, ['scopes' => ['woo:orders:read']]);
        self::assertSame('0', $this->user_outside_api($key));
        $this->assert_status(403, $this->basic($key)->get('/wp/v2/settings?from=wp-json/wc/'), self::REFUSED);
    }

    /** @dataProvider shops */
    public function test_the_mcp_header_is_logged_and_held_to_the_terms(string $shop): void
    {
        $this->open($shop);
        $key = $this->consumer_key();
        $header = ['X-MCP-API-Key' => "{$key['ck']} : {$key['cs']}"];
        $agent = $this->shop->rest()->with_headers($header);

        $this->assert_status(200, $agent->post('/woocommerce/mcp', self::HELLO));
        self::assertSame(["{$key['id']} POST /woocommerce/mcp 200 accepted"], $this->logged());

        $this->update($key, ['expires_at' => time() + 600]);
        $this->assert_status(200, $agent->post('/woocommerce/mcp', self::HELLO));
        $this->assert_status(401, $agent->get('/wc/v3/orders'));
        $this->assert_status(401, $agent->post('/woocommerce/mcp', self::HELLO, [
            'X-MCP-API-Key' => "{$key['ck']}:cs_wrong",
        ]));
        self::assertCount(2, $this->logged());

        $this->update($key, ['paused' => true]);
        foreach ([$agent, ...$this->clients('*')] as $client) {
            $this->assert_status(401, $client->post('/woocommerce/mcp/', self::HELLO, $header), self::INVALID);
        }
    }

    public function test_on_woocommerces_mcp_server_a_key_runs_the_tools_of_its_scopes(): void
    {
        $this->open('real');
        $key = $this->consumer_key(['scopes' => ['woo:products:write']], ['permissions' => 'read']);
        $agent = $this->shop->rest()->with_headers(['X-MCP-API-Key' => "{$key['ck']}:{$key['cs']}"]);
        $session = ['Mcp-Session-Id' => $agent->post('/woocommerce/mcp', self::HELLO)->header('Mcp-Session-Id')];
        $send = static fn(string $method, array $params = []) => $agent->post(
            '/woocommerce/mcp',
            ['method' => $method, 'params' => $params] + self::HELLO,
            $session,
        );
        $call = static fn(string $tool) => $send('tools/call', [
            'name' => "woocommerce-{$tool}",
            'arguments' => ['name' => 'Cup'],
        ]);

        $tools = array_column($send('tools/list')->json['result']['tools'], 'name');
        self::assertCount(5, $tools);
        self::assertSame($tools, preg_grep('/^woocommerce-products-/', $tools));
        self::assertSame(['data' => []], $call('products-list')->json['result']['structuredContent']);
        $this->assert_status(403, $call('orders-list'), self::REFUSED);
        $call('products-create');
        self::assertSame([], $this->sql("SELECT ID FROM wp_posts WHERE post_type = 'product'"));
    }

    /** @dataProvider shops */
    public function test_without_the_module_a_key_with_terms_is_refused(string $shop): void
    {
        $copy = Workspace::folder('plugin');
        Process::run(['cp', '-r', Machine::checkout() . '/wp-plugin/.', $copy]);
        $this->open($shop, plugin: $copy, ini: ['realpath_cache_size' => 0]);
        $key = $this->consumer_key(['scopes' => ['woo:orders:read']]);
        $user = $this->php(
            'return wp_insert_user(["user_login" => "other", "user_pass" => "x", "role" => "administrator"]);',
        );
        $free = $this->consumer_key([], ['user_id' => $user]);
        [$scoped] = $this->clients('woo:orders:read');
        Process::run(['rm', '-r', "{$copy}/modules/WooCommerce"]);

        $this->assert_status(403, $scoped->get('/wc/v3/orders'), self::REFUSED);
        foreach (self::WAYS as $way) {
            $this->assert_status(401, $this->get($way, $key, '/wc/v3/orders'));
            $this->assert_status(200, $this->get($way, $free, '/wc/v3/orders'));
        }
        $mcp = $this->shop->rest()->post('/woocommerce/mcp', self::HELLO, [
            'X-MCP-API-Key' => "{$key['ck']}:{$key['cs']}",
        ]);
        $this->assert_status(401, $mcp, self::INVALID);
        self::assertSame(['0', (string) $user], [$this->user_outside_api($key), $this->user_outside_api($free)]);
        $this->assert_status(200, $this->shop->login()->rest()->get('/wc/v3/orders'));
    }

    public function test_without_the_extension_only_keys_with_terms_stop(): void
    {
        $this->open('ours');
        [$key, $free] = [$this->consumer_key(['scopes' => ['woo:orders:read']]), $this->consumer_key()];
        $this->shop->mu_plugin('$_SERVER["HTTPS"] = "on";');
        $server = $this->start_server($this->shop, extension: false);
        $get = static fn(array $key) => $server->get(
            "/wc/v3/orders?consumer_key={$key['ck']}&consumer_secret={$key['cs']}",
        );

        $this->assert_status(503, $get($key), 'keyward_unavailable');
        $this->assert_status(200, $get($free));
        $this->assert_status(503, $server->post(
            '/woocommerce/mcp',
            [],
            ['X-MCP-API-Key' => "{$key['ck']}:{$key['cs']}"],
        ));
    }

    public function test_terms_that_cannot_be_read_are_not_taken_for_none(): void
    {
        $this->open('ours');
        $key = $this->consumer_key(['scopes' => ['woo:orders:read']]);
        $this->sql('ALTER TABLE wp_keyward_credentials CHANGE id lost varbinary(64)');

        $this->assert_status(503, $this->basic($key)->get('/wc/v3/customers'), 'keyward_unavailable');
        $mcp = $this->shop->rest()->post('/woocommerce/mcp', [], ['X-MCP-API-Key' => "{$key['ck']}:{$key['cs']}"]);
        $this->assert_status(503, $mcp, 'keyward_unavailable');
    }

    /** @dataProvider shops */
    public function test_deactivation_warns_that_keys_get_their_power_back(string $shop): void
    {
        $this->open($shop);
        $warnings = fn() => preg_grep(
            '/WooCommerce/',
            $this->php('return apply_filters(Keyward\Core\Hooks::ready("keyward_deactivation_warnings"), []);'),
        );
        $key = $this->consumer_key();
        self::assertSame([], $warnings());

        $this->update($key, ['paused' => true]);
        self::assertStringStartsWith(
            '1 restricted WooCommerce key will get its whole power back',
            current($warnings()),
        );
        $this->php('require_once ABSPATH . "wp-admin/includes/plugin.php"; deactivate_plugins("keyward/keyward.php");');
        $this->assert_status(200, $this->basic($key)->get('/wc/v3/orders'));
    }

    /** @dataProvider shops */
    public function test_on_a_network_each_site_has_its_own_keys_and_terms(string $shop): void
    {
        $this->open($shop, multisite: true);
        $first = $this->consumer_key(['scopes' => ['woo:orders:read']]);
        $this->php('wp_insert_site(["domain" => DOMAIN_CURRENT_SITE, "path" => "/two/", "user_id" => 1]);
            switch_to_blog(2);
            update_option("permalink_structure", "/%postname%/");
            update_option("active_plugins", get_blog_option(1, "active_plugins"));
            foreach (preg_filter("/^wp_(?=wc_|woocommerce_|actionscheduler_)/", "", $wpdb->get_col("SHOW TABLES")) as $name) {
                $wpdb->query("CREATE TABLE IF NOT EXISTS wp_2_{$name} LIKE wp_{$name}");
            }');
        $second = $this->php('switch_to_blog(2); return create_consumer_key();');
        $there = fn(array $key, string $route) => $this->basic($key)->with_url("{$this->shop->url}/two")->get($route);

        self::assertSame($first['id'], $second['id']);
        $this->assert_status(200, $there($second, '/wc/v3/settings'));
        $this->assert_status(401, $there($first, '/wc/v3/orders'));
        $this->assert_status(200, $this->basic($first)->get('/wc/v3/orders'));
        $this->assert_status(403, $this->basic($first)->get('/wc/v3/settings'), self::REFUSED);
    }

    private function update(array $key, array $terms): void
    {
        $this->php('return keyward_update_key($id, $terms);', ['id' => $key['id'], 'terms' => $terms]);
    }

    private function user_outside_api(array $key): string
    {
        $this->shop->mu_plugin(
            'add_action("wp_loaded", fn() => isset($_GET["who"]) && exit((string) get_current_user_id()));',
        );

        return $this->shop->http()->get(
            "/?who=wp-json/wc/&consumer_key={$key['ck']}&consumer_secret={$key['cs']}",
        )->body;
    }

    private function get(string $way, array $key, string $route): Response
    {
        $oauth = http_build_query([
            'oauth_consumer_key' => $key['ck'],
            'oauth_nonce' => uniqid(),
            'oauth_signature_method' => 'HMAC-SHA256',
            'oauth_timestamp' => time(),
        ]);
        // WooCommerce takes the host and the port from the site's address, whichever the request came to.
        $signed =
            'GET&'
            . rawurlencode(set_url_scheme("{$this->shop->url}/wp-json{$route}", 'http'))
            . '&'
            . rawurlencode($oauth);
        $signature = rawurlencode(base64_encode(hash_hmac('sha256', $signed, "{$key['cs']}&", true)));

        return match ($way) {
            'basic' => $this->basic($key)->get($route),
            'query' => $this->shop->rest()->get("{$route}?consumer_key={$key['ck']}&consumer_secret={$key['cs']}"),
            'oauth' => $this->shop
                ->rest()
                ->with_url($this->shop->plain_url)
                ->get("{$route}?{$oauth}&oauth_signature={$signature}"),
        };
    }
}
