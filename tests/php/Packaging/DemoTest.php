<?php

declare(strict_types=1);

namespace Keyward\Tests\Packaging;

use Keyward\Tests\Support\Http;
use Keyward\Tests\Support\Machine;
use Keyward\Tests\Support\Process;
use Keyward\Tests\Support\SiteTestCase;
use Keyward\Tests\Support\Workspace;

final class DemoTest extends SiteTestCase
{
    public function test_serve_shows_the_demo_prints_a_login_and_cleans_up_on_ctrl_c(): void
    {
        $temporary = Workspace::folder('t');
        $serve = Process::start([PHP_BINARY, Machine::checkout() . '/tools/demo.php', 'serve'], [
            'KEYWARD_SITE' => '',
            'TMPDIR' => $temporary,
        ]);
        $this->after($serve->stop(...));
        $this->eventually(
            static fn() => !$serve->is_running() || str_contains($serve->stdout(), 'Password:'),
            seconds: 300,
        );
        $this->assertSame('', $serve->stderr());

        preg_match_all('/^  (\d{3}) /m', $serve->stdout(), $statuses);
        $this->assertSame(['401', '200', '403', '401', '200'], $statuses[1]);
        $this->assertStringContainsString('old_api_key: (gone)', $serve->stdout());

        preg_match('~(\S+)/wp-admin/.*Password: (\S+)~s', $serve->stdout(), $login);
        $this->assert_status(302, (new Http($login[1]))->form('/wp-login.php', ['log' => 'admin', 'pwd' => $login[2]]));

        posix_kill($serve->pid, SIGINT);
        $serve->wait();
        $this->assertSame([], glob("{$temporary}/*"));
        $this->assertFalse(Machine::listens(str_replace('http', 'tcp', $login[1])));
    }
}
