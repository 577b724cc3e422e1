<?php

/**
 * Plugin Name:       Keyward
 * Description:       Hashed, scoped API keys, OAuth 2.1 and signed webhooks for the REST API. Needs the keyward PHP extension.
 * Requires at least: 6.1
 * Requires PHP:      8.1
 * Author:            The Keyward authors
 * License:           GPL-2.0-or-later
 * License URI:       https://www.gnu.org/licenses/gpl-2.0.html
 * Text Domain:       keyward
 * Domain Path:       /languages
 */

declare(strict_types=1);

namespace Keyward;

defined('ABSPATH') || exit();

/** @internal */
const PLUGIN_FILE = __FILE__;

require __DIR__ . '/autoload.php';

// Each hooks.php only registers callbacks, so a feature's classes load when a request needs them.
require __DIR__ . '/src/Core/hooks.php';
require __DIR__ . '/src/Auth/hooks.php';
require __DIR__ . '/src/Admin/hooks.php';
require __DIR__ . '/src/Keys/hooks.php';
require __DIR__ . '/src/Migration/hooks.php';
require __DIR__ . '/src/Audit/hooks.php';
require __DIR__ . '/src/Operations/hooks.php';
require __DIR__ . '/src/OAuth/hooks.php';
require __DIR__ . '/src/Delivery/hooks.php';
require __DIR__ . '/src/Webhooks/hooks.php';
require __DIR__ . '/src/Apps/hooks.php';
