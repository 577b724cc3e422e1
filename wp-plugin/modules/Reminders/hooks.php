<?php

declare(strict_types=1);

namespace Keyward\Reminders;

defined('ABSPATH') || exit();

return [
    'keyward_maintenance' => [ExpiryNotices::class, 'send'],
];
