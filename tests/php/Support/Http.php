<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

use CURLFile;
use CurlHandle;
use RuntimeException;

/**
 * An HTTP client that follows no redirect. Each `with_` method returns a changed copy.
 *
 * Headers are `name => value`, where null removes one, or whole lines that are sent as they are.
 * A string body is sent as it is, and an array as JSON.
 */
final class Http
{
    private array $headers = [];

    private array $cookies = [];

    private string $source = '127.0.0.1';

    private bool $routes = false;

    public function __construct(
        private string $url,
        private bool $pretty_permalinks = true,
        private ?string $certificate = null,
    ) {}

    /** A client whose paths are REST routes, such as `/wp/v2/posts?status=draft`. */
    public function rest(): self
    {
        return $this->with('routes', true);
    }

    /** The same client for another base URL, such as a site of a network. */
    public function with_url(string $url): self
    {
        return $this->with('url', $url);
    }

    public function with_key(string $credential): self
    {
        return $this->with_headers(['Authorization' => "Bearer {$credential}"]);
    }

    public function with_headers(array $headers): self
    {
        return $this->with('headers', array_merge($this->headers, $headers));
    }

    public function with_cookies(array $cookies): self
    {
        return $this->with('cookies', $cookies + $this->cookies);
    }

    /** Connects from another loopback address, such as 127.0.0.2. */
    public function with_source(string $address): self
    {
        return $this->with('source', $address);
    }

    public function get(string $path, array $headers = []): Response
    {
        return $this->request('GET', $path, null, $headers);
    }

    public function post(string $path, array|string $body = '', array $headers = []): Response
    {
        return $this->request('POST', $path, $body, $headers);
    }

    public function delete(string $path, array $headers = []): Response
    {
        return $this->request('DELETE', $path, null, $headers);
    }

    /** Posts a form: multipart if a field is a CURLFile, otherwise URL-encoded. */
    public function form(string $path, array $fields, array $headers = []): Response
    {
        $request = $this->prepare('POST', $path, null, $headers);
        $has_file = array_filter($fields, static fn($value) => $value instanceof CURLFile) !== [];
        curl_setopt($request, CURLOPT_POSTFIELDS, $has_file ? $fields : http_build_query($fields));
        return self::send($request);
    }

    public function request(string $method, string $path, array|string|null $body = null, array $headers = []): Response
    {
        return self::send($this->prepare($method, $path, $body, $headers));
    }

    /** A request to hand to `parallel()`. */
    public function prepare(
        string $method,
        string $path,
        array|string|null $body = null,
        array $headers = [],
    ): CurlHandle {
        $defaults = ['Expect' => null] + (is_array($body) ? ['Content-Type' => 'application/json'] : []);
        $lines = [];
        foreach (array_merge($defaults, $this->headers, $headers) as $name => $value) {
            $lines[] = match (true) {
                is_int($name) => $value,
                $value === '' => "{$name};", // curl's spelling of an empty header
                default => "{$name}: {$value}",
            };
        }
        $request = curl_init($this->url($path));
        curl_setopt_array($request, array_filter(
            [
                CURLOPT_CUSTOMREQUEST => $method,
                CURLOPT_NOBODY => $method === 'HEAD',
                CURLOPT_POSTFIELDS => is_array($body) ? json_encode($body, JSON_THROW_ON_ERROR) : $body,
                CURLOPT_HTTPHEADER => $lines,
                CURLOPT_COOKIE => http_build_query($this->cookies, '', '; ', PHP_QUERY_RFC3986) ?: null,
                CURLOPT_INTERFACE => "host!{$this->source}",
                CURLOPT_CAINFO => $this->certificate,
                CURLOPT_PROXY => '',
                CURLOPT_PATH_AS_IS => true,
                CURLOPT_HEADER => true,
                CURLOPT_RETURNTRANSFER => true,
                CURLOPT_TIMEOUT => 120,
            ],
            static fn($value) => $value !== null,
        ));
        return $request;
    }

    /**
     * Sends prepared requests at once. One that got no answer has the status 0.
     *
     * @param array<CurlHandle> $requests
     * @return array<Response> Under the same keys.
     */
    public static function parallel(array $requests): array
    {
        $multi = curl_multi_init();
        foreach ($requests as $request) {
            curl_multi_add_handle($multi, $request);
        }
        while (curl_multi_exec($multi, $running) === CURLM_OK && $running > 0) {
            curl_multi_select($multi);
        }
        Site::flush_local_cache();
        return array_map(
            static fn($request) => new Response($request, (string) curl_multi_getcontent($request)),
            $requests,
        );
    }

    /** The full URL of a path. A full URL stays as it is. */
    public function url(string $path): string
    {
        return match (true) {
            preg_match('~^https?://~', $path) === 1 => $path,
            !$this->routes => $this->url . $path,
            $this->pretty_permalinks => "{$this->url}/wp-json{$path}",
            default => "{$this->url}/index.php?rest_route=" . preg_replace('/\?/', '&', $path, 1),
        };
    }

    private static function send(CurlHandle $request): Response
    {
        $raw = curl_exec($request);
        Site::flush_local_cache();
        return $raw === false ? throw new RuntimeException(curl_error($request)) : new Response($request, $raw);
    }

    private function with(string $property, mixed $value): self
    {
        $copy = clone $this;
        $copy->$property = $value;
        return $copy;
    }
}
