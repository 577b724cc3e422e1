<?php

namespace Keyward\Tests\Apps;

use Keyward\Tests\Delivery\DeliveryTestCase;
use Keyward\Tests\Delivery\TestReceiver;
use Keyward\Tests\Support\Http;

/** The app is a receiver that answers as it is told, and the test makes its calls for it. */
abstract class AppsTestCase extends DeliveryTestCase
{
    protected const ID = 'com.example.seo';

    protected const OK = ['body' => '{"status":"ok"}'];

    /** The latest app's server, code and token reply. */
    protected TestReceiver $server;

    protected string $code;

    protected array $grant;

    /** @param array $changes Dotted path => value. */
    public static function manifest(array $changes = []): array
    {
        $manifest = [
            'app' => [
                'id' => self::ID,
                'name' => 'SEO',
                'version' => '1.0.0',
                'description' => 'Scores posts.',
                'author' => ['name' => 'Example'],
                'license' => 'MIT',
            ],
            'runtime' => [
                'endpoint' => 'https://app.example.com',
                'health_check' => '/health',
                'auth_callback' => '/callback',
                'webhook_path' => '/hooks',
            ],
            'permissions' => ['scopes' => ['posts:read']],
        ];
        foreach ($changes as $path => $value) {
            _wp_array_set($manifest, explode('.', $path), $value);
        }
        return $manifest;
    }

    /** Serves a manifest once, then gives the answers that follow. Returns its URL. */
    protected function serve(array $changes = [], array ...$then): string
    {
        $this->server = $this->receiver();
        $this->serve_again($changes, ...$then);
        return "{$this->server->url}/wp-app.json";
    }

    protected function serve_again(array $changes, array ...$then): void
    {
        $manifest = self::manifest($changes + ['runtime.endpoint' => $this->server->url]);
        $this->server->answer(['body' => json_encode($manifest)], ...$then ?: [self::OK]);
    }

    /** Installs an app, trades its code, and returns a client whose paths start at the gateway. */
    protected function install(array $scopes = ['posts:read'], array $changes = []): Http
    {
        $app = $this->ok(keyward_install_app($this->serve(['permissions.scopes' => $scopes] + $changes)));
        return $this->redeem($app['app_id']);
    }

    protected function redeem(string $id = self::ID): Http
    {
        $callbacks = $this->calls('/callback');
        $this->code = end($callbacks)['json']['auth_code'];
        $response = $this->rest->post('/apps/v1/token', ['app_id' => $id, 'code' => $this->code]);
        $this->assert_status(200, $response);
        $this->grant = $response->json;
        return $this->gateway($this->grant['access_token'], $id);
    }

    protected function gateway(string $token, string $id = self::ID): Http
    {
        return $this->http
            ->with_url("{$this->site->url}/wp-json/apps/v1")
            ->with_key($token)
            ->with_headers(['X-App-Id' => $id]);
    }

    protected function refresh(string $token, string $id = self::ID)
    {
        return $this->rest->post('/apps/v1/token/refresh', ['app_id' => $id, 'refresh_token' => $token]);
    }

    protected function calls(string $path = '/hooks'): array
    {
        return array_values(array_filter($this->server->requests(), static fn($call) => $call['path'] === $path));
    }

    /** Saves as an administrator would, with no kses. */
    protected function post(array $fields = []): int
    {
        kses_remove_filters();
        $fields += [
            'post_title' => 'Hello',
            'post_content' => 'Some words',
            'post_status' => 'publish',
            'post_author' => 1,
        ];
        return $this->ok(wp_insert_post(wp_slash($fields), true));
    }

    /** Registers a public type `book` and a hidden one, `ledger`, here and on the server. */
    protected function add_post_types(): void
    {
        $this->site->mu_plugin('add_action("init", function () {
            register_post_type("book", ["public" => true]);
            register_post_type("ledger", ["show_ui" => true]);
        });');
        register_post_type('book', ['public' => true]);
        register_post_type('ledger', ['show_ui' => true]);
        $this->after(static fn() => array_map(unregister_post_type(...), ['book', 'ledger']));
    }

    /** Every row of every table, as text. */
    protected function database(): string
    {
        global $wpdb;
        return serialize(array_map(static fn($table) => $wpdb->get_results(
            "SELECT * FROM {$table}",
        ), $wpdb->get_col('SHOW TABLES')));
    }
}
