<?php

declare(strict_types=1);

namespace Keyward\Migration;

defined('ABSPATH') || exit();

require __DIR__ . '/functions.php';
