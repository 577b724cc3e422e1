<?php

declare(strict_types=1);

namespace Keyward\Inventory\Screens;

use Keyward\Admin\Input;
use Keyward\Admin\Messages;
use Keyward\Admin\View;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Credentials\Kind;
use Keyward\Inventory\Attention;
use Keyward\Inventory\Concern;
use Keyward\Inventory\Item;
use Keyward\Inventory\Listing;
use Keyward\Inventory\Query;
use Keyward\Inventory\Usage\Narrowing;
use Keyward\Keys\CheckedKeys;
use Keyward\Keys\Screens\KeysScreen;
use Keyward\Keys\Screens\Page;
use Override;
use WP_Error;

/**
 * What deserves attention, and then every credential of the site.
 *
 * @internal
 */
final class OverviewPage extends Page
{
    private const FILTERS = ['type', 'status', 'attention', 'user_id', 'search'];

    private const SHOWN_OF_EACH_CONCERN = 5;

    private readonly Buttons $buttons;

    public function __construct()
    {
        $this->buttons = new Buttons();
    }

    #[Override]
    public function handle(): Page
    {
        KeysScreen::enqueue();
        $this->buttons->handle();

        return $this;
    }

    #[Override]
    public function render(): void
    {
        $filters = array_diff(array_combine(self::FILTERS, array_map(Input::query(...), self::FILTERS)), ['']);
        $status = $filters['status'] ?? 'live';
        $query = Query::read([...$filters, 'status' => $status === 'any' ? null : $status]);
        if ($query instanceof WP_Error) {
            Messages::error($query->get_error_message());
        }
        View::heading(__('Overview', 'keyward'), [
            __('Add key', 'keyward') => KeysScreen::link(['action' => 'new']),
            __('Revoke a leaked key', 'keyward') => OverviewScreen::link(['action' => 'leak']),
        ]);
        if ($query instanceof WP_Error) {
            return;
        }
        $is_start = $filters === [] && (int) Input::query('paged') < 2;
        $is_empty = $is_start && (new Listing())->some(1) === [];
        if ($is_start) {
            $this->show_attention($is_empty);
        }
        View::render(__DIR__ . ($is_empty ? '/templates/first-steps.php' : '/templates/list.php'), [
            'table' => new ItemTable($query->listing),
            'filters' => $filters,
        ]);
    }

    /** @throws StorageFailure */
    private function show_attention(bool $is_empty): void
    {
        $concerns = [];
        foreach (Attention::find() as $name => $rows) {
            $concern = Concern::from($name);
            $items = Listing::items(array_slice($rows, 0, self::SHOWN_OF_EACH_CONCERN));
            $concerns[] = [
                $concern,
                count($rows),
                array_map(fn(Item $item): array => [$item, ...$this->fix($concern, $item)], $items),
            ];
        }

        /**
         * Adds what another module finds to deserve attention, in plain text. `fix` is the label of a link to `url`.
         *
         * @internal
         * @var list<array{title: string, text: string, fix: string, url: string}> $others
         */
        $others = apply_filters(Hooks::ready('keyward_attention'), []);
        if (!$is_empty || $others !== []) {
            View::render(__DIR__ . '/templates/attention.php', ['concerns' => $concerns, 'others' => $others]);
        }
    }

    /**
     * @return array{string, string} The fact that matters and the way to deal with it, as safe HTML.
     * @throws StorageFailure
     */
    private function fix(Concern $concern, Item $item): array
    {
        $credential = $item->credential;
        $open = static fn(string $text): string => Buttons::link($text, CredentialPage::url($item->id));
        if ($concern === Concern::Unused) {
            $buttons =
                ($item->can_be_edited() ? $this->buttons->pause($item) . ' ' : '') . $this->buttons->revoke($item);

            /* translators: %s: a date and time, or "Never". */
            return [sprintf(esc_html__('Last used: %s', 'keyward'), View::time($item->last_used_at())), $buttons];
        }
        if ($concern === Concern::Expiring) {
            $rotates = $credential->kind === Kind::Key && CheckedKeys::rotation_refusal($credential) === null;

            return [
                /* translators: %s: a date and time. */
                sprintf(esc_html__('Expires: %s', 'keyward'), View::time($credential->ends_at())),
                $rotates ? Buttons::rotate($item) : $open(__('Change its expiry', 'keyward')),
            ];
        }
        $narrowing = new Narrowing($credential);
        // Otherwise its page has a warning to read first, or it would still be unrestricted.
        $is_one_click =
            $narrowing->is_possible() && $item->terms_warning() === '' && !in_array('*', $narrowing->suggested, true);

        return [
            $narrowing->suggested === []
                ? esc_html__('It has not been seen to need a scope yet.', 'keyward')
                /* translators: %s: scopes. */
                : sprintf(esc_html__('It has needed %s', 'keyward'), View::scopes($narrowing->suggested)),
            match (true) {
                !$item->can_be_edited() => $this->buttons->revoke($item),
                $is_one_click => $this->buttons->narrow($item, $narrowing),
                default => $open(__('Choose its scopes', 'keyward')),
            },
        ];
    }
}
