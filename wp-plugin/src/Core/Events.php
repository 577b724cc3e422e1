<?php

declare(strict_types=1);

namespace Keyward\Core;

/**
 * Announces what happened to credentials, clients, webhooks and apps. The audit log and webhooks listen.
 *
 * @internal
 */
final class Events
{
    /**
     * @param string $event Such as "key.created".
     * @param array<string, scalar|list<string>|null> $details Never a secret. The subject goes by
     *        `credential_id`, `user_id` and `client_id`.
     */
    public static function emit(string $event, array $details = []): void
    {
        /**
         * Names the credential that the request was made with.
         *
         * @internal
         * @var string|null $credential_id
         */
        $credential_id = apply_filters(Hooks::ready('keyward_acting_credential'), null);
        $details += ['actor_id' => get_current_user_id(), 'actor_credential_id' => $credential_id];

        /**
         * Fires after a lifecycle or security event.
         *
         * @param string $event   Such as "key.created".
         * @param array  $details What it concerns, and who did it (`actor_id`, `actor_credential_id`). Holds no secret.
         */
        do_action('keyward_event', $event, $details);
    }
}
