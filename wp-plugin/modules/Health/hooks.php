<?php

declare(strict_types=1);

namespace Keyward\Health;

defined('ABSPATH') || exit();

// Before the features' checks, which all depend on what these find.
add_filter('site_status_tests', [HealthTests::class, 'add'], 8);

if (array_key_exists('HTTP_X_KEYWARD_PROBE', $_SERVER)) {
    add_action('init', [Probe::class, 'answer'], 10, 0);
}

if (is_admin()) {
    add_action('admin_post_keyward_create_tables', [StorageChecks::class, 'create_tables'], 10, 0);
}

return [
    'cli_init' => [StatusCommand::class, 'register'],
];
