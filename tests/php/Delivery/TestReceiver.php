<?php

namespace Keyward\Tests\Delivery;

use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\Workspace;

/** A server on loopback that notes each request and answers as it is told. It serves one request at a time. */
final class TestReceiver
{
    public readonly string $url;

    public readonly int $port;

    private string $folder;

    private Process $server;

    public function __construct(string $address = '127.0.0.1', ?int $port = null)
    {
        $this->port = $port ?? Machine::free_port();
        $this->url = "http://{$address}:{$this->port}";
        $this->folder = Workspace::folder('receiver');
        $this->answer([]);
        $this->server = Process::serve(
            [PHP_BINARY, '-n', '-S', "{$address}:{$this->port}", __DIR__ . '/receive.php'],
            "tcp://{$address}:{$this->port}",
            ['RECEIVER' => $this->folder],
        );
    }

    /**
     * Sets the next answers; the last one repeats. Each may have `status` (200), `headers`, `body`, `repeat` (the body so
     * many times) and `hold` (wait for release(), a minute at most).
     */
    public function answer(array ...$answers): self
    {
        file_put_contents("{$this->folder}/answers", serialize($answers));
        return $this;
    }

    public function release(): void
    {
        touch("{$this->folder}/released");
    }

    /** @return list<array{method: string, path: string, headers: array<string, string>, body: string, json: mixed}> */
    public function requests(): array
    {
        return array_map(static fn($file) => unserialize(file_get_contents($file)), glob("{$this->folder}/request-*"));
    }

    public function stop(): void
    {
        $this->server->kill();
    }
}
