<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\Workspace;
use PHPUnit\Framework\TestCase;
use ReflectionExtension;
use Throwable;

/** A test of the built extension alone. Its random input is the same on every run. */
abstract class NativeTestCase extends TestCase
{
    /** @before */
    final protected function seed(): void
    {
        mt_srand(crc32($this->toString()));
    }

    /** Any bytes, so seldom UTF-8. */
    protected function bytes(int $least, int $most): string
    {
        $bytes = '';
        for ($left = mt_rand($least, $most); $left > 0; $left--) {
            $bytes .= chr(mt_rand(0, 255));
        }
        return $bytes;
    }

    protected function with_one_bit_flipped(string $bytes): string
    {
        $position = mt_rand(0, strlen($bytes) - 1);
        $bytes[$position] = chr(ord($bytes[$position]) ^ (1 << mt_rand(0, 7)));
        return $bytes;
    }

    protected function thrown_by(callable $call): Throwable
    {
        try {
            $call();
        } catch (Throwable $thrown) {
            return $thrown;
        }
        $this->fail('Nothing was thrown.');
    }

    /** Runs code in a fresh PHP with these php.ini settings, and decodes the JSON that it prints. */
    protected function run_php(string $code, array $settings = []): mixed
    {
        $file = Workspace::file('native.php', "<?php {$code}");
        $options = array_map(static fn($name) => "-d{$name}={$settings[$name]}", array_keys($settings));
        return json_decode(Process::run([PHP_BINARY, ...$options, $file]), true, flags: JSON_THROW_ON_ERROR);
    }

    protected function extension(): ReflectionExtension
    {
        return new ReflectionExtension('keyward');
    }
}
