<?php

/** What the analyser cannot learn from WordPress's source. This file is never run. */

declare(strict_types=1);

const ABSPATH = '/var/www/';

const WPINC = 'wp-includes';

/** @psalm-assert-if-true WP_Error $thing */
function is_wp_error(mixed $thing): bool {}
