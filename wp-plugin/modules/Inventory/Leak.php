<?php

declare(strict_types=1);

namespace Keyward\Inventory;

use Keyward\Auth\Refusal;
use Keyward\Core\Hooks;
use Keyward\Core\Operation;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Credential;
use Keyward\Credentials\CredentialStore;
use Keyward\Credentials\ExternalSources;
use Keyward\Credentials\Secret;
use Keyward\Delivery\Notices\Mail;
use Keyward\Keys\Keys;
use Keyward\Keys\Screens\TypeNames;
use WP_Error;

use function Keyward\Internal\leak_candidates;

/**
 * Finds the credentials in a text that has leaked, revokes them and tells their owners. The text is kept nowhere.
 *
 * @internal
 */
final class Leak
{
    /** @var list<string> A sentence about each credential that was found. */
    public array $report = [];

    /** @var array<array-key, Item> */
    public array $items = [];

    /** @var list<string> Why the work may be incomplete. */
    public array $warnings = [];

    /** @param bool $checks_user False for WP-CLI, which may revoke anything. */
    public function __construct(
        private readonly bool $revokes,
        private readonly bool $checks_user,
    ) {}

    /** @throws StorageFailure */
    public function search(Secret $text): ?WP_Error
    {
        $candidates = leak_candidates($text->value);
        if ($candidates === null || $candidates === []) {
            return Operation::invalid(
                'leak',
                $candidates === null
                    ? __(
                        'That is too much text, so nothing was searched. Give only the line that holds the key.',
                        'keyward',
                    )
                    : __('Give the key, token or password that has leaked.', 'keyward'),
            );
        }
        foreach ($candidates as $candidate) {
            $this->look_up(new Secret($candidate));
        }
        $none = __(
            'No credential of this site matches. A webhook\'s signing secret is replaced on the webhook\'s own page.',
            'keyward',
        );

        return $this->report === [] && $this->warnings === [] ? new WP_Error('keyward_key_not_found', $none) : null;
    }

    /** @throws StorageFailure */
    private function look_up(Secret $secret): void
    {
        /**
         * As on the way of a request.
         *
         * @internal
         * @var Credential|Refusal|null $found
         */
        $found = CredentialStore::find_by_secret($secret->value) ?? apply_filters(
            Hooks::ready('keyward_find_credential'),
            null,
            $secret,
        );
        if ($found instanceof Refusal) {
            $this->warnings[] = __('Not every imported key could be checked. Try again in a minute.', 'keyward');
        }
        foreach (ExternalSources::all() as $source) {
            try {
                $found = $found instanceof Credential ? $found : $source->find_by_secret($secret);
            } catch (StorageFailure $failure) {
                // The rest of the text may still hold a credential that can be ended.
                $this->warnings[] = $failure->getMessage();
            }
        }
        if ($found instanceof Credential) {
            $this->deal_with($found);
            return;
        }

        /**
         * Lets a module find, and end, a secret that it keeps outside the credentials table. It adds a sentence.
         *
         * @internal
         * @var list<string> $said
         */
        $said = apply_filters(Hooks::ready('keyward_leaked_secret'), [], $secret, $this->revokes);
        array_push($this->report, ...$said);
    }

    /** @throws StorageFailure */
    private function deal_with(Credential $credential): void
    {
        $item = new Item($credential);
        if (array_key_exists($item->id, $this->items)) {
            return;
        }
        $this->items[$item->id] = $item;
        $what = sprintf(
            /* translators: 1: a label, 2: a type of credential, 3: a login, 4: an id. */
            __('"%1$s" (%2$s of %3$s, ID %4$s)', 'keyward'),
            $item->name(),
            TypeNames::of($credential),
            $item->owner(),
            $item->id,
        );

        if ($this->revokes && $this->checks_user && $credential->revoked_at === null && !$item->can_be_revoked()) {
            $this->warnings[] = sprintf(
                /* translators: %s: a credential. */
                __('You may not revoke %s. Ask someone who can edit its user.', 'keyward'),
                $what,
            );
            return;
        }
        // Even if the row is revoked already: its own system may have failed to end it then.
        if ($this->revokes) {
            Keys::end($credential, 'leaked');
        }
        $this->report[] = sprintf(
            match (true) {
                /* translators: %s: a credential. */
                $credential->revoked_at !== null => __('%s had already been revoked.', 'keyward'),
                /* translators: %s: a credential. */
                !$this->revokes => __('Found %s. It has not been revoked.', 'keyward'),
                /* translators: %s: a credential. */
                self::tell_owner($item) => __('Revoked %s, and told its owner by e-mail.', 'keyward'),
                default => __(
                    /* translators: %s: a credential. */
                    'Revoked %s. The e-mail to its owner could not be sent, so tell them yourself.',
                    'keyward',
                ),
            },
            $what,
        );
    }

    /** A credential that acts as no user is the administrator's concern. */
    private static function tell_owner(Item $item): bool
    {
        $owner = get_userdata($item->credential->user_id) ?: null;
        $switched = $owner !== null && switch_to_locale(get_user_locale($owner));
        $body = __(
            /* translators: 1: a label, 2: a type of credential, 3: the site's address. */
            '"%1$s" (%2$s) for %3$s was reported as leaked, and has been revoked. The program that used it needs a new one. Find out how it got out before you replace it.',
            'keyward',
        );
        $sent = Mail::send(
            $owner->user_email ?? (string) get_option('admin_email'),
            /* translators: %s: a credential's label. */
            sprintf(__('"%s" has leaked and was revoked', 'keyward'), $item->name()),
            sprintf($body, $item->name(), TypeNames::of($item->credential), home_url()),
        );
        if ($switched) {
            restore_previous_locale();
        }
        return $sent;
    }
}
