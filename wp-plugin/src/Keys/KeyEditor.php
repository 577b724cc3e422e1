<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Core\Flags;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Kind;
use Keyward\Scopes\Guards;
use WP_Error;

/**
 * Changes the terms of a key or an external credential. It does not ask who is calling: CheckedKeys does.
 *
 * @internal
 */
final class KeyEditor
{
    /** @throws StorageFailure */
    public static function find(string $id): Credential|WP_Error
    {
        $key = Keys::find($id);

        return $key instanceof WP_Error ? ExternalSources::find($id) ?? $key : $key;
    }

    /**
     * @param array<array-key, mixed> $changes
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function update(string $id, array $changes): array|WP_Error
    {
        $old = self::find($id);
        if ($old instanceof WP_Error) {
            return $old;
        }
        $terms = KeyArguments::parse_changes($old, $changes);

        return $terms instanceof WP_Error ? $terms : self::apply($old, $terms);
    }

    /** @return array<string, mixed> The new values of the terms that differ. */
    public static function changes(Credential $old, Terms $terms): array
    {
        $before = Terms::of($old)->values();
        $differs = static fn(mixed $value, string $name): bool => $value !== ($before[$name] ?? null);

        return array_filter($terms->values(), $differs, ARRAY_FILTER_USE_BOTH);
    }

    /**
     * @return array<string, mixed>|WP_Error
     * @throws StorageFailure
     */
    public static function apply(Credential $old, Terms $terms): array|WP_Error
    {
        $changes = self::changes($old, $terms);
        $fields = array_diff_key($changes, ['paused' => true]);
        // A rotated key is on its way out, and can only be stopped sooner.
        if ($old->revoked_at !== null || $old->replaced_by !== null && $fields !== []) {
            return Keys::ended();
        }
        if ($old->kind === Kind::External) {
            $issuers = array_unique([...ExternalSources::restricted_issuers(), $old->issuer]);
            Flags::set(Flags::RESTRICTED_ISSUERS, implode(' ', $issuers));
        }
        $new = $changes === []
            ? $old
            : CredentialStore::change($old, [...$fields, ...self::consequences($old, $changes)]);
        if ($new->revoked_at !== null) {
            return Keys::ended();
        }
        self::announce($old, $new, $changes);
        ExternalSources::of($new)?->follow_terms($new);

        return Keys::describe($new);
    }

    /**
     * Takes over what has changed where an external credential is kept. A new name is logged like any edit.
     *
     * @param array<string, mixed> $fields
     * @throws StorageFailure
     */
    public static function adopt(Credential $old, array $fields): Credential
    {
        $new = CredentialStore::change($old, $fields);
        self::announce($old, $new, $new->label === $old->label ? [] : ['label' => $new->label]);

        return $new;
    }

    /**
     * @param array<string, mixed> $changes
     * @return array<string, mixed> The other columns that they change.
     */
    private static function consequences(Credential $old, array $changes): array
    {
        $fields = array_key_exists('expires_at', $changes) ? ['warned_at' => null] : [];
        if (array_key_exists('paused', $changes)) {
            $fields['paused_at'] = $changes['paused'] === true ? time() : null;
        }
        if (!array_key_exists('scopes', $changes) || !is_user_logged_in()) {
            return $fields;
        }
        if (!Authority::manages_site()) {
            // What an administrator approved was other scopes.
            $fields['details'] = array_diff_key($old->details, [Guards::APPROVED => true]);
        } elseif (get_current_user_id() !== $old->user_id) {
            $fields['details'] = [...$old->details, Guards::APPROVED => true];
        }
        return $fields;
    }

    /** @param array<string, mixed> $changes */
    private static function announce(Credential $old, Credential $new, array $changes): void
    {
        $details = [];
        foreach (array_intersect_key(Terms::of($old)->values(), $changes) as $name => $before) {
            $details += ["old_{$name}" => $before, "new_{$name}" => $changes[$name] ?? null];
        }
        if ($details !== []) {
            /** @var array<string, scalar|list<string>|null> $details */
            Keys::announce('key.updated', $new, ['changed' => array_keys($changes), ...$details]);
        }
    }
}
