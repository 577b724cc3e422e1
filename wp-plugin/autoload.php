<?php

declare(strict_types=1);

defined('ABSPATH') || exit();

spl_autoload_register(static function (string $class): void {
    if (!str_starts_with($class, 'Keyward\\')) {
        return;
    }
    $file = __DIR__ . '/src/' . strtr(substr($class, strlen('Keyward\\')), '\\', '/') . '.php';
    // Unlike is_file(), realpath() answers from PHP's cache.
    if (realpath($file) !== false) {
        require $file;
    }
});
