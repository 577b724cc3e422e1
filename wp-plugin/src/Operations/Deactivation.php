<?php

declare(strict_types=1);

namespace Keyward\Operations;

use Keyward\Admin\Input;
use Keyward\Admin\View;
use Keyward\Core\Db;
use Keyward\Core\Hooks;
use Keyward\Core\Lifecycle;
use Keyward\Core\Settings;
use Keyward\Credentials\CredentialStore;
use Keyward\Scopes\Guards;
use WP_CLI;

use const Keyward\PLUGIN_FILE;

/**
 * Says what will stop or widen before the plugin is deactivated.
 *
 * @internal
 */
final class Deactivation
{
    private const CONFIRMED = 'keyward_confirmed';

    private const MOST_SITES_NAMED = 10;

    /** Comes between the Plugins screen's link, or its bulk action, and the deactivation. WordPress checks the nonce. */
    public static function ask(): void
    {
        $plugin = plugin_basename(PLUGIN_FILE);
        $is_link = Input::query('action') === 'deactivate' && Input::query('plugin') === $plugin;
        $is_bulk =
            Input::posted('action') === 'deactivate-selected' && in_array($plugin, Input::posted_list('checked'), true);
        $warnings = ($is_link || $is_bulk)
        && Input::posted(self::CONFIRMED) === ''
        && current_user_can('deactivate_plugin', $plugin)
            ? self::warnings(is_network_admin())
            : [];
        if ($warnings === []) {
            return;
        }
        check_admin_referer($is_link ? "deactivate-plugin_{$plugin}" : 'bulk-plugins');
        ob_start();
        View::render(__DIR__ . '/templates/deactivation.php', [
            'warnings' => $warnings,
            'plugins' => $is_link ? [$plugin] : Input::posted_list('checked'),
        ]);
        wp_die((string) ob_get_clean(), esc_html__('Deactivate Keyward?', 'keyward'), ['response' => 200]);
    }

    public static function tell_command(mixed $network_wide = false): void
    {
        foreach (defined('WP_CLI') ? self::warnings((bool) $network_wide) : [] as $warning) {
            WP_CLI::warning($warning);
        }
    }

    /** @return list<string> */
    private static function warnings(bool $network_wide): array
    {
        if (!$network_wide) {
            return self::of_site();
        }
        /** @var array<string, list<string>> $sites */
        $sites = [];
        Lifecycle::on_every_site(static function () use (&$sites): void {
            foreach (self::of_site() as $warning) {
                $sites[$warning][] = home_url();
            }
        });
        $warnings = [];
        foreach ($sites as $warning => $urls) {
            $named = [
                ...array_slice($urls, 0, self::MOST_SITES_NAMED),
                ...(count($urls) > self::MOST_SITES_NAMED ? ['…'] : []),
            ];
            $warnings[] = implode(', ', $named) . ": {$warning}";
        }
        return $warnings;
    }

    /** @return list<string> */
    private static function of_site(): array
    {
        $warnings = [];
        $working = "kind IN ('key', 'refresh') AND revoked_at IS NULL AND IFNULL(expires_at > %d, TRUE) LIMIT 1";
        if (Db::attempt(static fn(): array => CredentialStore::select($working, time())) !== []) {
            $warnings[] = __(
                'API keys, OAuth connections and apps will stop working, and no webhooks will be sent.',
                'keyward',
            );
        }
        if (Settings::enabled('require_authentication')) {
            $warnings[] = __('The REST API will answer visitors again.', 'keyward');
        }
        foreach (array_keys(Guards::all()) as $namespace) {
            $warnings[] = sprintf(
                /* translators: %s: a REST namespace, such as cpt/v1. */
                __('The routes of %s will be guarded by their own plugin alone.', 'keyward'),
                $namespace,
            );
        }

        /**
         * Adds sentences about what will stop or widen.
         *
         * @internal
         * @var list<string>
         */
        return apply_filters(Hooks::ready('keyward_deactivation_warnings'), $warnings);
    }
}
