<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\View;
use Keyward\Core\Db;
use Keyward\Keys\Authority;
use Keyward\Keys\CheckedKeys;
use WP_User;

/**
 * The section of a user's profile that leads to their keys.
 *
 * @internal
 */
final class Profile
{
    public static function show(WP_User $user): void
    {
        // Keys belong to a site, and these two dashboards to none.
        if (!Authority::oversees($user->ID) || is_network_admin() || is_user_admin()) {
            return;
        }
        $active = Db::attempt(CheckedKeys::query(['user_id' => $user->ID, 'status' => 'active'])->count(...));
        if ($active !== null) {
            $url = KeysScreen::link(Authority::manages_site() ? ['user_id' => $user->ID] : []);
            View::render(__DIR__ . '/templates/profile.php', ['active' => $active, 'url' => $url]);
        }
    }
}
