<?php

declare(strict_types=1);

namespace Keyward\Admin;

/**
 * The request's parameters without WordPress's slashes. One of the wrong shape reads as empty.
 *
 * @internal
 */
final class Input
{
    public static function query(string $name): string
    {
        return self::text($_GET[$name] ?? null);
    }

    /** @return list<string> */
    public static function query_list(string $name): array
    {
        return self::texts($_GET[$name] ?? null);
    }

    public static function posted(string $name): string
    {
        return self::text($_POST[$name] ?? null);
    }

    /** @return list<string> */
    public static function posted_list(string $name): array
    {
        return self::texts($_POST[$name] ?? null);
    }

    private static function text(mixed $value): string
    {
        return is_string($value) ? stripslashes($value) : '';
    }

    /** @return list<string> */
    private static function texts(mixed $values): array
    {
        return array_values(array_map(self::text(...), array_filter((array) $values, is_string(...))));
    }
}
