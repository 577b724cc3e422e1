<?php

declare(strict_types=1);

namespace Keyward\Delivery\Outbox;

use Keyward\Core\Db;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Delivery\Http\OutgoingRequest;
use Keyward\Delivery\Http\Response;
use Keyward\Delivery\Http\Transfer;
use Throwable;
use WP_Error;

use function Keyward\Internal\delivery_outcome;

/**
 * One try at a claimed delivery, and what follows from its outcome.
 *
 * @internal
 */
final class Attempt
{
    public const MAX = 10;

    /** The least that Standard Webhooks recommends, which receivers count on. */
    public const SECONDS = 15;

    private ?Receiver $receiver = null;
    private bool $accept_redirect = false;

    public function __construct(
        public readonly Delivery $delivery,
    ) {}

    /** An error goes to finish(), like the transfer's result. */
    public function start(): Transfer|WP_Error
    {
        $delivery = $this->delivery;
        if ($delivery->attempts > ($delivery->max_attempts + 1)) {
            return new WP_Error('keyward_request_failed', __('The sender was stopped again and again.', 'keyward'));
        }
        try {
            /**
             * Finds a channel's Receiver. Null means that it is gone or switched off.
             *
             * @internal
             * @var Receiver|null $receiver
             */
            $receiver = apply_filters(
                Hooks::ready("keyward_{$delivery->channel}_receiver"),
                null,
                $delivery->receiver_id,
            );
            $this->receiver = $receiver;
            $gone = new WP_Error('keyward_no_receiver', __('The receiver is disabled or gone.', 'keyward'));
            $request = $receiver?->request($delivery) ?? $gone;
            $this->accept_redirect = $request instanceof OutgoingRequest && $request->accept_redirect;

            return $request instanceof WP_Error ? $request : Transfer::prepare($request);
        } catch (Throwable $fault) {
            // One receiver's fault must not stop the run for the others.
            return new WP_Error('keyward_request_failed', $fault->getMessage());
        }
    }

    /**
     * @return bool Whether it was delivered.
     * @throws StorageFailure
     */
    public function finish(Response|WP_Error $outcome): bool
    {
        $delivery = $this->delivery;
        $response = $outcome instanceof Response ? $outcome : null;
        $next = delivery_outcome([
            'number' => $delivery->attempts,
            'last' => $delivery->max_attempts,
            'status' => $response?->status,
            'retry_after' => $response->headers['retry-after'] ?? '',
            'date' => $response->headers['date'] ?? '',
            'accept_redirect' => $this->accept_redirect,
            'jitter' => wp_rand(0, 100),
        ]);
        if ($next['is_delivered']) {
            $this->record(Delivery::DELIVERED, $response?->status, '', null);
            return true;
        }
        $error = self::describe($outcome);
        if ($outcome instanceof WP_Error && $outcome->get_error_code() === 'keyward_no_receiver') {
            Queue::cancel($delivery->channel, $delivery->receiver_id, $error);
            return false;
        }
        $due_at = $next['retry_in'] === null ? null : time() + $next['retry_in'];
        $status = $due_at === null ? Delivery::FAILED : Delivery::PENDING;
        if (!$this->record($status, $response?->status, $error, $due_at)) {
            return false;
        }
        if ($next['rest'] !== null) {
            Queue::postpone($delivery->channel, $delivery->receiver_id, $next['rest']);
        }
        $had_all_retries = $due_at === null && $delivery->max_attempts === self::MAX;
        if ($next['is_gone'] || $had_all_retries && !Queue::accepted_since($delivery)) {
            $this->receiver?->found_dead($error);
        }
        return false;
    }

    /**
     * False if the lease has passed to another sender, whose result then counts.
     *
     * @throws StorageFailure
     */
    private function record(string $status, ?int $response_status, string $error, ?int $due_at): bool
    {
        $changes = ['status' => $status, 'response_status' => $response_status, 'error' => $error, 'due_at' => $due_at];
        $ours = ['id' => $this->delivery->id, 'attempts' => $this->delivery->attempts, 'status' => Delivery::SENDING];

        return Db::update(Queue::TABLE, $changes, $ours) === 1;
    }

    private static function describe(Response|WP_Error $outcome): string
    {
        $text = match (true) {
            $outcome instanceof WP_Error => $outcome->get_error_message(),
            $outcome->status >= 300 && $outcome->status < 400 => sprintf(
                /* translators: %d: an HTTP status. */
                __('The receiver answered %d. Redirects are not followed.', 'keyward'),
                $outcome->status,
            ),
            default => sprintf(
                /* translators: 1: an HTTP status, 2: the beginning of the answer. */
                __('The receiver answered %1$d. %2$s', 'keyward'),
                $outcome->status,
                // Its own words help, but they end up in a terminal and in mail.
                substr((string) preg_replace('/[^!-~]+/', ' ', wp_strip_all_tags($outcome->body)), 0, 200),
            ),
        };

        return trim(mb_substr($text, 0, 450));
    }
}
