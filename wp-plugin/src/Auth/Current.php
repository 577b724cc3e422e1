<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Credentials\Credential;

/**
 * The credential of the request being served.
 *
 * @internal
 */
final class Current
{
    /** Set by Authenticator alone. */
    public static ?Verdict $verdict = null;

    /** Null unless one of our credentials authenticated this REST request. */
    public static function credential(): ?Credential
    {
        return defined('REST_REQUEST') ? self::$verdict?->accepted() : null;
    }
}
