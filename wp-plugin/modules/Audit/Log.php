<?php

declare(strict_types=1);

namespace Keyward\Audit;

use Generator;
use Keyward\Core\Db;
use Keyward\Core\StorageFailure;

/**
 * The log's table. Entries come newest first.
 *
 * @internal
 */
final class Log
{
    public const TABLE = 'log';

    private const BATCH = 2000;
    private const WRITE_ATTEMPTS = 3;

    /** A row whose bucket exists adds to that row's count, which keeps only what all of its refusals share. */
    private const COUNT_IN_BUCKET = "hits = hits + VALUES(hits),
        client_id = IF(client_id = VALUES(client_id), client_id, ''),
        address = IF(address = VALUES(address), address, ''),
        method = IF(method = VALUES(method), method, ''),
        route = IF(route = VALUES(route), route, '')";

    /**
     * @param list<array<string, int|string|null>> $rows
     * @throws StorageFailure
     */
    public static function add(array $rows, int $attempts = self::WRITE_ATTEMPTS): int
    {
        // The database takes longer over the clause even where it cannot apply.
        $clause = array_filter(array_column($rows, 'bucket')) === [] ? '' : self::COUNT_IN_BUCKET;
        try {
            return $rows === [] ? 0 : Db::insert_many(self::TABLE, $rows, $clause);
        } catch (StorageFailure $failure) {
            // Simultaneous counts can deadlock. The loser's statement is undone whole, so it can be sent again.
            return $attempts > 1 && stripos($failure->getMessage(), 'deadlock') !== false
                ? self::add($rows, $attempts - 1)
                : throw $failure;
        }
    }

    /**
     * @return list<LogEntry>
     * @throws StorageFailure
     */
    public static function latest(Filter $filter, int $limit, int $offset = 0): array
    {
        return self::select($filter->condition(), $limit, $offset);
    }

    /**
     * Every match, a batch at a time. Entries that are added or pruned meanwhile shift nothing.
     *
     * @return Generator<int, list<LogEntry>>
     * @throws StorageFailure
     */
    public static function batches(Filter $filter): Generator
    {
        $older = '';
        do {
            $entries = self::select($filter->condition() . $older, self::BATCH, 0);
            yield $entries;

            $last = $entries[self::BATCH - 1] ?? null;
            if ($last !== null) {
                $older = " AND created_at <= {$last->created_at} AND (created_at < {$last->created_at} OR seq < {$last->id})";
            }
        } while ($last !== null);
    }

    /**
     * Stops counting at `$limit`, so that the cost does not grow with the log.
     *
     * @throws StorageFailure
     */
    public static function count(Filter $filter, int $limit = PHP_INT_MAX): int
    {
        $table = Db::table(self::TABLE);

        return (int) Db::value(
            "SELECT COUNT(*) FROM (SELECT 1 FROM {$table} WHERE {$filter->condition()} LIMIT {$limit}) AS matches",
        );
    }

    /**
     * @return array{accepted: int, refused: int} Calls, with those that were only counted.
     * @throws StorageFailure
     */
    public static function totals(Filter $filter): array
    {
        $table = Db::table(self::TABLE);
        $row = Db::row("SELECT SUM(IF(outcome = 'accepted', hits, 0)) AS accepted,
            SUM(IF(outcome = 'refused', hits, 0)) AS refused FROM {$table} WHERE {$filter->condition()}");

        return ['accepted' => (int) ($row['accepted'] ?? 0), 'refused' => (int) ($row['refused'] ?? 0)];
    }

    /**
     * @return list<string> The reasons and events that occur.
     * @throws StorageFailure
     */
    public static function names(): array
    {
        $rows = Db::rows('SELECT DISTINCT name FROM ' . Db::table(self::TABLE) . " WHERE name > '' ORDER BY name");

        return array_map(static fn(array $row): string => $row['name'] ?? '', $rows);
    }

    /**
     * @return list<LogEntry>
     * @throws StorageFailure
     */
    private static function select(string $condition, int $limit, int $offset): array
    {
        $table = Db::table(self::TABLE);
        $sql = "SELECT * FROM {$table} WHERE {$condition} ORDER BY created_at DESC, seq DESC LIMIT {$offset}, {$limit}";

        return array_map(static fn(array $row): LogEntry => new LogEntry($row), Db::rows($sql));
    }
}
