<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

use mysqli;
use RuntimeException;

/** The tables and rows of a small database, to go back to. */
final class Snapshot
{
    /** @var array<string, array{definition: string, rows: string}> */
    private array $tables = [];

    public function __construct(mysqli $db)
    {
        $quote = static fn(?string $value) => $value === null ? 'NULL' : "'{$db->real_escape_string($value)}'";
        foreach (self::definitions($db) as $table => $definition) {
            $rows = array_map(
                static fn(array $row) => '(' . implode(',', array_map($quote, $row)) . ')',
                self::query($db, "SELECT * FROM `{$table}`"),
            );
            $this->tables[$table] = ['definition' => $definition, 'rows' => implode(',', $rows)];
        }
    }

    public function restore(mysqli $db): void
    {
        self::query($db, "SET sql_mode = '', lock_wait_timeout = 30");
        $current = self::definitions($db);
        foreach ($current as $table => $definition) {
            if ($definition !== ($this->tables[$table]['definition'] ?? null)) {
                self::query($db, "DROP TABLE `{$table}`");
                unset($current[$table]);
            }
        }
        foreach ($this->tables as $table => ['definition' => $definition, 'rows' => $rows]) {
            self::query($db, array_key_exists($table, $current) ? "DELETE FROM `{$table}`" : $definition);
            if ($rows !== '') {
                self::query($db, "INSERT INTO `{$table}` VALUES {$rows}");
            }
        }
    }

    /** @return array<string, string> */
    private static function definitions(mysqli $db): array
    {
        $definitions = [];
        foreach (self::query($db, 'SHOW TABLES') as [$table]) {
            $definition = self::query($db, "SHOW CREATE TABLE `{$table}`")[0][1];
            $definitions[$table] = preg_replace('/ AUTO_INCREMENT=\d+/', '', $definition);
        }
        return $definitions;
    }

    /** WordPress turns mysqli's exceptions off for the whole process. */
    private static function query(mysqli $db, string $sql): array
    {
        $result = $db->query($sql) ?: throw new RuntimeException($db->error);
        return $result === true ? [] : $result->fetch_all();
    }
}
