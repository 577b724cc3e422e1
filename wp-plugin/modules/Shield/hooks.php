<?php

declare(strict_types=1);

namespace Keyward\Shield;

use Keyward\Auth\Request;

use function Keyward\Internal\shield_enabled;
use function Keyward\Internal\shield_in_use;

defined('ABSPATH') || exit();

if (!function_exists('Keyward\Internal\shield_enabled') || !shield_enabled()) {
    return;
}

// An imported key, or one with a list of addresses, is refused only once WordPress has started.
add_filter(
    'rest_pre_serve_request',
    static function (mixed $served): mixed {
        $verdict = Request::current()->verdict();
        if ($verdict->refusal !== null) {
            Recording::start($verdict);
        }
        return $served;
    },
    PHP_INT_MIN,
);

// Every change to a credential or to the settings is an event.
add_action('keyward_event', [Repeats::class, 'stop'], 10, 0);

if (shield_in_use()) {
    // The log's own screen should show them at once.
    add_action('admin_init', [Repeats::class, 'collect'], 10, 0);
    // Added this late, it follows the trail, which may have sent the response on its way.
    add_action('shutdown', static fn() => add_action('shutdown', [Repeats::class, 'collect_last'], PHP_INT_MAX, 0));
}

return [
    'keyward_refusing_early' => [Recording::class, 'start'],
];
