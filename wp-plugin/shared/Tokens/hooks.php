<?php

declare(strict_types=1);

namespace Keyward\Tokens;

defined('ABSPATH') || exit();

return [
    'keyward_revoke_grant' => [Revoker::class, 'grant'],
];
