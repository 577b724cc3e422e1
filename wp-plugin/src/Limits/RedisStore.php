<?php

declare(strict_types=1);

namespace Keyward\Limits;

use Override;
use Redis;
use RedisException;
use SensitiveParameter;

use function Keyward\Internal\counters_shared;
use function Keyward\sign_hmac;

/**
 * Counts in the Redis that KEYWARD_REDIS_URL names, for all the servers of a fleet.
 *
 * @internal
 */
final class RedisStore implements CounterStore
{
    private const TIMEOUT_SECONDS = 0.5;

    /** After a failure Redis is left alone this long, so that not every request waits for the time-out. */
    private const PAUSE_SECONDS = 5;

    private const SCRIPT = <<<'LUA'
        local count = redis.call('INCRBY', KEYS[1], ARGV[1])
        local left = redis.call('PTTL', KEYS[1])
        if left < 0 then
            left = tonumber(ARGV[2])
            redis.call('PEXPIRE', KEYS[1], left)
        end
        return {count, left}
        LUA;

    public function __construct(
        #[SensitiveParameter]
        private readonly string $site_secret,
    ) {}

    public static function configured(): bool
    {
        return self::url() !== '';
    }

    #[Override]
    public function add(string $name, int $window_seconds, int $amount): ?array
    {
        $pause = counters_shared() ? new SharedMemoryStore($this->site_secret) : null;
        if (($pause?->add('redis pause', self::PAUSE_SECONDS, 0)[0] ?? 0) > 0) {
            return null;
        }
        $counted = $this->count($name, $window_seconds, $amount);
        if ($counted === null) {
            $pause?->add('redis pause', self::PAUSE_SECONDS, 1);
        }
        return $counted;
    }

    public function reachable(): bool
    {
        return $this->count('probe', 1, 1) !== null;
    }

    /** @return array{int, int}|null */
    private function count(string $name, int $window_seconds, int $amount): ?array
    {
        if (!extension_loaded('redis')) {
            return null;
        }
        $key = 'keyward:' . substr(sign_hmac($name, $this->site_secret), 0, 32);
        // phpredis warns, as well as throwing, when a name does not resolve or TLS fails.
        set_error_handler(static fn(): bool => true, E_WARNING | E_NOTICE);
        try {
            /** @var array{int, int}|false|null $reply */
            $reply = self::connect()?->eval(self::SCRIPT, [$key, $amount, $window_seconds * 1000], 1);
        } catch (RedisException) {
            return null;
        } finally {
            restore_error_handler();
        }
        return is_array($reply) ? [$reply[0], (int) (microtime(true) * 1000) + $reply[1]] : null;
    }

    /** @throws RedisException */
    private static function connect(): ?Redis
    {
        $url = self::url();
        /** @var array{scheme?: string, host?: string, port?: int, user?: string, pass?: string, path?: string} $parts */
        $parts = (array) parse_url($url);
        [$host, $port] = match (true) {
            str_starts_with($url, 'unix:///') => [substr($url, strlen('unix://')), 0],
            str_starts_with($url, 'redis://') => [trim($parts['host'] ?? '', '[]'), $parts['port'] ?? 6379],
            str_starts_with($url, 'rediss://') => ['tls://' . ($parts['host'] ?? ''), $parts['port'] ?? 6379],
            default => ['', 0],
        };
        $redis = new Redis();
        if ($host === '' || !$redis->connect($host, $port, self::TIMEOUT_SECONDS, null, 0, self::TIMEOUT_SECONDS)) {
            return null;
        }
        $login = array_values(array_filter(
            [rawurldecode($parts['user'] ?? ''), rawurldecode($parts['pass'] ?? '')],
            static fn(string $part): bool => $part !== '',
        ));
        $database = (int) ltrim($parts['path'] ?? '', '/');

        return ($login === [] || $redis->auth($login)) && ($database === 0 || $redis->select($database))
            ? $redis
            : null;
    }

    private static function url(): string
    {
        return defined('KEYWARD_REDIS_URL') ? (string) constant('KEYWARD_REDIS_URL') : '';
    }
}
