<?php

/** The part of the Custom Post Types RestAPI plugin that migration calls, for the analyser. This file is never run. */

declare(strict_types=1);

final class WP_CPT_RestAPI_API_Keys
{
    public function validate_key(#[SensitiveParameter] string $key): bool {}
}
