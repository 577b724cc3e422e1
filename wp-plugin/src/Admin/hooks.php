<?php

declare(strict_types=1);

namespace Keyward\Admin;

defined('ABSPATH') || exit();
