<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;
use Keyward\Tests\Support\Process;
use RuntimeException;

/** Unlike latency, this includes the work that follows the response: the audit log's write. */
function throughput(Stage $stage): Generator
{
    $load = static fn(array $headers) => static function () use ($stage, $headers): float {
        $options = array_map(static fn($name, $value) => "-H{$name}: {$value}", array_keys($headers), $headers);
        $seconds = Stage::size('DURATION', 2);
        $output = Process::run(['wrk', '-t1', '-c8', "-d{$seconds}s", ...$options, $stage->site->url . Stage::POST]);
        if (str_contains($output, 'Non-2xx')) {
            throw new RuntimeException("Some requests were refused:\n{$output}");
        }
        $stage->site->settle();

        return (float) explode('Requests/sec:', $output)[1];
    };
    $rates = Stage::race(
        ['floor' => $load(Stage::FLOOR), 'least' => $load($stage->least), 'accepted' => $load($stage->accepted)],
        1 + intdiv(Stage::size('ROUNDS', 700), 35),
    );

    yield Stage::ratio(
        'Accepted requests a second, against the floor',
        $rates['accepted'],
        $rates['floor'],
        least: 0.95,
    );
    yield Stage::ratio('Of that: an empty plugin and the two queries', $rates['least'], $rates['floor']);
}
