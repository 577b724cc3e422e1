<?php

declare(strict_types=1);

namespace Keyward\Apps\Gateway;

use WP_REST_Request;
use WP_REST_Response;

/**
 * The page that a list route was asked for.
 *
 * @internal
 */
final class Paging
{
    public const PARAMETERS = [
        'page' => ['type' => 'integer', 'minimum' => 1, 'maximum' => 1_000_000, 'default' => 1],
        'per_page' => ['type' => 'integer', 'minimum' => 1, 'default' => 10],
    ];

    private const MAX_SIZE = 100;

    public readonly int $number;

    public readonly int $size;

    public function __construct(WP_REST_Request $request)
    {
        $this->number = max(1, (int) $request->get_param('page'));
        // The protocol cuts a larger size down; it does not refuse it.
        $this->size = max(1, min((int) $request->get_param('per_page'), self::MAX_SIZE));
    }

    /** @param array<array<string, mixed>> $items */
    public function response(array $items, int $total): WP_REST_Response
    {
        return new WP_REST_Response(array_values($items), 200, [
            'X-WP-Total' => (string) $total,
            'X-WP-TotalPages' => (string) (int) ceil($total / $this->size),
        ]);
    }
}
