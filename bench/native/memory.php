<?php

declare(strict_types=1);

namespace Keyward\Bench\Native;

use Generator;
use Keyward;
use Keyward\Internal;
use TypeError;
use ValueError;

const CALLS = 10_000_000;

/** One leaked allocation in any one kind of call would add several MiB. */
const FLAT_KIB = 256;

function memory(): Generator
{
    $calls = calls();
    make_calls($calls, intdiv(CALLS, 100));
    resident_kib(); // Its own first use takes memory.
    $before = resident_kib();
    $thrown = make_calls($calls, CALLS);
    $after = resident_kib();

    $measure = sprintf('Resident memory, %d calls (%d threw)', CALLS, $thrown);
    yield [$measure, "{$before} KiB to {$after} KiB", 'flat', ($after - $before) < FLAT_KIB];
}

/** Every function that allocates, and each way of throwing. Arguments are built afresh, so a kept reference shows. */
function calls(): array
{
    $secret = Keyward\generate_webhook_secret();
    $sealed = Keyward\seal('plaintext', $secret);
    $time = time();
    $signature = Keyward\sign_webhook('id', $time, 'body', $secret);
    $headers = ['webhook-id' => ['id'], 'webhook-timestamp' => "{$time}", 'webhook-signature' => $signature];
    return [
        static fn() => Keyward\generate_key(),
        static fn() => Keyward\generate_webhook_secret(),
        static fn($n) => Keyward\hash_key("key {$n}", $secret),
        static fn($n) => Keyward\verify_key("key {$n}", str_repeat('0', 64)),
        static fn($n) => Keyward\hash_form(str_repeat('0', 64 + ($n % 2))),
        static fn($n) => Keyward\migrate_plaintext(["a{$n}" => ['key' => "key {$n}"], "b{$n}" => "junk {$n}"]),
        static fn($n) => Keyward\sign_hmac("body {$n}", $secret),
        static fn($n) => Keyward\verify_hmac("body {$n}", str_repeat('0', 64), $secret),
        static fn($n) => Keyward\seal("plaintext {$n}", $secret),
        static fn() => Keyward\unseal($sealed, $secret),
        static fn($n) => Keyward\sign_webhook("id{$n}", $n, 'body', [$secret, $secret]),
        static fn($n) => Keyward\verify_webhook('standard', ["x-{$n}" => "{$n}"] + $headers, 'body', $secret, 86_400),
        static fn() => Internal\random_hex(16),
        static fn($n) => Internal\parse_bearer("Bearer {$n}"),
        static fn($n) => Internal\parse_basic('Basic ' . base64_encode("user:{$n}")),
        static fn($n) => Internal\scopes_allow(["a{$n}" => "scope {$n}"], 'posts:read'),
        static fn() => Internal\normalize_range('2001:db8::1/32'),
        static fn($n) => Internal\client_address('10.0.0.1', "{$n}, 192.0.2.1", ['10.0.0.0/8']),
        static fn() => Internal\address_group('2001:db8::1'),
        static fn() => Internal\counters_shared(),
        static fn() => Internal\counter_add($secret, 'name', 1),
        static fn($n) => Keyward\hash_key("key {$n}", ''),
        static fn($n) => Keyward\hash_key(["key {$n}"]),
        static fn($n) => Keyward\verify_key("key {$n}"),
        static fn($n) => Keyward\sign_webhook('id', 1, 'body', [$secret, "not base64 {$n}"]),
        static fn($n) => Keyward\verify_webhook('github', $headers, 'body', [$secret, $n]),
    ];
}

/** @return int How many threw. */
function make_calls(array $calls, int $count): int
{
    $thrown = 0;
    for ($number = 0; $number < $count; $number++) {
        try {
            $calls[$number % count($calls)]($number);
        } catch (TypeError|ValueError) {
            $thrown++;
        }
    }
    return $thrown;
}

function resident_kib(): int
{
    preg_match('/^VmRSS:\s*(\d+)/m', file_get_contents('/proc/self/status'), $match);
    return (int) $match[1];
}
