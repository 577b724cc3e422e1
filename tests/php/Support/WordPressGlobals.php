<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

/** The hooks and request state of the WordPress in this process, to go back to after a test. */
final class WordPressGlobals
{
    private const NAMES = [
        'wp_actions',
        'wp_filters',
        'wp_current_filter',
        'wp_rest_server',
        'wp_post_types',
        'wp_taxonomies',
        'wp_meta_keys',
    ];

    private array $hooks;

    private array $values = [];

    private array $request;

    public function __construct()
    {
        $this->hooks = array_map(static fn(object $hook) => clone $hook, $GLOBALS['wp_filter']);
        $this->request = [$_SERVER, $_GET, $_POST, $_REQUEST, $_COOKIE];
        foreach (self::NAMES as $name) {
            $this->values[$name] = $GLOBALS[$name] ?? null;
        }
        // Roles are read once, so a role that an earlier test changed has to be read again.
        unset($GLOBALS['wp_user_roles']);
        $GLOBALS['wp_roles'] = new \WP_Roles();
    }

    public function restore(): void
    {
        $GLOBALS['wp_filter'] = $this->hooks;
        [$_SERVER, $_GET, $_POST, $_REQUEST, $_COOKIE] = $this->request;
        foreach ($this->values as $name => $value) {
            $GLOBALS[$name] = $value;
        }
        wp_set_current_user(0);
    }
}
