<?php

declare(strict_types=1);

namespace Keyward\OAuth;

defined('ABSPATH') || exit();
