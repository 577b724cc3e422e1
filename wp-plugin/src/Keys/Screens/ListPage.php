<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Input;
use Keyward\Admin\View;

/** @internal */
final class ListPage extends Page
{
    public function handle(): Page
    {
        // The table's form sends its own address along, which would grow with every search.
        if (Input::query('_wp_http_referer') !== '') {
            wp_safe_redirect(remove_query_arg(['_wp_http_referer', '_wpnonce', 'action', 'action2', 'keys']));
            exit();
        }
        return $this;
    }

    public function render(): void
    {
        $table = new KeyTable();
        $table->prepare_items();
        View::render(__DIR__ . '/templates/list.php', ['table' => $table]);
    }
}
