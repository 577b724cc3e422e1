<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

/** How a site differs from the default one. Tests pass these as named arguments to `start_site()`. */
final class SiteOptions
{
    /**
     * @param string $subdirectory Installs WordPress under this folder, such as `blog`.
     * @param bool $plain_permalinks REST routes are then reached through `?rest_route=`.
     * @param bool $multisite A subdirectory network, with the plugin network-activated.
     * @param string|bool $extension The path of another build, or false for none.
     * @param string|bool $plugin Another plugin folder, or false for none.
     * @param array<string, string|int> $ini More php.ini settings.
     * @param array<string, mixed> $constants wp-config.php constants that hold from the installation on.
     * @param bool $apache Apache with mod_php and no rewrite rule, so with plain permalinks.
     * @param bool $private_database A MariaDB of its own, as `$site->database`, to stop and start.
     * @param bool $page_cache nginx caches responses, and says HIT or MISS in `X-Cache`.
     * @param bool $tls The site's URL is HTTPS; `$site->plain_url` answers too.
     * @param int $workers How many PHP workers there are.
     */
    public function __construct(
        public readonly string $subdirectory = '',
        public readonly bool $plain_permalinks = false,
        public readonly bool $multisite = false,
        public readonly string|bool $extension = true,
        public readonly string|bool $plugin = true,
        public readonly array $ini = [],
        public readonly array $constants = [],
        public readonly bool $apache = false,
        public readonly bool $private_database = false,
        public readonly bool $page_cache = false,
        public readonly bool $tls = false,
        public readonly int $workers = 4,
    ) {}

    public function has_pretty_permalinks(): bool
    {
        return !$this->plain_permalinks && !$this->apache;
    }

    public function extension_file(): ?string
    {
        $built = getenv('KEYWARD_EXTENSION') ?: Machine::checkout() . '/target/release/libkeyward.so';
        return ($this->extension === true ? $built : $this->extension) ?: null;
    }

    public function plugin_dir(): ?string
    {
        return ($this->plugin === true ? realpath(Machine::checkout() . '/wp-plugin') : $this->plugin) ?: null;
    }
}
