<?php

declare(strict_types=1);

namespace Keyward\Tests\Scopes;

use Keyward\Tests\Auth\Arrange;
use Keyward\Tests\Support\SiteTestCase;

final class GuardedNamespaceTest extends SiteTestCase
{
    use Arrange;

    protected function setUp(): void
    {
        add_filter('keyward_guarded_namespaces', static fn($namespaces) => $namespaces + ['vault/v1' => []]);
        $this->open_route('vault/v1');
        $this->open_route('vault/v1', '/openapi');
        $this->site->mu_plugin(<<<'PHP'
            add_filter('keyward_guarded_namespaces', fn($namespaces) => $namespaces + ['vault/v1' => ['/openapi']]);
            add_filter('rest_authentication_errors', fn($result) => $result ?? (($_SERVER['HTTP_AUTHORIZATION'] ?? '') === 'Bearer its-own' ? true : null));
            PHP);
    }

    public function test_it_needs_its_explicit_scope(): void
    {
        $this->assert_status(403, $this->client('*')->get('/vault/v1/thing'), 'keyward_insufficient_scope');
        $this->assert_status(403, $this->client('*')->get('/VAULT/v1/thing'), 'keyward_insufficient_scope');
        $this->assert_status(403, $this->client('*', 'route:vault/v1:read')->post('/vault/v1/thing'));
        $this->assert_status(200, $this->client('route:vault/v1:read')->get('/vault/v1/thing'));
    }

    public function test_without_our_credential_only_its_own_lock_opens_it(): void
    {
        $this->assert_status(200, $this->rest->with_key('its-own')->get('/vault/v1/thing'));

        foreach ([$this->rest, $this->rest->with_key('wrong'), $this->login($this->create_user())->rest()] as $client) {
            $this->assert_status(401, $client->get('/Vault/V1/thing'), 'keyward_authentication_required');
        }
        $this->assertSame(
            401,
            $this->rest->post('/batch/v1', [
                'requests' => [['path' => '/vault/v1/thing']],
            ])->json['responses'][0]['status'],
        );
    }

    public function test_another_plugins_earlier_yes_does_not_open_it(): void
    {
        $this->site->mu_plugin("add_filter('rest_authentication_errors', '__return_true', 7);");

        $this->assert_status(401, $this->rest->get('/vault/v1/thing'), 'keyward_authentication_required');
    }

    public function test_its_index_and_public_paths_stay_public(): void
    {
        foreach ([$this->rest, $this->client('posts:read')] as $client) {
            $this->assert_status(200, $client->get('/vault/v1'));
            $this->assert_status(200, $client->get('/vault/v1/openapi'));
        }
    }

    public function test_only_an_administrator_grants_its_scope(): void
    {
        $editor = $this->create_user('editor');
        $args = ['user_id' => $editor, 'scopes' => ['route:vault/v1:read']];

        foreach ([0, $editor] as $grantor) {
            wp_set_current_user($grantor);
            $this->assertStringContainsString('Only an administrator', keyward_create_key($args)->get_error_message());
        }
        wp_set_current_user(1);
        $this->assertIsArray(keyward_create_key($args));
    }

    /**
     * @testWith ["['/Safe/v1/' => []]"]
     *           ["['safe/v1']"]
     */
    public function test_a_guard_holds_however_it_is_spelled(string $declaration): void
    {
        $this->open_route('safe/v1');
        $this->site->mu_plugin(
            "add_filter('keyward_guarded_namespaces', fn(\$namespaces) => \$namespaces + {$declaration});",
        );

        $this->assert_status(403, $this->client('*')->get('/safe/v1/thing'), 'keyward_insufficient_scope');
    }

    public function test_an_administrator_must_stand_behind_the_scope_when_it_is_used(): void
    {
        $user = $this->create_user('administrator');
        $own = $this->create_key(['user_id' => $user, 'scopes' => ['route:vault/v1:read']]);
        wp_set_current_user(1);
        $granted = $this->create_key(['user_id' => $user, 'scopes' => ['route:vault/v1:read']]);
        wp_set_current_user(0);
        $rotated = keyward_rotate_key($granted['id'], 60);

        get_userdata($user)->set_role('subscriber');

        $this->assert_status(
            403,
            $this->rest->with_key($own['key'])->get('/vault/v1/thing'),
            'keyward_insufficient_scope',
        );
        $this->assert_status(200, $this->rest->with_key($granted['key'])->get('/vault/v1/thing'));
        $this->assert_status(200, $this->rest->with_key($rotated['key'])->get('/vault/v1/thing'));
    }
}
