<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use function Keyward\migrate_plaintext;

final class MigratePlaintextTest extends NativeTestCase
{
    private const PLAINTEXT = 'abcdefghijklmnop';

    public function test_keys_are_replaced_and_all_else_stays(): void
    {
        [$records, $expected] = [[], []];
        for ($round = 0; $round < 200; $round++) {
            $name = ($round % 2) === 0 ? mt_rand(-999, 999) : $this->bytes(0, 6);
            [$key, $before, $after] = [$this->bytes(1, 40), ["\xff" => $this->bytes(0, 9)], [7 => [1.5, null]]];
            $hashed = ['key_hash' => hash_hmac('sha256', $key, 'pepper'), 'key_prefix' => substr($key, 0, 4)];
            $records[$name] = $before + ['key' => $key] + $after;
            $expected[$name] =
                $before + $after + (strlen($key) < 16 ? array_replace($hashed, ['key_prefix' => '']) : $hashed);
        }

        $count = count($records);
        $first = migrate_plaintext($records, 'pepper');
        $this->assertSame(['records' => $expected, 'migrated' => $count, 'skipped' => 0, 'failed' => []], $first);
        $second = migrate_plaintext($first['records'], 'pepper');
        $this->assertSame(['records' => $expected, 'migrated' => 0, 'skipped' => $count, 'failed' => []], $second);
    }

    public function test_unusable_records_come_back_unchanged_with_a_reason(): void
    {
        $cases = [
            'text' => [self::PLAINTEXT, 'the record is not an array'],
            'object' => [(object) ['key' => self::PLAINTEXT], 'the record is not an array'],
            "\xff" => [['label' => 'a'], 'the record has no key'],
            'empty hash' => [['key' => null, 'key_hash' => ''], 'the record has no key'],
            -5 => [['key' => ''], 'the key is empty'],
            'number' => [['key' => 12_345, 'key_hash' => 'a'], 'the key is not a string'],
            'long' => [['key' => str_repeat('k', 4097)], 'the key is longer than 4096 bytes'],
        ];
        $records = array_map(static fn($case) => $case[0], $cases);
        $failed = array_map(static fn($case) => $case[1], $cases);

        $this->assertSame(
            ['records' => $records, 'migrated' => 0, 'skipped' => 0, 'failed' => $failed],
            migrate_plaintext($records),
        );
    }

    public function test_plaintext_beside_a_hash_does_not_stay(): void
    {
        $result = migrate_plaintext([
            ['key_hash' => 'old', 'key' => self::PLAINTEXT],
            ['key_hash' => 'old', 'key' => ''],
        ]);
        $this->assertSame(
            ['key_hash' => hash('sha256', self::PLAINTEXT), 'key_prefix' => 'abcd'],
            $result['records'][0],
        );
        $this->assertSame([1, 1], [$result['migrated'], $result['skipped']]);
    }

    public function test_references_are_followed_and_never_written_through(): void
    {
        [$key, $hash] = [self::PLAINTEXT, 'old'];
        $record = ['key' => &$key, 'key_hash' => &$hash];
        $result = migrate_plaintext([&$record, &$record]);

        $this->assertSame(2, $result['migrated']);
        $this->assertSame(hash('sha256', self::PLAINTEXT), $result['records'][1]['key_hash']);
        $this->assertSame(['key' => self::PLAINTEXT, 'key_hash' => 'old'], $record);
    }

    public function test_a_list_with_holes_keeps_its_indexes(): void
    {
        $records = array_fill(0, 4, ['key' => self::PLAINTEXT]);
        unset($records[0], $records[2]);
        $this->assertSame([1, 3], array_keys(migrate_plaintext($records)['records']));
    }
}
