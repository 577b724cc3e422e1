<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Credentials\Credential;

/**
 * What a key about to be made may do, as whom, and for how long.
 *
 * @internal
 */
final class Terms
{
    public const USUAL_DAYS = 90;

    /**
     * @param list<string> $scopes
     * @param list<string> $allowed_ips In canonical form.
     */
    public function __construct(
        public readonly string $label,
        public readonly int $user_id,
        public readonly array $scopes,
        public readonly ?int $expires_at,
        public readonly int $rate_limit,
        public readonly array $allowed_ips,
        public readonly ?string $environment,
    ) {}

    /** The same terms as a key has, with its lifetime counted from now, but not past `$latest`. */
    public static function succeeding(Credential $key, int $latest = KeyArguments::LAST_TIME): self
    {
        // A key that had expired when it was imported has no lifetime to go by.
        $lifetime = max(0, (int) $key->expires_at - $key->created_at) ?: self::USUAL_DAYS * DAY_IN_SECONDS;
        $expires_at = $key->expires_at === null ? null : min(time() + $lifetime, $latest);

        return new self(
            $key->label,
            $key->user_id,
            $key->scopes,
            $expires_at,
            $key->rate_limit,
            $key->allowed_ips,
            $key->environment,
        );
    }
}
