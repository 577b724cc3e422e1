<?php

declare(strict_types=1);

namespace Keyward\Delivery\Events;

use Keyward\Core\Extension;
use Keyward\Core\Flags;
use Keyward\Core\Hooks;
use Keyward\Delivery\Sending;
use SensitiveParameter;
use Throwable;

/**
 * Hears WordPress's hooks for webhooks and apps. Whatever goes wrong here, the post is still saved.
 *
 * @internal
 */
final class Listener
{
    /** Adding the hooks again changes nothing. */
    public static function attach(): void
    {
        /** @var array<string, array{string, list<string>}> $events */
        $events = require __DIR__ . '/events.php';
        foreach ($events as $hook => [, $arguments]) {
            add_action($hook, [self::class, 'hear'], 100, count($arguments));
        }
    }

    public static function hear(#[SensitiveParameter] mixed ...$arguments): void
    {
        $name = current_action();

        /**
         * Lists, for each kind of receiver, the flag that names its events and the function that queues an Event.
         *
         * @internal
         * @var array<string, callable(Event): void> $queues
         */
        $queues = apply_filters(Hooks::ready('keyward_event_queues'), []);
        foreach ($queues as $flag => $queue) {
            self::if_subscribed($flag, $name, static function () use ($name, $arguments, $queue): void {
                $event = Event::from_hook($name, $arguments);
                if ($event !== null) {
                    $queue($event);
                }
            });
        }
    }

    /**
     * @param string $flag Lists the events that some receivers subscribe to, so that asking takes no query.
     * @param callable(): void $work Queues the event.
     */
    public static function if_subscribed(string $flag, string $event, callable $work): void
    {
        /** @var list<string> $running */
        $running = $GLOBALS['wp_current_filter'];
        try {
            if (in_array($event, explode(' ', Flags::get($flag)), true) && Extension::usable() && !Sending::is_off()) {
                $work();
            }
        } catch (Throwable $fault) {
            // WordPress does not unwind its list of running hooks.
            $GLOBALS['wp_current_filter'] = $running;
            error_log("Keyward could not queue the event {$event}: {$fault->getMessage()}");
        }
    }

    /**
     * Writes such a flag. It reads again after writing, in case another request has changed a receiver too.
     *
     * @param callable(): list<list<string>> $subscriptions Reads each active receiver's events from the database.
     */
    public static function subscribe(string $flag, callable $subscriptions): void
    {
        // For the rest of this request, which may have begun without subscribers.
        self::attach();
        $written = null;
        while (($events = implode(' ', array_unique(array_merge(...$subscriptions())))) !== $written) {
            // update_option() compares with this request's copy, which may be old.
            wp_cache_delete('alloptions', 'options');
            Flags::set($flag, $events);
            $written = $events;
        }
    }
}
