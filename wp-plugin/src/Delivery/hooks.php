<?php

declare(strict_types=1);

namespace Keyward\Delivery;

defined('ABSPATH') || exit();
