<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

/** This process's private temporary folder. It goes when the process ends, however that happens. */
final class Workspace
{
    private static ?string $dir = null;

    /** @var list<resource> */
    private static array $janitor = [];

    public static function dir(): string
    {
        return self::$dir ??= self::create();
    }

    /** A path in the workspace that has not been used yet. */
    public static function path(string $name): string
    {
        return self::dir() . '/' . bin2hex(random_bytes(4)) . "-{$name}";
    }

    public static function folder(string $name): string
    {
        $dir = self::path($name);
        mkdir($dir);
        return $dir;
    }

    public static function file(string $name, string $content): string
    {
        $file = self::path($name);
        file_put_contents($file, $content);
        return $file;
    }

    private static function create(): string
    {
        $dir = realpath(sys_get_temp_dir()) . '/keyward-' . bin2hex(random_bytes(4));
        mkdir($dir, 0o700);

        // The janitor waits for its input to close, which even SIGKILL brings about.
        $script = 'cat; rm -rf "$0"; sleep 3; rm -rf "$0"';
        $quiet = ['file', '/dev/null', 'w'];
        $janitor = proc_open(['setsid', 'sh', '-c', $script, $dir], [['pipe', 'r'], $quiet, $quiet], $pipes);
        self::$janitor = [$janitor, $pipes[0]];

        pcntl_async_signals(true);
        foreach ([SIGINT, SIGTERM, SIGHUP] as $signal) {
            pcntl_signal($signal, static fn() => exit(128 + $signal));
        }
        register_shutdown_function(static function () use ($dir): void {
            Process::stop_all();
            exec('rm -rf ' . escapeshellarg($dir));
        });
        return $dir;
    }
}
