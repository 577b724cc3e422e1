<?php

declare(strict_types=1);

namespace Keyward\Webhooks;

use Keyward\Core\Flags;
use Keyward\Delivery\ActionCommands;
use Keyward\Delivery\Events\Listener;
use Keyward\Webhooks\Outgoing\Publisher;
use Keyward\Webhooks\Outgoing\Signer;
use Keyward\Webhooks\Screens\SiteHealthChecks;
use Keyward\Webhooks\Screens\WebhookActions;
use Keyward\Webhooks\Screens\WebhooksScreen;
use WP_CLI;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';

if (Flags::get('webhook_events') !== '') {
    Listener::attach();
}
add_action('keyward_event', [Publisher::class, 'on_security_event'], 10, 2);

if (is_admin()) {
    add_action('admin_menu', [WebhooksScreen::class, 'register'], 13, 0);
}

return [
    'keyward_event_queues' => static fn(array $queues): array => [
        ...$queues,
        'webhook_events' => [Publisher::class, 'on_wordpress_event'],
    ],
    'keyward_webhook_receiver' => [Signer::class, 'find'],
    'keyward_maintenance' => [Webhooks::class, 'maintain'],
    'keyward_disconnect_receivers' => [Webhooks::class, 'disconnect'],
    'site_status_tests' => [SiteHealthChecks::class, 'register'],
    'cli_init' => static function (): void {
        WP_CLI::add_command('keyward webhook', WebhookCommand::class);
        $actions = [
            'disable' => 'Stops sending to a webhook, and ends the deliveries that wait for it.',
            'enable' => 'Sends new events to a disabled webhook again.',
            'delete' => 'Deletes a webhook and its deliveries.',
            'test' => 'Sends a test event now. Fails unless the receiver accepts it.',
        ];
        ActionCommands::add_actions('webhook', $actions, WebhookActions::perform(...));
    },
];
