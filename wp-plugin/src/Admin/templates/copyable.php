<?php

declare(strict_types=1);

namespace Keyward\Admin;

defined('ABSPATH') || exit();

/**
 * @var string $label
 * @var string $value
 */

/* translators: %s: what is copied, such as "API key". */
$button_name = sprintf(__('Copy: %s', 'keyward'), $label);
?>
<div class="keyward-copyable">
    <span class="keyward-copyable-label"><?= esc_html($label) ?></span>
    <code dir="ltr" translate="no"><?= View::text($value) ?></code>
    <button type="button" class="button hide-if-no-js" aria-label="<?= esc_attr($button_name) ?>"
        data-keyward-copied="<?= esc_attr__('Copied', 'keyward') ?>"><?= esc_html__('Copy', 'keyward') ?></button>
</div>
