<?php

declare(strict_types=1);

namespace Keyward\Scopes;

use WP_Query;

/**
 * Runs a handler as a visitor who knows no post's password. WordPress's own checks then decide what is public.
 *
 * @internal
 */
final class PublicView
{
    /** @var list<int> The users to go back to; handlers can nest. */
    private static array $users = [];

    public static function enter(): void
    {
        self::$users[] = get_current_user_id();
        wp_set_current_user(0);
        add_action('pre_get_posts', [self::class, 'hide_protected'], PHP_INT_MAX);
    }

    public static function leave(): void
    {
        wp_set_current_user(array_pop(self::$users) ?? 0);
        if (self::$users === []) {
            remove_action('pre_get_posts', [self::class, 'hide_protected'], PHP_INT_MAX);
        }
    }

    public static function hide_protected(WP_Query $query): void
    {
        $query->set('has_password', false);
    }
}
