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
        // WordPress's search box prints these without looking at their shape.
        $misshapen = array_filter(['s', 'orderby', 'order'], static fn(string $name): bool => is_array(
            $_GET[$name] ?? null,
        ));
        // The table's form sends its own address along, which would grow with every search.
        if (Input::query('_wp_http_referer') !== '' || $misshapen !== []) {
            wp_safe_redirect(remove_query_arg([
                '_wp_http_referer',
                '_wpnonce',
                'action',
                'action2',
                'keys',
                ...$misshapen,
            ]));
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
