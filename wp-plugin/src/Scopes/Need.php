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
        $holds = static fn(string $scope): bool => Guards::covers($scope)
            ? Guards::admit($credential) && scopes_allow(array_diff($credential->scopes, ['*']), $scope)
            : $credential->allows($scope);

        return array_values(array_diff($this->scopes, array_filter($this->scopes, $holds)));
    }
}
