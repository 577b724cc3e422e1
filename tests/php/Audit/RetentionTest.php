<?php

namespace Keyward\Tests\Audit;

use Keyward\Core\Settings;

final class RetentionTest extends AuditTestCase
{
    protected function setUp(): void
    {
        $this->add_entries(2500, ['created_at' => time() - (31 * DAY_IN_SECONDS)]);
        $this->add_entries(3, ['created_at' => time() - (29 * DAY_IN_SECONDS)]);
    }

    /**
     * @testWith [30, 3]
     *           [7, 0]
     *           [0, 2503]
     */
    public function test_maintenance_deletes_what_is_older_than_the_setting(int $days, int $left): void
    {
        Settings::update(['audit_retention_days' => $days]);
        do_action('keyward_maintenance');

        $this->assertCount($left, $this->entries(['outcome' => 'accepted']));
        $this->assertFalse(wp_next_scheduled('keyward_prune_log'));
    }

    public function test_a_run_that_leaves_old_entries_schedules_the_next_at_once(): void
    {
        $cut_short = static fn($sql) => preg_replace('/^(DELETE FROM wp_keyward_log .* LIMIT) \d+$/', '$1 500', $sql);
        add_filter('query', $cut_short);
        do_action('keyward_maintenance');
        remove_filter('query', $cut_short);
        $this->assertCount(2003, $this->entries());

        $this->http->get('/wp-cron.php');

        $this->eventually(fn() => count($this->entries()) === 3);
    }
}
