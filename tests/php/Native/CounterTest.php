<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

/** The counters across real processes. Each test has a PHP, and so a table, of its own. */
final class CounterTest extends NativeTestCase
{
    /** `in_children()` runs a function in several forks at once, and joins the lists that they return. */
    private const PRELUDE = <<<'PHP'
        use function Keyward\Internal\counter_add;

        function in_children(int $count, callable $work): array
        {
            $files = array_map(fn() => tmpfile(), range(1, $count));
            foreach ($files as $file) {
                if (pcntl_fork() === 0) {
                    counter_add('site', 'ready', 3600);
                    while (counter_add('site', 'ready', 3600, 0)[0] < $count && microtime(true) < $_SERVER['REQUEST_TIME'] + 60);
                    fwrite($file, json_encode($work()));
                    exit;
                }
            }
            while (pcntl_wait($status) > 0);
            return array_merge(...array_map(fn($file) => rewind($file) ? json_decode(stream_get_contents($file)) : null, $files));
        }

        PHP;

    public function test_processes_that_start_the_same_counters_each_get_a_different_count(): void
    {
        $readings = $this->run_php(self::PRELUDE . <<<'PHP'
            $add = fn($name) => [$name, counter_add('site', "{$name}", 3600)[0]];
            echo json_encode(in_children(4, fn() => array_map($add, range(1, 10_000))));
            PHP);
        $this->assert_each_group_counts_from_one($readings);
        $this->assertCount(40_000, $readings);
    }

    public function test_no_addition_is_lost_or_doubled_when_a_window_rolls_over(): void
    {
        $readings = $this->run_php(
            self::PRELUDE . <<<'PHP'
                echo json_encode(in_children(4, function () {
                    $first_end = counter_add('site', 'first', 1)[1];
                    do {
                        foreach (range(1, 20) as $name) {
                            [$count, $end] = counter_add('site', "{$name}", 1);
                            $readings[] = ["{$name} until {$end}", $count];
                        }
                        usleep(abs(microtime(true) * 1000 - $first_end) < 5 ? 0 : 2000);
                    } while ($end < $first_end + 1000);
                    return $readings;
                }));
                PHP,
            ['keyward.counter_slots' => 32, 'memory_limit' => '1G'],
        );
        $this->assert_each_group_counts_from_one($readings);
    }

    public function test_killing_workers_at_any_moment_harms_no_counter(): void
    {
        $rounds = $this->run_php(self::PRELUDE . <<<'PHP'
            mt_srand(1);
            for ($round = 0; $round < 30; $round++) {
                $read = fn($name) => counter_add("site {$round}", "{$name}", 3600, 0)[0];
                $worker = pcntl_fork();
                if ($worker === 0) {
                    for ($step = 0; $step < 10_000_000; $step++) {
                        counter_add("site {$round}", (string) ($step % 500), 3600);
                    }
                    exit;
                }
                while ($read(0) === 0 && microtime(true) < $_SERVER['REQUEST_TIME'] + 60);
                usleep(mt_rand(0, 300));
                posix_kill($worker, SIGKILL);
                pcntl_waitpid($worker, $status);

                $add = fn($name) => counter_add("site {$round}", "{$name}", 3600)[0];
                $rounds[] = [pcntl_wtermsig($status), array_map($read, range(0, 499)), array_map($add, range(0, 499))];
            }
            echo json_encode($rounds);
            PHP);

        foreach ($rounds as [$signal, $left, $after_adding]) {
            // The worker went round the counters in order, so it must have left one step down at most.
            $total = array_sum($left);
            $expected = array_map(static fn($name) => intdiv($total + 499 - $name, 500), range(0, 499));
            $this->assertSame([SIGKILL, true, $expected], [$signal, $total > 0, $left]);
            $this->assertSame(array_map(static fn($count) => $count + 1, $left), $after_adding);
        }
    }

    public function test_the_setting_bounds_the_table_or_turns_it_off(): void
    {
        $code = self::PRELUDE . <<<'PHP'
            $counts = array_map(fn($name) => counter_add('site', $name, 3600)[0] ?? null, ['a', 'b', 'c', 'a']);
            echo json_encode([$counts, ini_set('keyward.counter_slots', '9')]);
            PHP;
        $this->assertSame([[1, 1, null, 2], false], $this->run_php($code, ['keyward.counter_slots' => 2]));
        foreach ([0, -1] as $off) {
            $this->assertSame(
                [[null, null, null, null], false],
                $this->run_php($code, ['keyward.counter_slots' => $off]),
            );
        }
    }

    public function test_a_window_ends_in_unix_milliseconds(): void
    {
        $before = time();
        [$unused, [$count, $end]] = $this->run_php(self::PRELUDE . <<<'PHP'
            echo json_encode([counter_add('site', 'a', 60, 0), counter_add('site', 'a', 60, 7)]);
            PHP);
        $this->assertSame([[0, 0], 7], [$unused, $count]);
        $this->assertContains(intdiv($end, 1000) - 60, range($before, time()));
    }

    private function assert_each_group_counts_from_one(array $readings): void
    {
        $groups = [];
        foreach ($readings as [$group, $count]) {
            $groups[$group][] = $count;
        }
        $is_inexact = static fn($counts) => array_diff(range(1, count($counts)), $counts) !== [];
        $this->assertGreaterThan(20, count($groups));
        $this->assertSame([], array_filter($groups, $is_inexact));
    }
}
