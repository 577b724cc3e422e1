<?php

declare(strict_types=1);

namespace Keyward\Apps;

defined('ABSPATH') || exit();
