<?php

/**
 * Plugin Name:       Keyward
 * Description:       Shows what each REST API credential does, and limits it to that. Adds hashed API keys, OAuth 2.1 and signed webhooks. Needs the keyward PHP extension.
 * Requires at least: 6.1
 * Requires PHP:      8.1
 * Author:            The Keyward authors
 * License:           GPL-2.0-or-later
 * License URI:       https://www.gnu.org/licenses/gpl-2.0.html
 * Update URI:        false
 * Text Domain:       keyward
 * Domain Path:       /languages
 */

declare(strict_types=1);

namespace Keyward;

defined('ABSPATH') || exit();

/** @internal */
const PLUGIN_FILE = __FILE__;

require_once __DIR__ . '/autoload.php';

Core\Hooks::start();
