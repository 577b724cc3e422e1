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
 * pass that on, so it is looked up by the handler's callback.
 *
 * @internal
 */
final class Route
{
    /** A batch matches all of its items before it runs the first. */
    private const TABLES_KEPT = 200;

    /** @var list<array<string, array<array-key, mixed>>> The route tables that WordPress has used, latest first. */
    private static array $tables = [];

    /** As registered. Empty unless this handler serves this method and path. */
    public readonly string $pattern;

    public readonly string $namespace;

    /** @param array<array-key, mixed> $handler Empty if no route matched. */
    public function __construct(
        public readonly array $handler,
        public readonly WP_REST_Request $request,
    ) {
        $methods = (array) ($handler['methods'] ?? []);
        $method = $request->get_method();
        $serves = array_key_exists($method, $methods) || $method === 'HEAD' && array_key_exists('GET', $methods);

        [$this->pattern, $this->namespace] = $serves
            ? self::locate($handler['callback'] ?? null, $request->get_route())
            : ['', ''];
    }

    public static function watch_tables(): void
    {
        add_filter(
            'rest_endpoints',
            static function (array $table): array {
                /** @var array<string, array<array-key, mixed>> $table */
                self::$tables = [$table, ...array_slice(self::$tables, 0, self::TABLES_KEPT)];
                return $table;
            },
            PHP_INT_MAX,
        );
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

    /** @return array{string, string} The pattern and the namespace. */
    private static function locate(mixed $callback, string $path): array
    {
        foreach (self::$tables as $table) {
            foreach ($table as $pattern => $endpoint) {
                $callbacks = array_key_exists('callback', $endpoint)
                    ? [$endpoint['callback']]
                    : array_column(array_filter($endpoint, is_array(...)), 'callback');
                if (in_array($callback, $callbacks, true) && preg_match("@^{$pattern}$@i", $path) === 1) {
                    return [$pattern, (string) ($endpoint['namespace'] ?? '')];
                }
            }
        }
        return ['', ''];
    }
}
