<?php

declare(strict_types=1);

namespace Keyward\Audit;

use Keyward\Auth\Call;
use Keyward\Auth\Http\Peer;
use Keyward\Core\Db;

/**
 * Turns calls and events into rows of the log. A failed write fails nothing else.
 *
 * @internal
 */
final class Recorder
{
    /** @param list<Call> $calls */
    public static function calls(array $calls): void
    {
        Db::attempt(static fn(): int => Log::add(array_map(self::call_row(...), $calls)));
    }

    /** @return array<string, int|string|null> The row in which to count a refusal that the extension will repeat. */
    public static function row_for_repeats(mixed $_none, Call $call): array
    {
        return self::call_row($call, is_repeat: true);
    }

    /** @param array<string, int|string|null> $row From row_for_repeats(), in an earlier request. */
    public static function repeats(array $row, int $count): void
    {
        if (isset($row['bucket'])) {
            Db::attempt(static fn(): int => Log::add([[...$row, 'hits' => $count]]));
        }
    }

    /**
     * Events are rare, and are written at once so that a process that is killed later has left its trace.
     *
     * @param array<string, mixed> $details
     */
    public static function event(string $event, array $details = []): void
    {
        $via = match (true) {
            defined('WP_CLI') => 'wp-cli',
            wp_doing_cron() => 'cron',
            default => null,
        };
        $columns = array_flip(['credential_id', 'client_id', 'user_id', 'actor_id']);
        $rest = array_diff_key([...$details, 'via' => $via], $columns);
        // In a change, null is a value: that of a term which was not set, or has been lifted.
        $is_said = static fn(mixed $value, string $name): bool => (
            $value !== null
            || preg_match('/^(old|new)_/', $name) === 1
        );
        $row = [
            'created_at' => time(),
            'outcome' => LogEntry::EVENT,
            'name' => LogText::ascii($event, 64),
            'credential_id' => LogText::ascii((string) ($details['credential_id'] ?? ''), 64),
            'client_id' => LogText::ascii((string) ($details['client_id'] ?? ''), 191),
            'user_id' => (int) ($details['actor_id'] ?? 0),
            'owner_id' => (int) ($details['user_id'] ?? 0),
            'address' => $via === null ? LogText::ascii(Peer::address(), 45) : '',
            'details' => LogText::json(array_filter($rest, $is_said, ARRAY_FILTER_USE_BOTH)),
        ];
        Db::attempt(static fn(): int => Log::add([$row]));
    }

    /** @return array<string, int|string|null> */
    private static function call_row(Call $call, bool $is_repeat = false): array
    {
        $now = time();
        $reason = LogText::ascii($call->reason ?? '', 64);

        return [
            'created_at' => $now,
            'outcome' => $call->reason === null ? LogEntry::ACCEPTED : LogEntry::REFUSED,
            'name' => $reason,
            'credential_id' => $call->credential->id ?? '',
            'client_id' => LogText::ascii($call->credential->client_id ?? '', 191),
            'user_id' => $call->credential->user_id ?? 0,
            'address' => LogText::ascii(Peer::address(), 45),
            'method' => LogText::from_caller($call->method, $call->credential, 16),
            'route' => LogText::from_caller($call->route, $call->credential, 255),
            'status' => max(0, min(999, $call->status)),
            'duration_ms' => max(0, $call->duration_ms),
            'bucket' => match (true) {
                $call->reason === null => null,
                $is_repeat => Flood::counted_row($call, $reason, $now),
                default => Flood::bucket($call, $reason, $now),
            },
        ];
    }
}
