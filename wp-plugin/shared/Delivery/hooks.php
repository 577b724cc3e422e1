<?php

declare(strict_types=1);

namespace Keyward\Delivery;

use Keyward\Core\Flags;
use Keyward\Delivery\Events\Listener;
use Keyward\Delivery\Notices\Alerts;
use Keyward\Delivery\Outbox\CronEvent;
use Keyward\Delivery\Outbox\Queue;
use Keyward\Delivery\Outbox\Runner;

defined('ABSPATH') || exit();

// The record has to be in the database before anyone copies it.
if (Flags::get('site_identity') === '') {
    add_action('init', [SiteIdentity::class, 'recorded'], 10, 0);
}

add_action('keyward_deliver', [Runner::class, 'on_cron'], 10, 0);
// Before WordPress looks for due events.
if (Flags::get('delivery_due_at') !== '') {
    add_action('init', [CronEvent::class, 'restore'], 0, 0);
}

if (is_admin()) {
    add_action('admin_notices', [Alerts::class, 'show'], 10, 0);
    add_action('admin_post_keyward_dismiss_alert', [Alerts::class, 'dismiss'], 10, 0);
}

// A module that has subscribers does this itself. But code that has switched to another site of a network fires that
// site's events, and a command may still be running when the first receiver subscribes.
if (is_multisite() || PHP_SAPI === 'cli') {
    Listener::attach();
}

return [
    'keyward_maintenance' => static function (): void {
        Queue::prune();
        // A request may have been killed between queueing and scheduling.
        CronEvent::reset();
    },
    'keyward_site_moved' => [CronEvent::class, 'reset'],
];
