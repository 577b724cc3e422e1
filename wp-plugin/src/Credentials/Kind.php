<?php

declare(strict_types=1);

namespace Keyward\Credentials;

/** @internal */
enum Kind: string
{
    case Key = 'key';
    case Access = 'access';
    case Refresh = 'refresh';
    case Code = 'code';

    public function prefix(): string
    {
        return match ($this) {
            self::Key => 'kwk',
            self::Access => 'kwa',
            self::Refresh => 'kwr',
            self::Code => 'kwc',
        };
    }

    /** Refresh tokens and codes only buy other tokens. */
    public function authenticates(): bool
    {
        return $this === self::Key || $this === self::Access;
    }
}
