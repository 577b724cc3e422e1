<?php

/**
 * Times wrong values that differ from the right one in the first character, and in the last, in random order.
 * Welch's t says whether the two sets of times differ. A comparison that stops at the first mismatch is the control.
 */

declare(strict_types=1);

namespace Keyward\Bench\Native;

use Generator;

use function Keyward\generate_key;
use function Keyward\hash_key;
use function Keyward\sign_hmac;
use function Keyward\verify_hmac;
use function Keyward\verify_key;
use function strncasecmp;

const SAMPLES = 400_000;

const CALLS_IN_A_SAMPLE = 8;

/** Chance passes this about once in 150,000 runs. */
const T_LIMIT = 4.5;

function timing(): Generator
{
    $key = generate_key();
    $hash = hash_key($key);
    $subjects = [
        'verify_key' => [$hash, static fn(string $wrong) => verify_key($key, $wrong)],
        'verify_hmac' => [sign_hmac('body', $key), static fn(string $wrong) => verify_hmac('body', $wrong, $key)],
    ];
    foreach ($subjects as $name => [$right, $check]) {
        [$t, $text] = welch(...sample($right, $check));
        yield ["{$name}, mismatch last against first", $text, '|t| under ' . T_LIMIT, abs($t) < T_LIMIT];
    }

    $leaky = static fn(string $wrong) => strncasecmp(hash_key($key), $wrong, 64) === 0;
    [$t, $text] = welch(...sample($hash, $leaky));
    yield ['Control that stops early, the same', $text, '|t| over ' . T_LIMIT, abs($t) > T_LIMIT];
}

/** @return array{list<float>, list<float>} Nanoseconds for a call, with the mismatch first and with it last. */
function sample(string $right, callable $check): array
{
    // A digit stays a digit and a letter a letter, so that reading the hex takes the same path.
    $changed = strtr($right, '0123456789abcdef', '1234567890bcdefa');
    $masks = array_map(static fn($at) => $right ^ substr_replace($right, $changed[$at], $at, 1), [0, 63]);

    $times = [[], []];
    for ($sample = 0; $sample < SAMPLES; $sample++) {
        // Both kinds are built in the same memory and with the same branches, which the processor would remember.
        $kind = mt_rand(0, 1);
        $wrong = $right ^ $masks[$kind];

        // The first call brings the processor to the same state, whatever building the value did to it.
        $check($wrong);
        $start = hrtime(true);
        for ($call = 0; $call < CALLS_IN_A_SAMPLE; $call++) {
            $check($wrong);
        }
        $elapsed = hrtime(true) - $start;
        $times[$kind][] = $elapsed / CALLS_IN_A_SAMPLE;
    }
    return $times;
}

/** @return array{float, string} The slowest tenth of all samples is left out: interruptions would hide a leak. */
function welch(array $first, array $last): array
{
    $cut = quantile([...$first, ...$last], 0.9);
    [$means, $variance_of_difference] = [[], 0];
    foreach ([$first, $last] as $times) {
        $kept = array_filter($times, static fn(float $time) => $time <= $cut);
        $mean = array_sum($kept) / count($kept);
        $squares = array_sum(array_map(static fn(float $time) => ($time - $mean) ** 2, $kept));
        $variance_of_difference += ($squares / (count($kept) - 1)) / count($kept);
        $means[] = $mean;
    }
    $t = ($means[1] - $means[0]) / sqrt($variance_of_difference);
    return [$t, sprintf('t = %.1f (%+.2f ns)', $t, $means[1] - $means[0])];
}
