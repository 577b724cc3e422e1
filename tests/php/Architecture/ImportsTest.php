<?php

declare(strict_types=1);

namespace Keyward\Tests\Architecture;

use Keyward\Core\Folders;
use Keyward\Tests\Support\Machine;
use PHPUnit\Framework\TestCase;
use RecursiveDirectoryIterator;
use RecursiveIteratorIterator;
use RegexIterator;

use function Keyward\Internal\problem_codes;

/** The rules of the plugin's layout, as the architecture page states them. */
final class ImportsTest extends TestCase
{
    public function test_each_folder_names_only_those_below_it(): void
    {
        [$core, $shared, $modules] = array_map(self::folders(...), ['src', 'shared', 'modules']);
        $this->assertEqualsCanonicalizing(Folders::CORE, $core);

        $wrong = [];
        foreach (self::sources() as $path => $source) {
            [$layer, $folder] = explode('/', $path);
            $allowed = match ($layer) {
                'src' => $folder === 'hooks.php'
                    ? $core
                    : array_slice(Folders::CORE, 0, array_search($folder, Folders::CORE, true)),
                'shared' => [...$core, 'Delivery'],
                'modules' => [...$core, ...$shared],
            };
            preg_match_all(
                '/Keyward\\\\+(' . implode('|', [...$core, ...$shared, ...$modules]) . ')\b/',
                $source,
                $named,
            );
            foreach (array_diff(array_unique($named[1]), [$folder, ...$allowed]) as $other) {
                $wrong[] = "{$path} names {$other}";
            }
        }
        $this->assertSame([], $wrong);
    }

    public function test_only_the_request_is_kept_in_a_static_property(): void
    {
        $this->assertSame(
            ['src/Auth/Request.php'],
            array_keys(preg_grep(
                '/^\s*(private |protected |public )?static (?!fn|function)\S* ?\$/m',
                self::sources(),
            )),
        );
    }

    public function test_no_hook_is_fired_without_the_listeners_that_wait_for_it(): void
    {
        $source = implode('', self::sources());
        preg_match_all(
            '/(?:apply_filters|do_action|has_filter|has_action)\w*\(\s*[\'"](keyward_[\w{]+)/',
            $source,
            $bare,
        );
        preg_match_all('/Hooks::ready\([\'"](.+?)[\'"]\)/', $source, $joined);
        $names = implode('|', [
            ...preg_replace('/\{.+\}/', '\w+', $joined[1]),
            'cli_init',
            'keyward_maintenance',
            'site_status_tests',
        ]);
        $waiting = array_keys(array_merge(...array_filter(constant('Keyward\LISTENERS'), is_array(...))));

        $this->assertContains('keyward_following', $waiting);
        $this->assertSame([], preg_grep("/^({$names})$/", $waiting, PREG_GREP_INVERT));
        $this->assertSame([], array_intersect($bare[1], [...$waiting, 'keyward_{']));
    }

    public function test_every_problem_has_words_and_all_words_have_a_problem(): void
    {
        $words = Folders::declared('problems.php');

        $this->assertEqualsCanonicalizing(problem_codes(), array_keys($words));
        $this->assertSame(
            [],
            array_filter($words, static fn($text) => !$text instanceof \Closure && !str_contains($text, ' ')),
        );
    }

    private static function folders(string $layer): array
    {
        return array_map(basename(...), glob(Machine::checkout() . "/wp-plugin/{$layer}/*", GLOB_ONLYDIR));
    }

    private static function sources(): array
    {
        $root = Machine::checkout() . '/wp-plugin/';
        $sources = [];
        foreach (new RegexIterator(
            new RecursiveIteratorIterator(new RecursiveDirectoryIterator($root)),
            '~/(src|shared|modules)/.+\.php$~',
        ) as $file) {
            $sources[substr((string) $file, strlen($root))] = file_get_contents((string) $file);
        }
        return $sources;
    }
}
