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
     * @param list<string> $core Those of the core's folders in which to look.
     * @return list<string> The paths of the files of this name.
     */
    public static function files(string $file, array $core = self::CORE): array
    {
        $paths = [];
        foreach ([...array_fill_keys($core, dirname(__DIR__)), ...self::optional()] as $name => $parent) {
            $paths[] = realpath("{$parent}/{$name}/{$file}");
        }
        return array_values(array_filter($paths, is_string(...)));
    }

    /** @return array<string, mixed> What the files of this name return, merged. */
    public static function declared(string $file): array
    {
        $all = [];
        foreach (self::files($file) as $path) {
            /** @var array<string, mixed> $declared */
            $declared = require $path;
            $all += $declared;
        }
        return $all;
    }
}
