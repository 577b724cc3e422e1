<?php

declare(strict_types=1);

namespace Keyward\Admin;

defined('ABSPATH') || exit();

/**
 * @var array<string, string> $values
 * @var string $warning
 */
?>
<div class="keyward-secret">
    <p><strong><?= esc_html($warning) ?></strong></p>
    <?php foreach ($values as $label => $value) {
        View::copyable($label, $value);
    } ?>
</div>
