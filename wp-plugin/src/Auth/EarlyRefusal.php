<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Http\Headers;
use Keyward\Auth\Http\Incoming;
use Keyward\Auth\Http\Peer;
use Keyward\Auth\Http\Presented;
use Keyward\Core\Hooks;
use WP;
use WP_Query;
use WP_REST_Request;
use WP_REST_Server;
use WP_Rewrite;

use const Keyward\PLUGIN_FILE;

/**
 * Answers a doomed request before WordPress loads the theme and registers its routes, which is most of its cost.
 *
 * It only ever refuses, and only where it can give the answer that the normal way would.
 *
 * @internal
 */
final class EarlyRefusal
{
    public static function attempt(): void
    {
        // A plugin for proxies may yet say that the connection is HTTPS.
        $route = Presented::read()->is_ours() && Peer::is_secure() ? self::route() : null;
        if ($route === null) {
            return;
        }
        $verdict = Request::current()->authenticator->verdict($route);
        $refusal = $verdict->refusal;
        if ($refusal === null) {
            return;
        }
        Request::current()->trail->open($verdict, $route);

        /**
         * Fires just before an early refusal is sent.
         *
         * @internal
         */
        do_action(Hooks::ready('keyward_refusing_early'), $verdict);
        self::send($refusal, new WP_REST_Request(Incoming::method(), $route));
        exit();
    }

    /** The request's route, if it may be refused without the rest of WordPress. */
    public static function route(): ?string
    {
        $route = self::plain_route();

        /**
         * Filters whether a bad credential may be refused at `plugins_loaded`, and that refusal repeated by the shield.
         * Return false, from a plugin, if code that loads later has to see or change such responses.
         *
         * @param bool $enabled
         */
        return $route !== null && apply_filters('keyward_early_refusal', true) === true ? $route : null;
    }

    /** The route, if this is plainly a REST request whose answer nothing reshapes. */
    private static function plain_route(): ?string
    {
        // A theme may change CORS, and parameters such as _envelope, _jsonp and _locale change the body.
        $reshaping = ['_envelope', '_fields', '_jsonp', '_locale', '_pretty'];
        $path = explode('?', Incoming::server('REQUEST_URI'), 2)[0];
        if (
            !wp_using_themes()
            || Incoming::server('HTTP_ORIGIN') !== ''
            || array_intersect($reshaping, array_keys($_GET + $_POST)) !== []
            || array_key_exists('rest_route', $_POST)
        ) {
            return null;
        }
        $home = trailingslashit((string) wp_parse_url(home_url(), PHP_URL_PATH));
        $api = $home . rest_get_url_prefix() . '/';
        $route = match (true) {
            array_key_exists('rest_route', $_GET) => $path === $home || $path === "{$home}index.php"
                ? $_GET['rest_route']
                : null,
            (bool) get_option('permalink_structure') && str_starts_with($path, $api) => substr($path, strlen($api) - 1),
            default => null,
        };

        return is_string($route) && preg_match('@^/[\w./-]*\z@', $route) === 1
            ? '/' . substr(rtrim($route, '/'), 1)
            : null;
    }

    /** What WP_REST_Server::serve_request() sends for an authentication error. */
    private static function send(Refusal $refusal, WP_REST_Request $request): void
    {
        // Core makes these just after this hook. rest_url() and other plugins' `shutdown` callbacks count on them.
        $GLOBALS['wp_the_query'] = new WP_Query();
        $GLOBALS['wp_query'] = $GLOBALS['wp_the_query'];
        $GLOBALS['wp_rewrite'] = new WP_Rewrite();
        $GLOBALS['wp'] = new WP();
        self::load_translations();

        /** @var list<string> $exposed */
        $exposed = apply_filters('rest_exposed_cors_headers', ['X-WP-Total', 'X-WP-TotalPages', 'Link'], $request);
        /** @var list<string> $allowed */
        $allowed = apply_filters(
            'rest_allowed_cors_headers',
            ['Authorization', 'X-WP-Nonce', 'Content-Disposition', 'Content-MD5', 'Content-Type'],
            $request,
        );
        $response = $refusal->response();

        status_header($refusal->status);
        (new WP_REST_Server())->send_headers([
            'Content-Type' => 'application/json; charset=' . (string) get_option('blog_charset'),
            'X-Robots-Tag' => 'noindex',
            'Link' => '<' . sanitize_url(get_rest_url()) . '>; rel="https://api.w.org/"',
            'X-Content-Type-Options' => 'nosniff',
            'Access-Control-Expose-Headers' => implode(', ', $exposed),
            'Access-Control-Allow-Headers' => implode(', ', $allowed),
            ...$response->get_headers(),
        ]);
        Headers::forbid_caching();
        if (Incoming::server('REQUEST_METHOD') === 'GET') {
            header('Vary: Origin', false);
        }
        if ($request->get_method() !== 'HEAD') {
            echo (string) wp_json_encode($response->get_data());
        }
    }

    /** Core complains if it has to look for them itself this early, even where there are none. */
    private static function load_translations(): void
    {
        $file = '/keyward-' . get_locale() . '.mo';
        foreach ([WP_LANG_DIR . '/plugins', dirname(PLUGIN_FILE) . '/languages'] as $folder) {
            if (is_file($folder . $file) && load_textdomain('keyward', $folder . $file)) {
                return;
            }
        }
        $GLOBALS['l10n_unloaded'] = ['keyward' => true, ...((array) ($GLOBALS['l10n_unloaded'] ?? []))];
    }
}
