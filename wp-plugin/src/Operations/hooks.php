<?php

declare(strict_types=1);

namespace Keyward\Operations;

defined('ABSPATH') || exit();
