<?php

declare(strict_types=1);

namespace Keyward\OAuth;

use Keyward\Core\StorageFailure;

/**
 * What clients that describe themselves have in common: their metadata, their cap and their end.
 *
 * @internal
 */
final class SelfRegistered
{
    public static function cap(): int
    {
        /**
         * Filters how many self-registered clients the site keeps.
         *
         * @param int $cap
         */
        return (int) apply_filters('keyward_oauth_client_cap', 1000);
    }

    /**
     * Turns client metadata (RFC 7591, section 2) into the arguments for a client. Other fields are ignored.
     *
     * @param array<array-key, mixed> $metadata
     * @return array<string, mixed>
     * @throws Failure
     */
    public static function arguments(array $metadata, string $method): array
    {
        $scope = $metadata['scope'] ?? '';
        $problem = match (true) {
            !is_string($scope) => 'scope must be a string.',
            !in_array('authorization_code', (array) ($metadata['grant_types'] ?? 'authorization_code'), true)
                => 'grant_types must include authorization_code.',
            !in_array('code', (array) ($metadata['response_types'] ?? 'code'), true)
                => 'response_types must include code.',
            default => null,
        };
        if ($problem !== null) {
            throw new Failure('invalid_client_metadata', $problem);
        }
        return [
            'name' => $metadata['client_name'] ?? __('Unnamed app', 'keyward'),
            'redirect_uris' => $metadata['redirect_uris'] ?? [],
            'scopes' => ScopeRules::for_registration((string) $scope),
            'confidential' => $method !== 'none',
        ];
    }

    /**
     * Keeps the cap after a client was added. Idle clients give way, so junk cannot keep a real one out.
     *
     * @return bool False if all the others are in use.
     * @throws StorageFailure
     */
    public static function make_room_for(Client $client): bool
    {
        $excess = ClientStore::count_self_registered() - self::cap();

        return $excess <= 0 || ClientStore::evict($excess, $client->id) === $excess;
    }

    public static function prune(): void
    {
        if (Server::is_on()) {
            ClientStore::prune(time() - DAY_IN_SECONDS, time() - (90 * DAY_IN_SECONDS));
        }
    }
}
