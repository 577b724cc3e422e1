<?php

declare(strict_types=1);

// Arguments: a file of code, a file of variables for it, and a file for what it returns.

require __DIR__ . '/request.php';
require __DIR__ . '/../autoload.php';
require getenv('KEYWARD_SITE_ROOT') . '/wp-load.php';

file_put_contents(
    $argv[3],
    serialize(
        (static function () {
            global $wpdb;
            extract(unserialize(file_get_contents($GLOBALS['argv'][2])));
            return require $GLOBALS['argv'][1];
        })(),
    ),
);
