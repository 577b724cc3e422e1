<?php

declare(strict_types=1);

namespace Keyward\Copies;

use Keyward\Core\Events;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Delivery\SiteIdentity;

/**
 * What follows when an administrator says that the site has moved, or that it is a copy.
 *
 * @internal
 */
final class Answer
{
    /** @return string What has been done. */
    public static function moved(): string
    {
        $has_new_address = SiteIdentity::recorded()->new_address() !== null;
        $identity = SiteIdentity::record(is_copy: false);
        /**
         * Fires when sending goes on.
         *
         * @internal
         */
        do_action(Hooks::ready('keyward_site_moved'), $has_new_address);
        Events::emit('site.moved', ['host' => $identity->address]);

        return __('This site is the original. What was waiting is now sent.', 'keyward');
    }

    /**
     * @return string What has been done.
     * @throws StorageFailure
     */
    public static function copied(): string
    {
        // First, so that sending stays held back if this fails halfway.
        self::disconnect('copied');
        Events::emit('site.copied', ['host' => SiteIdentity::record(is_copy: true)->address]);

        return __(
            'This site is a copy. Its webhooks and apps are switched off, and Keyward sends no e-mail.',
            'keyward',
        );
    }

    /**
     * @param 'copied'|'restored' $reason
     * @throws StorageFailure
     */
    public static function disconnect(string $reason): void
    {
        /**
         * Asks for every webhook and app to be switched off, and for what waits for them to be ended.
         *
         * @internal
         */
        do_action(Hooks::ready('keyward_disconnect_receivers'), $reason);
    }
}
