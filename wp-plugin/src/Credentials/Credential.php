<?php

declare(strict_types=1);

namespace Keyward\Credentials;

use function Keyward\Internal\scopes_allow;

/**
 * One stored key, token or code. It never holds the secret. Times are Unix times.
 *
 * @internal
 */
final class Credential
{
    public readonly string $id;
    public readonly Kind $kind;
    /** The feature that issued a token or code, "oauth" or "apps". Empty for a key. */
    public readonly string $issuer;
    public readonly string $hash;
    /** An imported slow hash, which becomes a fast one on first use. */
    public readonly bool $salted;
    public readonly string $prefix;
    public readonly string $label;
    /** 0 acts as no user. */
    public readonly int $user_id;
    /** @var list<string> */
    public readonly array $scopes;
    /** @var list<string> Empty allows every address. */
    public readonly array $allowed_ips;
    public readonly ?string $environment;
    public readonly int $rate_limit;
    /** The migration source that it came from. Empty if we made it. */
    public readonly string $origin;
    public readonly string $client_id;
    /** Shared by all the tokens that descend from one consent. */
    public readonly string $grant_id;
    public readonly ?string $replaced_by;
    /** @var array<array-key, mixed> Whatever else its issuer needs to remember. */
    public readonly array $details;
    public readonly int $created_at;
    public readonly ?int $expires_at;
    /** When a hash that is still salted stops working. */
    public readonly ?int $convert_by;
    public readonly ?int $revoked_at;
    /** When a single-use credential was spent. */
    public readonly ?int $used_at;
    public readonly ?int $last_used_at;

    /** @param array<string, int|string|null> $row */
    public function __construct(array $row)
    {
        $text = static fn(string $column): string => (string) ($row[$column] ?? '');
        $time = static fn(string $column): ?int => $text($column) === '' ? null : (int) $text($column);
        $words = static fn(string $column): array => $text($column) === '' ? [] : explode(' ', $text($column));

        $this->id = $text('id');
        $this->kind = Kind::from($text('kind'));
        $this->issuer = $text('issuer');
        $this->hash = $text('hash');
        $this->salted = $text('salted') === '1';
        $this->prefix = $text('prefix');
        $this->label = $text('label');
        $this->user_id = (int) $text('user_id');
        $this->scopes = $words('scopes');
        $this->allowed_ips = $words('allowed_ips');
        $this->environment = $text('environment') === '' ? null : $text('environment');
        $this->rate_limit = (int) $text('rate_limit');
        $this->origin = $text('origin');
        $this->client_id = $text('client_id');
        $this->grant_id = $text('grant_id');
        $this->replaced_by = $text('replaced_by') === '' ? null : $text('replaced_by');
        $this->details = (array) json_decode($text('details'), true);
        $this->created_at = (int) $text('created_at');
        $this->expires_at = $time('expires_at');
        $this->convert_by = $time('convert_by');
        $this->revoked_at = $time('revoked_at');
        $this->used_at = $time('used_at');
        $this->last_used_at = $time('last_used_at');
    }

    public function allows(string $scope): bool
    {
        return scopes_allow($this->scopes, $scope);
    }

    /** When it stops working by itself, if ever. */
    public function ends_at(): ?int
    {
        return $this->convert_by === null
            ? $this->expires_at
            : min($this->convert_by, $this->expires_at ?? PHP_INT_MAX);
    }

    /** @return 'active'|'expired'|'revoked' */
    public function status(): string
    {
        return match (true) {
            $this->revoked_at !== null => 'revoked',
            ($this->ends_at() ?? PHP_INT_MAX) <= time() => 'expired',
            default => 'active',
        };
    }
}
