<?php

declare(strict_types=1);

namespace Keyward\Abilities;

defined('ABSPATH') || exit();

// Before WordPress 6.9 a plugin may bring the Abilities API, and it may be loaded after this one.
add_action(
    'plugins_loaded',
    static function (): void {
        if (!function_exists('wp_get_abilities')) {
            return;
        }
        add_filter('keyward_scopes', [AbilityChoices::class, 'add_to_catalog']);
        add_filter('keyward_offered_scopes', [AbilityChoices::class, 'offer']);
        add_filter('keyward_suggested_scopes', [AbilityNeeds::class, 'suggest'], 10, 2);
        // Last, so that all that other modules ask of a route is known.
        add_filter('keyward_route_need', [AbilityNeeds::class, 'of_route'], PHP_INT_MAX, 3);
        add_action('keyward_following', [Execution::class, 'watch'], 10, 0);
    },
    PHP_INT_MAX,
    0,
);

return [
    'keyward_describe_scope' => [AbilityChoices::class, 'describe'],
    'keyward_scope_row' => [AbilityChoices::class, 'name_row'],
];
