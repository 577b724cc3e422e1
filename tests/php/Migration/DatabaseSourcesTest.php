<?php

declare(strict_types=1);

namespace Keyward\Tests\Migration;

final class DatabaseSourcesTest extends MigrationTestCase
{
    private const OPTION = ['name' => 'old_keys', 'user' => 'admin', ...self::READ];
    private const META = ['name' => 'api_key', ...self::READ];

    public static function shapes(): array
    {
        return [
            'one key' => [self::A, [], false],
            'a list' => [[self::A], [], []],
            'records' => [['first' => ['API-Key' => self::A, 'label' => 'é']], [], []],
            'objects' => [[(object) ['key' => self::A]], [], []],
            'settings' => [['mode' => 'live', 'api_key' => self::A], [], ['mode' => 'live']],
            'a key after its hash' => [
                ['key_hash' => hash('sha256', self::A), 'key' => self::A],
                [],
                ['key_hash' => hash('sha256', self::A)],
            ],
            'a named field' => [['mode' => 'live', 'token' => self::A], ['field' => 'token'], ['mode' => 'live']],
            'every value' => [['Zapier' => self::A], ['field' => '*'], []],
            'a hash' => [strtoupper(hash('sha256', self::A)), ['hashed' => true], false],
        ];
    }

    /** @dataProvider shapes */
    public function test_an_option_gives_up_its_key_and_nothing_else(mixed $value, array $options, mixed $left): void
    {
        update_option('old_keys', $value);
        $this->assert_result(1, 0, [], $this->migrate('option', self::OPTION + $options));

        $this->assertSame($left, get_option('old_keys'));
        $this->assertSame(1, $this->me(self::A)->json['id']);
        $this->assertStringNotContainsString(self::A, $this->dump());
    }

    public static function unusable_values(): array
    {
        return [
            [['mode' => 'live'], 'setting'],
            [json_encode([self::A]), 'JSON'],
            [self::A . ',' . self::B, 'several keys'],
            [hash('sha256', 'x'), '64 hex'],
            [[['key_hash' => hash('sha256', 'x')]], '64 hex'],
            [password_hash('x', PASSWORD_BCRYPT, ['cost' => 4]), 'password hash'],
            ['kwk_' . str_repeat('a', 49), 'checksum'],
            [str_repeat('a', 4097), '4096'],
            [self::A . ' ', 'header'],
            [self::A . "\n" . self::B, 'header'],
            [[12_345], 'not text'],
        ];
    }

    /** @dataProvider unusable_values */
    public function test_what_cannot_be_a_key_stays(mixed $value, string $reason): void
    {
        update_option('old_keys', $value);
        $this->assert_result(0, 0, ['Row 1' => $reason], $this->migrate('option', self::OPTION));

        $this->assertSame($value, get_option('old_keys'));
        $this->assertSame([], $this->all_keys());
    }

    /**
     * @testWith [true]
     *           [false]
     */
    public function test_64_hex_characters_are_what_the_admin_says(bool $hashed): void
    {
        $hex = hash('sha256', self::A);
        update_user_meta(1, 'api_key', $hex);
        $this->migrate('user-meta', self::META + ['hashed' => $hashed]);

        $this->assert_status($hashed ? 200 : 401, $this->me(self::A));
        $this->assert_status($hashed ? 401 : 200, $this->me($hex));
    }

    public function test_user_meta_keys_act_as_their_users_whatever_they_claim(): void
    {
        $user = $this->create_user();
        update_user_meta(1, 'api_key', self::A);
        update_user_meta($user, 'api_key', [['key' => self::B, 'user' => 1, 'scopes' => ['*']], ['key' => '']]);

        $result = $this->migrate('user-meta', self::META);

        $this->assertSame([2, 1], [$result['migrated'], count($result['failed'])]);
        $this->assertSame([1, $user], [$this->me(self::A)->json['id'], $this->me(self::B)->json['id']]);
        $this->assertSame(['posts:read'], $this->stored(self::B)->scopes);
        $this->assertSame([[['key' => '']]], get_user_meta($user, 'api_key'));
    }

    public function test_one_key_for_two_users_goes_to_neither(): void
    {
        update_user_meta(1, 'api_key', self::A);
        update_user_meta($this->create_user(), 'api_key', self::A);

        $this->assertCount(2, preg_grep('/different user/', $this->migrate('user-meta', self::META)['failed']));
        $this->assertSame([], $this->all_keys());
        $this->assertSame(self::A, get_user_meta(1, 'api_key', true));
    }

    public function test_caches_lose_the_plaintext_too(): void
    {
        update_option('old_keys', self::A);
        update_option('lazy_keys', self::B, false);
        update_user_meta(1, 'api_key', self::C);
        $cached = static fn() => [get_option('old_keys'), get_option('lazy_keys'), get_user_meta(1, 'api_key', true)];
        $this->assertSame([self::A, self::B, self::C], $cached());

        keyward_migrate('option', self::OPTION);
        keyward_migrate('option', ['name' => 'lazy_keys'] + self::OPTION);
        keyward_migrate('user-meta', self::META);

        $this->assertSame([false, false, ''], $cached());
    }

    public static function writers(): array
    {
        return [
            'option' => [
                'option',
                self::OPTION,
                '/^UPDATE \w+options SET option_value/',
                [self::A],
                [self::A, self::B],
                [self::B],
            ],
            'user meta' => ['user-meta', self::META, '/^DELETE FROM \w+usermeta/', self::A, self::B, self::B],
        ];
    }

    /** @dataProvider writers */
    public function test_a_write_just_before_the_removal_is_kept(
        string $source,
        array $options,
        string $removal,
        mixed ...$values,
    ): void {
        [$before, $written, $left] = $values;
        $write = static fn($value) => [update_option('old_keys', $value), update_user_meta(1, 'api_key', $value)];
        $write($before);
        $pending = true;
        add_filter('query', static function ($sql) use ($removal, $write, $written, &$pending) {
            if ($pending && preg_match($removal, $sql)) {
                $pending = false;
                $write($written);
            }
            return $sql;
        });
        $this->migrate($source, $options);

        $this->assertFalse($pending);
        $this->assertSame($left, $source === 'option' ? get_option('old_keys') : get_user_meta(1, 'api_key', true));
    }

    public function test_no_query_carries_a_migrated_key(): void
    {
        update_option('old_keys', [self::A]);
        update_user_meta(1, 'api_key', self::B);
        $queries = '';
        add_filter('query', static function ($sql) use (&$queries) {
            $queries .= $sql;
            return $sql;
        });
        $this->migrate('option', self::OPTION);
        $this->migrate('user-meta', self::META);

        $this->assertCount(2, $this->all_keys());
        $this->assertDoesNotMatchRegularExpression('/aaaa-1111|bbbb-2222/', $queries);
    }

    public function test_a_damaged_option_is_refused_before_anything_is_stored(): void
    {
        global $wpdb;
        $wpdb->insert($wpdb->options, [
            'option_name' => 'old_keys',
            'option_value' => substr(serialize([self::A, self::B]), 0, -9),
        ]);

        $this->assertStringContainsString('damaged', keyward_migrate('option', self::OPTION)->get_error_message());
        $this->assertSame([], $this->all_keys());
    }

    /**
     * @testWith ["nowhere", {}, "source"]
     *           ["cpt-rest-api", {"dryrun": true}, "option"]
     *           ["cpt-rest-api", {"grace_days": 0}, "grace_days"]
     *           ["option", {"name": "old_keys"}, "scopes"]
     *           ["option", {"name": "old_keys", "scopes": ["all"]}, "scopes"]
     *           ["option", {"name": "siteurl", "scopes": ["*"]}, "name"]
     *           ["user-meta", {"scopes": ["*"]}, "name"]
     *           ["user-meta", {"name": "a", "scopes": ["*"], "hashed": "no"}, "hashed"]
     *           ["file", {}, "path"]
     */
    public function test_a_bad_option_is_named(string $source, array $options, string $field): void
    {
        $this->assertSame("keyward_invalid_{$field}", keyward_migrate($source, $options)->get_error_code());
    }

    public function test_on_a_network_only_this_sites_users_get_keys(): void
    {
        $site = $this->start_site(multisite: true);
        $result = $site->php('
            $outsider = wpmu_create_user("outsider", "password", "outsider@example.org");
            update_user_meta($outsider, "api_key", $keys[0]);
            update_user_meta(1, "api_key", $keys[1]);
            return keyward_migrate("user-meta", $options);', [
            'keys' => [self::A, self::B],
            'options' => self::META,
        ]);

        $this->assertSame(1, $result['migrated']);
        $this->assertStringContainsString('no user', implode('', $result['failed']));
        $this->assert_status(200, $site->rest()->with_key(self::B)->get('/wp/v2/users/me'));
    }

    /**
     * @testWith ["option"]
     *           ["user-meta"]
     */
    public function test_a_name_with_nothing_under_it_is_pointed_out(string $source): void
    {
        $this->assertSame(['No keys are stored under that name.'], $this->migrate($source, self::META)['warnings']);
    }

    public function test_any_key_that_a_header_can_carry_works_and_is_listed(): void
    {
        $keys = [
            'abcé-0123456789abcdef',
            "\xff\xfe-0123456789abcdef",
            'a%s\'b"c\\d<b>&0123456789',
            'two words 0123456789',
        ];
        update_option('old_keys', array_diff($keys, [$keys[1]]));
        $this->migrate('option', self::OPTION);
        $this->import([['key_hash' => hash('sha256', $keys[1]), 'user' => 1]]);

        foreach ($keys as $key) {
            $this->assert_status(200, $this->rest->get('/wp/v2/users/me', ['X-API-Key' => $key]));
        }
        $this->assertCount(4, $this->login()->rest()->get('/keyward/v1/keys')->json);
    }
}
