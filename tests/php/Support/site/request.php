<?php

declare(strict_types=1);

// Makes a command-line process look to WordPress like a request for the home page.

(static function (): void {
    $url = parse_url(file_get_contents(getenv('PHPRC') . '/url') . '/');
    $_SERVER['HTTP_HOST'] = "{$url['host']}:{$url['port']}";
    $_SERVER['SERVER_NAME'] = $url['host'];
    $_SERVER['REQUEST_URI'] = $url['path'];
    $_SERVER['REQUEST_METHOD'] = 'GET';
    $_SERVER['REMOTE_ADDR'] = '127.0.0.1';
    $_SERVER['HTTPS'] = $url['scheme'] === 'https' ? 'on' : 'off';
})();
