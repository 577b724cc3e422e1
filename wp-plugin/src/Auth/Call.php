<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Credentials\Credential;

/**
 * One call made with our credential, or refused by us. The method and route are the caller's own bytes.
 *
 * @internal
 */
final class Call
{
    /** Since the HTTP request began. */
    public readonly int $duration_ms;

    /** @param string|null $reason The true reason, if we refused it. */
    public function __construct(
        public readonly ?Credential $credential,
        public readonly string $method,
        public readonly string $route,
        public readonly int $status,
        public readonly ?string $reason,
    ) {
        $this->duration_ms = (int) round(timer_float() * 1000);
    }
}
