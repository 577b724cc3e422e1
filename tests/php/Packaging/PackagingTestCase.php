<?php

declare(strict_types=1);

namespace Keyward\Tests\Packaging;

use Keyward\Tests\Support\SiteTestCase;

abstract class PackagingTestCase extends SiteTestCase
{
    protected const SERIES = PHP_MAJOR_VERSION . '.' . PHP_MINOR_VERSION;

    /** Starts a site from these files alone, and sends it a request without and with a key. */
    protected function assert_authenticates(string $extension, string $plugin): void
    {
        $site = $this->start_site(extension: $extension, plugin: $plugin);
        $key = $this->create_key([], $site)['key'];

        $this->assert_status(401, $site->rest()->get('/wp/v2/users/me'));
        $this->assertSame(1, $site->rest()->with_key($key)->get('/wp/v2/users/me')->json['id']);
    }
}
