<?php

declare(strict_types=1);

// Arguments: the permalink structure.

require __DIR__ . '/request.php';
require __DIR__ . '/../autoload.php';

define('WP_INSTALLING', true);
define('WP_SITEURL', file_get_contents(getenv('PHPRC') . '/url'));
require getenv('KEYWARD_SITE_ROOT') . '/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

add_filter('pre_wp_mail', '__return_true');
add_filter('pre_http_request', static fn() => new WP_Error('installing', 'No server is running yet.'));
wp_install('Keyward', 'admin', 'admin@example.org', true, '', Keyward\Tests\Support\Site::PASSWORD);

update_option('permalink_structure', $argv[1]);
update_option('show_avatars', '0');
delete_option('rewrite_rules');
