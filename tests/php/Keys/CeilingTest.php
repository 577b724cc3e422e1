<?php

namespace Keyward\Tests\Keys;

use Keyward\Tests\Support\Http;

final class CeilingTest extends KeysTestCase
{
    private const HOLDER = [
        'scopes' => ['credentials:manage', 'posts:write'],
        'expires_at' => 4_000_000_000,
        'allowed_ips' => ['127.0.0.0/24', '2001:db8::/32'],
        'environment' => 'local',
        'rate_limit' => 100,
    ];

    public static function excesses(): array
    {
        return [
            'a stronger scope' => ['scopes', ['posts:delete']],
            'everything' => ['scopes', ['*']],
            'an alias' => ['scopes', ['upload_files']],
            'a later expiry' => ['expires_at', 4_000_000_001],
            'no expiry' => ['expires_at', null],
            'any address' => ['allowed_ips', []],
            'a wider range' => ['allowed_ips', ['127.0.0.0/23']],
            'one address outside' => ['allowed_ips', ['127.0.0.1', '127.0.1.1']],
            'a wider IPv6 range' => ['allowed_ips', ['2001:db8::/31']],
            'another environment' => ['environment', 'staging'],
            'any environment' => ['environment', null],
            'a higher rate' => ['rate_limit', 101],
            'no rate limit' => ['rate_limit', 0],
        ];
    }

    /** @dataProvider excesses */
    public function test_more_than_it_holds_is_neither_created_nor_got_by_rotating(string $field, mixed $value): void
    {
        $args = [$field => $value] + self::HOLDER;
        $stronger = $this->create_key($args);
        $holder = $this->holder();

        $this->assert_forbidden($field, $holder->post(self::KEYS, $args));
        $this->assert_forbidden($field, $holder->post(self::KEYS . "/{$stronger['id']}/rotate"));
        $this->assertSame(2, $this->row_count());
        $this->assertSame('active', $this->stored($stronger)['status']);
    }

    public function test_another_users_key_can_be_revoked_but_not_got(): void
    {
        $args = ['user_id' => $this->create_user('editor')] + self::HOLDER;
        $path = self::KEYS . '/' . $this->create_key($args)['id'];
        $holder = $this->holder();

        $this->assert_forbidden('user_id', $holder->post(self::KEYS, $args));
        $this->assert_forbidden('user_id', $holder->post("{$path}/rotate"));
        $this->assert_status(200, $holder->delete($path));
    }

    public function test_the_wildcard_does_not_hold_a_guarded_namespace(): void
    {
        $this->site->mu_plugin("add_filter('keyward_guarded_namespaces', fn() => ['shop/v1' => []]);");
        $holder = $this->holder(['scopes' => ['*', 'credentials:manage']]);

        $this->assert_forbidden('scopes', $holder->post(self::KEYS, ['scopes' => ['route:shop/v1:read']]));
        $this->assert_status(201, $holder->post(self::KEYS, ['scopes' => ['route:other/v1:read']]));
    }

    public function test_less_is_granted_and_what_is_left_out_is_inherited(): void
    {
        $holder = $this->holder();
        $less = ['scopes' => ['posts:read'], 'allowed_ips' => ['127.0.0.128/25', '2001:db8::1'], 'rate_limit' => 5];

        $this->assert_status(201, $holder->post(self::KEYS, $less));
        $inherited = $holder->post(self::KEYS, ['scopes' => self::HOLDER['scopes']])->json;
        $this->assertEquals(self::HOLDER, array_intersect_key($inherited, self::HOLDER));
    }

    public function test_a_key_cannot_extend_its_life_by_rotating_itself(): void
    {
        $key = $this->create_key(self::HOLDER);
        $this->change($key, ['created_at' => time() - YEAR_IN_SECONDS]);

        $new = $this->rest->with_key($key['key'])->post(self::KEYS . "/{$key['id']}/rotate");

        $this->assert_status(201, $new);
        $this->assertSame(self::HOLDER['expires_at'], $new->json['expires_at']);
    }

    private function holder(array $args = []): Http
    {
        return $this->rest->with_key($this->create_key($args + self::HOLDER)['key']);
    }
}
