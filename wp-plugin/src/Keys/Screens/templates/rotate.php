<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\Fields;
use Keyward\Admin\Form;
use Keyward\Admin\View;
use Keyward\Credentials\Credential;

defined('ABSPATH') || exit();

/**
 * @var Form $form
 * @var Credential $key
 */

$overlaps = [
    0 => __('Stop it now, because it may have leaked', 'keyward'),
    HOUR_IN_SECONDS => __('Let it work for an hour', 'keyward'),
    DAY_IN_SECONDS => __('Let it work for a day', 'keyward'),
    WEEK_IN_SECONDS => __('Let it work for a week', 'keyward'),
    MONTH_IN_SECONDS => __('Let it work for 30 days', 'keyward'),
];
$help = __('An overlap gives you time to switch over. It never extends the old key\'s expiry.', 'keyward');

View::heading(__('Rotate an API key', 'keyward'));
?>
<p><strong><?= View::text($key->label) ?></strong> <code><?= View::text($key->prefix) ?>…</code></p>
<p><?= esc_html__(
    'You get a new key with the same user, scopes and limits. Its lifetime starts afresh.',
    'keyward',
) ?></p>
<form method="post">
    <?php $form->guard(); ?>
    <table class="form-table" role="presentation">
        <?php (new Fields($form))->radios('overlap', __('The old key', 'keyward'), $overlaps, $help); ?>
    </table>
    <p class="submit">
        <button type="submit" class="button button-primary"><?= esc_html__('Rotate key', 'keyward') ?></button>
        <a class="button" href="<?= esc_url(KeysScreen::link()) ?>"><?= esc_html__('Cancel', 'keyward') ?></a>
    </p>
</form>
