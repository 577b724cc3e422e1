<?php

declare(strict_types=1);

namespace Keyward\Core;

use WP_Error;

/**
 * The edge of every public function: what cannot be done comes back as a WP_Error, never as a fatal error.
 *
 * @internal
 */
final class Operation
{
    /**
     * @template T
     * @param callable(): T $work
     * @return T|WP_Error
     */
    public static function run(callable $work): mixed
    {
        if (!Extension::usable()) {
            return self::unavailable(__('The keyward PHP extension is missing or older than the plugin.', 'keyward'));
        }
        try {
            Schema::ensure();
            return $work();
        } catch (StorageFailure $failure) {
            /* translators: %s: the database's error message. */
            return self::unavailable(sprintf(__('The database failed: %s', 'keyward'), $failure->getMessage()));
        }
    }

    /** An error for one bad argument. Forms show it beside the field of that name. */
    public static function invalid(string $field, string $message): WP_Error
    {
        return new WP_Error('keyward_invalid_' . $field, $message, ['status' => 400, 'field' => $field]);
    }

    private static function unavailable(string $message): WP_Error
    {
        return new WP_Error('keyward_unavailable', $message, ['status' => 503]);
    }
}
