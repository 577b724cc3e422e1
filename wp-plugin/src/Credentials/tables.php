<?php

declare(strict_types=1);

// kind_created lets the key list filter and count without reading rows.
return [
    'credentials' => <<<'SQL'
        seq bigint(20) unsigned NOT NULL AUTO_INCREMENT,
        id varbinary(32) NOT NULL,
        kind varchar(16) NOT NULL,
        issuer varchar(16) NOT NULL DEFAULT '',
        hash varbinary(191) NOT NULL,
        secret_id varchar(8) NOT NULL DEFAULT '',
        salted tinyint(1) NOT NULL DEFAULT 0,
        prefix varbinary(32) NOT NULL DEFAULT '',
        label varchar(200) NOT NULL DEFAULT '',
        user_id bigint(20) unsigned NOT NULL DEFAULT 0,
        scopes text NOT NULL,
        allowed_ips text NOT NULL,
        environment varchar(20) DEFAULT NULL,
        rate_limit int(10) unsigned NOT NULL DEFAULT 0,
        origin varchar(64) NOT NULL DEFAULT '',
        client_id varbinary(191) NOT NULL DEFAULT '',
        grant_id varbinary(32) NOT NULL DEFAULT '',
        replaced_by varbinary(32) DEFAULT NULL,
        details text NOT NULL,
        created_at bigint(20) unsigned NOT NULL,
        expires_at bigint(20) unsigned DEFAULT NULL,
        convert_by bigint(20) unsigned DEFAULT NULL,
        revoked_at bigint(20) unsigned DEFAULT NULL,
        used_at bigint(20) unsigned DEFAULT NULL,
        warned_at bigint(20) unsigned DEFAULT NULL,
        last_used_at bigint(20) unsigned DEFAULT NULL,
        PRIMARY KEY  (seq),
        UNIQUE KEY id (id),
        UNIQUE KEY hash (hash),
        KEY kind_created (kind,created_at,seq,revoked_at,expires_at,convert_by,origin),
        KEY kind_expires (kind,expires_at),
        KEY kind_last_used (kind,last_used_at),
        KEY kind_label (kind,label),
        KEY user_id (user_id,kind),
        KEY client_id (client_id),
        KEY grant_id (grant_id),
        KEY salted_prefix (salted,prefix),
        KEY secret_id (secret_id)
        SQL,
];
