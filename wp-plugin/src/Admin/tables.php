<?php

declare(strict_types=1);

return [
    'alerts' => <<<'SQL'
        name varbinary(64) NOT NULL,
        subject text NOT NULL,
        message text NOT NULL,
        url text NOT NULL,
        raised_at bigint(20) unsigned NOT NULL,
        PRIMARY KEY  (name),
        KEY raised_at (raised_at)
        SQL,
];
