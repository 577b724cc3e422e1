<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Credentials\Credential;
use Keyward\Limits\Allowance;

/**
 * What authentication made of the request. With nothing set, the request is someone else's.
 *
 * @internal
 */
final class Verdict
{
    /**
     * @param Credential|null $credential The row that matched, whether it was accepted or not.
     * @param Refusal|null $doubt Why a value that may be an imported key could not be checked. It is the answer only if
     *        the request is then turned away for want of a login.
     * @param bool $open The request is a preflight, or for a route that checks its caller itself.
     * @param Credential|null $postponed Found, but too early in WordPress's start-up to be judged.
     */
    public function __construct(
        public readonly ?Credential $credential = null,
        public readonly ?Refusal $refusal = null,
        public readonly ?Allowance $allowance = null,
        public readonly ?Refusal $doubt = null,
        public readonly bool $open = false,
        public readonly ?Credential $postponed = null,
    ) {}

    public function accepted(): ?Credential
    {
        return $this->refusal === null ? $this->credential : null;
    }

    public function has_credential(): bool
    {
        return $this->credential !== null || $this->refusal !== null;
    }

    public function is_ours(): bool
    {
        return $this->open || $this->has_credential();
    }
}
