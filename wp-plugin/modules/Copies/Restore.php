<?php

declare(strict_types=1);

namespace Keyward\Copies;

use Closure;
use Generator;
use Keyward\Core\Events;
use Keyward\Core\Hooks;
use Keyward\Core\Operation;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Kind;
use Keyward\Keys\KeyEditor;
use Keyward\Keys\Keys;
use WP_Error;

use function Keyward\Internal\digest;

/**
 * A backup knows nothing of what was revoked after it. A list made just before the restore does.
 *
 * @internal
 */
final class Restore
{
    private const BATCH = 1000;

    /** All that can make a credential worth less than it was in the backup. */
    private const TERMS = [
        'user_id',
        'scopes',
        'allowed_ips',
        'environment',
        'rate_limit',
        'filter_html',
        'expires_at',
        'paused_at',
        'used_at',
        'replaced_by',
    ];

    /**
     * @return Generator<int, string> A line for each live credential, and a last one that shows that none is missing.
     * @throws StorageFailure
     */
    public static function lines(): Generator
    {
        $count = 0;
        foreach (self::live() as $credential) {
            $count++;
            yield "{$credential->id} " . self::terms($credential);
        }
        foreach (self::others() as $id => [$terms]) {
            $count++;
            yield "{$id} " . self::digest($terms);
        }
        yield "end {$count}";
    }

    /** @return array<array-key, string>|WP_Error The terms of each id. */
    public static function read(string $path): array|WP_Error
    {
        $file = is_file($path) && is_readable($path) ? fopen($path, 'r') : false;
        $list = [];
        while ($file !== false && ($line = fgets($file, 1024)) !== false) {
            [$id, $terms] = explode(' ', trim($line) . ' ');
            if ($id === 'end' && $terms === (string) count($list)) {
                return $list;
            }
            $list[$id] = $terms;
        }
        return Operation::invalid('list', __(
            'The file is not the whole output of "wp keyward site credentials". Nothing was changed.',
            'keyward',
        ));
    }

    /**
     * Ends what the list does not have, and pauses a key whose terms differ from it. It can be run again.
     *
     * @param array<array-key, string>|null $list Null if there is none, so that nothing can be trusted.
     * @param callable(string): void $warn Is told what is left for the administrator to do.
     * @return array{kept: int, paused: int, revoked: int}
     * @throws StorageFailure
     */
    public static function reconcile(?array $list, callable $warn): array
    {
        Answer::disconnect('restored');
        $counts = ['kept' => 0, 'paused' => 0, 'revoked' => 0];
        foreach (self::live() as $credential) {
            $terms = $list[$credential->id] ?? null;
            $counts[$terms === self::terms($credential) ? 'kept' : self::stop($credential, $terms !== null)]++;
        }
        foreach (self::others() as $id => [$terms, $stop]) {
            if (($list[$id] ?? null) !== self::digest($terms)) {
                $warn($stop($list !== null && !isset($list[$id])));
            }
        }
        Events::emit('site.restored', $counts);

        return $counts;
    }

    /**
     * @return 'paused'|'revoked'
     * @throws StorageFailure
     */
    private static function stop(Credential $credential, bool $was_live): string
    {
        if ($credential->kind !== Kind::Key && $credential->kind !== Kind::External) {
            CredentialStore::revoke_where(['id' => $credential->id]);
            return 'revoked';
        }
        if ($was_live && !KeyEditor::update($credential->id, ['paused' => true]) instanceof WP_Error) {
            return 'paused';
        }
        Keys::end($credential, 'restored');

        return 'revoked';
    }

    /**
     * @return Generator<int, Credential>
     * @throws StorageFailure
     */
    private static function live(): Generator
    {
        // Application Passwords and WooCommerce keys come back with a backup too.
        foreach (ExternalSources::all() as $source) {
            $source->sync();
        }
        $condition = 'id > %s AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > %d) ORDER BY id LIMIT %d';
        $after = '';
        while (($batch = CredentialStore::select($condition, $after, time(), self::BATCH)) !== []) {
            yield from $batch;
            $after = $batch[count($batch) - 1]->id;
        }
    }

    /** @return array<string, array{list<mixed>, Closure(bool): string}> */
    private static function others(): array
    {
        /**
         * Lists what can get new credentials, such as OAuth clients. Each has its terms, and a function that stops it
         * and says so. That function is told whether the thing had been deleted, as opposed to changed.
         *
         * @internal
         * @var array<string, array{list<mixed>, Closure(bool): string}>
         */
        return apply_filters(Hooks::ready('keyward_restorable'), []);
    }

    private static function terms(Credential $credential): string
    {
        return self::digest(array_map(
            static fn(string $name): mixed => $credential->columns[$name] ?? null,
            self::TERMS,
        ));
    }

    /** @param list<mixed> $terms */
    private static function digest(array $terms): string
    {
        return substr(digest((string) wp_json_encode($terms)), 0, 16);
    }
}
