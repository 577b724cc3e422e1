<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * The plugin's folders: the core's, and the shared code and modules that are present.
 *
 * A folder takes part through files of known names: hooks.php, tables.php, settings.php and problems.php.
 *
 * @internal
 */
final class Folders
{
    /** Each imports only those before it. */
    public const CORE = [
        'Core',
        'Credentials',
        'Limits',
        'Scopes',
        'Auth',
        'Effects',
        'Cli',
        'Admin',
        'Keys',
        'Operations',
    ];

    /** @return array<string, string> The folders outside the core: name => the folder that holds it. */
    public static function optional(): array
    {
        /** @var array<string, string> */
        return constant('Keyward\FOLDERS');
    }

    /**
     * Runs each hooks.php. It adds the hooks that WordPress may fire in any request, and returns a listener by name for
     * each of those that go through hook(). Neither loads a class, so a feature costs little until it is needed.
     */
    public static function start(): void
    {
        $files = [dirname(__DIR__) . '/hooks.php', ...self::files('hooks.php', self::optional())];
        define('Keyward\LISTENERS', array_map(static fn(string $_file): mixed => require $_file, $files));
    }

    /**
     * Adds the folders' listeners to a hook that is about to fire. They come before 10, in the order of the folders.
     *
     * @return string Its name.
     */
    public static function hook(string $name): string
    {
        /** @var list<array<string, callable>> $listeners */
        $listeners = defined('Keyward\LISTENERS') ? constant('Keyward\LISTENERS') : [];
        foreach (array_column($listeners, $name) as $listener) {
            // WordPress keeps one of a callback that is added twice.
            add_filter($name, $listener, 9, 4);
        }
        return $name;
    }

    public static function join_current_hook(mixed $value = null): mixed
    {
        self::hook(current_filter());
        return $value;
    }

    /** @return array<string, mixed> What the files of this name return, merged. */
    public static function declared(string $file): array
    {
        $all = [];
        foreach (self::files($file, array_fill_keys(self::CORE, dirname(__DIR__)) + self::optional()) as $path) {
            /** @var array<string, mixed> $declared */
            $declared = require $path;
            $all += $declared;
        }
        return $all;
    }

    /**
     * @param array<string, string> $folders
     * @return list<string> The paths of their files of this name.
     */
    private static function files(string $file, array $folders): array
    {
        $paths = [];
        foreach ($folders as $name => $parent) {
            $paths[] = realpath("{$parent}/{$name}/{$file}");
        }
        return array_values(array_filter($paths));
    }
}
