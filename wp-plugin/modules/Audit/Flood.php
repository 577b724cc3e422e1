<?php

declare(strict_types=1);

namespace Keyward\Audit;

use Keyward\Auth\Call;
use Keyward\Auth\Http\Peer;
use Keyward\Core\Db;
use Keyward\Core\Extension;
use Keyward\Limits\Allowance;
use Keyward\Limits\Limiter;

/**
 * Decides which refusals get a row of their own, and which are only counted.
 *
 * A source is a credential or, without one, one of a fixed number of groups of addresses. So any number of addresses
 * makes a bounded number of rows and counters, and strangers cannot crowd out a real credential's refusals.
 *
 * @internal
 */
final class Flood
{
    /** For each source and reason. */
    public const OWN_ROWS_AN_HOUR = 10;

    public const ADDRESS_GROUPS = 32;

    /** A caller can send any method and route, so the names of abilities are grouped too. */
    private const ABILITY_GROUPS = 16;

    /** @return string|null The name of the row in which to count this refusal; null for a row of its own. */
    public static function bucket(Call $call, string $reason, int $now): ?string
    {
        $name = self::source($call, $reason, $now);
        $charge = static fn(): Allowance => Limiter::charge("log {$name}", self::OWN_ROWS_AN_HOUR, HOUR_IN_SECONDS);
        // Where nothing can count, every refusal may be part of a flood.
        $allowance = Extension::usable() ? Db::attempt($charge) : null;

        return $allowance === null || $allowance->exceeded() ? self::counted_row($call, $reason, $now) : null;
    }

    /** An ability is counted apart from the route that ran it, or the count would lose its name. */
    public static function counted_row(Call $call, string $reason, int $now): string
    {
        $is_ability = $call->method === LogEntry::ABILITY && $call->credential !== null;
        $group = $is_ability ? ' ' . (crc32($call->route) % self::ABILITY_GROUPS) : '';

        return self::source($call, $reason, $now) . " {$call->status}{$group}";
    }

    private static function source(Call $call, string $reason, int $now): string
    {
        $source = $call->credential?->id ?: crc32(Peer::address()) % self::ADDRESS_GROUPS;

        return intdiv($now, HOUR_IN_SECONDS) . " {$source} {$reason}";
    }
}
