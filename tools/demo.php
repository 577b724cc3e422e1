<?php

declare(strict_types=1);

// `make demo` and `make serve`: shows a key's life on a throwaway WordPress. With `serve`, the site then keeps running.

use Keyward\Tests\Support\Site;

require __DIR__ . '/../tests/php/Support/autoload.php';

function heading(string $text): void
{
    echo "\n", stream_isatty(STDOUT) ? "\e[1m{$text}\e[0m" : $text, "\n";
}

/** Sends a real request, shows it with its answer, and ends the demo if the status is not the promised one. */
function show_request(Site $site, string $route, ?string $key, int $promised): void
{
    $client = $key === null ? $site->rest() : $site->rest()->with_key($key);
    $response = $client->get($route);
    $answer = $response->status === 200
        ? "\"{$response->json['title']['rendered']}\" ({$response->json['status']})"
        : "{$response->json['code']}: {$response->json['message']}";

    echo '  curl ', $key === null ? '' : "-H 'Authorization: Bearer {$key}' ", $client->url($route), "\n";
    echo "  {$response->status} {$answer}\n";
    if ($response->status !== $promised) {
        throw new RuntimeException("The status should have been {$promised}.");
    }
}

/** Shows the filled columns of a key's row, having checked that no column holds the key. */
function show_row(Site $site, string $key): void
{
    $row = $site->php(
        <<<'PHP'
            $rows = $wpdb->get_results("SELECT * FROM {$wpdb->prefix}keyward_credentials", ARRAY_A);
            return current(array_filter($rows, fn($row) => in_array(Keyward\hash_key($key), $row, true)));
            PHP,
        ['key' => $key],
    );
    if ($row === false || str_contains(implode(' ', $row), $key)) {
        throw new RuntimeException('The row should have held the hash, and not the key.');
    }
    foreach (array_filter($row) as $column => $value) {
        printf("  %-16s %s\n", $column, $value);
    }
}

function show_key(Site $site, string $draft): void
{
    heading('1. Without a key, a draft is private');
    show_request($site, $draft, null, 401);

    heading('2. A key from the Rust extension, with the scope posts:read, opens it');
    $made = $site->php('return keyward_create_key(["label" => "Demo", "user_id" => 1, "scopes" => ["posts:read"]]);');
    show_request($site, $draft, $made['key'], 200);

    heading("3. The key is an administrator's, but it stays inside its scope");
    show_request($site, '/wp/v2/settings', $made['key'], 403);

    heading('4. The database holds only its hash');
    show_row($site, $made['key']);

    heading('5. Once revoked, it opens nothing');
    $site->php('keyward_revoke_key($id);', ['id' => $made['id']]);
    show_request($site, $draft, $made['key'], 401);
}

function show_migration(Site $site, string $draft): void
{
    $key = bin2hex(random_bytes(16));
    $show_option = static function () use ($site): void {
        echo '  Option old_api_key: ', $site->php('return get_option("old_api_key", "(gone)");'), "\n";
    };

    heading('6. Another plugin has left a key in the database as plaintext');
    $site->php('update_option("old_api_key", $key);', ['key' => $key]);
    $show_option();

    heading('7. keyward_migrate() replaces it with a hash');
    $site->php('keyward_migrate("option", ["name" => "old_api_key", "user" => "admin", "scopes" => ["posts:read"]]);');
    $show_option();
    show_row($site, $key);

    heading('8. Its client goes on using the same key');
    show_request($site, $draft, $key, 200);
}

function serve(Site $site): void
{
    $password = $site->php('wp_set_password($password = wp_generate_password(16, false), 1); return $password;');
    heading('The site is running. Ctrl-C stops and removes it.');
    echo "  {$site->url}/wp-admin/\n  User:     admin\n  Password: {$password}\n";
    while (true) {
        sleep(1);
        fwrite(STDERR, implode('', $site->log->take_problems()));
    }
}

try {
    $site = Site::start();
    echo
        $site->php(
            'return "WordPress " . get_bloginfo("version") . " on PHP " . PHP_VERSION . " with keyward " . phpversion("keyward");',
        ),
        " at {$site->url}\n"
    ;
    $draft =
        '/wp/v2/posts/' . $site->php('return wp_insert_post(["post_title" => "Launch plan", "post_author" => 1]);');

    show_key($site, $draft);
    show_migration($site, $draft);
    if (($argv[1] ?? '') === 'serve') {
        serve($site);
    }
    echo "\nThat was a throwaway site. `make serve` leaves one running to look around in.\n";
} catch (RuntimeException $error) {
    fwrite(STDERR, "{$error->getMessage()}\n");
    exit(1);
}
