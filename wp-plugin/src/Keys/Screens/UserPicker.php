<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Input;
use Keyward\Admin\Screen;
use Keyward\Keys\Authority;
use WP_User;

/**
 * Suggests users as a name is typed, since a site may have too many to list.
 *
 * @internal
 */
final class UserPicker
{
    private const ACTION = 'keyward_users';
    private const SUGGESTIONS = 20;

    public static function url(): string
    {
        $query = ['action' => self::ACTION, '_wpnonce' => wp_create_nonce(self::ACTION)];

        return add_query_arg($query, admin_url('admin-ajax.php'));
    }

    public static function suggest(): void
    {
        check_ajax_referer(self::ACTION);
        Screen::require_capability();
        $suggestions = [];
        /** @var list<WP_User> $users */
        $users = get_users([
            'search' => trim(Input::query('search'), '*') . '*',
            'search_columns' => ['user_login', 'user_email'],
            'number' => self::SUGGESTIONS,
        ]);
        foreach ($users as $user) {
            if (Authority::may_act_as($user->ID)) {
                $suggestions[] = [
                    'login' => $user->user_login,
                    'name' => "{$user->display_name} ({$user->user_email})",
                ];
            }
        }
        wp_send_json($suggestions);
    }
}
