<?php

declare(strict_types=1);

namespace Keyward\Tests\Migration;

final class FileTest extends MigrationTestCase
{
    private const CLEAN =
        "key,label,user,scopes,expires_at,status\n"
            . self::A
            . ",Café €,admin,posts:read media:read,2037-03-14,active\n"
            . self::B
            . ",\"One, \"\"two\"\"\",1,posts:write,,revoked\n";

    public static function spellings(): array
    {
        $with = static fn($separator) => preg_replace('/,(?! )/', $separator, self::CLEAN);
        $records = [
            [
                'Key' => self::A,
                'label' => 'Café €',
                'user' => 'ADMIN',
                'scopes' => ['posts:read', 'media:read'],
                'expires_at' => 2_120_601_600,
            ],
            ['key' => self::B, 'label' => 'One, "two"', 'user_id' => 1, 'scopes' => 'posts:write', 'active' => false],
        ];
        return array_map(static fn($content) => [$content], [
            'clean' => self::CLEAN,
            'byte-order mark' => "\xef\xbb\xbf" . self::CLEAN,
            'UTF-16 with tabs' => mb_convert_encoding("\u{feff}" . $with("\t"), 'UTF-16LE'),
            'UTF-16 without a mark' => mb_convert_encoding(self::CLEAN, 'UTF-16BE'),
            'Windows-1252' => mb_convert_encoding(str_replace("\n", "\r\n", self::CLEAN), 'Windows-1252'),
            'UTF-8 with a stray byte' => "Cl\xe9s\n" . self::CLEAN,
            'old Mac' => strtr(self::CLEAN, "\n", "\r"),
            'semicolons' => "sep=;\n" . $with(';'),
            'blanks' => $with(' , '),
            'a title and empty rows' => "API key\n\n" . str_replace("\n", "\n,,,,,\n", self::CLEAN),
            'header case' => str_replace(['key,', 'expires_at'], ['API Key,', 'Expires At'], self::CLEAN),
            'JSON' => json_encode($records, JSON_PRETTY_PRINT),
            'wrapped JSON' => json_encode(['version' => [1], 'keys' => $records, 'count' => 2]),
            'JSON lines' => implode("\n", array_map(json_encode(...), $records)),
        ]);
    }

    /** @dataProvider spellings */
    public function test_a_file_reads_the_same_however_it_was_saved(string $content): void
    {
        $this->assert_result(2, 0, [], $this->import($content));

        $read = static fn($key) => [$key->label, $key->user_id, $key->scopes, $key->expires_at, $key->status()];
        $this->assertSame(
            ['Café €', 1, ['media:read', 'posts:read'], 2_120_601_600, 'active'],
            $read($this->stored(self::A)),
        );
        $this->assertSame(['One, "two"', 1, ['posts:write'], null, 'revoked'], $read($this->stored(self::B)));
    }

    public function test_the_usual_date_spellings(): void
    {
        $dates = [
            '2037-03-14',
            '2037/3/14',
            '14.03.2037',
            '14/03/2037',
            '3/14/2037',
            '3/14/2037 12:00:00 AM',
            '14-Mar-2037',
            'March 14, 2037',
            'Sat, 14 Mar 2037 00:00:00 GMT',
            '2037-03-14T02:00:00+02:00',
            '2037-03-14T00:00:00.000Z',
            '20370314',
            '2120601600',
            '2120601600000',
        ];
        $rows = array_map(static fn($date) => ['key' => md5($date), 'expires_at' => $date], $dates);

        $this->assert_result(count($dates), 0, [], $this->import($rows));
        $this->assertSame([2_120_601_600], array_unique(array_column($this->all_keys(), 'expires_at')));
    }

    public function test_the_admin_can_say_the_date_order(): void
    {
        $this->import([['key' => self::A, 'expires_at' => '03/04/2037']], ['date_order' => 'dmy']);
        $this->import([['key' => self::B, 'expires_at' => '03/04/2037']], ['date_order' => 'mdy']);

        $this->assertSame(
            ['04-03', '03-04'],
            array_map(static fn($key) => gmdate('m-d', $key->expires_at), $this->all_keys()),
        );
    }

    public static function bad_rows(): array
    {
        $key = self::B;
        return [
            ["{$key},,,03/04/2027,",         '03/04/2027 is ambiguous'],
            ["{$key},,,14/03/27,",           'four digits'],
            ["{$key},,,46460,",              'spreadsheet'],
            ["{$key},,,2027-02-31,",         'no such day'],
            ["{$key},,,tomorrow,",           'cannot be read'],
            ["{$key},,,March 2027,",         'cannot be read'],
            ['1.2E+31,,,,',                  'number'],
            ['12345678901234500000,,,,',     'number'],
            ['#NAME?,,,,',                   'formula'],
            ['Total,,,,',                    'total'],
            ['Exported on Monday,,,,',       'comment'],
            ['Exported on Monday',           'do not fit'],
            ["{$key},,posts:read,,,revoked", 'do not fit'],
            ["{$key},\"admin,,,",            'not closed'],
            ["{$key},nobody,,,",             'no user'],
            ["{$key},,everything,,",         'no scope'],
            ["{$key},,,,paused",             'status'],
            ["cl\xe9-0123456789abcdef,,,,",  'encoding'],
            [',admin,,,',                    'empty'],
        ];
    }

    /** @dataProvider bad_rows */
    public function test_a_bad_row_is_named_and_spoils_no_other(string $row, string $reason): void
    {
        $result = $this->import("Keys\nkey,user,scopes,expires_at,status\n{$row}\n\"" . self::A . "\",,,,\n");

        $this->assert_result(1, 0, ['Row 3' => $reason], $result);
        $this->assertNotNull($this->stored(self::A));
        $this->assertStringNotContainsString(self::B, json_encode($result));
    }

    public static function bad_files(): array
    {
        return [
            ['', 'no header'],
            [self::A . "\n", 'no header'],
            ["key,API key\na,b\n", 'More than one'],
            ["key\n" . str_repeat("\x80", 3_000_000), 'encoding'],
            ["key\n" . str_repeat("a\n", 200_001), '200,000 rows'],
            ["PK\x03\x04\0\0", 'not a text file'],
            ["[\n{\"key\": \"" . self::A . "\"},\n{\"key\": \"b", 'line 3'],
            ['[{"key": "' . self::A . '"}, {key: 1}]', 'line 1'],
        ];
    }

    /** @dataProvider bad_files */
    public function test_a_bad_file_is_refused_whole(string $content, string $reason): void
    {
        $this->assertStringContainsString(
            $reason,
            keyward_migrate('file', ['path' => $this->file($content)])->get_error_message(),
        );
        $this->assertSame([], $this->all_keys());
    }

    public function test_only_a_plain_file_within_the_limit_is_read(): void
    {
        $path = $this->file(self::CLEAN);
        $this->assertStringContainsString(
            'no readable file',
            keyward_migrate('file', ['path' => "file://{$path}"])->get_error_message(),
        );

        ftruncate(fopen($path, 'r+'), (20 * MB_IN_BYTES) + 1);
        $this->assertStringContainsString('20 MB', keyward_migrate('file', ['path' => $path])->get_error_message());
    }

    public function test_a_bare_key_gets_the_least_and_the_admin_hears_of_it(): void
    {
        $content = "key,allowed_ips,Gültig (UTC),x9f3\n" . self::A . ",10.0.0.1,2020-01-01,1\n";
        $path = $this->file($content);
        $warnings = implode("\n", $this->migrate('file', ['path' => $path])['warnings']);

        $this->assertSame([0, ['posts:read:published']], [
            $this->stored(self::A)->user_id,
            $this->stored(self::A)->scopes,
        ]);
        $this->assertMatchesRegularExpression(
            '/without scopes.*without a user.*allowed_ips, gültig \(utc\), ….*still holds the keys in plaintext/s',
            $warnings,
        );
        $this->assertStringEqualsFile($path, $content);
    }

    public function test_a_name_that_fits_two_users_takes_neither(): void
    {
        $this->create_user('subscriber', ['user_login' => '1']);
        $this->assert_result(0, 0, ['Row 1' => 'more than one user'], $this->import([['key' => self::A, 'user' => 1]]));
    }

    public function test_an_alias_needs_its_capability(): void
    {
        $rows = [
            ['key' => self::A, 'user' => $this->create_user()],
            ['key' => self::B, 'user' => get_userdata(1)->user_email],
        ];
        $this->assert_result(1, 0, ['Row 1' => 'edit_posts'], $this->import($rows, ['scopes' => ['write']]));
    }

    public function test_nobody_imports_a_key_for_a_user_whom_they_cannot_edit(): void
    {
        wp_set_current_user($this->create_user('editor'));
        $this->assert_result(0, 0, ['Row 1' => 'not allowed'], $this->import([['key' => self::A, 'user' => 1]]));
    }

    public function test_a_label_does_not_keep_the_key(): void
    {
        $this->import([['key' => self::A, 'label' => 'Shop ' . self::A]]);
        $this->assertSame('Shop aaaa…', $this->stored(self::A)->label);
    }

    public function test_a_title_that_reads_like_the_header_makes_no_key_of_it(): void
    {
        $this->assert_result(1, 0, [], $this->import("API key\n\nkey\n" . self::A . "\n"));
        $this->assertNull($this->stored('key'));
    }

    public function test_a_label_in_another_code_page_is_not_garbled(): void
    {
        $content = mb_convert_encoding("key,label\n" . self::A . ",Магазин\n" . self::B . ",Shop\n", 'Windows-1251');
        $this->assert_result(1, 0, ['Row 2' => 'Save it as UTF-8'], $this->import($content));
    }
}
