<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

use RuntimeException;

/** A child process that cannot outlive this one. */
final class Process
{
    /** @var array<int, self> */
    private static array $running = [];

    public readonly int $pid;

    private ?int $status = null;

    /** @var resource */
    private $handle;

    /**
     * @param list<string> $command
     * @param array<string, string> $env Added to this process's environment.
     * @param string|null $output Where the output is kept; null shares this process's terminal.
     */
    private function __construct(
        array $command,
        array $env,
        ?string $cwd,
        private ?string $output,
    ) {
        $streams = $output === null
            ? []
            : [
                ['file', '/dev/null',     'r'],
                ['file', "{$output}.out", 'w'],
                ['file', "{$output}.err", 'w'],
            ];
        $launcher = [...($output === null ? [] : ['setsid']), 'setpriv', '--pdeathsig', 'TERM'];
        $this->handle = proc_open([...$launcher, ...$command], $streams, $pipes, $cwd, $env + getenv());
        $state = proc_get_status($this->handle);
        $this->pid = $state['pid'];
        self::$running[$this->pid] = $this;
        $this->note($state);
    }

    /** Starts a command in the background, in a process group of its own. */
    public static function start(array $command, array $env = [], ?string $cwd = null): self
    {
        return new self($command, $env, $cwd, Workspace::path('process'));
    }

    /** Runs a command to its end and returns its output. Throws if it fails. */
    public static function run(array $command, array $env = [], ?string $cwd = null): string
    {
        return self::start($command, $env, $cwd)->succeed()->stdout();
    }

    /** Runs a command on this process's terminal and returns its exit status. */
    public static function foreground(array $command, array $env = []): int
    {
        return (new self($command, $env, Machine::checkout(), null))
            ->wait(INF)
            ->status();
    }

    /** Starts a server and waits until it accepts connections at a `tcp://` or `unix://` address. */
    public static function serve(array $command, string $address, array $env = []): self
    {
        $server = self::start($command, $env);
        if (
            !Machine::poll(static fn() => !$server->is_running() || Machine::listens($address))
            || !$server->is_running()
        ) {
            throw new RuntimeException("{$command[0]} did not start:\n{$server->stdout()}{$server->stderr()}");
        }
        return $server;
    }

    public static function stop_all(): void
    {
        foreach (array_reverse(self::$running) as $process) {
            $process->stop();
        }
    }

    public function is_running(): bool
    {
        if ($this->status === null) {
            $this->note(proc_get_status($this->handle));
        }
        return $this->status === null;
    }

    public function wait(float $seconds = 600): self
    {
        if (!Machine::poll(fn() => !$this->is_running(), $seconds)) {
            $this->kill();
            throw new RuntimeException("A process was still running after {$seconds} seconds:\n{$this->stderr()}");
        }
        return $this;
    }

    /** Waits, and throws unless the exit status is 0. */
    public function succeed(): self
    {
        if ($this->wait()->status !== 0) {
            throw new RuntimeException(
                "A process ended with status {$this->status}:\n{$this->stdout()}{$this->stderr()}",
            );
        }
        return $this;
    }

    /** Asks the process to end, and kills it if it does not. */
    public function stop(): void
    {
        if ($this->is_running()) {
            posix_kill($this->pid, SIGTERM);
            Machine::poll(fn() => !$this->is_running(), 20);
        }
        $this->kill();
    }

    /** SIGKILL, for the process and its children. */
    public function kill(): void
    {
        if ($this->is_running()) {
            posix_kill(-$this->pid, SIGKILL);
            posix_kill($this->pid, SIGKILL);
            Machine::poll(fn() => !$this->is_running());
        }
    }

    /** The exit status as a shell gives it; null while the process runs. */
    public function status(): ?int
    {
        return $this->is_running() ? null : $this->status;
    }

    public function stdout(): string
    {
        return file_get_contents("{$this->output}.out");
    }

    public function stderr(): string
    {
        return file_get_contents("{$this->output}.err");
    }

    /** PHP reports an exit status only once. */
    private function note(array $state): void
    {
        if (!$state['running']) {
            $this->status = $state['signaled'] ? 128 + $state['termsig'] : $state['exitcode'];
            unset(self::$running[$this->pid]);
        }
    }
}
