<?php

/**
 * Measures whole HTTP requests to a throwaway WordPress, as ratios to the same request without the plugin.
 *
 * Usage: php bench/requests.php [latency] [throughput] [scale]
 * ROUNDS sets how often each request is timed. The exit status is 1 if a target is missed.
 */

declare(strict_types=1);

namespace Keyward\Bench\Requests;

require __DIR__ . '/../tests/php/Support/autoload.php';
require __DIR__ . '/report.php';
require __DIR__ . '/requests/Stage.php';
require __DIR__ . '/requests/latency.php';
require __DIR__ . '/requests/throughput.php';
require __DIR__ . '/requests/scale.php';

$parts = ['latency' => latency(...), 'throughput' => throughput(...), 'scale' => scale(...)];
exit(\Keyward\Bench\report($parts, array_slice($argv, 1)));
