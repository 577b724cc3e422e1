<?php

declare(strict_types=1);

namespace Keyward\Tests\Auth;

use Keyward\Tests\Support\SiteTestCase;

/** HTTPS, address lists and proxies. */
final class ConnectionTest extends SiteTestCase
{
    use Arrange;

    public function test_https_is_required_unless_the_site_is_local(): void
    {
        $site = $this->start_site(tls: true, constants: ['WP_ENVIRONMENT_TYPE' => 'production']);
        $client = $site->rest()->with_key($this->create_key([], $site)['key']);

        $this->assert_status(200, $client->get('/wp/v2/users/me'));
        $this->assert_status(
            403,
            $client->with_url($site->plain_url)->get('/wp/v2/users/me'),
            'keyward_https_required',
        );
    }

    public function test_an_imported_key_needs_https_too_and_a_foreign_value_is_left_alone(): void
    {
        $this->import_key('old-key');
        $this->site->constants(['WP_ENVIRONMENT_TYPE' => 'staging']);

        $this->assert_status(403, $this->rest->with_key('old-key')->get('/wp/v2/posts'), 'keyward_https_required');
        $this->assert_status(200, $this->rest->with_key('aaa.bbb.ccc')->get('/wp/v2/posts'));
    }

    /**
     * @testWith ["127.0.0.2", "https", 200]
     *           ["127.0.0.2", "http, HTTPS", 200]
     *           ["127.0.0.2", "https, http", 403]
     *           ["127.0.0.3", "https", 403]
     */
    public function test_the_forwarded_protocol_counts_only_from_a_trusted_proxy(
        string $source,
        string $protocol,
        int $status,
    ): void {
        $this->site->constants([
            'WP_ENVIRONMENT_TYPE' => 'production',
            'KEYWARD_TRUSTED_PROXIES' => '127.0.0.2, 127.0.1.0/24',
        ]);

        $this->assert_status($status, $this->client('*')->with_source($source)->get('/wp/v2/users/me', [
            'X-Forwarded-Proto' => $protocol,
        ]));
    }

    /** @dataProvider addresses */
    public function test_the_address_is_read_from_the_right_through_trusted_proxies(
        string $source,
        ?string $forwarded,
        bool $allowed,
    ): void {
        $this->site->constants(['KEYWARD_TRUSTED_PROXIES' => ['127.0.0.2', '127.0.1.0/24']]);
        $key = $this->create_key(['allowed_ips' => ['127.0.0.9', '203.0.113.0/24', '2001:db8::/32']]);

        $response = $this->rest
            ->with_key($key['key'])
            ->with_source($source)
            ->get('/wp/v2/users/me', ['X-Forwarded-For' => $forwarded]);

        $allowed
            ? $this->assert_status(200, $response)
            : $this->assert_status(403, $response, 'keyward_address_denied');
    }

    public static function addresses(): array
    {
        return [
            'listed' => ['127.0.0.9', null, true],
            'not listed' => ['127.0.0.8', null, false],
            'claimed by a stranger' => ['127.0.0.8', '203.0.113.7', false],
            'through a proxy' => ['127.0.0.2', '203.0.113.7', true],
            'through two proxies' => ['127.0.0.2', '203.0.113.7, 127.0.1.4', true],
            'claimed on the left' => ['127.0.0.2', '203.0.113.7, 198.51.100.1', false],
            'IPv6' => ['127.0.0.2', '2001:DB8::1', true],
            'IPv4-mapped' => ['127.0.0.2', '::ffff:203.0.113.7', true],
            'nonsense' => ['127.0.0.2', '203.0.113.7, unknown', false],
        ];
    }
}
