<?php

declare(strict_types=1);

namespace Keyward\Tests\Support;

use CurlHandle;

final class Response
{
    public readonly int $status;

    /** @var array<string, list<string>> By lower-case name. */
    public readonly array $headers;

    public readonly string $body;

    /** The body decoded to arrays, or null if it is not JSON. */
    public readonly mixed $json;

    public function __construct(CurlHandle $request, string $raw)
    {
        $head_size = curl_getinfo($request, CURLINFO_HEADER_SIZE);
        preg_match_all('/^([^\s:]+):[ \t]*(.*?)\r$/m', substr($raw, 0, $head_size), $lines, PREG_SET_ORDER);
        $headers = [];
        foreach ($lines as [, $name, $value]) {
            $headers[strtolower($name)][] = $value;
        }
        $this->status = curl_getinfo($request, CURLINFO_RESPONSE_CODE);
        $this->headers = $headers;
        $this->body = substr($raw, $head_size);
        $this->json = json_decode($this->body, true);
    }

    /** A header's values joined by commas, or null if it was not sent. */
    public function header(string $name): ?string
    {
        $values = $this->headers[strtolower($name)] ?? null;
        return $values === null ? null : implode(', ', $values);
    }

    /** @return array<string, string> The cookies that the response sets. */
    public function cookies(): array
    {
        $cookies = [];
        foreach ($this->headers['set-cookie'] ?? [] as $line) {
            [$name, $value] = explode('=', explode(';', $line)[0], 2);
            $cookies[$name] = rawurldecode($value);
        }
        return $cookies;
    }
}
