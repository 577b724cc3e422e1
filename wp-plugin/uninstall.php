<?php

declare(strict_types=1);

defined('WP_UNINSTALL_PLUGIN') || exit();

require_once __DIR__ . '/autoload.php';

(new Keyward\Operations\Uninstaller())->run();
