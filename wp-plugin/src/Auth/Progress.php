<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Limits\Allowance;
use Keyward\Scopes\Need;
use WP_REST_Request;

/**
 * How far WordPress has got with the requests inside one HTTP request. Gate writes it, and Reply reads it.
 *
 * @internal
 */
final class Progress
{
    /** @var list<Need> One for each handler that is running, outermost first. */
    public array $running = [];

    /** Known once it has been dispatched. */
    public ?WP_REST_Request $main = null;

    /** @var array<int, array{Refusal|null, bool}> By depth: the latest request's refusal, and if it ran as a visitor. */
    private array $outcomes = [];

    public function __construct(
        public ?Allowance $allowance,
    ) {}

    public function note(?Refusal $refusal, bool $as_visitor = false): void
    {
        $this->outcomes[count($this->running)] = [$refusal, $as_visitor];
    }

    /** @return array{Refusal|null, bool} */
    public function outcome(): array
    {
        return $this->outcomes[count($this->running)] ?? [null, false];
    }

    /** The main request and batch items are calls of their own. Embeds and internal requests are part of one. */
    public function is_own_call(): bool
    {
        return $this->running === [] ? $this->main === null : $this->in_batch();
    }

    public function in_batch(): bool
    {
        return ($this->running[count($this->running) - 1] ?? null)?->batch === true;
    }
}
