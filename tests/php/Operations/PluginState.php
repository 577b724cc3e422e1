<?php

namespace Keyward\Tests\Operations;

use Keyward\Tests\Support\Site;

/** Drives WordPress's own plugin functions, each in a fresh process, and looks at what is left. */
final class PluginState
{
    public static function call(Site $site, string $function, mixed ...$arguments): void
    {
        $site->php('require_once ABSPATH . "wp-admin/includes/plugin.php"; $function("keyward/keyward.php", ...$arguments);', [
            'function' => $function,
            'arguments' => $arguments,
        ]);
    }

    /** The names of our tables, options, meta and scheduled events on one site. */
    public static function traces(Site $site, int $site_id = 1): array
    {
        return $site->php(
            <<<'PHP'
                if (is_multisite()) {
                    switch_to_blog($site_id);
                }
                return [
                    'tables' => $wpdb->get_col("SHOW TABLES LIKE '{$wpdb->prefix}keyward%'"),
                    'options' => $wpdb->get_col("SELECT option_name FROM {$wpdb->options} WHERE option_name LIKE '%keyward%' ORDER BY 1"),
                    'meta' => $wpdb->get_col("SELECT meta_key FROM {$wpdb->usermeta} WHERE meta_key LIKE '%keyward%'
                    UNION SELECT meta_key FROM {$wpdb->postmeta} WHERE meta_key LIKE '%keyward%'"),
                    'cron' => array_values(preg_grep('/keyward/', array_keys(array_merge(...array_values(_get_cron_array()))))),
                ];
                PHP,
            ['site_id' => $site_id],
        );
    }
}
