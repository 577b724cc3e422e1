<?php

declare(strict_types=1);

namespace Keyward\Admin;

defined('ABSPATH') || exit();

/**
 * @var string $problem
 * @var list<array{string, string}> $steps
 */
?>
<div class="notice notice-error keyward-extension">
    <p>
        <strong><?= esc_html($problem) ?></strong>
        <?= esc_html__(
            'Requests with a Keyward credential are refused for now. The rest of the site works, and nothing is lost.',
            'keyward',
        ) ?>
    </p>
    <?php if ($steps !== []): ?>
        <ol>
            <?php foreach ($steps as [$text, $command]): ?>
                <li>
                    <?= esc_html($text) ?>
                    <?php if ($command !== ''): ?><br><code dir="ltr"><?= esc_html($command) ?></code><?php endif; ?>
                </li>
            <?php endforeach; ?>
        </ol>
        <p><?= esc_html__('If you cannot run commands on the server, send these steps to your host.', 'keyward') ?></p>
    <?php endif; ?>
</div>
