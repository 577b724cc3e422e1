<?php

declare(strict_types=1);

namespace Keyward\Webhooks;

defined('ABSPATH') || exit();
