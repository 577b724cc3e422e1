<?php

declare(strict_types=1);

namespace Keyward\ApplicationPasswords;

defined('ABSPATH') || exit();

if (isset($_SERVER['PHP_AUTH_PW'])) {
    add_filter('keyward_identify', [Login::class, 'identify']);
    add_filter('application_password_is_api_request', [Login::class, 'hold_back'], PHP_INT_MAX);
    add_filter('keyward_route_need', [Passwords::class, 'route_need'], 10, 3);
}
add_action('wp_authenticate_application_password_errors', [Login::class, 'check'], PHP_INT_MAX, 3);

// Whichever function changed the records, and whatever it did.
$follow = static function (mixed $_meta_id, mixed $user_id, mixed $key): void {
    if ($key === '_application_passwords') {
        Mirror::follow((int) $user_id);
    }
};
foreach (['added_user_meta', 'updated_user_meta', 'deleted_user_meta'] as $hook) {
    add_action($hook, $follow, 10, 3);
}
add_action('add_user_to_blog', [Mirror::class, 'follow']);

add_filter('rest_pre_insert_application_password', [Forms::class, 'read_request'], 10, 2);
if (is_admin()) {
    add_action('wp_create_application_password_form', [Forms::class, 'show'], 10, 0);
    add_action('wp_authorize_application_password_form', [Forms::class, 'show'], 10, 0);
    add_action('load-authorize-application.php', [Forms::class, 'read_form'], 10, 0);
}

return [
    'keyward_external_sources' => static fn(array $sources): array => [
        ...$sources,
        Passwords::ISSUER => new Passwords(),
    ],
    'keyward_deactivation_warnings' => [Passwords::class, 'warn_of_deactivation'],
    'keyward_terms_warnings' => [Passwords::class, 'warn_of_terms'],
];
