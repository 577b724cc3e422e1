<?php

declare(strict_types=1);

namespace Keyward\Admin;

use Keyward\Core\StorageFailure;
use WP_List_Table;

/**
 * WordPress's list table, with the paging done. Give it get_columns(), and a column_<name>() for each.
 *
 * @internal
 */
abstract class ListTable extends WP_List_Table
{
    protected const PER_PAGE = 20;

    /** @throws StorageFailure */
    abstract protected function total(): int;

    /**
     * @return list<mixed>
     * @throws StorageFailure
     */
    abstract protected function fetch(int $limit, int $offset): array;

    /** @throws StorageFailure */
    public function prepare_items(): void
    {
        $total = $this->total();
        $size = (int) static::PER_PAGE;
        $page = max(1, min($this->get_pagenum(), (int) ceil($total / $size)));

        $this->items = $this->fetch($size, ($page - 1) * $size);
        $this->_column_headers = [
            $this->get_columns(),
            [],
            $this->get_sortable_columns(),
            $this->get_primary_column_name(),
        ];
        // set_pagination_args() would redirect a page number that is too high, although the page may have begun.
        $this->_pagination_args = [
            'total_items' => $total,
            'total_pages' => (int) ceil($total / $size),
            'per_page' => $size,
        ];
    }

    /**
     * A drop-down for extra_tablenav(), which sets the query parameter of its name.
     *
     * @param array<array-key, string> $choices Value => label.
     */
    protected function filter(string $name, string $label, array $choices): void
    {
        $attributes = View::attributes(['name' => $name, 'aria-label' => $label]);

        echo "<select{$attributes}>", View::options($choices, Input::query($name)), '</select>';
    }
}
