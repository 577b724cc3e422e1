<?php

declare(strict_types=1);

namespace Keyward\Copies;

use WP_CLI;

defined('ABSPATH') || exit();

if (is_admin()) {
    add_action('admin_notices', [Notice::class, 'show'], 10, 0);
    add_action('admin_post_keyward_site_identity', [Notice::class, 'answer'], 10, 0);
}

return [
    'site_status_tests' => [Notice::class, 'add_site_health'],
    'cli_init' => static fn(): mixed => WP_CLI::add_command('keyward site', SiteCommand::class),
];
