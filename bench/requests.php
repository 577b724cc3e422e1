<?php

/**
 * Measures whole HTTP requests to a throwaway WordPress, each as a ratio to a request that is sent beside it.
 *
 * Usage: php bench/requests.php [refusal] [flood] [accepted] [phases] [throughput] [page] [scale]
 * ROUNDS sets how often each request is timed, DURATION the seconds of each load, and KEYS the size of the large site.
 * The exit status is 1 if a target is missed.
 */

declare(strict_types=1);

namespace Keyward\Bench\Requests;

require __DIR__ . '/../tests/php/Support/autoload.php';
require __DIR__ . '/report.php';
require __DIR__ . '/requests/Stage.php';
require __DIR__ . '/requests/shield.php';
require __DIR__ . '/requests/latency.php';
require __DIR__ . '/requests/phases.php';
require __DIR__ . '/requests/throughput.php';
require __DIR__ . '/requests/scale.php';

$stage = new Stage();
$versions = $stage->site->php("return [get_bloginfo('version'), PHP_VERSION, \$wpdb->db_server_info()];");
vprintf("WordPress %s with %4\$s, PHP %s, %s\n", [...$versions, basename(Stage::default_theme())]);

$parts = [
    'refusal' => static fn() => refusal($stage),
    'flood' => static fn() => flood($stage),
    'accepted' => static fn() => accepted($stage),
    'phases' => static fn() => phases($stage),
    'throughput' => static fn() => throughput($stage),
    'page' => page(...),
    'scale' => scale(...),
];
exit(\Keyward\Bench\report($parts, array_slice($argv, 1)));
