<?php

/**
 * Counts what one request of each kind costs a PHP-FPM worker. Unlike times, the counts hold on a busy machine.
 *
 * Usage: php bench/profile.php [work] [calls] [instructions]
 * `instructions` counts cache misses too. It needs valgrind, and keeps each request's profile for
 * callgrind_annotate if PROFILES names a folder.
 * `calls` needs strace. `work` lists the plugin's files and the queries that the request without it does not make.
 * THEME=empty leaves out the default theme.
 */

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;
use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\PhpIni;
use Keyward\Tests\Support\SiteOptions;
use Keyward\Tests\Support\WebServer;
use Keyward\Tests\Support\Workspace;

require __DIR__ . '/../tests/php/Support/autoload.php';
require __DIR__ . '/report.php';
require __DIR__ . '/requests/Stage.php';

const BASES = ['accepted' => 'floor', 'watched' => 'password', 'page' => 'bare page', 'repeated' => 'empty file'];

/** Sends each kind of request to one worker, and returns the least that `$take` finds after each of a few. */
function measure(Stage $stage, string $wrapper, callable $take): array
{
    $fpm = getenv('PHP_FPM') ?: Machine::program('php-fpm' . PHP_MAJOR_VERSION . '.' . PHP_MINOR_VERSION, 'php-fpm');
    $script = Workspace::file('wrapper', "#!/bin/sh\nexec {$wrapper} {$fpm} \"\$@\"\n");
    chmod($script, 0o700);
    putenv("PHP_FPM={$script}");
    $port = Machine::free_port();
    // Looking again at files, when a cache's time is up, would fall on any one request.
    $server = new WebServer(
        $stage->site,
        new SiteOptions(ini: ['opcache.validate_timestamps' => 0, 'realpath_cache_ttl' => 3600], workers: 1),
        $port,
    );
    putenv("PHP_FPM={$fpm}");
    $client = $stage->site->http()->with_url("http://127.0.0.1:{$port}");
    $host = ['Host' => explode('/', $stage->site->url)[2]];

    $found = [];
    foreach ([
        'floor' => [Stage::POST, Stage::FLOOR],
        'accepted' => [Stage::POST, $stage->accepted],
        'password' => [Stage::POST, Stage::NO_PLUGIN + $stage->password],
        'watched' => [Stage::POST, $stage->password],
        'bare page' => ['/', Stage::NO_PLUGIN],
        'page' => ['/', []],
        'empty file' => [Stage::EMPTY_FILE, []],
        'repeated' => [Stage::POST, $stage->unknown],
    ] as $kind => [$path, $headers]) {
        foreach (range(1, 4) as $_) {
            $client->get($path, $host + $headers);
            $stage->site->settle();
            $found[$kind][] = $take($kind);
        }
    }
    $server->stop();

    return array_map(min(...), $found);
}

function compare(string $unit, array $counts): Generator
{
    // An empty file fits in the cache, which leaves nothing to compare with.
    foreach (array_filter(BASES, static fn($base) => $counts[$base] > 0) as $kind => $base) {
        $result = sprintf(
            '%.4fx (%+d on %d)',
            $counts[$kind] / $counts[$base],
            $counts[$kind] - $counts[$base],
            $counts[$base],
        );
        yield ["{$unit}: {$kind}, against {$base}", $result, '', null];
    }
}

function instructions(Stage $stage): Generator
{
    $folder = Workspace::folder('callgrind');
    // The sizes of one core's own caches, on the processor that the manual names.
    $caches = '--cache-sim=yes --I1=32768,8,64 --D1=32768,8,64 --LL=1048576,8,64';
    $options = "--zero-before=php_request_startup --dump-after=php_request_shutdown --callgrind-out-file={$folder}/%p";

    $counts = measure($stage, "valgrind -q --tool=callgrind {$caches} {$options}", static function (string $kind) use (
        $folder,
    ): array {
        $is_whole = static fn(string $file) => str_contains(file_get_contents($file), "\ntotals:");
        [$file] = Machine::poll(static fn() => array_values(array_filter(glob("{$folder}/*.*"), $is_whole)));
        preg_match('/^totals: (.+)/m', file_get_contents($file), $found);
        getenv('PROFILES') ? rename($file, getenv('PROFILES') . "/{$kind}") : unlink($file);
        // Instructions, reads and writes; the same three for misses in the first cache; and in the last.
        $totals = array_map(intval(...), explode(' ', $found[1]));

        return [$totals[0], array_sum(array_slice($totals, 6, 3))];
    });

    // Both are those of the request with the fewest instructions.
    yield from compare('Instructions', array_map(static fn($both) => $both[0], $counts));
    yield from compare('Cache misses', array_map(static fn($both) => $both[1], $counts));
}

function calls(Stage $stage): Generator
{
    $trace = Workspace::file('trace', '');

    yield from compare('System calls', measure($stage, "strace -DfA -o {$trace}", static function (string $kind) use (
        $trace,
    ): int {
        // A worker that waits for the next request is in accept().
        Machine::poll(static fn() => preg_match('/accept\(\d+, *( <unfinished \.\.\.>\n.*)?\z/s', substr(
            file_get_contents($trace),
            -400,
        )));
        $lines = file($trace);
        file_put_contents($trace, '');
        getenv('PROFILES') && file_put_contents(getenv('PROFILES') . "/{$kind}.strace", $lines);

        return count($lines);
    }));
}

function work(Stage $stage): Generator
{
    $report = Workspace::file('work', '[[], []]');
    $plugin = $stage->site->mu_plugin(<<<PHP
        add_filter('query', fn(\$sql) => \$GLOBALS['queries'][] = \$sql);
        register_shutdown_function(fn() => file_put_contents('{$report}', json_encode([get_included_files(), \$GLOBALS['queries']])));
        PHP);
    $found = measure($stage, '', static fn() => json_decode(file_get_contents($report)));
    unlink($plugin);

    foreach (array_slice(BASES, 0, 3) as $kind => $base) {
        $files = preg_filter('~.*/wp-plugin/(.*)\.php~', '$1', $found[$kind][0]);
        yield ["{$kind}: " . count($files) . ' files', implode(' ', $files), '', null];
        foreach (array_diff($found[$kind][1], $found[$base][1]) as $sql) {
            yield ["{$kind}: a query", substr(preg_replace('/\s+/', ' ', $sql), 0, 140), '', null];
        }
    }
}

// Compiling WordPress under valgrind would take minutes.
PhpIni::share_compiled_files();
$stage = new Stage(default_theme: getenv('THEME') !== 'empty');
$parts = ['work' => work(...), 'calls' => calls(...), 'instructions' => instructions(...)];
exit(\Keyward\Bench\report(array_map(static fn($part) => static fn() => $part($stage), $parts), array_slice($argv, 1)));
