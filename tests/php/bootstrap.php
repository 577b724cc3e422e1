<?php

declare(strict_types=1);

use Keyward\Tests\Support\Site;

require __DIR__ . '/Support/autoload.php';

if (Site::default() === null) {
    fwrite(STDERR, "These tests need a site. Run them with: tests/run php\n");
    exit(1);
}

// PHPUnit loads this file inside a function, and WordPress expects these to be global.
global $table_prefix, $wp_version, $wp_db_version, $wpdb, $wp, $wp_query, $wp_the_query, $wp_rewrite;

require __DIR__ . '/Support/site/request.php';
require Site::default()->root . '/wp-load.php';
