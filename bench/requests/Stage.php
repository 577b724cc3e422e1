<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use CurlHandle;
use Keyward\Tests\Support\Site;
use RuntimeException;

/** A site with ten keys, on which a header switches the plugin off, so that both sides share workers and caches. */
final class Stage
{
    public const POST = '/wp-json/wp/v2/posts/1';

    public const EMPTY_FILE = '/empty.php';

    /** No plugin, the user set, nothing checked. */
    public const FLOOR = ['X-Bench' => 'floor'];

    /** The floor with a plugin that has only a name. */
    public const EMPTY_PLUGIN = ['X-Bench' => 'empty'];

    public const NO_PLUGIN = ['X-Bench' => 'off'];

    public readonly Site $site;

    /** Headers with a key that has a scope and a limit, and with one that is not known. */
    public readonly array $accepted;

    public readonly array $unknown;

    /** Headers for the least that a plugin could do: find the key, check nothing, and log after the response. */
    public readonly array $least;

    /** Headers with a key whose limit is 1. */
    public readonly array $limited;

    /** Headers with an Application Password that has no terms. */
    public readonly array $password;

    /** @param bool $default_theme Whether to use WordPress's default theme. The test site's own is all but empty. */
    public function __construct(bool $default_theme = true)
    {
        $this->site = Site::start(constants: ['WP_DEBUG' => false]);
        touch($this->site->root . self::EMPTY_FILE);
        file_put_contents("{$this->site->root}/wp-content/plugins/empty.php", "<?php\n// Plugin Name: Empty\n");
        if ($default_theme) {
            symlink(self::default_theme(), "{$this->site->root}/wp-content/themes/measured");
            $this->site->php('switch_theme("measured");');
        }
        $this->site->mu_plugin(<<<'PHP'
            $bench = $_SERVER['HTTP_X_BENCH'] ?? '';
            if (in_array($bench, ['off', 'empty', 'floor', 'least'])) {
                add_filter('pre_option_active_plugins', fn() => in_array($bench, ['empty', 'least']) ? ['empty.php'] : []);
            }
            if (in_array($bench, ['floor', 'least', 'empty'])) {
                add_filter('rest_authentication_errors', fn() => wp_set_current_user(1)->exists(), 5);
            }
            if ($bench === 'least') {
                $sql = "SELECT * FROM wp_keyward_credentials WHERE hash IN ('{$_SERVER['HTTP_X_HASH']}')";
                add_action('plugins_loaded', fn() => $wpdb->get_row($sql) ?? status_header(500) ?? exit);
                add_action('shutdown', fn() => fastcgi_finish_request() && $wpdb->query(
                    "INSERT INTO wp_keyward_log (created_at, outcome) VALUES (UNIX_TIMESTAMP(), 'accepted')",
                ), PHP_INT_MAX);
            }
            PHP);
        $keys = $this->site->php(<<<'PHP'
            $make = fn($limit) => keyward_create_key(['user_id' => 1, 'scopes' => ['posts:read'], 'rate_limit' => $limit])['key'];
            array_map($make, range(2, 9));
            return [$make(1_000_000), $make(1), Keyward\generate_key()];
            PHP);
        [$this->accepted, $this->limited, $this->unknown] = array_map(static fn($key) => [
            'Authorization' => "Bearer {$key}",
        ], $keys);
        $hash = $this->site->php("return \$wpdb->get_var('SELECT hash FROM wp_keyward_credentials');");
        $this->least = ['X-Bench' => 'least', 'X-Hash' => $hash];
        [$password] = $this->site->php(
            "return WP_Application_Passwords::create_new_application_password(1, ['name' => 'Benchmark']);",
        );
        $this->password = ['Authorization' => 'Basic ' . base64_encode("admin:{$password}")];
    }

    /** The folder of the theme that this version of WordPress installs with. */
    public static function default_theme(): string
    {
        $wordpress = getenv('WP_DIR') ?: '/usr/share/wordpress';
        preg_match(
            "/'WP_DEFAULT_THEME', '(\w+)'/",
            file_get_contents("{$wordpress}/wp-includes/default-constants.php"),
            $name,
        );
        $folder = "{$wordpress}/wp-content/themes/{$name[1]}";

        return is_dir($folder) ? $folder : throw new RuntimeException("WordPress's default theme is not at {$folder}.");
    }

    /** A size of the benchmark, which the environment variable of this name can change. */
    public static function size(string $name, int $default): int
    {
        return (int) getenv($name) ?: $default;
    }

    /** A function that sends the request and returns the milliseconds until its response was complete. */
    public function timer(string $path, array $headers, int ...$statuses): callable
    {
        $request = $this->site->http()->prepare('GET', $path, null, $headers);

        return function () use ($request, $statuses): float {
            curl_exec($request);
            $this->finish($request, ...$statuses);
            return curl_getinfo($request, CURLINFO_TOTAL_TIME_T) / 1000;
        };
    }

    /** Checks the status, and waits for what follows the response, which must not be charged to the next request. */
    public function finish(CurlHandle $request, int ...$statuses): void
    {
        ['http_code' => $status, 'url' => $url] = curl_getinfo($request);
        if (!in_array($status, $statuses, true)) {
            throw new RuntimeException("{$url} answered {$status}.");
        }
        flock(fopen("{$this->site->dir}/url", 'r'), LOCK_EX);
    }

    /** @return array<string, list<float>> The times of each timer, run in a new seeded order each round. */
    public static function race(array $timers, int $rounds): array
    {
        mt_srand(1);
        $names = array_keys($timers);
        $times = array_fill_keys($names, []);
        for ($round = -2 - intdiv($rounds, 20); $round < $rounds; $round++) {
            shuffle($names);
            foreach ($names as $name) {
                $times[$name][max($round, 0)] = $timers[$name]();
            }
        }
        return $times;
    }

    public static function median(array $samples): float
    {
        sort($samples);
        return $samples[intdiv(count($samples), 2)];
    }

    /**
     * A row of the report: the median of the rounds' own ratios, which a machine's slow spells leave alone, and its 95%
     * confidence interval, which takes at least six rounds.
     */
    public static function ratio(
        string $measure,
        array $times,
        array $base,
        ?float $most = null,
        ?float $least = null,
    ): array {
        $ratios = array_map(static fn($time, $other) => $time / $other, $times, $base);
        sort($ratios);
        $ratio = self::median($ratios);
        // Ranks of the binomial distribution, which hold whatever shape the noise has.
        $outside = max(0, (int) (((count($ratios) - 1) / 2) - (0.98 * sqrt(count($ratios)))));
        $result = sprintf(
            '%.3fx, %.3f to %.3f (%.4g on %.4g)',
            $ratio,
            $ratios[$outside],
            $ratios[count($ratios) - 1 - $outside],
            self::median($times),
            self::median($base),
        );

        return match (true) {
            $most !== null => [$measure, $result, "at most {$most}x", $ratio <= $most],
            $least !== null => [$measure, $result, "at least {$least}x", $ratio >= $least],
            default => [$measure, $result, '', null],
        };
    }
}
