<?php

declare(strict_types=1);

namespace Keyward\Migration;

use Keyward\Auth\Refusal;
use Keyward\Core\Flags;
use Keyward\Credentials\Credential;
use Keyward\Credentials\Secret;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';

if (Flags::get('import_headers') !== '') {
    add_filter('keyward_key_headers', [OldClients::class, 'headers'], 10, 0);
}

foreach (['add', 'update', 'delete'] as $change) {
    add_action("{$change}_option_cpt_rest_api_keys", [Plaintext::class, 'forget'], 10, 0);
    add_action("{$change}_option_cpt_rest_api_base_segment", [Sources\CptGuard::class, 'follow'], 10, 0);
}

if (is_admin()) {
    add_action('admin_menu', [Screen\MigrateScreen::class, 'register'], 11, 0);
    add_action('admin_notices', [Plaintext::class, 'show_notice'], 10, 0);
    add_action('wp_ajax_keyward_migrate', [Screen\AjaxRun::class, 'serve'], 10, 0);
}

return [
    'keyward_find_credential' => static fn(
        Credential|Refusal|null $found,
        Secret $secret,
    ): mixed => Salted\Lookup::find(OldClients::find($found, $secret), $secret),
    'keyward_guard_passed' => [Sources\CptGuard::class, 'passed'],
    'keyward_attention' => [Plaintext::class, 'attention'],
    'site_status_tests' => static fn(array $tests): array => array_replace_recursive($tests, [
        'direct' => [
            'keyward_plaintext' => ['label' => __('Plaintext keys', 'keyward'), 'test' => Plaintext::check_health(...)],
            'keyward_import_accidents' => [
                'label' => __('Imported keys', 'keyward'),
                'test' => Accidents::check_health(...),
            ],
        ],
    ]),
    'cli_init' => static fn(): bool => \WP_CLI::add_command('keyward migrate', new Command()),
];
