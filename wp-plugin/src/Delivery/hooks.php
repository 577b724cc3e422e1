<?php

declare(strict_types=1);

namespace Keyward\Delivery;

defined('ABSPATH') || exit();

add_action('keyward_deliver', [Runner::class, 'on_cron'], 10, 0);
add_action('keyward_maintenance', [Queue::class, 'prune'], 10, 0);
// The event may have been lost, as it is when the plugin is deactivated.
add_action('keyward_maintenance', [Alarm::class, 'reset'], 10, 0);

// Always, because code that has switched to another site of a network fires these for that site's subscribers.
(static function (): void {
    /** @var array<string, array{string, list<string>}> $events */
    $events = require __DIR__ . '/events.php';
    foreach ($events as $hook => [, $arguments]) {
        add_action($hook, [Listener::class, 'hear'], 100, count($arguments));
    }
})();
