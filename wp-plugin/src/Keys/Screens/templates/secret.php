<?php

declare(strict_types=1);

namespace Keyward\Keys\Screens;

use Keyward\Admin\View;

defined('ABSPATH') || exit();

/**
 * @var string $label
 * @var string $secret
 * @var string $command
 */

View::heading(__('Your new API key', 'keyward'));
?>
<p><strong><?= View::text($label) ?></strong></p>
<?php View::secret([__('API key', 'keyward') => $secret, __('Command to try it', 'keyward') => $command]); ?>
<p><a class="button button-primary" href="<?= esc_url(KeysScreen::link()) ?>"><?= esc_html__(
    'I have saved the key',
    'keyward',
) ?></a></p>
