<?php

declare(strict_types=1);

namespace Keyward\Migration;

use Keyward\Core\Operation;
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
            return Operation::invalid('source', sprintf($message, mb_substr($name, 0, 60), implode(', ', array_keys($all))));
        }
        return $all[$name]($options);
    }

    /** @return array<string, Source> Those that need no option and have something to migrate. */
    public static function found(): array
    {
        $found = [];
        foreach (self::all() as $name => $open) {
            $source = $open([]);
            if ($source instanceof Source && $source->count() > 0) {
                $found[$name] = $source;
            }
        }
        return $found;
    }

    /** @return array<string, callable(array<array-key, mixed>): (Source|WP_Error)> */
    private static function all(): array
    {
        /**
         * Adds migration sources. One that opens with no options is found automatically.
         *
         * @param array $sources Name => a function that takes the options and returns a Source or a WP_Error.
         * @var array<string, callable(array<array-key, mixed>): (Source|WP_Error)>
         */
        return apply_filters('keyward_migration_sources', [
        ]);
    }
}
