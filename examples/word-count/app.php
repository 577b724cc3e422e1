<?php

/**
 * A complete app, for PHP's built-in server. See docs/apps.md.
 *
 *     SITE_URL=http://127.0.0.1:8080 STATE_FILE=~/word-count.json php -S 127.0.0.1:8700 app.php
 */

declare(strict_types=1);

namespace WordCount;

require __DIR__ . '/Site.php';

function reply(int $status, array $body): never
{
    http_response_code($status);
    header('Content-Type: application/json');
    echo json_encode($body);
    exit();
}

function count_words(string $html): int
{
    return preg_match_all('/\S+/u', strip_tags($html));
}

/** The manifest, with the address at which this server is really running. */
function manifest(): array
{
    $manifest = json_decode(file_get_contents(__DIR__ . '/wp-app.json'), true);
    $manifest['runtime']['endpoint'] = "http://{$_SERVER['SERVER_NAME']}:{$_SERVER['SERVER_PORT']}";

    return $manifest;
}

function handle_hook(Site $site, array $call): array
{
    if ($call['type'] === 'filter') {
        $content = $call['args'][0];
        return [
            'status' => 'ok',
            'result' => $content . '<p class="word-count">' . count_words($content) . ' words</p>',
        ];
    }
    [$post_id, $post] = $call['args'];
    $site->call('PUT', "/posts/{$post_id}/meta/words", ['value' => count_words($post['post_content'])]);

    return ['status' => 'ok'];
}

function show_totals(Site $site): never
{
    echo '<!doctype html><html lang="en"><meta charset="utf-8"><title>Totals</title>';
    echo '<body style="font-family: sans-serif"><h1>Words in the latest posts</h1><ul>';
    foreach ($site->call('GET', '/posts?per_page=20') as $post) {
        printf(
            '<li>%s: %d</li>',
            htmlspecialchars($post['title']['rendered']),
            count_words($post['content']['rendered']),
        );
    }
    echo '</ul>';
    exit();
}

$site = new Site(
    rtrim(getenv('SITE_URL') ?: reply(500, ['error' => 'Set SITE_URL.']), '/'),
    getenv('STATE_FILE') ?: reply(500, ['error' => 'Set STATE_FILE.']),
);
$body = file_get_contents('php://input');
$call = (array) json_decode($body, true);
$refuse = static fn() => reply(401, ['status' => 'error']);

match (parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH)) {
    '/wp-app.json' => reply(200, manifest()),
    '/health' => reply(200, ['status' => 'healthy']),
    '/connect' => is_string($call['auth_code'] ?? null) && $site->connect($call['auth_code'])
        ? reply(200, ['status' => 'ok'])
        : $refuse(),
    '/hooks' => $site->has_signed_call($body) ? reply(200, handle_hook($site, $call)) : $refuse(),
    '/surfaces/totals' => $site->has_signed_page($_SERVER['QUERY_STRING'] ?? '') ? show_totals($site) : $refuse(),
    default => reply(404, ['status' => 'error']),
};
