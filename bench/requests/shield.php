<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;
use Keyward\Tests\Support\Process;

const FLOOD_PER_SECOND = 600;

/** Long runs, so that the mean includes the request in each second that the plugin answers. */
function refusal(Stage $stage): Generator
{
    $mean = static fn(callable $timer) => static function () use ($timer): float {
        $times = [];
        for ($end = microtime(true) + Stage::size('DURATION', 2); microtime(true) < $end;) {
            $times[] = $timer();
        }
        return array_sum($times) / count($times);
    };
    // Each minute lets one request through, and turns the unknown key's 401 into 429 after a while.
    $timers = [
        'empty' => $stage->timer(Stage::EMPTY_FILE, $stage->limited, 200),
        'limited' => $stage->timer(Stage::POST, $stage->limited, 429, 200),
        'unknown' => $stage->timer(Stage::POST, $stage->unknown, 401, 429),
    ];
    $ms = Stage::race(array_map($mean, $timers), min(7, Stage::size('ROUNDS', 7)));

    yield Stage::ratio('A repeated 429, against an empty PHP file', $ms['limited'], $ms['empty'], 1.5);
    yield Stage::ratio('The same for an unknown key', $ms['unknown'], $ms['empty'], 1.5);
}

/** What a client with a good key waits while another ignores its 429s. */
function flood(Stage $stage): Generator
{
    $good_client = $stage->timer(Stage::POST, $stage->accepted, 200);
    $rates = [];
    $during = static function (string $path) use ($stage, $good_client, &$rates): float {
        $seconds = Stage::size('DURATION', 3);
        $arguments = [$stage->site->url . $path, $stage->limited['Authorization'], FLOOD_PER_SECOND, $seconds];
        $flood = Process::start([PHP_BINARY, __DIR__ . '/flooder.php', ...array_map(strval(...), $arguments)]);
        $times = [];
        do {
            $times[] = $good_client();
        } while ($flood->is_running());
        $rates[] = (int) $flood->succeed()->stdout() / $seconds;

        return array_sum($times) / count($times);
    };
    $ms = Stage::race(
        [
            'refused' => static fn() => $during(Stage::POST),
            'empty' => static fn() => $during(Stage::EMPTY_FILE),
        ],
        min(7, Stage::size('ROUNDS', 7)),
    );

    yield Stage::ratio('A good client in that flood, against an empty file\'s', $ms['refused'], $ms['empty'], 1.3);
    yield ['The slowest of the floods', sprintf('%.0f requests a second', min($rates)), '', null];
}
