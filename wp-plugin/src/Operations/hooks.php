<?php

declare(strict_types=1);

namespace Keyward\Operations;

use Keyward\Cli\Root;

defined('ABSPATH') || exit();

// Before the features add their subcommands.
add_action('cli_init', [Root::class, 'register'], 0);
