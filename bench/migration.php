<?php

declare(strict_types=1);

// Times keyward_migrate() on a throwaway site, within 128 MB: tools/php bench/migration.php [ROWS...]

namespace Keyward\Tests\Support;

require __DIR__ . '/../tests/php/Support/autoload.php';

const FILL = [
    'option' => <<<'PHP'
        ini_set('memory_limit', '1G');
        $row = fn($n) => ['id' => uniqid('key_'), 'label' => "Client $n", 'key' => md5("$n"), 'created_at' => '2024-05-01 12:00:00'];
        add_option('old_keys', array_map($row, range(1, $rows)), '', 'yes');
        return ['name' => 'old_keys', 'scopes' => ['posts:read']];
        PHP,
    'user-meta' => <<<'PHP'
        $wpdb->query("INSERT INTO $wpdb->users (ID, user_login) SELECT seq + 1, CONCAT('user', seq) FROM seq_1_to_$rows");
        $wpdb->query("INSERT INTO $wpdb->usermeta (user_id, meta_key, meta_value) SELECT seq + 1, 'old_key', MD5(seq) FROM seq_1_to_$rows");
        return ['name' => 'old_key', 'scopes' => ['posts:read']];
        PHP,
    'file' => <<<'PHP'
        $line = fn($n) => md5("$n") . ",Client $n,admin,posts:read,2037-03-14,active\n";
        file_put_contents($path, "key,label,user,scopes,expires_at,status\n" . implode('', array_map($line, range(1, $rows))));
        return ['path' => $path];
        PHP,
];

const MEASURE = <<<'PHP'
    $cpu = fn($usage) => $usage['ru_utime.tv_sec'] + $usage['ru_stime.tv_sec'] + ($usage['ru_utime.tv_usec'] + $usage['ru_stime.tv_usec']) / 1e6;
    $reads = fn() => array_sum($wpdb->get_col("SHOW SESSION STATUS LIKE 'Handler_read%'", 1));
    [$clock, $used, $read] = [microtime(true), $cpu(getrusage()), $reads()];
    $migrated = keyward_migrate($source, $options)['migrated'];
    return [$migrated, microtime(true) - $clock, $cpu(getrusage()) - $used, $reads() - $read, memory_get_peak_usage(true) >> 20];
    PHP;

$site = Site::start(ini: ['memory_limit' => '128M'], private_database: true);
$site->php('$wpdb->query("SET GLOBAL max_allowed_packet = 67108864");');
foreach (FILL as $source => $fill) {
    foreach (array_slice($argv, 1) ?: [25_000, 100_000] as $rows) {
        $site->reset();
        $options = $site->php($fill, ['rows' => (int) $rows, 'path' => Workspace::path('keys.csv')]);
        $figures = $site->php(MEASURE, ['source' => $source, 'options' => $options]);
        printf("%-9s %6d migrated  %5.1f s  %4.1f s of PHP's CPU  %8d database reads  %3d MB\n", $source, ...$figures);
    }
}
$site->stop();
