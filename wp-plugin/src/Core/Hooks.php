<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * Wires the folders to WordPress, so that a feature costs little until it is needed.
 *
 * A hooks.php adds its callbacks as any plugin does. For a hook that is fired through ready(), it returns the callback
 * under the hook's name instead.
 *
 * @internal
 */
final class Hooks
{
    public static function start(): void
    {
        $files = [dirname(__DIR__) . '/hooks.php', ...Folders::files('hooks.php', core: [])];
        define('Keyward\LISTENERS', array_map(static fn(string $_file): mixed => require $_file, $files));

        // Other people's code fires these.
        foreach (['cli_init', 'keyward_maintenance', 'site_status_tests'] as $name) {
            add_filter($name, [self::class, 'ready_current'], PHP_INT_MIN);
        }
    }

    /**
     * Adds the folders' listeners to a hook that is about to fire. They come before 10, in the order of the folders.
     *
     * @return string Its name.
     */
    public static function ready(string $name): string
    {
        /** @var list<array<string, callable>> $listeners */
        $listeners = defined('Keyward\LISTENERS') ? constant('Keyward\LISTENERS') : [];
        foreach (array_column($listeners, $name) as $listener) {
            // WordPress keeps one of a callback that is added twice.
            add_filter($name, $listener, 9, 4);
        }
        return $name;
    }

    public static function ready_current(mixed $value = null): mixed
    {
        self::ready(current_filter());
        return $value;
    }
}
