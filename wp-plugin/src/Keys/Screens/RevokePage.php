<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Form;
use Keyward\Admin\Input;
use Keyward\Admin\Messages;
use Keyward\Admin\View;
use Keyward\Credentials\Credential;
use Keyward\Keys\CheckedKeys;

/**
 * Asks before it revokes one key or several.
 *
 * @internal
 */
final class RevokePage extends Page
{
    private const MOST_AT_ONCE = 100;

    private readonly Form $form;

    /** @var list<Credential> */
    private array $keys = [];

    public function __construct()
    {
        $this->form = new Form('revoke', [], 'read');
    }

    public function handle(): Page
    {
        $sent = $this->form->accept();
        if ($this->form->is_repeat()) {
            KeysScreen::return_to_list();
        }
        foreach (array_slice(array_unique(Input::query_list('keys')), 0, self::MOST_AT_ONCE) as $id) {
            $key = CheckedKeys::find($id);
            if ($key instanceof Credential && $key->revoked_at === null) {
                $this->keys[] = $key;
            }
        }
        if ($this->keys === []) {
            Messages::warning(__('Choose at least one key that is not yet revoked.', 'keyward'));
            KeysScreen::return_to_list();
        }
        if (!$sent) {
            return $this;
        }
        $count = count(array_filter(
            $this->keys,
            static fn(Credential $key): bool => CheckedKeys::revoke($key->id) === true,
        ));
        /* translators: %d: a number. */
        Messages::success(sprintf(_n('%d key revoked.', '%d keys revoked.', $count, 'keyward'), $count));
        KeysScreen::return_to_list();
    }

    public function render(): void
    {
        View::render(__DIR__ . '/templates/revoke.php', ['form' => $this->form, 'keys' => $this->keys]);
    }
}
