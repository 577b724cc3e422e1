<?php

declare(strict_types=1);

namespace Keyward\Limits;

use Keyward\Core\Db;
use Override;

use function Keyward\Internal\digest;

/**
 * Counts with one SQL statement.
 *
 * A statement can hand back one number, through LAST_INSERT_ID(). So a counter is one number: the end of its window in
 * tenths of a second in the high bits, and the count in the low ones.
 *
 * @internal
 */
final class DatabaseStore implements CounterStore
{
    private const COUNT_BITS = 26;

    #[Override]
    public function add(string $name, int $window_seconds, int $amount): ?array
    {
        $now = (int) (microtime(true) * 10);
        $fresh = (($now + ($window_seconds * 10)) << self::COUNT_BITS) + $amount;
        $table = Db::table('counters');
        $changed = Db::attempt(static fn(): int => Db::execute(
            "INSERT INTO {$table} (name, state) VALUES (%s, LAST_INSERT_ID(%d))
             ON DUPLICATE KEY UPDATE state = LAST_INSERT_ID(IF(state >> %d <= %d, %d, state + %d))",
            digest($name),
            $fresh,
            self::COUNT_BITS,
            $now,
            $fresh,
            $amount,
        ));
        $state = $changed === null ? 0 : (int) Db::connection()->insert_id;

        return $state === 0 ? null : [$state & ((1 << self::COUNT_BITS) - 1), ($state >> self::COUNT_BITS) * 100];
    }

    public static function prune(): void
    {
        Db::prune('counters', 'state >> %d < %d', self::COUNT_BITS, time() * 10);
    }
}
