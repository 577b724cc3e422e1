<?php

declare(strict_types=1);

namespace Keyward\Scopes;

use Keyward\Credentials\Credential;

use function Keyward\Internal\scopes_allow;

/**
 * What one request asks of a credential.
 *
 * @internal
 */
final class Need
{
    /**
     * @param list<string> $scopes All of these.
     * @param string|null $public_view_of The scope that would show everything. For want of it the handler runs as a
     *        visitor, who sees only what is public.
     * @param bool $batch The handler runs other requests, each of which is charged.
     */
    public function __construct(
        public readonly array $scopes = [],
        public readonly ?string $public_view_of = null,
        public readonly bool $batch = false,
    ) {}

    /** @return list<string> */
    public function missing_from(Credential $credential): array
    {
        return array_values(array_filter(
            $this->scopes,
            static fn(string $scope): bool => !scopes_allow(
                Guards::covers($scope) ? array_diff($credential->scopes, ['*']) : $credential->scopes,
                $scope,
            ),
        ));
    }
}
