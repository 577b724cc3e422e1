<?php

declare(strict_types=1);

namespace Keyward\Audit;

use Keyward\Audit\Screens\Excerpt;
use Keyward\Audit\Screens\LogScreen;

defined('ABSPATH') || exit();

add_action('keyward_event', [Recorder::class, 'event'], 10, 2);
add_action('keyward_prune_log', [Retention::class, 'prune'], 10, 0);

add_filter('wp_privacy_personal_data_exporters', [Privacy::class, 'add_exporters']);
add_filter('wp_privacy_personal_data_erasers', [Privacy::class, 'add_eraser']);

if (is_admin()) {
    add_action('admin_menu', [LogScreen::class, 'register'], 15, 0);
    add_filter('keyward_log_url', [Excerpt::class, 'url'], 10, 2);
    add_filter('keyward_latest_log', [Excerpt::class, 'of_client'], 10, 2);
    add_action('keyward_credential_activity', [Excerpt::class, 'show']);
    add_action('admin_init', [Privacy::class, 'suggest_policy'], 10, 0);
}

return [
    'keyward_calls' => [Recorder::class, 'calls'],
    'keyward_repeat_note' => [Recorder::class, 'row_for_repeats'],
    'keyward_repeated' => [Recorder::class, 'repeats'],
    'keyward_maintenance' => [Retention::class, 'prune'],
    'cli_init' => [LogCommand::class, 'register'],
];
