<?php

declare(strict_types=1);

namespace Keyward\Audit;

defined('ABSPATH') || exit();
