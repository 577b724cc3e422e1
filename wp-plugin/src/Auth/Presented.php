<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Core\Extension;
use SensitiveParameter;

use function Keyward\Internal\parse_bearer;

/**
 * The values in `Authorization: Bearer` and `X-API-Key`. The query string and sub-requests are never read.
 *
 * @internal
 */
final class Presented
{
    public static function any(): bool
    {
        return Incoming::server('HTTP_X_API_KEY') !== '' || stripos(Incoming::authorization(), 'bearer') !== false;
    }

    /** @return list<string> */
    public static function values(): array
    {
        if (!self::any()) {
            return [];
        }
        // Without the extension it only matters how the value begins, so that ours can be refused.
        $header = Incoming::authorization();
        $bearer = Extension::usable() ? parse_bearer($header) : preg_filter('/^\s*bearer\s+/i', '', $header);
        $values = [(string) $bearer, trim(Incoming::server('HTTP_X_API_KEY'), " \t")];

        return array_values(array_diff(array_unique($values), ['']));
    }

    /** @return list<string> */
    public static function ours(): array
    {
        return array_values(array_filter(self::values(), self::has_our_prefix(...)));
    }

    public static function has_our_prefix(#[SensitiveParameter] string $value): bool
    {
        return in_array(substr($value, 0, 4), ['kwk_', 'kwa_', 'kwr_', 'kwc_', 'kws_'], true);
    }
}
