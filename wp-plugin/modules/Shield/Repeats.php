<?php

declare(strict_types=1);

namespace Keyward\Shield;

use Keyward\Core\Db;
use Keyward\Core\Hooks;
use Keyward\Core\Lifecycle;
use Keyward\Limits\SiteKey;

use function Keyward\Internal\shield_collect;
use function Keyward\Internal\shield_forget;
use function Keyward\Internal\shield_in_use;

/**
 * The refusals that the extension repeats for this site: stopping them, and reporting how many there were.
 *
 * @internal
 */
final class Repeats
{
    public static function stop(): void
    {
        if (shield_in_use()) {
            Db::attempt(static fn(): int => shield_forget(SiteKey::for_memory()));
        }
    }

    public static function collect(): void
    {
        foreach (Db::attempt(static fn(): array => shield_collect(SiteKey::for_memory())) ?? [] as [$note, $count]) {
            /**
             * Fires with what `keyward_repeat_note` returned, and how often the extension has repeated that refusal.
             *
             * @internal
             */
            do_action(Hooks::ready('keyward_repeated'), (array) json_decode($note, true), $count);
        }
    }

    public static function collect_last(): void
    {
        Lifecycle::after_response(self::collect(...));
    }
}
