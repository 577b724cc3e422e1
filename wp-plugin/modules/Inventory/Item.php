<?php

declare(strict_types=1);

namespace Keyward\Inventory;

use Keyward\Core\Db;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Kind;
use Keyward\Keys\Authority;
use Keyward\Keys\Keys;
use Keyward\Keys\Screens\TypeNames;
use WP_Error;

/**
 * A credential as its owner thinks of it: a key, an external credential, or a grant with all of its tokens.
 *
 * @internal
 */
final class Item
{
    /** A grant's own, since its tokens come and go. */
    public readonly string $id;

    /** @param Credential $credential For a grant, one of its tokens. */
    public function __construct(
        public readonly Credential $credential,
    ) {
        $this->id = $credential->grant_id ?: $credential->id;
    }

    /** @throws StorageFailure */
    public static function find(string $id): self|WP_Error
    {
        // WordPress refuses a query that is not UTF-8, and no id has such bytes.
        if (preg_match('/^[\w-]{1,64}\z/', $id) !== 1) {
            return Keys::not_found();
        }
        $found = ExternalSources::find($id) ?? CredentialStore::find($id);
        $grant_id = $found->grant_id ?? $id;
        $newest = 'grant_id = %s AND ' . Listing::TOKENS . ' ORDER BY revoked_at IS NULL DESC, seq DESC LIMIT 1';
        $found = $grant_id === '' ? $found : CredentialStore::select($newest, $grant_id)[0] ?? null;

        return $found === null ? Keys::not_found() : new self($found);
    }

    /**
     * As find(), but one that the current user may not see looks like one that does not exist.
     *
     * @throws StorageFailure
     */
    public static function find_visible(string $id): self|WP_Error
    {
        $item = self::find($id);

        return $item instanceof WP_Error || Authority::oversees($item->credential->user_id) ? $item : Keys::not_found();
    }

    public function is_grant(): bool
    {
        return !in_array($this->credential->kind, [Kind::Key, Kind::External], true);
    }

    public function can_be_revoked(): bool
    {
        $credential = $this->credential;

        return (
            $credential->revoked_at === null
            && Authority::oversees($credential->user_id)
            && (
                $credential->kind !== Kind::External
                || ExternalSources::of($credential)?->is_managed_by_current_user($credential) === true
            )
        );
    }

    public function can_be_edited(): bool
    {
        return !$this->is_grant() && $this->credential->replaced_by === null && $this->can_be_revoked();
    }

    /** Empty unless any term at all would close a way in which it is used. */
    public function terms_warning(): string
    {
        if ($this->credential->is_restricted()) {
            return '';
        }
        $warning = __(
            'It has also been used outside the REST API, such as in XML-RPC. Narrowing it, or giving it any other term, stops that.',
            'keyward',
        );

        /**
         * Adds sentences about what a credential without terms would lose by being given some.
         *
         * @internal
         * @var list<string> $warnings
         */
        $warnings = apply_filters(
            Hooks::ready('keyward_terms_warnings'),
            isset($this->credential->details['outside_rest']) ? [$warning] : [],
            $this->credential,
        );

        return implode(' ', $warnings);
    }

    public function name(): string
    {
        return $this->credential->label ?: $this->credential->prefix ?: $this->id;
    }

    /** The login of the user whom it acts as. */
    public function owner(): string
    {
        $user = get_userdata($this->credential->user_id);

        return match (true) {
            $this->credential->user_id === 0 => __('No user', 'keyward'),
            $user === false => __('Deleted user', 'keyward'),
            default => $user->user_login,
        };
    }

    /** @return list<string>|null Null while nothing restricts it. */
    public function scopes(): ?array
    {
        /** @var list<string>|null */
        return Keys::describe($this->credential)['scopes'] ?? null;
    }

    /**
     * For a grant whose used tokens have been pruned, the last time that it fetched one.
     *
     * @throws StorageFailure
     */
    public function last_used_at(): ?int
    {
        if ($this->credential->grant_id === '') {
            return $this->credential->last_used_at;
        }
        $sql = 'SELECT MAX(last_used_at) FROM ' . Db::table(CredentialStore::TABLE) . ' WHERE grant_id = %s';

        return (int) (Db::value($sql, $this->id) ?? $this->credential->created_at);
    }

    /**
     * @return array<string, mixed> As keyward_inventory() gives them.
     * @throws StorageFailure
     */
    public function fields(): array
    {
        return [
            'id' => $this->id,
            'type' => TypeNames::type($this->credential),
            'label' => $this->credential->label,
            'user_id' => $this->credential->user_id,
            'scopes' => $this->scopes(),
            'status' => $this->credential->status(),
            'last_used_at' => $this->last_used_at(),
        ];
    }
}
