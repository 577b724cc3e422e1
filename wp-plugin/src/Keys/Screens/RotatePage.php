<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Form;
use Keyward\Admin\Input;
use Keyward\Admin\Messages;
use Keyward\Admin\View;
use Keyward\Credentials\Credential;
use Keyward\Keys\CheckedKeys;
use WP_Error;

/** @internal */
final class RotatePage extends Page
{
    private readonly Form $form;

    private ?Credential $key = null;

    public function __construct()
    {
        $this->form = new Form('rotate', ['overlap' => (string) DAY_IN_SECONDS], 'read');
    }

    public function handle(): Page
    {
        $sent = $this->form->accept();
        if ($this->form->is_repeat()) {
            KeysScreen::return_to_list();
        }
        $old = CheckedKeys::find(Input::query('key'));
        if ($old instanceof WP_Error) {
            KeysScreen::return_to_list($old);
        }
        $refusal = CheckedKeys::rotation_refusal($old);
        if ($refusal !== null) {
            KeysScreen::return_to_list($refusal);
        }
        $this->key = $old;

        return $sent ? $this->rotate($old) : $this;
    }

    public function render(): void
    {
        View::render(__DIR__ . '/templates/rotate.php', ['form' => $this->form, 'key' => $this->key]);
    }

    /** @throws \Keyward\Core\StorageFailure */
    private function rotate(Credential $old): Page
    {
        $overlap = ctype_digit($this->form->text('overlap')) ? (int) $this->form->text('overlap') : -1;
        $new = CheckedKeys::rotate($old->id, $overlap);
        if ($new instanceof WP_Error) {
            $this->form->fail($new);
            return $this;
        }
        $end = min($old->ends_at() ?? PHP_INT_MAX, time() + $overlap);
        Messages::success(
            $end <= time()
                ? __('The old key no longer works.', 'keyward')
                /* translators: %s: a date and time. */
                : sprintf(__('The old key works until %s.', 'keyward'), View::time_text($end)),
        );

        return new SecretPage($new);
    }
}
