<?php

declare(strict_types=1);

namespace Keyward\Core;

use function Keyward\Internal\digest;

/**
 * Names that one caller at a time can hold, for a while: used forms, seen deliveries, running jobs.
 *
 * @internal
 */
final class Claims
{
    /**
     * Of any number of simultaneous callers exactly one gets true.
     *
     * @throws StorageFailure
     */
    public static function take(string $name, int $seconds): bool
    {
        $now = time();
        $row = ['name' => digest($name), 'expires_at' => $now + $seconds];
        $if_lapsed = "expires_at = IF(expires_at <= {$now}, {$row['expires_at']}, expires_at)";

        return Db::insert_many('claims', [$row], $if_lapsed) > 0;
    }

    /** @throws StorageFailure */
    public static function extend(string $name, int $seconds): void
    {
        Db::update('claims', ['expires_at' => time() + $seconds], ['name' => digest($name)]);
    }

    /** @throws StorageFailure */
    public static function release(string $name): void
    {
        Db::delete('claims', ['name' => digest($name)]);
    }

    public static function prune(): void
    {
        Db::prune('claims', 'expires_at < %d', time());
    }
}
