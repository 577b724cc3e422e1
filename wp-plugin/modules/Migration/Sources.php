<?php

declare(strict_types=1);

namespace Keyward\Migration;

use Keyward\Core\Hooks;
use Keyward\Core\Operation;
use Keyward\Migration\Sources\CptRestApi;
use Keyward\Migration\Sources\File;
use Keyward\Migration\Sources\ModuleSource;
use Keyward\Migration\Sources\Option;
use Keyward\Migration\Sources\UserMeta;
use WP_Error;

/**
 * The migration sources, by name.
 *
 * @internal
 */
final class Sources
{
    /** @param array<array-key, mixed> $options */
    public static function open(string $name, array $options): Source|WP_Error
    {
        $all = self::all();
        if (!array_key_exists($name, $all)) {
            /* translators: 1: what was typed, 2: a list of names. */
            $message = __('There is no source "%1$s". The sources are: %2$s.', 'keyward');
            return Operation::invalid('source', sprintf(
                $message,
                mb_substr($name, 0, 60),
                implode(', ', array_keys($all)),
            ));
        }
        return $all[$name]($options);
    }

    /** @return array<string, Source> Those that need no option and have something to migrate. */
    public static function found(): array
    {
        $found = [];
        foreach (self::all() as $name => $open) {
            $source = $open([]);
            if ($source instanceof Source && self::has_rows($source)) {
                $found[$name] = $source;
            }
        }
        return $found;
    }

    /** One that cannot be read must not take the admin's pages with it. */
    private static function has_rows(Source $source): bool
    {
        try {
            return $source->count() > 0;
        } catch (Unreadable) {
            return false;
        }
    }

    /** @return array<string, callable(array<array-key, mixed>): (Source|WP_Error)> */
    private static function all(): array
    {
        /**
         * Adds the sources of other modules: name => the arguments of ModuleSource.
         *
         * @internal
         * @var array<string, array{title: string, count: \Closure(): int, plaintext: \Closure(): int, migrate: \Closure(bool, \Closure(int, int): void): array{migrated: int, skipped: int, failed: array<array-key, string>, warnings: list<string>}}> $offered
         */
        $offered = apply_filters(Hooks::ready('keyward_module_sources'), []);

        /**
         * Adds migration sources. One that opens with no options is found automatically.
         *
         * @param array $sources Name => a function that takes the options and returns a Source or a WP_Error.
         * @var array<string, callable(array<array-key, mixed>): (Source|WP_Error)>
         */
        return apply_filters('keyward_migration_sources', [
            'cpt-rest-api' => CptRestApi::open(...),
            'user-meta' => UserMeta::open(...),
            'option' => Option::open(...),
            'file' => File::open(...),
            ...array_map(static fn(array $parts): callable => (new ModuleSource(...$parts))->open(...), $offered),
        ]);
    }
}
