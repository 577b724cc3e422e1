<?php

declare(strict_types=1);

namespace Keyward\Apps;

use Keyward\Core\Flags;
use Keyward\Delivery\ActionCommands;
use Keyward\Delivery\Events\Listener;
use WP_CLI;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';

if (Flags::get('apps') !== '') {
    Wiring::attach();
}
if (Flags::get('app_hooks') !== '') {
    Listener::attach();
}

if (is_admin()) {
    add_action('admin_menu', [Screens\AppsScreen::class, 'register'], 14, 0);
}

return [
    // Always, because code that has switched to another site of a network fires that site's events.
    'keyward_event_queues' => static fn(array $queues): array => [
        ...$queues,
        'app_hooks' => [Calls\Notifier::class, 'queue'],
    ],
    // Whatever the flags say, an app token is never without its checks.
    'keyward_apps_token_refusal' => [Gateway\GatewayAccess::class, 'token_refusal'],
    'keyward_apps_route_refusal' => [Gateway\GatewayAccess::class, 'route_refusal'],
    // After a restore the flags may come from an object cache that knows nothing of the backup's apps.
    'keyward_disconnect_receivers' => [Health\Watchdog::class, 'disconnect'],
    'keyward_app_receiver' => [Calls\Caller::class, 'receiver'],
    'keyward_module_sources' => [Import\RuntimeSource::class, 'offer'],
    'cli_init' => static function (): void {
        WP_CLI::add_command('keyward app', AppCommand::class);
        $actions = [
            'activate' => 'Connects an app again, with new tokens.',
            'deactivate' => 'Ends an app\'s tokens and stops calling it.',
            'revoke' => 'Deactivates an app and discards its signing secret too.',
        ];
        ActionCommands::add_actions('app', $actions, Screens\AppActions::perform(...));
    },
];
