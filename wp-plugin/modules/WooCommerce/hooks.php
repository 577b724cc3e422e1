<?php

declare(strict_types=1);

namespace Keyward\WooCommerce;

defined('ABSPATH') || exit();

// Before the user's credentials are revoked, as a key may have passed to someone else.
add_action('delete_user', [Mirror::class, 'follow_user']);

// A plugin may ask who the user is as soon as WooCommerce has loaded, which is after Keyward. WooCommerce answers at 15.
add_filter(
    'determine_current_user',
    static fn(mixed $id): mixed => class_exists('WooCommerce', false) ? Login::spare_second_check($id) : $id,
    14,
);
add_filter(
    'determine_current_user',
    static fn(mixed $id): mixed => class_exists('WooCommerce', false) ? Login::hold_back($id) : $id,
    PHP_INT_MAX,
);

add_action(
    'plugins_loaded',
    static function (): void {
        if (!class_exists('WooCommerce', false)) {
            return;
        }
        add_filter('keyward_scopes', [Choices::class, 'add_to_catalog']);
        add_filter('keyward_ability_scopes', [Needs::class, 'add_ability_scopes']);
        add_filter('keyward_route_need', [Needs::class, 'of_route'], 10, 3);
        add_filter('keyward_ability_need', [Needs::class, 'of_ability'], 10, 3);
        add_action('keyward_following', [CustomerLogins::class, 'watch'], 10, 0);
        add_filter('keyward_identify', [Login::class, 'identify']);
        add_filter('rest_request_before_callbacks', [Login::class, 'check_mcp_header'], PHP_INT_MAX, 3);
    },
    PHP_INT_MIN,
    0,
);

return [
    'keyward_describe_scope' => [Choices::class, 'describe'],
    'keyward_scope_row' => [Choices::class, 'name_row'],
    'keyward_deactivation_warnings' => [ConsumerKeys::class, 'warn_of_deactivation'],
    'keyward_external_sources' => [ConsumerKeys::class, 'offer'],
];
