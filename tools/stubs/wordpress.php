<?php

/** What the analyser cannot learn from WordPress's source. This file is never run. */

declare(strict_types=1);

const ABSPATH = '/var/www/';

const WPINC = 'wp-includes';

const HOUR_IN_SECONDS = 3_600;

const DAY_IN_SECONDS = 86_400;

const WEEK_IN_SECONDS = 604_800;

const MONTH_IN_SECONDS = 2_592_000;

const YEAR_IN_SECONDS = 31_536_000;

const MB_IN_BYTES = 1_048_576;

/** @psalm-assert-if-true WP_Error $thing */
function is_wp_error(mixed $thing): bool {}
