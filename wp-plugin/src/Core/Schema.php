<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * Creates and upgrades the current site's tables. Each feature declares its own in a tables.php.
 *
 * @internal
 */
final class Schema
{
    /** Raise it with every change to a tables.php; dbDelta then adds the new columns and indexes. */
    public const VERSION = 1;

    private const OPTION = 'keyward_schema_version';

    /** Keeps a database that refuses the tables from being asked again on every page view. */
    private const FAILED = 'keyward_schema_failed';

    public static function ensure(): void
    {
        if ((int) get_option(self::OPTION, 0) < self::VERSION && get_transient(self::FAILED) === false) {
            self::install();
        }
    }

    public static function install(): void
    {
        require_once ABSPATH . 'wp-admin/includes/upgrade.php';

        // Two first requests may both get here; the loser's "already exists" is no fault.
        $wpdb = Db::connection();
        $was_quiet = $wpdb->suppress_errors();
        foreach (self::tables() as $name => $columns) {
            // Older row formats cannot index a whole label.
            dbDelta(
                'CREATE TABLE ' . Db::table($name) . " (\n{$columns}\n) ROW_FORMAT=DYNAMIC "
                    . $wpdb->get_charset_collate(),
            );
        }
        $wpdb->suppress_errors($was_quiet);

        if (self::missing_tables() !== []) {
            set_transient(self::FAILED, '1', MINUTE_IN_SECONDS);
            return;
        }
        add_option(Settings::OPTION, []);
        update_option(self::OPTION, max(self::VERSION, (int) get_option(self::OPTION, 0)), true);
    }

    /** @return list<string> Full names of the tables that cannot be read. */
    public static function missing_tables(): array
    {
        return array_values(array_filter(
            array_map(Db::table(...), array_keys(self::tables())),
            static fn(string $table): bool => (
                Db::attempt(static fn(): array => Db::rows("SELECT 1 FROM {$table} LIMIT 0")) === null
            ),
        ));
    }

    /** @return array<string, string> Short table name => its columns and keys, as dbDelta reads them. */
    public static function tables(): array
    {
        $tables = [];
        $files = glob(dirname(__DIR__) . '/*/tables.php');
        foreach ($files === false ? [] : $files as $file) {
            /** @var array<string, string> $declared */
            $declared = require $file;
            $tables += $declared;
        }
        return $tables;
    }
}
