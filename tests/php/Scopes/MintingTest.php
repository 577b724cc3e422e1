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
            ['/wp/v2/settings', ['url' => 'https://elsewhere.example']],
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

    public function test_settings_can_be_sent_back_as_they_were_read(): void
    {
        $settings = ['title' => 'New', 'url' => get_option('siteurl'), 'email' => get_option('admin_email')];

        $this->assert_status(200, $this->client('site:write')->post('/wp/v2/settings', $settings));
    }

    public function test_on_a_network_no_existing_login_is_harmless(): void
    {
        $site = $this->start_site(multisite: true);
        $id = $site->php(
            "return wp_insert_user(['user_login' => 'member', 'user_pass' => 'x', 'role' => 'subscriber']);",
        );
        $client = $site->rest()->with_key(
            $this->create_key(['scopes' => ['users:write', 'credentials:manage']], $site)['key'],
        );

        $this->assert_status(403, $client->post("/wp/v2/users/{$id}", [
            'password' => 'mine now',
        ]), 'keyward_insufficient_scope');
    }
}
