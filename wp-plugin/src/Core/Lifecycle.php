<?php

declare(strict_types=1);

namespace Keyward\Core;

use WP_Site;

/**
 * Follows the plugin, sites and users as they come and go.
 *
 * @internal
 */
final class Lifecycle
{
    public static function activate(): void
    {
        Schema::install();
        self::schedule();
    }

    public static function schedule(): void
    {
        if (wp_next_scheduled('keyward_maintenance') === false) {
            wp_schedule_event(time() + HOUR_IN_SECONDS, 'hourly', 'keyward_maintenance');
        }
    }

    /** Stops our scheduled work. Deactivating deletes no data. */
    public static function deactivate(bool $network_wide = false): void
    {
        if (!$network_wide) {
            self::unschedule();
            return;
        }
        self::on_every_site(self::unschedule(...));
    }

    /** @param callable(): void $work */
    public static function on_every_site(callable $work): void
    {
        if (!is_multisite()) {
            $work();
            return;
        }
        /** @var list<int> $site_ids */
        $site_ids = get_sites(['fields' => 'ids', 'number' => 0]);
        foreach ($site_ids as $site_id) {
            switch_to_blog($site_id);
            $work();
            restore_current_blog();
        }
    }

    /** Does the work that follows a response. */
    public static function after_response(callable $work): void
    {
        // A handler may have left another site of the network selected.
        while (is_multisite() && ms_is_switched()) {
            restore_current_blog();
        }
        // If the database has gone, WordPress prints an error page, which must not be appended to the response.
        ob_start(static fn(): string => '');
        try {
            $work();
        } finally {
            ob_end_clean();
        }
    }

    /** Removes every scheduled event of ours from the current site. */
    public static function unschedule(): void
    {
        /** @var array<int, array<string, mixed>> $schedule */
        $schedule = _get_cron_array();
        foreach (array_keys(array_merge(...array_values($schedule))) as $hook) {
            if (str_starts_with($hook, 'keyward_')) {
                wp_unschedule_hook($hook);
            }
        }
    }

    public static function add_site(WP_Site $site): void
    {
        switch_to_blog((int) $site->blog_id);
        self::activate();
        restore_current_blog();
    }

    /**
     * Core has switched to the site that it is deleting.
     *
     * @param array<string> $tables
     * @return array<string>
     */
    public static function tables_to_drop(array $tables): array
    {
        return [...$tables, ...array_map(Db::table(...), array_keys(Schema::tables()))];
    }
}
