<?php

declare(strict_types=1);

namespace Keyward\Tests\Packaging;

use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\Workspace;
use PhpToken;

/** @group packaging */
final class DistTest extends PackagingTestCase
{
    private static string $dist;

    public static function setUpBeforeClass(): void
    {
        self::$dist = Workspace::folder('dist');
        Process::run([Machine::checkout() . '/tools/dist', self::$dist]);
        Process::run(['unzip', self::$dist . '/keyward-' . phpversion('keyward') . '.zip', '-d', self::$dist]);
    }

    public function test_the_zip_has_the_version_of_the_extension(): void
    {
        $plugin = self::$dist . '/keyward';
        $this->assertSame([phpversion('keyward')], get_file_data("{$plugin}/keyward.php", ['Version']));
        $this->assertSame([phpversion('keyward')], get_file_data("{$plugin}/readme.txt", ['Stable tag']));
        $this->assertSame([''], get_file_data(Machine::checkout() . '/wp-plugin/keyward.php', ['Version']));
    }

    public function test_the_zip_holds_only_what_the_plugin_directory_allows(): void
    {
        $this->assertFileExists(self::$dist . '/keyward/uninstall.php');
        $this->assertSame([], preg_grep('~^[^.]+\.(php|js|css|svg|txt|pot)$~', $this->files(), PREG_GREP_INVERT));
    }

    /** xgettext has its own idea of PHP's syntax, and says nothing when it loses its way in a file. */
    public function test_the_pot_has_every_string(): void
    {
        require_once ABSPATH . WPINC . '/pomo/po.php';
        $pot = new \PO();
        $pot->import_from_file(self::$dist . '/keyward/languages/keyward.pot');

        $strings = [];
        foreach (preg_grep('/\.php$/', $this->files()) as $file) {
            $tokens = PhpToken::tokenize(file_get_contents(self::$dist . "/{$file}"));
            $tokens = array_column(array_filter($tokens, static fn($token) => !$token->isIgnorable()), 'text');
            foreach (array_keys(preg_grep('/^\\\\?(esc_html|esc_attr)?_(_|e|x|n|nx)$/', $tokens)) as $at) {
                $strings[] = stripslashes(substr($tokens[$at + 2], 1, -1));
            }
        }
        $this->assertNotEmpty($strings);
        $this->assertSame(
            [],
            array_diff($strings, array_map(stripslashes(...), array_column($pot->entries, 'singular'))),
        );
        // xgettext takes a comment only from the line just before the string.
        $unexplained = array_filter($pot->entries, static fn($entry) => $entry->extracted_comments === '');
        $this->assertSame([], preg_grep('/%(\d\$)?[sd]/', array_column($unexplained, 'singular')));
    }

    public function test_the_unpacked_packages_authenticate_a_request(): void
    {
        $root = Workspace::folder('root');
        Process::run(['dpkg-deb', '--extract', $this->deb(), $root]);
        $this->assert_authenticates($root . ini_get('extension_dir') . '/keyward.so', self::$dist . '/keyward');
    }

    public function test_dpkg_enables_the_extension_everywhere_and_removes_it_again(): void
    {
        $folder = Workspace::folder('overlay');
        if (!Machine::is_root() || Process::start(['unshare', '--mount', 'true'])->wait()->status() !== 0) {
            $this->markTestSkipped('Running dpkg in a private mount namespace needs root.');
        }
        $dpkg = Process::start(['unshare', '--mount', __DIR__ . '/install-deb', $this->deb(), self::SERIES, $folder]);
        if ($dpkg->wait()->status() === 77) {
            $this->markTestSkipped('An overlay cannot be mounted here.');
        }

        $this->assertSame("installed: cli\ninstalled: fpm\ninstalled: apache2\n", $dpkg->succeed()->stdout());
        $this->assert_authenticates("{$folder}/keyward.so", self::$dist . '/keyward');
    }

    private function deb(): string
    {
        return glob(self::$dist . '/*.deb')[0] ?? $this->markTestSkipped("This PHP is not Debian's or Ubuntu's.");
    }

    private function files(): array
    {
        return explode("\n", trim(Process::run(['find', 'keyward', '-type', 'f'], cwd: self::$dist)));
    }
}
