<?php

namespace Keyward\Tests\Audit;

use Keyward\Audit\Filter;
use Keyward\Audit\Log;
use Keyward\Core\Db;
use Keyward\Tests\Support\SiteTestCase;

abstract class AuditTestCase extends SiteTestCase
{
    /** The entries with these columns, newest first, once every request has ended. */
    protected function entries(array $columns = []): array
    {
        $this->site->settle();
        return Log::latest(new Filter($columns), 100_000);
    }

    protected function only_entry(array $columns): array
    {
        $entries = $this->entries($columns);
        $this->assertCount(1, $entries);
        return $entries[0]->fields();
    }

    protected function add_entries(int $count, array $row = []): void
    {
        $row += ['created_at' => time(), 'outcome' => 'accepted', 'method' => 'GET', 'route' => '/a', 'status' => 200];
        Db::insert_many('log', array_fill(0, $count, $row));
    }

    protected function assert_fields(array $expected, array $fields): void
    {
        $this->assertEquals($expected, array_intersect_key($fields, $expected));
    }
}
