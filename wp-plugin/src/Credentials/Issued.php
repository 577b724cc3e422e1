<?php

declare(strict_types=1);

namespace Keyward\Credentials;

use SensitiveParameter;

/**
 * A new credential with its secret: the only place where the two are ever together.
 *
 * @internal
 */
final class Issued
{
    public function __construct(
        public readonly Credential $credential,
        #[SensitiveParameter]
        public readonly string $secret,
    ) {}

    /** @return array<string, mixed> */
    public function __debugInfo(): array
    {
        return ['credential' => $this->credential];
    }
}
