<?php

declare(strict_types=1);

namespace Keyward\Limits;

/** @internal */
interface CounterStore
{
    /**
     * Adds to a counter atomically. Its window starts at the first addition.
     *
     * @return array{int, int}|null The new count and the window's end in Unix milliseconds; null if it cannot count.
     */
    public function add(string $name, int $window_seconds, int $amount): ?array;
}
