<?php

declare(strict_types=1);

return [
    'counters' => <<<'SQL'
        name varbinary(64) NOT NULL,
        state bigint(20) unsigned NOT NULL,
        PRIMARY KEY  (name)
        SQL,
];
