<?php

declare(strict_types=1);

namespace Keyward\Inventory\Usage;

use Keyward\Auth\Call;
use Keyward\Core\Db;
use Keyward\Core\StorageFailure;
use Keyward\Core\TableRow;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Scopes\Catalog;
use Keyward\Scopes\Guards;

use function Keyward\Internal\least_scopes;

/**
 * The scopes that each credential has needed. They are kept in its own row, which a request has read anyway.
 *
 * @internal
 */
final class UsedScopes
{
    /** As many of the longest scopes as the column holds. */
    public const MOST = 300;

    /**
     * @param non-empty-list<Call> $calls
     * @param list<int|string> $used
     */
    public static function record(array $calls, array $used): void
    {
        $credential = $calls[0]->credential;
        if ($credential === null) {
            return;
        }
        // Split as the column will be, or another plugin's scope with a space in it would be new each time.
        $new = array_diff(explode(' ', implode(' ', $used)), [''], $credential->used_scopes);
        $new = array_slice($new, 0, max(0, self::MOST - count($credential->used_scopes)));
        if ($new === []) {
            return;
        }
        // The successor of a rotated key, and the tokens that a grant's next ones are copied from, learn it too.
        $rows = $credential->grant_id === ''
            ? 'id IN (' . Db::literals([$credential->id, $credential->replaced_by]) . ')'
            : Db::where(['grant_id' => $credential->grant_id, 'used_at' => null])
            . " AND (kind = 'refresh' OR "
            . Db::where(['id' => $credential->id])
            . ')';

        Db::attempt(static fn(): int => self::add($rows, $new, self::watched_since($credential)));
    }

    /** @param array<string, mixed> $details */
    public static function follow_rotation(string $event, array $details = []): void
    {
        if ($event !== 'key.rotated') {
            return;
        }
        Db::attempt(static function () use ($details): void {
            $old = CredentialStore::find((string) ($details['credential_id'] ?? ''));
            if ($old !== null) {
                self::add(Db::where(['id' => $old->replaced_by]), $old->used_scopes, self::watched_since($old));
            }
        });
    }

    /** The time from which its whole use is known. Null if that begins with its next call. */
    public static function watched_since(Credential $credential): ?int
    {
        $is_new = $credential->last_used_at === null && $credential->origin === '';

        return $credential->watched_since ?? ($is_new ? $credential->created_at : null);
    }

    /**
     * @return list<string>
     * @throws StorageFailure
     */
    public static function suggest(Credential $credential): array
    {
        $used = $credential->used_scopes;
        $of_grant = 'SELECT DISTINCT used_scopes FROM ' . Db::table(CredentialStore::TABLE) . ' WHERE grant_id = %s';
        foreach ($credential->grant_id === '' ? [] : Db::rows($of_grant, $credential->grant_id) as $row) {
            $used = array_values(array_unique([...$used, ...(new TableRow($row))->words('used_scopes')]));
        }
        return least_scopes($credential->columns, [
            'used' => $used,
            'is_cut_short' => count($used) >= self::MOST,
            'added_scopes' => array_keys(Catalog::all()),
            'guards' => Guards::facts($credential),
        ]);
    }

    /**
     * The database appends to the list as it then stands, so simultaneous requests lose nothing and repeat nothing.
     *
     * @param array<string> $scopes
     * @throws StorageFailure
     */
    private static function add(string $rows, array $scopes, ?int $since): int
    {
        $parts = ['used_scopes'];
        foreach ($scopes as $scope) {
            $parts[] = sprintf(
                "IF(LOCATE(CAST(%s AS BINARY), CONCAT_WS(' ', '', used_scopes, '')), NULL, %s)",
                Db::literals([" {$scope} "]),
                Db::literals([$scope]),
            );
        }
        return Db::execute(sprintf(
            "UPDATE %s SET used_scopes = TRIM(CONCAT_WS(' ', %s)), watched_since = IFNULL(watched_since, %d) WHERE %s",
            Db::table(CredentialStore::TABLE),
            implode(', ', $parts),
            $since ?? time(),
            $rows,
        ));
    }
}
