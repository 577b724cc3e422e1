<?php

/**
 * Stands in for the plugin behind the source `cpt-rest-api`, with the weaknesses that matter here: its lock goes by the
 * URL and yields to any earlier answer, and a row with neither key nor hash equals an empty token.
 */

// @mago-expect lint:class-name (the name by which Keyward knows the plugin)
final class WP_CPT_RestAPI_API_Keys
{
    public function validate_key($presented): bool
    {
        foreach (get_option('cpt_rest_api_keys', []) as $row) {
            if (
                isset($row['key_hash'])
                    ? wp_check_password($presented, $row['key_hash'])
                    : $presented === ($row['key'] ?? '')
            ) {
                return true;
            }
        }
        return false;
    }
}

$namespace = get_option('cpt_rest_api_base_segment', 'cpt') . '/v1';

add_action('rest_api_init', static function () use ($namespace) {
    foreach (['/books', '/openapi'] as $path) {
        register_rest_route($namespace, $path, [
            'methods' => 'GET, POST',
            'callback' => static fn() => ['user' => get_current_user_id()],
            'permission_callback' => '__return_true',
        ]);
    }
});

add_filter('rest_authentication_errors', static function ($earlier) use ($namespace) {
    if ($earlier !== null || !str_contains($_SERVER['REQUEST_URI'], "/wp-json/{$namespace}/books")) {
        return $earlier;
    }
    $header = wp_unslash($_SERVER['HTTP_AUTHORIZATION'] ?? '');
    if (!str_starts_with($header, 'Bearer ')) {
        return new WP_Error('old_missing', 'No key.', ['status' => 401]);
    }
    return (
        (new WP_CPT_RestAPI_API_Keys())->validate_key(trim(substr($header, 7))) ?: new WP_Error(
            'old_invalid',
            'Wrong key.',
            ['status' => 403],
        )
    );
});
