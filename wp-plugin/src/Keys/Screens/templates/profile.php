<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

defined('ABSPATH') || exit();

/**
 * @var int $active
 * @var string $url
 */

/* translators: %s: a number. */
$summary = sprintf(_n('%s active key', '%s active keys', $active, 'keyward'), number_format_i18n($active));
?>
<h2><?= esc_html__('API keys', 'keyward') ?></h2>
<table class="form-table keyward-profile" role="presentation">
    <tr>
        <th scope="row"><?= esc_html($summary) ?></th>
        <td>
            <a class="button" href="<?= esc_url($url) ?>"><?= esc_html__('Manage API keys', 'keyward') ?></a>
            <p class="description"><?= esc_html__(
                'A key lets a program use the REST API as this user, within the scopes that it is given.',
                'keyward',
            ) ?></p>
        </td>
    </tr>
</table>
