<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Form;
use Keyward\Admin\View;
use Keyward\Credentials\Credential;

defined('ABSPATH') || exit();

/**
 * @var Form $form
 * @var list<Credential> $keys
 */

/* translators: %d: a number. */
$action = sprintf(_n('Revoke %d key', 'Revoke %d keys', count($keys), 'keyward'), count($keys));

View::heading(__('Revoke API keys', 'keyward'));
?>
<p><?= esc_html__('A revoked key stops working at once, and cannot be brought back.', 'keyward') ?></p>
<ul class="ul-disc">
    <?php foreach ($keys as $key): ?>
        <li>
            <strong><?= View::text($key->label) ?></strong> <code><?= View::text($key->prefix) ?>…</code>
            <?php /* translators: %s: a date and time, or "Never". */ ?>
            <?= sprintf(esc_html__('Last used: %s', 'keyward'), View::time($key->last_used_at)) ?>
        </li>
    <?php endforeach; ?>
</ul>
<form method="post">
    <?php $form->guard(); ?>
    <p class="submit">
        <button type="submit" class="button button-primary"><?= esc_html($action) ?></button>
        <a class="button" href="<?= esc_url(KeysScreen::link()) ?>"><?= esc_html__('Cancel', 'keyward') ?></a>
    </p>
</form>
