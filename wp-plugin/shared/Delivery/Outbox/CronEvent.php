<?php

declare(strict_types=1);

namespace Keyward\Delivery\Outbox;

use Keyward\Auth\Request;
use Keyward\Core\Db;
use Keyward\Core\Flags;
use Keyward\Delivery\OnSite;

/**
 * Keeps one WP-Cron event at the time of the next due delivery, and none while the queue is empty.
 *
 * @internal
 */
final class CronEvent
{
    public const HOOK = 'keyward_deliver';

    /** @var array<int, int> The sites for which this request has queued something. */
    private array $sites = [];

    /** Something is due now. */
    public static function ring(): void
    {
        $next = wp_next_scheduled(self::HOOK);
        if ($next === false || $next > time()) {
            self::set(time());
        }
        // That read the schedule as it was when this request began, and the event may have run since.
        Request::shared(self::class)->sites[get_current_blog_id()] = get_current_blog_id();
        add_action('shutdown', [self::class, 'confirm'], 10, 0);
    }

    public static function confirm(): void
    {
        $event = Request::shared(self::class);
        foreach ($event->sites as $site_id) {
            OnSite::run($site_id, self::reset(...));
        }
        $event->sites = [];
    }

    /**
     * Any request can write back an old copy of the schedule, and wp-cron.php does so after each of its events. So our
     * event's time is kept in a flag too, and the next request puts back an event that was lost.
     */
    public static function restore(): void
    {
        $next = wp_next_scheduled(self::HOOK);
        if ($next === false || $next > max((int) Flags::get('delivery_due_at'), time())) {
            self::reset();
        }
    }

    public static function reset(): void
    {
        Db::attempt(static function (): void {
            $time = Queue::next_due_at();
            self::set($time);
            // Another request may have changed the queue meanwhile, and relied on the event that we have just moved.
            $latest = Queue::next_due_at();
            if ($latest !== $time) {
                self::set($latest);
            }
        });
    }

    public static function set(?int $time): void
    {
        // The schedule is one option. Writing back an old copy would drop the events that others have added.
        wp_cache_delete('alloptions', 'options');
        if (Flags::get('delivery_due_at') !== (string) $time) {
            Flags::set('delivery_due_at', (string) $time);
        }
        $next = wp_next_scheduled(self::HOOK);
        if ($time !== null && $next !== false && max($next, time()) === max($time, time())) {
            return;
        }
        if ($next !== false) {
            wp_clear_scheduled_hook(self::HOOK);
        }
        if ($time !== null) {
            wp_schedule_single_event($time, self::HOOK);
        }
    }
}
