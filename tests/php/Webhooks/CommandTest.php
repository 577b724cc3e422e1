<?php

namespace Keyward\Tests\Webhooks;

final class CommandTest extends WebhookTestCase
{
    public function test_a_webhook_from_creation_to_deletion(): void
    {
        $receiver = $this->receiver();
        $created = json_decode(
            $this->command('create', $receiver->url, '--events=save_post,key.created', '--label=Shop', '--format=json'),
            true,
        );
        $id = $created['id'];
        $this->assertSame($id, $this->command('list', '--format=ids'));
        $this->assertStringNotContainsString('whsec_', $this->command('list', '--format=json'));

        wp_cache_flush();
        $this->post();
        $this->assertSame(
            ['delivered' => 1, 'failed' => 0, 'waiting' => 0],
            json_decode($this->command('deliver', '--format=json'), true),
        );
        $secret = $this->command('rotate', $id, '--porcelain');
        $this->command('update', $id, "{$receiver->url}/new", '--events=wp_login');
        $this->command('resend', $this->command('deliveries', $id, '--field=id'));
        $this->command('disable', $id);
        $this->assertSame("label,events,status\nShop,wp_login,disabled", $this->command(
            'list',
            '--fields=label,events,status',
            '--format=csv',
        ));
        $this->command('enable', $id);
        $this->command('test', $id);
        $this->command('delete', $id);

        [$first, $again, $test] = $receiver->requests();
        $this->assert_signed($first, $created['secret']);
        $this->assert_signed($again, $secret, $created['secret']);
        $this->assertSame(['/new', $first['body'], 'webhook.test'], [
            $again['path'],
            $again['body'],
            $test['json']['type'],
        ]);
        $this->assertSame('0', $this->command('list', '--format=count'));
        $this->assertStringContainsString('token.reused', $this->command('events'));
    }

    public function test_a_failure_is_an_error_that_names_its_cause(): void
    {
        $id = $this->subscribe($this->receiver(['status' => 500]))['id'];
        $cases = [
            'answered 500' => ['test', $id],
            'no webhook' => ['delete', 'é'],
            'no delivery' => ['resend', 'msg_0'],
            'no event "x"' => ['update', $id, '--events=x'],
            '--overlap must be' => ['rotate', $id, '--overlap=1d'],
        ];
        foreach ($cases as $cause => $arguments) {
            $run = $this->wp('keyward', 'webhook', ...$arguments);
            $this->assertSame(1, $run->status(), $cause);
            $this->assertStringContainsString($cause, $run->stderr());
        }
    }

    private function command(string ...$arguments): string
    {
        return trim($this->wp('keyward', 'webhook', ...$arguments)->succeed()->stdout());
    }
}
