<?php

declare(strict_types=1);

namespace Keyward\Bench\Native;

use Generator;
use LogicException;

use function hash;
use function hash_equals;
use function hash_hmac;
use function Keyward\generate_key;
use function Keyward\verify_hmac;
use function Keyward\verify_key;
use function openssl_digest;

/** Many short rounds, so that a change in the processor's speed reaches all contenders alike. */
const ROUNDS = 501;

function speed(): Generator
{
    // PHP 8.4 has hardware SHA-256 of its own, and the targets against PHP's hash functions are for those before it.
    $beats_php = static fn(float $ratio, float $target) => PHP_VERSION_ID < 80_400 ? $ratio >= $target : null;

    $times = race(4000, key_contenders());
    [$ratio, $text] = compare($times['php'], $times['keyward']);
    yield ['verify_key against hash_equals + hash', $text, 'at least 4x', $beats_php($ratio, 4)];

    foreach ([1, 16, 256, 1024] as $kib) {
        $times = race(max(1, intdiv(512, $kib)), hmac_contenders(random_bytes($kib * 1024)));
        [$ratio, $text] = compare($times['php'], $times['keyward']);
        yield ["verify_hmac, {$kib} KiB, against hash_hmac", $text, 'at least 5.5x', $beats_php($ratio, 5.5)];
        [$ratio, $text] = compare($times['openssl'], $times['keyward']);
        yield ["verify_hmac, {$kib} KiB, against OpenSSL's SHA-256", $text, 'at least 0.91x', $ratio >= (1 / 1.1)];
    }
}

/** Each contender has its own loop: a closure call for each operation would cost a good part of what is measured. */
function key_contenders(): array
{
    $key = generate_key();
    $hash = hash('sha256', $key);
    return [
        'keyward' => static function (int $calls) use ($key, $hash): bool {
            do {
                $accepted = verify_key($key, $hash);
            } while (--$calls);
            return $accepted;
        },
        'php' => static function (int $calls) use ($key, $hash): bool {
            do {
                $accepted = hash_equals($hash, hash('sha256', $key));
            } while (--$calls);
            return $accepted;
        },
    ];
}

function hmac_contenders(string $body): array
{
    $secret = random_bytes(32);
    $signature = hash_hmac('sha256', $body, $secret);
    return [
        'keyward' => static function (int $calls) use ($body, $signature, $secret): bool {
            do {
                $accepted = verify_hmac($body, $signature, $secret);
            } while (--$calls);
            return $accepted;
        },
        'php' => static function (int $calls) use ($body, $signature, $secret): bool {
            do {
                $accepted = hash_equals($signature, hash_hmac('sha256', $body, $secret));
            } while (--$calls);
            return $accepted;
        },
        'openssl' => static function (int $calls) use ($body): bool {
            do {
                $digest = openssl_digest($body, 'sha256', true);
            } while (--$calls);
            return $digest !== false;
        },
    ];
}

/** @return array<string, list<float>> Each contender's nanoseconds for one call, round by round. */
function race(int $calls, array $contenders): array
{
    $times = [];
    $names = array_keys($contenders);
    for ($round = 0; $round < ROUNDS; $round++) {
        shuffle($names);
        foreach ($names as $name) {
            $start = processor_time();
            $succeeded = $contenders[$name]($calls);
            $times[$name][] = (processor_time() - $start) / $calls;
            if (!$succeeded) {
                throw new LogicException("{$name} gave the wrong answer.");
            }
        }
    }
    return $times;
}

/** @return array{float, string} How many times as fast we are: the median of each round's own ratio. */
function compare(array $theirs, array $ours): array
{
    $ratio = quantile(array_map(static fn(float $their, float $our) => $their / $our, $theirs, $ours), 0.5);
    return [$ratio, sprintf('%.2fx (%.0f ns, %.0f ns)', $ratio, quantile($ours, 0.5), quantile($theirs, 0.5))];
}

/** In nanoseconds. Elapsed time would flatter us: a busy machine interrupts the slower contender more often. */
function processor_time(): int
{
    $usage = getrusage();
    $seconds = $usage['ru_utime.tv_sec'] + $usage['ru_stime.tv_sec'];
    return (($seconds * 1_000_000) + $usage['ru_utime.tv_usec'] + $usage['ru_stime.tv_usec']) * 1000;
}

function quantile(array $values, float $fraction): float
{
    sort($values);
    return $values[(int) ($fraction * (count($values) - 1))];
}
