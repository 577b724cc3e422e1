<?php

declare(strict_types=1);

namespace Keyward\Core;

use wpdb;

/**
 * `$wpdb`, except that a failed query throws instead of looking like an empty result.
 *
 * SQL takes `$wpdb->prepare()` placeholders. Table and column names come from our code, never from input.
 *
 * @internal
 */
final class Db
{
    private const PRUNE_BATCH = 1000;
    private const PRUNE_SECONDS = 10;

    public static function connection(): wpdb
    {
        /** @var wpdb */
        return $GLOBALS['wpdb'];
    }

    /** The current site's table for a short name such as "credentials". */
    public static function table(string $name): string
    {
        return self::connection()->prefix . 'keyward_' . $name;
    }

    /**
     * @return int The number of rows changed.
     * @throws StorageFailure
     */
    public static function execute(string $sql, int|string ...$values): int
    {
        $wpdb = self::connection();
        $was_quiet = $wpdb->suppress_errors();
        $result = $wpdb->query($values === [] ? $sql : (string) $wpdb->prepare($sql, $values));
        $wpdb->suppress_errors($was_quiet);

        return $result === false ? throw new StorageFailure($wpdb->last_error) : (int) $result;
    }

    /**
     * @return list<array<string, string|null>>
     * @throws StorageFailure
     */
    public static function rows(string $sql, int|string ...$values): array
    {
        self::execute($sql, ...$values);

        /** @var list<array<string, string|null>> */
        return array_map(get_object_vars(...), self::connection()->last_result ?? []);
    }

    /**
     * @return array<string, string|null>|null
     * @throws StorageFailure
     */
    public static function row(string $sql, int|string ...$values): ?array
    {
        return self::rows($sql, ...$values)[0] ?? null;
    }

    /** @throws StorageFailure */
    public static function value(string $sql, int|string ...$values): ?string
    {
        return array_values(self::row($sql, ...$values) ?? [])[0] ?? null;
    }

    /**
     * @param array<string, int|string|null> $row
     * @throws StorageFailure
     */
    public static function insert(string $table, array $row): void
    {
        self::insert_many($table, [$row]);
    }

    /**
     * @param non-empty-list<array<string, int|string|null>> $rows With the same columns in the same order.
     * @param string $on_duplicate The assignments of an ON DUPLICATE KEY UPDATE clause.
     * @throws StorageFailure
     */
    public static function insert_many(string $table, array $rows, string $on_duplicate = ''): int
    {
        return self::execute(sprintf(
            'INSERT INTO %s (`%s`) VALUES (%s)%s',
            self::table($table),
            implode('`, `', array_keys($rows[0])),
            implode('), (', array_map(self::literals(...), $rows)),
            $on_duplicate === '' ? '' : " ON DUPLICATE KEY UPDATE {$on_duplicate}",
        ));
    }

    /**
     * @param array<string, int|string|null> $changes
     * @param non-empty-array<string, int|string|null> $where Columns that must be equal; null means IS NULL.
     * @return int The number of rows changed, which tells the winner of a race.
     * @throws StorageFailure
     */
    public static function update(string $table, array $changes, array $where): int
    {
        return self::execute(sprintf(
            'UPDATE %s SET %s WHERE %s',
            self::table($table),
            self::pairs($changes, '=', ', '),
            self::where($where),
        ));
    }

    /**
     * @param non-empty-array<string, int|string|null> $where
     * @throws StorageFailure
     */
    public static function delete(string $table, array $where): int
    {
        return self::execute('DELETE FROM ' . self::table($table) . ' WHERE ' . self::where($where));
    }

    /** Deletes in short batches for a bounded time. What is left, after a failure too, waits for the next run. */
    public static function prune(string $table, string $condition, int|string ...$values): int
    {
        $sql = 'DELETE FROM ' . self::table($table) . " WHERE {$condition} LIMIT " . self::PRUNE_BATCH;
        $deadline = time() + self::PRUNE_SECONDS;
        $total = 0;
        do {
            $deleted = (int) self::attempt(static fn(): int => self::execute($sql, ...$values));
            $total += $deleted;
        } while ($deleted === self::PRUNE_BATCH && time() < $deadline);

        return $total;
    }

    /**
     * Runs work whose failure must not fail the request.
     *
     * @template T
     * @param callable(): T $work
     * @return T|null
     */
    public static function attempt(callable $work): mixed
    {
        try {
            return $work();
        } catch (StorageFailure) {
            return null;
        }
    }

    /** @param array<string, int|string|null> $where */
    public static function where(array $where): string
    {
        return self::pairs($where, '<=>', ' AND ');
    }

    /**
     * Escaped values with commas between, as for IN (...).
     *
     * @param array<int|string|null> $values
     */
    public static function literals(array $values): string
    {
        return implode(', ', array_map(self::literal(...), $values));
    }

    private static function literal(int|string|null $value): string
    {
        return is_string($value) ? "'" . self::connection()->_real_escape($value) . "'" : (string) ($value ?? 'NULL');
    }

    /** @param array<string, int|string|null> $columns */
    private static function pairs(array $columns, string $operator, string $glue): string
    {
        $pairs = [];
        foreach ($columns as $column => $value) {
            $pairs[] = "`{$column}` {$operator} " . self::literal($value);
        }
        return implode($glue, $pairs);
    }
}
