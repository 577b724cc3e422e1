<?php

/**
 * Measures the native functions: speed against PHP's own, memory, and whether timing gives a mismatch away.
 *
 * Usage: php -d extension=target/release/libkeyward.so bench/native.php [speed] [memory] [timing]
 * The exit status is 1 if a target is missed.
 */

declare(strict_types=1);

namespace Keyward\Bench\Native;

require __DIR__ . '/native/speed.php';
require __DIR__ . '/native/memory.php';
require __DIR__ . '/native/timing.php';

$parts = ['speed' => speed(...), 'memory' => memory(...), 'timing' => timing(...)];
$chosen = $argc > 1 ? array_slice($argv, 1) : array_keys($parts);
if (!extension_loaded('keyward') || array_diff($chosen, array_keys($parts)) !== []) {
    fwrite(STDERR, "Usage: php -d extension=/path/to/libkeyward.so bench/native.php [speed] [memory] [timing]\n");
    exit(2);
}

printf("Keyward %s, PHP %s, %s\n", phpversion('keyward'), PHP_VERSION, OPENSSL_VERSION_TEXT);
$missed = false;
foreach ($chosen as $part) {
    echo "\n";
    // Each part yields a measure, its result, its target, and whether that is met (null where none applies).
    foreach ($parts[$part]() as [$measure, $result, $target, $met]) {
        $verdict = $met === null ? '' : sprintf('%-7s%s', $met ? 'ok' : 'MISSED', $target);
        echo rtrim(sprintf('%-52s %-34s %s', $measure, $result, $verdict)), "\n";
        $missed = $missed || $met === false;
    }
}
exit($missed ? 1 : 0);
