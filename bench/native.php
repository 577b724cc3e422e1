<?php

/**
 * Measures the native functions: speed against PHP's own, memory, and whether timing gives a mismatch away.
 *
 * Usage: php -d extension=target/release/libkeyward.so bench/native.php [speed] [memory] [timing]
 * The exit status is 1 if a target is missed.
 */

declare(strict_types=1);

namespace Keyward\Bench\Native;

require __DIR__ . '/report.php';
require __DIR__ . '/native/speed.php';
require __DIR__ . '/native/memory.php';
require __DIR__ . '/native/timing.php';

$parts = ['speed' => speed(...), 'memory' => memory(...), 'timing' => timing(...)];
if (!extension_loaded('keyward')) {
    fwrite(STDERR, "Usage: php -d extension=/path/to/libkeyward.so bench/native.php [speed] [memory] [timing]\n");
    exit(2);
}

printf("Keyward %s, PHP %s, %s\n", phpversion('keyward'), PHP_VERSION, OPENSSL_VERSION_TEXT);
exit(\Keyward\Bench\report($parts, array_slice($argv, 1)));
