<?php

declare(strict_types=1);

namespace Keyward\Apps;

use Keyward\Core\Db;
use Keyward\Core\StorageFailure;

/**
 * One app's post meta.
 *
 * The protocol's names are ambiguous: `_a_seo_pro_x` could belong to a.seo or a.seo.pro, and `_wp_page_template` to an app
 * called wp.page. So those names are used on the wire only, and rows are stored as `_keyward_app:<id>:<key>`.
 *
 * @internal
 */
final class MetaStore
{
    /** Ids whose protocol names no plugin would use for itself. Only those names may mean anything inside WordPress. */
    private const DISTINCT_ID = '/^(com|org|net|io)\.[^.]+\./';

    public readonly string $wire_prefix;

    private readonly string $stored_prefix;

    public function __construct(string $app_id)
    {
        $this->wire_prefix = '_' . strtr($app_id, '.', '_') . '_';
        $this->stored_prefix = "_keyward_app:{$app_id}:";
    }

    /**
     * The app to which a protocol name belongs: of several that fit, the one with the longest id.
     *
     * @param list<string> $app_ids
     */
    public static function owner_of(string $name, array $app_ids): ?string
    {
        $owner = '';
        foreach ($app_ids as $id) {
            if (strlen($id) > strlen($owner) && str_starts_with($name, (new self($id))->wire_prefix)) {
                $owner = $id;
            }
        }
        return preg_match(self::DISTINCT_ID, $owner) === 1 ? $owner : null;
    }

    /** The `default_post_metadata` filter, by which a theme reads an app's value under its protocol name. */
    public static function read_through(mixed $default, mixed $post_id, mixed $name, mixed $single): mixed
    {
        $owner = is_string($name) ? self::owner_of($name, Wiring::listed(Wiring::IDS)) : null;
        if ($owner === null) {
            return $default;
        }
        $store = new self($owner);

        return (
            get_metadata_raw('post', (int) $post_id, $store->stored_name($store->key((string) $name)), (bool) $single)
            ?? $default
        );
    }

    /** A name without the protocol's prefix, which the app may give or leave out. */
    public function key(string $name): string
    {
        return str_starts_with($name, $this->wire_prefix) ? substr($name, strlen($this->wire_prefix)) : $name;
    }

    public function stored_name(string $key): string
    {
        return $this->stored_prefix . $key;
    }

    /**
     * From the database, since a cached list would not do for counting.
     *
     * @return list<string>
     * @throws StorageFailure
     */
    public function keys(int $post_id): array
    {
        $wpdb = Db::connection();
        $rows = Db::rows(
            "SELECT meta_key FROM {$wpdb->postmeta} WHERE post_id = %d AND meta_key LIKE %s ORDER BY meta_id",
            $post_id,
            $wpdb->esc_like($this->stored_prefix) . '%',
        );

        return array_map(fn(array $row): string => substr($row['meta_key'] ?? '', strlen($this->stored_prefix)), $rows);
    }

    /**
     * Takes over the rows that another runtime stored under this app's protocol names.
     *
     * @param list<string> $app_ids All the apps that those names could belong to.
     * @throws StorageFailure
     */
    public function adopt(array $app_ids): void
    {
        foreach (self::names_beginning($this->wire_prefix) as $name) {
            $owner = self::owner_of($name, $app_ids);
            if ($owner === null || (new self($owner))->wire_prefix !== $this->wire_prefix) {
                continue;
            }
            $table = Db::connection()->postmeta;
            $posts = Db::rows("SELECT post_id FROM {$table} WHERE meta_key = %s", $name);
            Db::execute(
                "UPDATE {$table} SET meta_key = %s WHERE meta_key = %s",
                $this->stored_name($this->key($name)),
                $name,
            );
            wp_cache_delete_multiple(array_map(intval(...), array_column($posts, 'post_id')), 'post_meta');
        }
    }

    /** @throws StorageFailure */
    public function delete_all(): void
    {
        foreach (self::names_beginning($this->stored_prefix) as $name) {
            delete_post_meta_by_key($name);
        }
    }

    /**
     * @return list<string>
     * @throws StorageFailure
     */
    private static function names_beginning(string $prefix): array
    {
        $wpdb = Db::connection();
        $sql = "SELECT DISTINCT meta_key FROM {$wpdb->postmeta} WHERE meta_key LIKE %s";

        return array_map(
            static fn(array $row): string => $row['meta_key'] ?? '',
            Db::rows($sql, $wpdb->esc_like($prefix) . '%'),
        );
    }
}
