<?php

namespace Keyward\Tests\Keys;

final class CommandTest extends KeysTestCase
{
    public function test_create_list_rotate_and_revoke(): void
    {
        $options = [
            '--label=CI',
            '--scopes=posts:read,media:read',
            '--expires=30d',
            '--rate-limit=9',
            '--allowed-ips=127.0.0.1, ::1',
        ];
        $old = ['key' => $this->run_ok('create', '--owner=admin', '--environment=local', '--porcelain', ...$options)];
        $seen = $this->use_key($old)->json;
        $this->assertSame(['CI', ['posts:read', 'media:read'], 9, ['127.0.0.1', '::1'], 'local'], [
            $seen['label'],
            $seen['scopes'],
            $seen['rate_limit'],
            $seen['allowed_ips'],
            $seen['environment'],
        ]);
        $this->assertEqualsWithDelta(time() + (30 * DAY_IN_SECONDS), $seen['expires_at'], 600);

        $new = json_decode($this->run_ok('rotate', $seen['id'], '--overlap=600', '--format=json'), true);
        $this->assert_status(200, $this->use_key($old));
        $this->assertSame("{$new['id']} {$seen['id']}", $this->run_ok('list', '--format=ids'));

        $this->run_ok('revoke', $seen['id']);
        $this->assert_status(401, $this->use_key($old));
        $this->assertSame('1', $this->run_ok('list', '--status=active', '--owner=1', '--format=count'));
        $this->assertSame($new['id'], $this->run_ok('list', "--search={$new['key']}", '--porcelain'));
        $table = $this->run_ok('list');
        $this->assertStringContainsString($new['prefix'], $table);
        $this->assertStringNotContainsString($new['key'], $table);
    }

    public function test_the_owner_defaults_to_the_global_user(): void
    {
        $editor = $this->create_user('editor');

        $key = ['key' => $this->run_ok('create', "--user={$editor}", '--scopes=read', '--porcelain')];

        $this->assertSame($editor, $this->use_key($key)->json['user_id']);
    }

    public function test_mistakes_fail_with_their_cause_and_change_nothing(): void
    {
        $key = $this->create_key();
        $mistakes = [
            'needs a user' => ['create', '--scopes=read'],
            'no such user' => ['create', '--scopes=read', '--owner=nobody'],
            'YYYY-MM-DD' => ['create', '--scopes=read', '--owner=1', '--expires=soon'],
            'not an IP address' => ['create', '--scopes=read', '--owner=1', '--allowed-ips='],
            'whole number' => ['rotate', $key['id'], '--overlap=1h'],
            "value specified for 'format'" => ['rotate', $key['id'], '--format=jsn'],
            'no key with this id' => ['revoke', $key['key']],
        ];
        foreach ($mistakes as $cause => $arguments) {
            $run = $this->wp('keyward', 'key', ...$arguments);
            $this->assertSame(1, $run->status());
            $this->assertStringContainsString($cause, $run->stderr());
            $this->assertStringNotContainsString($key['key'], $run->stderr());
        }
        $this->assertSame(1, $this->row_count());
    }

    private function run_ok(string ...$arguments): string
    {
        $run = $this->wp('keyward', 'key', ...$arguments);
        $this->assertSame(0, $run->status(), $run->stderr());
        return trim($run->stdout());
    }
}
