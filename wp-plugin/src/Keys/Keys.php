<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Core\Db;
use Keyward\Core\Events;
use Keyward\Core\Operation;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\Issued;
use Keyward\Credentials\Kind;
use Keyward\Credentials\Store;
use WP_Error;

/**
 * Creates, revokes and rotates API keys, for the functions, screens, routes and commands alike.
 *
 * @internal
 */
final class Keys
{
    public const MAX_OVERLAP_SECONDS = YEAR_IN_SECONDS;

    /**
     * @param array<array-key, mixed> $args
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function create(array $args): array|WP_Error
    {
        $fields = KeyArguments::parse($args);
        if ($fields instanceof WP_Error) {
            return $fields;
        }
        $issued = Store::issue(Kind::Key, $fields);
        self::announce('key.created', $issued->credential);

        return self::reveal($issued);
    }

    /** @throws StorageFailure */
    public static function revoke(string $id): bool|WP_Error
    {
        $key = self::find($id);
        if ($key instanceof WP_Error) {
            return $key;
        }
        if (Store::revoke_where(['id' => $key->id]) === 1) {
            self::announce('key.revoked', $key);
        }
        return true;
    }

    /**
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function rotate(string $id, int $overlap_seconds): array|WP_Error
    {
        if ($overlap_seconds < 0 || $overlap_seconds > self::MAX_OVERLAP_SECONDS) {
            return Operation::invalid('overlap', __('The overlap must be between no time and one year.', 'keyward'));
        }
        $old = self::find($id);
        if ($old instanceof WP_Error) {
            return $old;
        }
        // The new key first: if anything stops us halfway, the old one still works.
        $new = Store::issue(Kind::Key, [
            'label' => $old->label,
            'user_id' => $old->user_id,
            'scopes' => $old->scopes,
            'allowed_ips' => $old->allowed_ips,
            'environment' => $old->environment,
            'rate_limit' => $old->rate_limit,
            'expires_at' => self::renewed_expiry($old),
        ]);
        $ending = $overlap_seconds === 0
            ? ['revoked_at' => time()]
            : ['expires_at' => min($old->expires_at ?? PHP_INT_MAX, time() + $overlap_seconds)];
        $still_current = ['id' => $old->id, 'replaced_by' => null, 'revoked_at' => null];

        if (Db::update(Store::TABLE, ['replaced_by' => $new->credential->id, ...$ending], $still_current) !== 1) {
            Db::delete(Store::TABLE, ['id' => $new->credential->id]);
            $message = __('This key has been revoked or already rotated.', 'keyward');
            return new WP_Error('keyward_key_ended', $message, ['status' => 409]);
        }
        self::announce('key.rotated', $old, ['replaced_by' => $new->credential->id, 'overlap' => $overlap_seconds]);

        return self::reveal($new);
    }

    /** The expiry of a key's successor: the same lifetime, from now. */
    public static function renewed_expiry(Credential $key): ?int
    {
        return $key->expires_at === null ? null : time() + max(1, $key->expires_at - $key->created_at);
    }

    /** @throws StorageFailure */
    public static function find(string $id): Credential|WP_Error
    {
        $key = Store::find($id);

        return $key?->kind === Kind::Key
            ? $key
            : new WP_Error('keyward_key_not_found', __('There is no key with this id.', 'keyward'), ['status' => 404]);
    }

    /** @return array<string, mixed> All that may be shown of a key. */
    public static function describe(Credential $key): array
    {
        return [
            'id' => $key->id,
            'label' => $key->label,
            'prefix' => $key->prefix,
            'user_id' => $key->user_id,
            'scopes' => $key->scopes,
            'status' => $key->status(),
            'rate_limit' => $key->rate_limit,
            'allowed_ips' => $key->allowed_ips,
            'environment' => $key->environment,
            'origin' => $key->origin,
            'replaced_by' => $key->replaced_by,
            'created_at' => $key->created_at,
            'expires_at' => $key->ends_at(),
            'last_used_at' => $key->last_used_at,
        ];
    }

    /** @return array<string, mixed> */
    private static function reveal(Issued $issued): array
    {
        return ['id' => $issued->credential->id, 'key' => $issued->secret, ...self::describe($issued->credential)];
    }

    /** @param array<string, int|string> $more */
    private static function announce(string $event, Credential $key, array $more = []): void
    {
        Events::emit($event, [
            'credential_id' => $key->id,
            'user_id' => $key->user_id,
            'label' => $key->label,
            'scopes' => $key->scopes,
            ...$more,
        ]);
    }
}
