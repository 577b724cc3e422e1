<?php

declare(strict_types=1);

namespace Keyward\Limits;

use Override;
use SensitiveParameter;

use function Keyward\Internal\counter_add;

/**
 * Counts in the extension's memory, which all the workers of one parent share.
 *
 * @internal
 */
final class SharedMemoryStore implements CounterStore
{
    public function __construct(
        #[SensitiveParameter]
        private readonly string $site_secret,
    ) {}

    #[Override]
    public function add(string $name, int $window_seconds, int $amount): ?array
    {
        return counter_add($this->site_secret, $name, $window_seconds, $amount);
    }
}
