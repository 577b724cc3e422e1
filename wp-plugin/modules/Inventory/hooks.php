<?php

declare(strict_types=1);

namespace Keyward\Inventory;

use Keyward\Inventory\Screens\CredentialPage;
use Keyward\Inventory\Screens\OverviewScreen;
use Keyward\Inventory\Screens\UserDeletion;
use Keyward\Inventory\Usage\UsedScopes;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';

add_action('keyward_event', [UsedScopes::class, 'follow_rotation'], 10, 2);

if (is_admin()) {
    // After the key list, which has the menu's own address.
    add_action('admin_menu', [OverviewScreen::class, 'register'], 11, 0);
    add_filter(
        'keyward_credential_url',
        static fn(mixed $_none, string $id): string => CredentialPage::url($id),
        10,
        2,
    );
    add_filter('keyward_keys_page', [CredentialPage::class, 'if_asked']);
    add_action('delete_user_form', [UserDeletion::class, 'show'], 10, 2);
}

return [
    'keyward_calls' => [UsedScopes::class, 'record'],
    'keyward_maintenance' => [Attention::class, 'search_ahead'],
    'keyward_register_routes' => [Routes::class, 'register'],
    'cli_init' => [Commands::class, 'register'],
];
