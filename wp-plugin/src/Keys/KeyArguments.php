<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Auth\State;
use Keyward\Core\Operation;
use Keyward\Core\Settings;
use Keyward\Scopes\Grant;
use WP_Error;

use function Keyward\Internal\normalize_range;

/**
 * Checks the arguments for a new key. The error names every bad one, so that a form can mark them all.
 *
 * @internal
 */
final class KeyArguments
{
    public const MAX_LABEL_CHARACTERS = 200;
    public const MAX_ADDRESSES = 100;
    public const MAX_RATE_LIMIT = 1_000_000;
    public const ENVIRONMENTS = ['production', 'staging', 'development', 'local'];

    /** The end of the year 9999. A later time is most likely in milliseconds. */
    public const LAST_TIME = 253_402_300_799;

    /**
     * @param array<array-key, mixed> $args
     */
    public static function parse(array $args): Terms|WP_Error
    {
        $user_id = self::user_id($args['user_id'] ?? get_current_user_id());
        $fields = [
            'label' => self::label($args['label'] ?? __('API key', 'keyward')),
            'user_id' => $user_id,
            'scopes' => is_int($user_id)
                ? Grant::resolve($args['scopes'] ?? [], $user_id)
                : Grant::parse($args['scopes'] ?? []),
            'expires_at' => self::expires_at($args['expires_at'] ?? null),
            'rate_limit' => self::rate_limit($args['rate_limit'] ?? Settings::number('rate_limit')),
            'allowed_ips' => self::allowed_ips($args['allowed_ips'] ?? []),
            'environment' => self::environment($args['environment'] ?? null),
        ];

        $errors = new WP_Error();
        foreach ($fields as $field) {
            if ($field instanceof WP_Error) {
                $errors->merge_from($field);
            }
        }
        // A misspelt restriction would otherwise make a key without it.
        foreach (array_keys(array_diff_key($args, $fields)) as $name) {
            /* translators: %s: an argument's name. */
            $errors->merge_from(Operation::invalid('argument', sprintf(
                __('There is no argument "%s".', 'keyward'),
                $name,
            )));
        }
        /** @var array{label: string, user_id: int, scopes: list<string>, expires_at: int|null, rate_limit: int, allowed_ips: list<string>, environment: string|null} $fields */
        return $errors->has_errors() ? $errors : new Terms(...$fields);
    }

    private static function label(mixed $label): string|WP_Error
    {
        $limit = self::MAX_LABEL_CHARACTERS;
        if (is_string($label) && preg_match("/^\\P{Cc}{1,{$limit}}\\z/u", trim($label)) === 1) {
            return trim($label);
        }
        return Operation::invalid('label', sprintf(
            /* translators: %d: a number. */
            __('Give the key a label: one line of at most %d characters.', 'keyward'),
            $limit,
        ));
    }

    private static function user_id(mixed $value): int|WP_Error
    {
        $user_id = self::integer($value, 1, PHP_INT_MAX);

        return $user_id !== null && State::user_is_active($user_id)
            ? $user_id
            : Operation::invalid('user_id', __('The key needs a user who exists on this site.', 'keyward'));
    }

    private static function expires_at(mixed $value): int|WP_Error|null
    {
        return $value === null
            ? null
            : self::integer($value, time() + 1, self::LAST_TIME) ?? Operation::invalid('expires_at', __(
                'The expiry must be in the future, as a Unix time in seconds.',
                'keyward',
            ));
    }

    private static function rate_limit(mixed $value): int|WP_Error
    {
        return (
            self::integer($value, 0, self::MAX_RATE_LIMIT) ?? Operation::invalid('rate_limit', sprintf(
                /* translators: %s: a number. */
                __('The rate limit must be a whole number from 0 (no limit) to %s.', 'keyward'),
                number_format_i18n(self::MAX_RATE_LIMIT),
            ))
        );
    }

    /** @return list<string>|WP_Error */
    private static function allowed_ips(mixed $ranges): array|WP_Error
    {
        if (!is_array($ranges) || count($ranges) > self::MAX_ADDRESSES) {
            /* translators: %d: a number. */
            $message = __('Give a list of at most %d addresses or ranges.', 'keyward');
            return Operation::invalid('allowed_ips', sprintf($message, self::MAX_ADDRESSES));
        }
        $normalized = [];
        /** @var mixed $range */
        foreach ($ranges as $range) {
            $text = is_string($range) ? trim($range) : get_debug_type($range);
            $normal = normalize_range($text);
            if ($normal === null) {
                /* translators: %s: what was typed. */
                $message = __('"%s" is not an IP address or a CIDR range.', 'keyward');
                return Operation::invalid('allowed_ips', sprintf($message, mb_substr($text, 0, 60)));
            }
            $normalized[] = $normal;
        }
        return array_values(array_unique($normalized));
    }

    private static function environment(mixed $environment): string|WP_Error|null
    {
        if ($environment === null || is_string($environment) && in_array($environment, self::ENVIRONMENTS, true)) {
            return $environment;
        }
        /* translators: %s: a list of names. */
        $message = __('The environment must be one of: %s.', 'keyward');

        return Operation::invalid('environment', sprintf($message, implode(', ', self::ENVIRONMENTS)));
    }

    /** Takes a number as text too, the way `$wpdb` and forms give it. */
    private static function integer(mixed $value, int $least, int $most): ?int
    {
        $number = is_int($value) || is_string($value) ? filter_var($value, FILTER_VALIDATE_INT) : false;

        return is_int($number) && $number >= $least && $number <= $most ? $number : null;
    }
}
