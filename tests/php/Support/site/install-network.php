<?php

declare(strict_types=1);

require __DIR__ . '/request.php';

define('WP_INSTALLING_NETWORK', true);
require getenv('KEYWARD_SITE_ROOT') . '/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

foreach ($wpdb->tables('ms_global') as $table => $name) {
    $wpdb->$table = $name;
}
install_network();
populate_network(1, $_SERVER['HTTP_HOST'], 'admin@example.org', 'Keyward', $_SERVER['REQUEST_URI']);
