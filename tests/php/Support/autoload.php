<?php

declare(strict_types=1);

// Keyward\Tests\<Feature>\<Name> is tests/php/<Feature>/<Name>.php.
spl_autoload_register(static function (string $class): void {
    $prefix = 'Keyward\\Tests\\';
    $file = dirname(__DIR__) . '/' . strtr(substr($class, strlen($prefix)), '\\', '/') . '.php';
    if (str_starts_with($class, $prefix) && is_file($file)) {
        require $file;
    }
});
