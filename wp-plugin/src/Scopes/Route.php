<?php

declare(strict_types=1);

namespace Keyward\Scopes;

use ReflectionMethod;
use WP_REST_Request;
use WP_REST_Server;

/**
 * A request together with the handler that WordPress chose for it.
 *
 * A path can be spelled in many ways, so scopes go by the pattern under which the handler was registered. Core does not
 * pass that on, which is why each handler is tagged with it.
 *
 * @internal
 */
final class Route
{
    private const TAG = 'keyward_route';

    /** As registered; empty if no handler serves this method and path. */
    public readonly string $pattern;

    public readonly string $namespace;

    /** @param array<array-key, mixed> $handler */
    public function __construct(
        public readonly array $handler,
        public readonly WP_REST_Request $request,
    ) {
        $methods = (array) ($handler['methods'] ?? []);
        $method = $request->get_method();
        $serves = array_key_exists($method, $methods) || $method === 'HEAD' && array_key_exists('GET', $methods);

        /** @var array{string, string} $tag */
        $tag = $serves ? $handler[self::TAG] ?? ['', ''] : ['', ''];
        [$this->pattern, $this->namespace] = $tag;
    }

    public static function tag_handlers(): void
    {
        add_filter('rest_endpoints', [self::class, 'tag'], PHP_INT_MAX);
    }

    /**
     * @param array<string, array<array-key, mixed>> $endpoints
     * @return array<string, array<array-key, mixed>>
     */
    public static function tag(array $endpoints): array
    {
        foreach ($endpoints as $pattern => &$endpoint) {
            $tag = [$pattern, (string) ($endpoint['namespace'] ?? '')];
            if (array_key_exists('callback', $endpoint)) {
                $endpoint[self::TAG] = $tag;
                continue;
            }
            /** @var mixed $handler */
            foreach ($endpoint as $key => $handler) {
                if (is_int($key) && is_array($handler)) {
                    $endpoint[$key] = [self::TAG => $tag] + $handler;
                }
            }
        }
        return $endpoints;
    }

    /** Asks WordPress's own matcher, so that there is no second one to disagree with it. */
    public static function matching(WP_REST_Server $server, WP_REST_Request $request): self
    {
        $request = clone $request;
        /** @var array{string, array<array-key, mixed>}|\WP_Error $match */
        $match = (new ReflectionMethod($server, 'match_request_to_handler'))->invoke($server, $request);

        return new self(is_array($match) ? $match[1] : [], $request);
    }

    /** The pattern with a `*` for each of its groups. */
    public function shape(): string
    {
        return (string) preg_replace('/\((?:[^()]++|(?R))*\)/', '*', $this->pattern);
    }

    public function reads(): bool
    {
        return in_array($this->request->get_method(), ['GET', 'HEAD'], true);
    }

    /** "<family>:read" or "<family>:write", by the method. */
    public function scope(string $family): string
    {
        return $family . ($this->reads() ? ':read' : ':write');
    }

    /** Whether it asks for no more than the fields that a visitor gets. */
    public function has_public_context(): bool
    {
        return in_array($this->request->get_param('context'), [null, 'view', 'embed'], true);
    }

    /** Whether any of these parameters is given: in the JSON, the body or the query. */
    public function has_any(string ...$names): bool
    {
        return array_filter($names, fn(string $name): bool => $this->request->get_param($name) !== null) !== [];
    }
}
