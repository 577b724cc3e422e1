<?php

declare(strict_types=1);

namespace Keyward\Keys;

use Keyward\Cli\Output;
use Keyward\Core\Operation;
use WP_CLI;
use WP_Error;

/**
 * Creates, lists, rotates and revokes API keys.
 *
 * @internal
 */
final class KeyCommand
{
    private const LIST_FIELDS = ['id', 'label', 'prefix', 'user_id', 'scopes', 'status', 'expires_at', 'last_used_at'];

    /**
     * Creates a key and prints it, for the only time.
     *
     * ## OPTIONS
     *
     * --scopes=<scopes>
     * : What the key may do, separated by commas.
     *
     * [--owner=<user>]
     * : The login, e-mail address or id of the user whom it acts as. Default: the global --user.
     *
     * [--label=<label>]
     * : What it is for.
     *
     * [--expires=<when>]
     * : A number of days such as 90d, a last day as YYYY-MM-DD, or never (the default).
     *
     * [--rate-limit=<requests>]
     * : Requests a minute; 0 for no limit. Default: the site's setting.
     *
     * [--allowed-ips=<addresses>]
     * : Addresses or CIDR ranges, separated by commas.
     *
     * [--environment=<type>]
     * : The only environment type in which it works.
     *
     * [--format=<format>]
     * : How to print it.
     * ---
     * options:
     *   - table
     *   - json
     *   - csv
     *   - yaml
     * ---
     *
     * [--porcelain]
     * : Print only the key.
     *
     * ## EXAMPLES
     *
     *     wp keyward key create --owner=admin --label=Backups --scopes=posts:read,media:read --expires=90d
     *
     * @param list<string> $_arguments
     * @param array<string, string|bool> $options
     */
    public function create(array $_arguments, array $options): void
    {
        $expiry = Expiry::parse((string) ($options['expires'] ?? 'never'));
        if ($expiry instanceof WP_Error) {
            WP_CLI::error(__('--expires takes days such as 90d, a coming date as YYYY-MM-DD, or never.', 'keyward'));
        }
        $key = keyward_create_key([
            'label' => $options['label'] ?? null,
            'user_id' => self::owner($options),
            'scopes' => wp_parse_list((string) ($options['scopes'] ?? '')),
            'expires_at' => $expiry,
            'rate_limit' => $options['rate-limit'] ?? null,
            // An empty variable in a script must not lift the restriction.
            'allowed_ips' => isset($options['allowed-ips']) ? explode(',', (string) $options['allowed-ips']) : [],
            'environment' => $options['environment'] ?? null,
        ]);
        Output::item(Output::ok($key), 'key', $options);
    }

    /**
     * Lists keys, the newest first.
     *
     * ## OPTIONS
     *
     * [--owner=<user>]
     * : Only the keys of this login, e-mail address or id.
     *
     * [--status=<status>]
     * : Only keys in this state.
     * ---
     * options:
     *   - active
     *   - expired
     *   - revoked
     * ---
     *
     * [--origin=<origin>]
     * : imported, keyward, or a migration source.
     *
     * [--search=<text>]
     * : Part of a label, the start of a prefix or a login, or an id.
     *
     * [--limit=<number>]
     * : At most this many. Default: 1000.
     *
     * [--offset=<number>]
     * : Skip this many first.
     *
     * [--field=<field>]
     * : Print only this field.
     *
     * [--fields=<fields>]
     * : The fields to print, separated by commas.
     *
     * [--format=<format>]
     * : table, json, csv, yaml, ids or count.
     *
     * [--porcelain]
     * : Print only the ids.
     *
     * @subcommand list
     * @param list<string> $_arguments
     * @param array<string, string|bool> $options
     */
    public function list_keys(array $_arguments, array $options): void
    {
        $query = new KeyQuery([...$options, 'user_id' => self::owner($options)]);
        $total = Output::ok(Operation::run($query->count(...)));
        if (($options['format'] ?? '') === 'count') {
            WP_CLI::line((string) $total);
            return;
        }
        [$limit, $offset] = [self::number($options, 'limit', 1000), self::number($options, 'offset', 0)];
        $keys = Output::ok(Operation::run(static fn(): array => $query->page($limit, $offset)));
        Output::items(array_map(Keys::describe(...), $keys), self::LIST_FIELDS, $options);

        if ($total > ($offset + $limit) && !isset($options['limit'])) {
            WP_CLI::warning(sprintf(
                /* translators: %d: a number. */
                __('There are %d keys. Use --limit and --offset for the rest.', 'keyward'),
                $total,
            ));
        }
    }

    /**
     * Replaces a key with a new one that has the same settings, and prints it.
     *
     * ## OPTIONS
     *
     * <id>
     * : The key's id.
     *
     * [--overlap=<seconds>]
     * : How long the old key goes on working. Default: 0.
     *
     * [--format=<format>]
     * : How to print it.
     * ---
     * options:
     *   - table
     *   - json
     *   - csv
     *   - yaml
     * ---
     *
     * [--porcelain]
     * : Print only the new key.
     *
     * @param non-empty-list<string> $arguments
     * @param array<string, string|bool> $options
     */
    public function rotate(array $arguments, array $options): void
    {
        Output::item(
            Output::ok(keyward_rotate_key($arguments[0], self::number($options, 'overlap', 0))),
            'key',
            $options,
        );
    }

    /**
     * Revokes keys, at once and for good.
     *
     * ## OPTIONS
     *
     * <id>...
     * : The keys' ids.
     *
     * @param list<string> $arguments
     */
    public function revoke(array $arguments): void
    {
        $failed = false;
        foreach ($arguments as $id) {
            $result = keyward_revoke_key($id);
            if ($result instanceof WP_Error) {
                $failed = true;
                // Someone may give the key in place of its id, and the output may be logged.
                WP_CLI::warning(substr($id, 0, 8) . '...: ' . $result->get_error_message());
                continue;
            }
            /* translators: %s: a key's id. */
            WP_CLI::success(sprintf(__('Revoked the key %s.', 'keyward'), $id));
        }
        if ($failed) {
            WP_CLI::error(__('Not every key was revoked.', 'keyward'));
        }
    }

    /** @param array<string, string|bool> $options */
    private static function owner(array $options): ?int
    {
        return isset($options['owner'])
            ? Users::find((string) $options['owner'])->ID ?? WP_CLI::error(__('There is no such user.', 'keyward'))
            : null;
    }

    /** @param array<string, string|bool> $options */
    private static function number(array $options, string $name, int $default): int
    {
        $value = $options[$name] ?? (string) $default;

        return is_string($value) && preg_match('/^\d{1,10}\z/', $value) === 1
            ? (int) $value
            /* translators: %s: an option's name. */
            : WP_CLI::error(sprintf(__('--%s must be a whole number.', 'keyward'), $name));
    }
}
