<?php

declare(strict_types=1);

namespace Keyward\Shield;

use Keyward\Auth\Call;
use Keyward\Auth\EarlyRefusal;
use Keyward\Auth\Http\Incoming;
use Keyward\Auth\Http\Peer;
use Keyward\Auth\Refusal;
use Keyward\Auth\Verdict;
use Keyward\Core\Db;
use Keyward\Core\Hooks;
use Keyward\Core\Settings;
use Keyward\Core\StorageFailure;
use Keyward\Limits\Limiter;
use Keyward\Limits\SharedMemoryStore;
use Keyward\Limits\SiteKey;

use function Keyward\Internal\shield_remember;

/**
 * Records a refusal as it is sent, with whatever other plugins add to it, and hands it to the extension to repeat.
 *
 * @internal
 */
final class Recording
{
    /** @param int $level That of the output buffer which holds the body. */
    private function __construct(
        private readonly Refusal $refusal,
        private readonly Call $call,
        private readonly int $level,
    ) {}

    public static function start(Verdict $verdict): void
    {
        $refusal = $verdict->refusal;
        $route = EarlyRefusal::route();
        // After a 503 the database may be away, and the extension would not repeat one.
        if ($refusal === null || $refusal->status === 503 || $route === null || !ob_start()) {
            return;
        }
        $call = new Call($verdict->credential, Incoming::method(), $route, $refusal->status, $refusal->reason);
        $recording = new self($refusal, $call, ob_get_level());
        // WordPress sends all output buffers at priority 1.
        add_action('shutdown', static fn(): ?bool => Db::attempt($recording->finish(...)), PHP_INT_MIN, 0);
    }

    /** @throws StorageFailure */
    private function finish(): bool
    {
        if (headers_sent() || ob_get_level() !== $this->level || http_response_code() !== $this->refusal->status) {
            return false;
        }
        // Each 401 counts towards the address's 429. The extension can keep that count only in its own memory.
        $limit = $this->refusal->status === 401 ? Settings::number('failure_limit') : 0;
        $store = array_values(Limiter::stores())[0];
        if ($limit > 0 && !($store instanceof SharedMemoryStore && $store->is_complete())) {
            return false;
        }
        $failures = [
            'name' => Limiter::failure_counter(Peer::address()),
            'window_seconds' => MINUTE_IN_SECONDS,
            'limit' => $limit,
        ];
        $response = [
            'status' => $this->refusal->status,
            'headers' => headers_list(),
            'body' => (string) ob_get_contents(),
            'limit_ends_ms' => $this->refusal->allowance?->ends_at_ms,
            'failures' => $limit === 0 ? null : $failures,
        ];

        /**
         * Describes a refusal that may be repeated. The description comes back in `keyward_repeated`.
         *
         * @internal
         */
        $note = wp_json_encode(apply_filters(Hooks::ready('keyward_repeat_note'), [], $this->call));

        return $note !== false && shield_remember(SiteKey::for_memory(), $response, $note);
    }
}
