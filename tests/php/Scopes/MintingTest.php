<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\SiteTestCase;

/** No credential makes, or takes over, a login that can do more than it can. */
final class MintingTest extends SiteTestCase
{
    use Arrange;

    private const NEW_USER = ['username' => 'new', 'email' => 'new@example.org', 'password' => 'a long password'];

    /** @dataProvider takeovers */
    public function test_a_full_login_needs_everything_and_credentials_manage(string $path, array $body): void
    {
        $path = strtr($path, ['{subscriber}' => $this->create_user()]);

        $this->assert_status(403, $this->client('*')->post($path, $body), 'keyward_insufficient_scope');
        $this->assert_status(
            403,
            $this->client('users:write', 'credentials:manage')->post($path, $body),
            'keyward_insufficient_scope',
        );
        $this->assertLessThan(300, $this->client('*', 'credentials:manage')->post($path, $body)->status);
    }

    public static function takeovers(): array
    {
        return [
            ['/wp/v2/users/me/application-passwords', ['name' => 'Way out']],
            ['/wp/v2/users/1/application-passwords', ['name' => 'Way out']],
            ['/wp/v2/users/me', ['password' => 'mine now']],
            ['/wp/v2/users/1?password=mine-now', []],
            ['/wp/v2/users/1', ['email' => 'mine@example.org']],
            ['/wp/v2/users/{subscriber}', ['roles' => ['administrator']]],
            ['/wp/v2/users/{subscriber}?roles=subscriber,editor', []],
            ['/wp/v2/users/{subscriber}', ['id' => 1, 'password' => 'mine now']],
            ['/wp/v2/users', self::NEW_USER + ['roles' => ['editor']]],
            ['/wp/v2/settings', ['email' => 'mine@example.org']],
        ];
    }

    public function test_accounts_that_can_only_read_need_less(): void
    {
        $this->assert_status(403, $this->client('*')->post('/wp/v2/users', self::NEW_USER));
        $client = $this->client('users:write', 'credentials:manage');

        $created = $client->post('/wp/v2/users', self::NEW_USER);

        $this->assert_status(201, $created);
        $this->assert_status(200, $client->post("/wp/v2/users/{$created->json['id']}", [
            'password' => 'another password',
        ]));

        update_option('default_role', 'editor');
        $this->assert_status(403, $client->post('/wp/v2/users', ['username' => 'other', 'email' => 'other@example.org']
        + self::NEW_USER));
    }
}
