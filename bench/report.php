<?php

declare(strict_types=1);

namespace Keyward\Bench;

/**
 * Runs the chosen parts of a benchmark, or all of them, prints their rows, and returns the exit status.
 *
 * Each part yields a measure, its result, its target, and whether that is met (null where none applies).
 */
function report(array $parts, array $chosen): int
{
    if (array_diff($chosen, array_keys($parts)) !== []) {
        fwrite(STDERR, 'The parts are: ' . implode(', ', array_keys($parts)) . "\n");
        return 2;
    }
    $missed = false;
    foreach ($chosen ?: array_keys($parts) as $part) {
        echo "\n";
        foreach ($parts[$part]() as [$measure, $result, $target, $met]) {
            $verdict = $met === null ? '' : sprintf('%-7s%s', $met ? 'ok' : 'MISSED', $target);
            echo rtrim(sprintf('%-52s %-42s %s', $measure, $result, $verdict)), "\n";
            $missed = $missed || $met === false;
        }
    }
    return $missed ? 1 : 0;
}
