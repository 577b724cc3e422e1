<?php

declare(strict_types=1);

namespace Keyward\OAuth;

use Keyward\OAuth\Clients\ClientRegistry;
use Keyward\OAuth\Clients\ClientStore;
use Keyward\OAuth\Clients\RestoredClients;
use Keyward\OAuth\Commands\ClientCommand;
use Keyward\OAuth\Commands\ConnectionCommand;
use Keyward\OAuth\Consent\ConsentPage;
use Keyward\OAuth\Discovery\Challenge;
use Keyward\OAuth\Discovery\DiscoveryCheck;
use Keyward\OAuth\Discovery\WellKnown;
use Keyward\OAuth\Grants\PasswordStamp;
use Keyward\OAuth\Grants\TokenBinding;
use Keyward\OAuth\Screens\ClientsScreen;
use Keyward\OAuth\Screens\ConnectedApps;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';

add_action('rest_api_init', [Server::class, 'start'], 10, 0);

// Before 10, where the REST API takes over: the consent page is HTML, and knows its user by the login cookie.
add_action(
    'parse_request',
    static function (\WP $wp): void {
        $route = $wp->query_vars['rest_route'] ?? null;
        // With plain permalinks, some clients append their query with a second `?`.
        if (is_string($route) && str_starts_with("{$route}?", '/keyward/v1/oauth/authorize?')) {
            ConsentPage::serve();
        } elseif (str_contains($_SERVER['REQUEST_URI'] ?? '', '/.well-known/oauth-')) {
            WellKnown::serve();
        }
    },
    9,
);

// What agents that run in a browser send and read, whichever kind of credential they have.
add_filter('rest_exposed_cors_headers', static fn(array $names): array => [...$names, 'Mcp-Session-Id']);
add_filter('rest_allowed_cors_headers', static function (array $names): array {
    $asked = array_map(trim(...), explode(',', $_SERVER['HTTP_ACCESS_CONTROL_REQUEST_HEADERS'] ?? ''));
    $fixed = ['MCP-Protocol-Version', 'Mcp-Session-Id', 'Mcp-Method', 'Mcp-Name', 'Last-Event-ID'];

    return [...$names, ...$fixed, ...(preg_grep('/^mcp-param-[\w-]+\z/i', $asked) ?: [])];
});

add_filter('allowed_redirect_hosts', [Server::class, 'allow_return']);
add_action('wp_set_password', [PasswordStamp::class, 'survive_rehash'], 10, 3);
add_action('deleted_user', [ClientStore::class, 'unbind_user']);

if (is_admin()) {
    add_action('admin_menu', [ClientsScreen::class, 'add_page'], 12, 0);
    add_action('load-profile.php', [ConnectedApps::class, 'load'], 10, 0);
    add_action('load-user-edit.php', [ConnectedApps::class, 'load'], 10, 0);
}

return [
    'keyward_open_routes' => [Server::class, 'open_routes'],
    'keyward_challenge_parameters' => [Challenge::class, 'add_parameters'],
    'keyward_oauth_token_refusal' => [TokenBinding::class, 'token_refusal'],
    'keyward_oauth_route_refusal' => [TokenBinding::class, 'route_refusal'],
    'keyward_leaked_secret' => [ClientRegistry::class, 'report_leak'],
    'keyward_restorable' => [RestoredClients::class, 'add'],
    'site_status_tests' => [DiscoveryCheck::class, 'add'],
    'cli_init' => static function (): void {
        \WP_CLI::add_command('keyward client', ClientCommand::class);
        \WP_CLI::add_command('keyward connection', ConnectionCommand::class);
    },
];
