<?php

declare(strict_types=1);

namespace Keyward\Tokens;

use Keyward\Core\Db;
use Keyward\Core\Events;
use Keyward\Credentials\Credential;
use Keyward\Limits\Limiter;

/**
 * Tells the administrator that a refresh token was used twice.
 *
 * @internal
 */
final class ReuseAlert
{
    /** For each client, so that a faulty one cannot flood the inbox. The event fires every time. */
    private const MAILS_PER_HOUR = 5;

    public static function raise(Credential $token): void
    {
        Events::emit('token.reused', ['credential_id' => $token->id, ...Revoker::subject($token)]);

        $counter = "reuse alerts {$token->issuer} {$token->client_id}";
        $is_flood = static fn(): bool => Limiter::charge($counter, self::MAILS_PER_HOUR, HOUR_IN_SECONDS)->exceeded();
        if (Db::attempt($is_flood) === true) {
            return;
        }
        $site = wp_specialchars_decode((string) get_option('blogname'), ENT_QUOTES);
        $user = get_userdata($token->user_id);
        $lines = [
            __('A refresh token was used again after it had been replaced, so it may have been stolen.', 'keyward'),
            __('All the tokens of that one connection have been revoked. The app has to connect again.', 'keyward'),
            '',
            /* translators: 1: an app's name, 2: its id. */
            sprintf(__('App: %1$s (%2$s)', 'keyward'), $token->label, $token->client_id),
            /* translators: %s: a user's login. */
            ...($user === false ? [] : [sprintf(__('User: %s', 'keyward'), $user->user_login)]),
            /* translators: %s: a URL. */
            sprintf(__('Log: %s', 'keyward'), admin_url('admin.php?page=keyward-log')),
        ];
        wp_mail(
            (string) get_option('admin_email'),
            /* translators: %s: the site's title. */
            sprintf(__('[%s] A refresh token was reused', 'keyward'), $site),
            implode("\n", $lines),
        );
    }
}
