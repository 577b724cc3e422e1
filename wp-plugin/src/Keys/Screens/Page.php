<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Core\StorageFailure;

/**
 * One of the things that the keys screen can show.
 *
 * @internal
 */
abstract class Page
{
    /**
     * Acts on the request before any output, and returns the page to show.
     *
     * @throws StorageFailure
     */
    public function handle(): self
    {
        return $this;
    }

    /** @throws StorageFailure */
    abstract public function render(): void;
}
