<?php

declare(strict_types=1);

namespace Keyward\Audit;

/**
 * One row of the log: a call, a count of like refusals, or an event.
 *
 * @internal
 */
final class Entry
{
    public const ACCEPTED = 'accepted';
    public const REFUSED = 'refused';
    public const EVENT = 'event';

    public readonly int $id;
    public readonly int $created_at;
    public readonly string $outcome;
    /** A refusal's true reason, or an event such as "key.created". */
    public readonly string $name;
    public readonly string $credential_id;
    public readonly string $client_id;
    /** Who made the call or caused the event. */
    public readonly int $user_id;
    /** The user whom an event concerns. */
    public readonly int $owner_id;
    /** Like the method and route, empty where the counted refusals differ in it. */
    public readonly string $address;
    public readonly string $method;
    public readonly string $route;
    public readonly int $status;
    public readonly int $duration_ms;
    /** @var array<array-key, mixed> */
    public readonly array $details;
    /** How many refusals the row stands for, from `created_at` to the end of that hour. */
    public readonly int $count;

    /** @param array<string, string|null> $row */
    public function __construct(array $row)
    {
        $text = static fn(string $column): string => $row[$column] ?? '';

        $this->id = (int) $text('seq');
        $this->created_at = (int) $text('created_at');
        $this->outcome = $text('outcome');
        $this->name = $text('name');
        $this->credential_id = $text('credential_id');
        $this->client_id = $text('client_id');
        $this->user_id = (int) $text('user_id');
        $this->owner_id = (int) $text('owner_id');
        $this->address = $text('address');
        $this->method = $text('method');
        $this->route = $text('route');
        $this->status = (int) $text('status');
        $this->duration_ms = (int) $text('duration_ms');
        $this->details = (array) json_decode($text('details'), true);
        $this->count = (int) $text('hits');
    }

    /** @return array<string, int|string|array<array-key, mixed>> The fields of the CSV file and of `wp keyward log`. */
    public function fields(): array
    {
        /** @var array<string, int|string|array<array-key, mixed>> */
        return get_object_vars($this);
    }
}
