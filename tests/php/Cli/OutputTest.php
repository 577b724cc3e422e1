<?php

namespace Keyward\Tests\Cli;

use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\SiteTestCase;

final class OutputTest extends SiteTestCase
{
    protected function setUp(): void
    {
        $this->site->mu_plugin(<<<'PHP'
            use Keyward\Cli\Output;
            add_action('cli_init', function () {
                $item = ['id' => 'a', 'label' => "x\e[2Jy", 'scopes' => ['p', 'q'], 'made_at' => 86400];
                WP_CLI::add_command('keyward many', fn($_, $options) => Output::items([$item, ['id' => 'b'] + $item], ['id', 'scopes'], $options));
                WP_CLI::add_command('keyward one', fn($_, $options) => Output::item($item, 'id', $options));
                WP_CLI::add_command('keyward fail', fn() => Output::ok(new WP_Error('code', 'No such thing.')));
            });
            PHP);
    }

    /** @dataProvider formats */
    public function test_output_follows_the_usual_options(string $arguments, string $expected): void
    {
        $run = $this->keyward($arguments);

        $this->assertSame($expected, trim($run->stdout()), $run->stderr());
    }

    public static function formats(): array
    {
        return [
            ['many --format=csv',                         "id,scopes\na,\"p,q\"\nb,\"p,q\""],
            ['many --format=ids',                         'a b'],
            ['many --format=count',                       '2'],
            ['many --porcelain',                          "a\nb"],
            ['one --porcelain',                           'a'],
            ['one --field=label',                         'x [2Jy'],
            ['one --field=made_at',                       '1970-01-02 00:00:00'],
            ['one --format=json --fields=scopes,made_at', '{"scopes":["p","q"],"made_at":86400}'],
        ];
    }

    public function test_a_mistyped_format_does_not_lose_what_was_made(): void
    {
        $run = $this->keyward('one --format=jsn');

        $this->assertStringContainsString("id\ta\n", $run->stdout());
        $this->assertStringContainsString('The format must be', $run->stderr());
    }

    public function test_an_error_ends_the_command(): void
    {
        $run = $this->keyward('fail');

        $this->assertSame([1, '', "Error: No such thing.\n"], [$run->status(), $run->stdout(), $run->stderr()]);
    }

    public function test_the_parent_command_describes_itself(): void
    {
        $this->assertStringContainsString('Manages API keys', $this->wp('help', 'keyward')->stdout());
    }

    private function keyward(string $arguments): Process
    {
        return $this->wp('keyward', ...explode(' ', $arguments));
    }
}
