<?php

declare(strict_types=1);

namespace Keyward\Keys;

use WP_User;

/**
 * Finds users by what people type, through indexed columns only.
 *
 * @internal
 */
final class Users
{
    /** By login, e-mail address or id, in that order. */
    public static function find(string $name): ?WP_User
    {
        $user = get_user_by('login', $name) ?: get_user_by('email', $name);

        return $user ?: (ctype_digit($name) ? get_userdata((int) $name) : null) ?: null;
    }
}
