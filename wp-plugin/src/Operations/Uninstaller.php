<?php

declare(strict_types=1);

namespace Keyward\Operations;

use Keyward\Core\Db;
use Keyward\Core\Lifecycle;
use Keyward\Core\Schema;
use Keyward\Core\Settings;
use Keyward\Core\StorageFailure;

/**
 * Deletes the data of each site whose administrator chose that. It needs neither the main file nor the extension.
 *
 * @internal
 */
final class Uninstaller
{
    private bool $some_site_keeps_data = false;

    public function run(): void
    {
        Lifecycle::on_every_site($this->leave_site(...));

        // The sites of a network share their users.
        if (!$this->some_site_keeps_data) {
            Db::attempt(static fn(): int => self::delete_meta('user', Db::connection()->usermeta, 'keyward_'));
        }
    }

    private function leave_site(): void
    {
        Lifecycle::unschedule();
        if (!Settings::enabled('delete_data_on_uninstall')) {
            $this->some_site_keeps_data = $this->some_site_keeps_data || get_option(Settings::OPTION) !== false;
            return;
        }
        try {
            self::delete_site_data();
        } catch (StorageFailure) {
            // The choice is deleted last, so uninstalling again finishes the job.
            $this->some_site_keeps_data = true;
        }
    }

    /** @throws StorageFailure */
    private static function delete_site_data(): void
    {
        $wpdb = Db::connection();
        // By name: a pattern could match another WordPress in the same database.
        Db::execute('DROP TABLE IF EXISTS ' . implode(', ', array_map(Db::table(...), array_keys(Schema::tables()))));
        self::delete_meta('user', $wpdb->usermeta, Db::table(''));
        self::delete_meta('post', $wpdb->postmeta, '_keyward_');

        foreach (['_transient_keyward_', '_transient_timeout_keyward_', 'keyward_'] as $prefix) {
            foreach (array_diff(self::names($wpdb->options, 'option_name', $prefix), [Settings::OPTION]) as $option) {
                delete_option($option);
            }
        }
        delete_option(Settings::OPTION);
    }

    /** @throws StorageFailure */
    private static function delete_meta(string $type, string $table, string $prefix): int
    {
        $keys = self::names($table, 'meta_key', $prefix);
        foreach ($keys as $key) {
            delete_metadata($type, 0, $key, '', true);
        }
        return count($keys);
    }

    /**
     * @return list<string>
     * @throws StorageFailure
     */
    private static function names(string $table, string $column, string $prefix): array
    {
        $pattern = Db::connection()->esc_like($prefix) . '%';
        $rows = Db::rows("SELECT DISTINCT {$column} AS name FROM {$table} WHERE {$column} LIKE %s", $pattern);

        return array_map(static fn(array $row): string => $row['name'] ?? '', $rows);
    }
}
