<?php

namespace Keyward\Tests\Keys;

use Keyward\Tests\Support\Http;

final class FunctionsTest extends KeysTestCase
{
    public function test_a_key_works_and_only_its_hash_is_stored(): void
    {
        global $wpdb;
        $key = $this->create_key([
            'label' => ' Café 🔑 ',
            'scopes' => ['posts:read'],
            'allowed_ips' => ['127.0.0.9/8'],
        ]);
        $row = $wpdb->get_row("SELECT * FROM {$wpdb->prefix}keyward_credentials", ARRAY_A);

        $this->assertMatchesRegularExpression('/^kwk_[0-9A-Za-z]{49}$/', $key['key']);
        $this->assertSame(hash('sha256', $key['key']), $row['hash']);
        $this->assertStringNotContainsString(substr($key['key'], 8), implode(' ', $row));
        $this->assertSame(['Café 🔑', ['127.0.0.0/8'], null, 600], [
            $row['label'],
            $key['allowed_ips'],
            $key['expires_at'],
            $key['rate_limit'],
        ]);
        $this->assertSame($key['id'], $this->use_key($key)->json['id']);
    }

    public static function bad_arguments(): iterable
    {
        $values = [
            'label' => ['', '  ', str_repeat('é', 201), "two\nlines", "\xff", 5],
            'user_id' => [0, -1, 999_999, 'admin', 1.5, true],
            'scopes' => [[], 'posts:read', ['posts:reed'], [1], ['route:wp/v2:read'], array_fill(0, 101, '*')],
            'expires_at' => [0, 1_000_000_000, 4_000_000_000_000, 'tomorrow', false],
            'rate_limit' => [-1, 1_000_001, '1.5', 'many', []],
            'allowed_ips' => ['127.0.0.1', ['example.org'], ['10.0.0.0/33'], [''], [1], array_fill(0, 101, '::1')],
            'environment' => ['prod', '', 1],
        ];
        foreach ($values as $name => $bad) {
            foreach ($bad as $index => $value) {
                yield "{$name} {$index}" => [[$name => $value], $name];
            }
        }
        yield 'misspelt name' => [['allowed_ip' => ['127.0.0.1']], 'argument'];
    }

    /** @dataProvider bad_arguments */
    public function test_a_bad_argument_is_named_and_makes_no_key(array $args, string $name): void
    {
        $error = keyward_create_key($args + ['user_id' => 1, 'scopes' => ['*']]);

        $this->assertSame(["keyward_invalid_{$name}"], $error->get_error_codes());
        $this->assertSame(0, $this->row_count());
    }

    public function test_revoking_is_immediate_repeatable_and_announced_once(): void
    {
        $key = $this->create_key();
        $events = [];
        add_action('keyward_event', static function ($event) use (&$events) {
            $events[] = $event;
        });

        $this->assertTrue(keyward_revoke_key($key['id']));
        $this->assertTrue(keyward_revoke_key($key['id']));
        $this->assertSame(['key.revoked'], $events);
        $this->assert_status(401, $this->use_key($key), 'keyward_invalid_credential');
    }

    public function test_an_unknown_id_or_a_tokens_is_not_found(): void
    {
        $token = $this->create_key();
        $this->change($token, ['kind' => 'access']);

        foreach (['', 'nope', "' OR 1 -- ", $token['id']] as $id) {
            $this->assertSame('keyward_key_not_found', keyward_revoke_key($id)->get_error_code());
            $this->assertSame('keyward_key_not_found', keyward_rotate_key($id)->get_error_code());
        }
    }

    public function test_rotation_keeps_the_terms_renews_the_lifetime_and_ends_the_old_key(): void
    {
        $terms = [
            'label' => 'Sync',
            'scopes' => ['posts:write'],
            'rate_limit' => 7,
            'allowed_ips' => ['127.0.0.1'],
            'environment' => 'local',
        ];
        $old = $this->create_key($terms);
        $this->change($old, ['created_at' => time() - (9 * DAY_IN_SECONDS), 'expires_at' => time() + DAY_IN_SECONDS]);

        $new = $this->ok(keyward_rotate_key($old['id']));

        $this->assertEquals($terms, array_intersect_key($new, $terms));
        $this->assertEqualsWithDelta(time() + (10 * DAY_IN_SECONDS), $new['expires_at'], 600);
        $this->assertSame($new['id'], $this->stored($old)['replaced_by']);
        $this->assert_status(200, $this->use_key($new));
        $this->assert_status(401, $this->use_key($old));
    }

    public function test_both_keys_work_during_the_overlap_and_then_only_the_new_one(): void
    {
        $old = $this->create_key();
        $new = $this->ok(keyward_rotate_key($old['id'], DAY_IN_SECONDS));

        $this->assertEqualsWithDelta(time() + DAY_IN_SECONDS, $this->use_key($old)->json['expires_at'], 600);
        $this->assertNull($new['expires_at']);

        $this->change($old, ['expires_at' => time()]);
        $this->assert_status(401, $this->use_key($old), 'keyward_expired');
        $this->assert_status(200, $this->use_key($new));
    }

    public function test_an_overlap_never_extends_or_revives_the_old_key(): void
    {
        $old = $this->create_key();
        $this->change($old, ['expires_at' => time() - 5]);

        $new = $this->ok(keyward_rotate_key($old['id'], DAY_IN_SECONDS));

        $this->assert_status(401, $this->use_key($old), 'keyward_expired');
        $this->assertGreaterThan(time() + DAY_IN_SECONDS, $new['expires_at']);
    }

    public function test_a_bad_overlap_or_an_ended_key_rotates_nothing(): void
    {
        [$rotated, $revoked] = [$this->create_key(), $this->create_key()];
        foreach ([-1, YEAR_IN_SECONDS + 1, PHP_INT_MAX] as $overlap) {
            $this->assertSame(
                'keyward_invalid_overlap',
                keyward_rotate_key($rotated['id'], $overlap)->get_error_code(),
            );
        }
        $this->ok(keyward_rotate_key($rotated['id'], 60));
        keyward_revoke_key($revoked['id']);

        $this->assertSame('keyward_key_ended', keyward_rotate_key($rotated['id'])->get_error_code());
        $this->assertSame('keyward_key_ended', keyward_rotate_key($revoked['id'])->get_error_code());
        $this->assertSame(3, $this->row_count());
    }

    public function test_of_simultaneous_rotations_one_wins(): void
    {
        $old = $this->create_key();
        $admin = $this->login()->rest();
        $rotate = static fn() => $admin->prepare('POST', self::KEYS . "/{$old['id']}/rotate", [
            'overlap_seconds' => 600,
        ]);

        $responses = Http::parallel(array_map($rotate, range(1, 10)));

        $this->assertEquals([201 => 1, 409 => 9], array_count_values(array_column($responses, 'status')));
        $this->assertSame(2, $this->row_count());
        $this->assert_status(200, $this->use_key(array_column($responses, 'json', 'status')[201]));
    }

    public function test_keys_created_in_parallel_are_all_kept(): void
    {
        $admin = $this->login()->rest();
        $responses = Http::parallel(array_map(static fn() => $admin->prepare('POST', self::KEYS, ['scopes' => [
            '*',
        ]]), range(1, 20)));

        $this->assertSame(20, $this->row_count());
        foreach ($responses as $response) {
            $this->assert_status(200, $this->use_key($response->json));
        }
    }

    public function test_a_key_revoked_while_in_use_stays_revoked(): void
    {
        $key = $this->create_key();
        $client = $this->rest->with_key($key['key']);
        $requests = array_map(static fn() => $client->prepare('GET', '/wp/v2/posts'), range(1, 12));
        $requests[1] = $this
            ->login()
            ->rest()
            ->prepare('DELETE', self::KEYS . "/{$key['id']}");

        $this->assert_status(200, Http::parallel($requests)[1]);
        $this->assert_status(401, $this->use_key($key));
    }

    public function test_a_failed_query_is_an_error_not_an_exception(): void
    {
        add_filter('query', static fn($sql) => str_replace('keyward_credentials', 'keyward_absent', $sql));

        foreach ([
            keyward_create_key(['user_id' => 1, 'scopes' => ['*']]),
            keyward_revoke_key('a'),
            keyward_rotate_key('a'),
        ] as $error) {
            $this->assertSame('keyward_unavailable', $error->get_error_code());
        }
    }
}
