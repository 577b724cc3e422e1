<?php

declare(strict_types=1);

defined('ABSPATH') || exit();

/**
 * The folders of `shared/`, and those of `modules/` that are present, by the name of their namespace.
 *
 * @internal
 */
define(
    'Keyward\FOLDERS',
    (static function (): array {
        $modules = __DIR__ . '/modules';
        // Not a file manager's "OAuth copy" or "OAuth.bak".
        $names = preg_grep('/^[A-Z][A-Za-z]+\z/', realpath($modules) === false ? [] : (scandir($modules) ?: [])) ?: [];

        return array_fill_keys(['Delivery', 'Tokens'], __DIR__ . '/shared') + array_fill_keys($names, $modules);
    })(),
);

// First, or each of a request's classes would pass through every other plugin's loader.
spl_autoload_register(
    static function (string $class): void {
        if (!str_starts_with($class, 'Keyward\\')) {
            return;
        }
        $path = strtr(substr($class, strlen('Keyward\\')), '\\', '/');
        /** @var array<string, string> $folders */
        $folders = constant('Keyward\FOLDERS');
        $file = ($folders[(string) strstr($path, '/', true)] ?? __DIR__ . '/src') . "/{$path}.php";
        // Unlike is_file(), realpath() answers from PHP's cache.
        if (realpath($file) !== false) {
            require $file;
        }
    },
    prepend: true,
);
