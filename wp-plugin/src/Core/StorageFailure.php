<?php

declare(strict_types=1);

namespace Keyward\Core;

use RuntimeException;

/**
 * A query failed. Whoever catches it must refuse, never guess.
 *
 * @internal
 */
final class StorageFailure extends RuntimeException {}
