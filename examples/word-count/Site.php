<?php

declare(strict_types=1);

namespace WordCount;

use RuntimeException;
use SensitiveParameter;

/** The one WordPress site that this app serves: its tokens, its signing secret, and calls to its gateway. */
final class Site
{
    private const APP_ID = 'org.example.word-count';

    /** @param string $file Keeps the tokens and the secret. */
    public function __construct(
        private readonly string $url,
        private readonly string $file,
    ) {}

    /** Trades the callback's code. The code goes to the configured site only, whatever URL the caller names. */
    public function connect(#[SensitiveParameter] string $code): bool
    {
        [$status, $grant] = $this->request('POST', '/token', ['app_id' => self::APP_ID, 'code' => $code]);
        if ($status === 200) {
            $this->save($grant);
        }
        return $status === 200;
    }

    /** Checks the Standard Webhooks headers, which sign the time too. */
    public function has_signed_call(string $body): bool
    {
        $time = $_SERVER['HTTP_WEBHOOK_TIMESTAMP'] ?? '';
        $signed = ($_SERVER['HTTP_WEBHOOK_ID'] ?? '') . ".{$time}.{$body}";
        $signature = base64_decode(substr($_SERVER['HTTP_WEBHOOK_SIGNATURE'] ?? '', strlen('v1,')), true);

        return $this->has_signed($signed, bin2hex((string) $signature), (int) $time);
    }

    /** Checks the address of an admin page: its query is signed, up to the signature. */
    public function has_signed_page(string $query): bool
    {
        [$signed, $signature] = [...explode('&signature=', $query, 2), ''];
        parse_str($signed, $fields);

        return $this->has_signed($signed, $signature, (int) ($fields['timestamp'] ?? 0));
    }

    /** Calls the gateway, and renews the tokens once if they have run out. */
    public function call(string $method, string $route, ?array $body = null): array
    {
        $grant = $this->load();
        [$status, $answer] = $this->request($method, $route, $body, $grant['access_token']);
        if ($status === 401) {
            [$status, $answer] = $this->request($method, $route, $body, $this->renew($grant)['access_token']);
        }
        return $status < 300 ? $answer : throw new RuntimeException("{$method} {$route} gave {$status}.");
    }

    /** A refresh token works once, so one process uses it while the others wait. */
    private function renew(#[SensitiveParameter] array $stale): array
    {
        $lock = fopen("{$this->file}.lock", 'c');
        flock($lock, LOCK_EX);
        $grant = $this->load();
        if ($grant === $stale) {
            $body = ['app_id' => self::APP_ID, 'refresh_token' => $grant['refresh_token']];
            [$status, $pair] = $this->request('POST', '/token/refresh', $body);
            $grant = $status === 200 ? $pair + $grant : throw new RuntimeException('The site has ended our access.');
            $this->save($grant);
        }
        return $grant;
    }

    private function has_signed(string $text, string $signature, int $time): bool
    {
        $secret = $this->load()['shared_secret'] ?? null;

        return (
            $secret !== null
            && abs(time() - $time) <= 300
            && hash_equals(hash_hmac('sha256', $text, $secret), $signature)
        );
    }

    private function request(
        string $method,
        string $route,
        #[SensitiveParameter]
        ?array $body,
        #[SensitiveParameter]
        ?string $token = null,
    ): array {
        // This form of the address works with any permalink setting.
        $request = curl_init("{$this->url}/index.php?rest_route=/apps/v1" . strtr($route, '?', '&'));
        curl_setopt_array($request, [
            CURLOPT_CUSTOMREQUEST => $method,
            CURLOPT_RETURNTRANSFER => true,
            CURLOPT_TIMEOUT => 15,
            CURLOPT_HTTPHEADER => [
                'Content-Type: application/json',
                'X-App-Id: ' . self::APP_ID,
                ...($token === null ? [] : ["Authorization: Bearer {$token}"]),
            ],
        ] + ($body === null ? [] : [CURLOPT_POSTFIELDS => json_encode($body)]));
        $answer = (array) json_decode((string) curl_exec($request), true);

        return [curl_getinfo($request, CURLINFO_RESPONSE_CODE) ?: 502, $answer];
    }

    private function load(): array
    {
        return is_file($this->file) ? json_decode(file_get_contents($this->file), true) : [];
    }

    private function save(#[SensitiveParameter] array $grant): void
    {
        // tempnam() makes a file that only this user can read, and no reader ever sees half of a renamed one.
        $draft = tempnam(dirname($this->file), 'word-count');
        file_put_contents($draft, json_encode($grant));
        rename($draft, $this->file);
    }
}
