<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

/** A private Redis on loopback. It keeps nothing across a restart. */
final class RedisServer
{
    public readonly int $port;

    public readonly string $url;

    private Process $process;

    /** @param list<string> $arguments More arguments for redis-server, such as `['--requirepass', 'x']`. */
    public function __construct(
        private array $arguments = [],
    ) {
        $this->port = Machine::free_port();
        $this->url = "redis://127.0.0.1:{$this->port}";
        $this->start();
    }

    public function start(): void
    {
        $settings = ['--bind', '127.0.0.1', '--port', (string) $this->port, '--save', '', '--dir', Workspace::dir()];
        $this->process = Process::serve([
            Machine::program('redis-server'),
            ...$settings,
            ...$this->arguments,
        ], "tcp://127.0.0.1:{$this->port}");
    }

    public function stop(): void
    {
        $this->process->kill();
    }
}
