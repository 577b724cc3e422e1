<?php

declare(strict_types=1);

namespace Keyward;

use Keyward\Admin\ExtensionNotice;
use Keyward\Admin\Screen;
use Keyward\Auth\EarlyRefusal;
use Keyward\Auth\Http\Headers;
use Keyward\Auth\Http\Presented;
use Keyward\Auth\OrphanedTerms;
use Keyward\Auth\Request;
use Keyward\Cli\RootCommand;
use Keyward\Core\Claims;
use Keyward\Core\Flags;
use Keyward\Core\Lifecycle;
use Keyward\Core\Schema;
use Keyward\Credentials\CredentialStore;
use Keyward\Effects\Guard;
use Keyward\Keys\BorrowedKeys;
use Keyward\Keys\KeyCommand;
use Keyward\Keys\Keys;
use Keyward\Keys\Rest\Registrar;
use Keyward\Keys\Screens\KeysScreen;
use Keyward\Keys\Screens\Profile;
use Keyward\Keys\Screens\UserPicker;
use Keyward\Limits\DatabaseStore;
use Keyward\Operations\Deactivation;
use Keyward\Operations\PluginRow;
use Keyward\Operations\Settings\SettingsForm;
use Keyward\Operations\Settings\SettingsScreen;
use WP_CLI;

defined('ABSPATH') || exit();

require __DIR__ . '/Keys/functions.php';

register_activation_hook(PLUGIN_FILE, [Lifecycle::class, 'activate']);
register_deactivation_hook(PLUGIN_FILE, [Lifecycle::class, 'deactivate']);
// First, so that an updated plugin has its tables before anything asks for them.
add_action('plugins_loaded', [Schema::class, 'ensure'], PHP_INT_MIN, 0);
// After core has made the new site's own tables, at 10.
add_action('wp_initialize_site', [Lifecycle::class, 'add_site'], 20);
add_filter('wpmu_drop_tables', [Lifecycle::class, 'tables_to_drop']);
if (is_admin() || wp_doing_cron()) {
    // Activation schedules it for one site only, and the event can get lost.
    add_action('init', [Lifecycle::class, 'schedule'], 10, 0);
}

// Before 10, where other plugins refuse anonymous requests or look for a user.
add_filter(
    'rest_authentication_errors',
    static fn(mixed $result): mixed => Request::current()->authenticator->authenticate($result),
    5,
);
add_filter('rest_allowed_cors_headers', [Headers::class, 'allow_in_cors']);
add_filter('rest_exposed_cors_headers', [Headers::class, 'expose_in_cors']);
add_action('rest_api_init', [Registrar::class, 'offer'], 10, 0);
if (Flags::get(Flags::RESTRICTED_ISSUERS) !== '') {
    add_action('plugins_loaded', [OrphanedTerms::class, 'watch'], PHP_INT_MIN, 0);
}
if (isset($_SERVER['PHP_AUTH_PW'])) {
    Presented::hide_key_from_logins();
}
if (
    isset($_SERVER['HTTP_AUTHORIZATION'])
    || isset($_SERVER['REDIRECT_HTTP_AUTHORIZATION'])
    || isset($_SERVER['HTTP_X_API_KEY'])
) {
    // Last, once every plugin has had the chance to add its filters.
    add_action('plugins_loaded', [EarlyRefusal::class, 'attempt'], PHP_INT_MAX, 0);
}

// Before 10, where whatever the user has left is revoked without being announced.
add_action('deleted_user', [Keys::class, 'revoke_all_of'], 9);
add_action('deleted_user', [CredentialStore::class, 'forget_user']);
add_action('granted_super_admin', [BorrowedKeys::class, 'revoke_borrowed_keys']);
add_action('update_option_keyward_settings', [SettingsForm::class, 'announce'], 10, 2);

if (is_admin()) {
    // Before 10, where the features start to add their screens to it.
    add_action('admin_menu', [Screen::class, 'add_menu'], 9, 0);
    add_action('admin_menu', [KeysScreen::class, 'register'], 10, 0);
    add_action('admin_menu', [SettingsScreen::class, 'register'], 16, 0);
    add_action('admin_init', [SettingsForm::class, 'register'], 10, 0);
    add_action('admin_notices', [ExtensionNotice::class, 'on_overview_screens'], 10, 0);
    add_action('network_admin_notices', [ExtensionNotice::class, 'on_overview_screens'], 10, 0);
    add_action('show_user_profile', [Profile::class, 'show']);
    add_action('edit_user_profile', [Profile::class, 'show']);
    add_action('wp_ajax_keyward_users', [UserPicker::class, 'suggest'], 10, 0);
    add_action('load-plugins.php', [Deactivation::class, 'ask'], 10, 0);
    add_filter('plugin_action_links_' . plugin_basename(PLUGIN_FILE), [PluginRow::class, 'add_links']);
}

return [
    'keyward_acting_credential' => static fn(): ?string => Request::current()->verdict()->followed()?->id,
    'keyward_following' => [Guard::class, 'attach'],
    'keyward_maintenance' => static function (): void {
        Claims::prune();
        CredentialStore::prune();
        DatabaseStore::prune();
    },
    'cli_init' => static function (): void {
        RootCommand::register();
        WP_CLI::add_command('keyward key', KeyCommand::class);
        register_deactivation_hook(PLUGIN_FILE, [Deactivation::class, 'tell_command']);
    },
];
