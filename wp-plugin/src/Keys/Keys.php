<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Core\Db;
use Keyward\Core\Events;
use Keyward\Core\Hooks;
use Keyward\Core\Operation;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Issued;
use Keyward\Credentials\Kind;
use Keyward\Scopes\Guards;
use WP_Error;

/**
 * Creates, revokes and rotates API keys, for the functions, screens, routes and commands alike.
 * It does not ask who is calling: CheckedKeys does.
 *
 * @internal
 */
final class Keys
{
    public const MAX_OVERLAP_SECONDS = 365 * 86_400;

    /**
     * @param array<array-key, mixed> $args
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function create(array $args): array|WP_Error
    {
        $terms = KeyArguments::parse($args);

        return $terms instanceof WP_Error ? $terms : self::issue($terms);
    }

    /**
     * @param int|null $most_active How many active keys its user may then have.
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function issue(Terms $terms, ?int $most_active = null): array|WP_Error
    {
        $issued = self::store($terms, $most_active);
        if ($issued instanceof WP_Error) {
            return $issued;
        }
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
        self::end($key, '');

        return true;
    }

    /**
     * Ends a credential of any kind: a key, an external one, or a token with all of its grant.
     *
     * @throws StorageFailure
     */
    public static function end(Credential $credential, string $reason): void
    {
        if ($credential->kind !== Kind::Key && $credential->kind !== Kind::External) {
            /**
             * Asks for a token's grant to be revoked.
             *
             * @internal
             */
            do_action(Hooks::ready('keyward_revoke_grant'), $credential, $reason);
            return;
        }
        // Our row first, so that it is refused even if its own system then fails.
        self::mark_revoked($credential, $reason);
        ExternalSources::of($credential)?->revoke($credential);
    }

    /** @throws StorageFailure */
    public static function mark_revoked(Credential $credential, string $reason): void
    {
        if (CredentialStore::revoke_where(['id' => $credential->id]) === 1) {
            self::announce('key.revoked', $credential, $reason === '' ? [] : ['reason' => $reason]);
        }
    }

    /**
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function rotate(string $id, int $overlap_seconds): array|WP_Error
    {
        $old = self::find($id);

        return $old instanceof WP_Error ? $old : self::replace($old, Terms::succeeding($old), $overlap_seconds);
    }

    /**
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function replace(
        Credential $old,
        Terms $terms,
        int $overlap_seconds,
        ?int $most_active = null,
    ): array|WP_Error {
        if ($overlap_seconds < 0 || $overlap_seconds > self::MAX_OVERLAP_SECONDS) {
            return Operation::invalid('overlap', __('The overlap must be between no time and one year.', 'keyward'));
        }
        // The new key first: if anything stops us halfway, the old one still works.
        $new = self::store($terms, $most_active, Guards::is_approved($old));
        if ($new instanceof WP_Error) {
            return $new;
        }
        $ending = $overlap_seconds === 0
            ? ['revoked_at' => time()]
            : ['expires_at' => min($old->expires_at ?? PHP_INT_MAX, time() + $overlap_seconds)];
        $still_current = ['id' => $old->id, 'replaced_by' => null, 'revoked_at' => null];

        if (
            Db::update(CredentialStore::TABLE, ['replaced_by' => $new->credential->id, ...$ending], $still_current)
            !== 1
        ) {
            Db::delete(CredentialStore::TABLE, ['id' => $new->credential->id]);
            return self::ended();
        }
        self::announce('key.rotated', $old, ['replaced_by' => $new->credential->id, 'overlap' => $overlap_seconds]);

        return self::reveal($new);
    }

    public static function revoke_all_of(int|string $user_id): void
    {
        Db::attempt(static function () use ($user_id): void {
            $live = ['user_id' => (int) $user_id, 'kind' => Kind::Key->value, 'revoked_at' => null];
            foreach (CredentialStore::select(Db::where($live)) as $key) {
                self::revoke($key->id);
            }
        });
    }

    public static function is_current(Credential $key): bool
    {
        return $key->revoked_at === null && $key->replaced_by === null;
    }

    public static function ended(): WP_Error
    {
        $message = __('This key has been revoked or already rotated.', 'keyward');

        return new WP_Error('keyward_key_ended', $message, ['status' => 409]);
    }

    public static function not_found(): WP_Error
    {
        return new WP_Error('keyward_key_not_found', __('There is no key with this id.', 'keyward'), ['status' => 404]);
    }

    /** @throws StorageFailure */
    public static function find(string $id): Credential|WP_Error
    {
        $key = CredentialStore::find($id);

        return $key !== null && $key->kind === Kind::Key ? $key : self::not_found();
    }

    /** @return array<string, mixed> All that may be shown of a key. */
    public static function describe(Credential $key): array
    {
        return [
            'id' => $key->id,
            'label' => $key->label,
            'prefix' => $key->prefix,
            'user_id' => $key->user_id,
            'scopes' => $key->scopes ?: ($key->is_restricted() ? ['*'] : null),
            'status' => $key->status(),
            'paused' => $key->paused_at !== null,
            'filter_html' => $key->filter_html,
            'rate_limit' => $key->rate_limit,
            'allowed_ips' => $key->allowed_ips,
            'environment' => $key->environment,
            'origin' => $key->origin,
            'salted' => $key->salted,
            'replaced_by' => $key->replaced_by,
            'created_at' => $key->created_at,
            'expires_at' => $key->ends_at(),
            'revoked_at' => $key->revoked_at,
            'last_used_at' => $key->last_used_at,
        ];
    }

    /** @param array<string, scalar|list<string>|null> $more */
    public static function announce(string $event, Credential $key, array $more = []): void
    {
        Events::emit($event, [
            'credential_id' => $key->id,
            'user_id' => $key->user_id,
            'label' => $key->label,
            'scopes' => $key->scopes,
            ...$more,
        ]);
    }

    /** @throws StorageFailure */
    private static function store(Terms $terms, ?int $most_active, bool $approved = false): Issued|WP_Error
    {
        $is_for_another = !in_array(get_current_user_id(), [0, $terms->user_id], true);
        $details = array_filter([
            Guards::APPROVED => $approved || $is_for_another && current_user_can('manage_options'),
            BorrowedKeys::MEMBER_ONLY => $is_for_another && is_multisite() && !is_super_admin(),
        ]);
        $issued = CredentialStore::issue(Kind::Key, [
            ...array_diff_key($terms->values(), ['paused' => true]),
            'details' => $details,
        ]);

        // Counted once it is stored, so that simultaneous requests see each other's keys.
        if ($most_active === null || self::count_live($terms->user_id) <= $most_active) {
            return $issued;
        }
        Db::delete(CredentialStore::TABLE, ['id' => $issued->credential->id]);

        return self::too_many($most_active);
    }

    /** @throws StorageFailure */
    public static function count_live(int $user_id): int
    {
        return (new KeyQuery(['user_id' => $user_id, 'status' => 'live']))->count();
    }

    public static function too_many(int $most_active): WP_Error
    {
        /* translators: %d: a number. */
        $message = __('You can have at most %d active keys. Revoke one first.', 'keyward');

        return new WP_Error('keyward_too_many_keys', sprintf($message, $most_active), ['status' => 409]);
    }

    /** @return array<string, mixed> */
    private static function reveal(Issued $issued): array
    {
        return ['id' => $issued->credential->id, 'key' => $issued->secret, ...self::describe($issued->credential)];
    }
}
