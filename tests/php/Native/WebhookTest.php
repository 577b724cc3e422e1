<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use SensitiveParameter;
use WP_REST_Request;

use function Keyward\generate_webhook_secret;
use function Keyward\sign_webhook;
use function Keyward\verify_webhook;

/** Each scheme, against headers made with PHP's hash_hmac. */
final class WebhookTest extends NativeTestCase
{
    private const OLD = 'whsec_b2xk';
    private const CURRENT = 'whsec_Y3VycmVudA==';

    public static function schemes(): iterable
    {
        foreach (['standard', 'stripe', 'slack', 'github', 'shopify', 'woocommerce', 'wp-apps'] as $scheme) {
            yield $scheme => [$scheme];
        }
    }

    /** @dataProvider schemes */
    public function test_only_the_signed_body_passes($scheme): void
    {
        $time = time();
        for ($round = 0; $round < 30; $round++) {
            [$body, $secret] = [$this->bytes(1, 300), base64_encode($this->bytes(1, 90))];
            $headers = $this->headers($scheme, $body, $secret, $time);

            $result = verify_webhook($scheme, $headers, $body, [self::OLD, &$secret]);
            $this->assertSame(['valid' => true, 'error' => null, 'header' => null], array_slice($result, 0, 3));
            $this->assertSame($this->has_timestamp($scheme) ? $time : null, $result['timestamp']);
            $this->assertMatchesRegularExpression('/^[0-9a-f]{64}$/D', $result['fingerprint']);

            $refusal = $this->refusal('bad_signature');
            $this->assertSame($refusal, verify_webhook($scheme, $headers, $this->with_one_bit_flipped($body), $secret));
            $this->assertSame($refusal, verify_webhook($scheme, $headers, $body, self::OLD));
        }
    }

    /** @dataProvider schemes */
    public function test_headers_may_come_in_any_servers_spelling($scheme): void
    {
        $headers = $this->headers($scheme, 'body', self::CURRENT, time());
        $request = new WP_REST_Request();
        $request->set_headers($headers);
        $server = ["\xff" => 'x', 0 => 'x', 'REQUEST_TIME' => 1];
        foreach ($headers as $name => &$value) {
            $server['HTTP_' . strtoupper(strtr($name, '-', '_'))] = &$value;
        }

        foreach ([$request->get_headers(), $server, $server + $headers] as $spelling) {
            $this->assertTrue(verify_webhook($scheme, $spelling, 'body', self::CURRENT)['valid']);
        }
    }

    /** @dataProvider schemes */
    public function test_a_missing_or_malformed_header_is_named($scheme): void
    {
        $headers = $this->headers($scheme, 'body', self::CURRENT, time());
        foreach ($headers as $name => $good) {
            $verify = static fn($value) => verify_webhook($scheme, [$name => $value] + $headers, 'body', self::CURRENT);
            foreach ([null, '', []] as $value) {
                $this->assertSame($this->refusal('missing_header', $name), $verify($value));
            }
            foreach (["\xff", 5, [[$good]], [$good, '1'], ['1', $good], $good . str_repeat(' ', 8192)] as $value) {
                $this->assertSame($this->refusal('malformed_header', $name), $verify($value));
            }
        }
    }

    /** @dataProvider schemes */
    public function test_only_a_true_signature_is_stale($scheme): void
    {
        foreach ([time() - 1000, time() + 1000] as $time) {
            $headers = $this->headers($scheme, 'body', self::CURRENT, $time);
            $result = verify_webhook($scheme, $headers, 'body', self::CURRENT);
            $expected = $this->has_timestamp($scheme) ? [false, 'stale_timestamp', $time] : [true, null, null];

            $this->assertSame($expected, [$result['valid'], $result['error'], $result['timestamp']]);
            $this->assertSame($result['valid'], $result['fingerprint'] !== null);
            $this->assertTrue(verify_webhook($scheme, $headers, 'body', self::CURRENT, 2000)['valid']);
            $this->assertSame($this->refusal('bad_signature'), verify_webhook($scheme, $headers, 'body', self::OLD));
        }
    }

    /** @dataProvider schemes */
    public function test_the_fingerprint_follows_what_is_signed_and_nothing_else($scheme): void
    {
        $time = time();
        $of = fn($body, $key, $sent, $id = 'msg_1') => verify_webhook(
            $scheme,
            $this->headers($scheme, $body, $key, $sent, $id),
            $body,
            [self::OLD, self::CURRENT],
        )['fingerprint'];
        $first = $of('body', self::OLD, $time);

        $this->assertSame($first, $of('body', self::CURRENT, $time));
        $this->assertSame(in_array($scheme, ['stripe', 'slack'], true), $first !== $of('body', self::OLD, $time - 1));
        $this->assertSame($scheme !== 'standard', $first !== $of('other', self::OLD, $time));
        $this->assertSame($scheme === 'standard', $first !== $of('body', self::OLD, $time, 'msg_2'));
    }

    public function test_signing_gives_one_signature_for_each_secret(): void
    {
        [$secrets, $body, $time] = [[generate_webhook_secret(), self::OLD], $this->bytes(50, 99), time()];
        $this->assertMatchesRegularExpression('~^whsec_[A-Za-z0-9+/]{43}=$~D', $secrets[0]);
        $each = array_map(fn($key) => $this->headers('standard', $body, $key, $time), $secrets);

        $signatures = sign_webhook('msg_1', $time, $body, $secrets);
        $this->assertSame(implode(' ', array_column($each, 'webhook-signature')), $signatures);
        foreach ($secrets as $secret) {
            $headers = ['webhook-signature' => "v1a,other {$signatures}"] + $each[0];
            $this->assertTrue(verify_webhook('standard', $headers, $body, $secret)['valid']);
        }
    }

    private function headers($scheme, $body, #[SensitiveParameter] $secret, $time, $id = 'msg_1'): array
    {
        $key = $scheme === 'standard' ? base64_decode(str_replace('whsec_', '', $secret), true) : $secret;
        $hex = static fn($signed) => hash_hmac('sha256', $signed, $key);
        $base64 = static fn($signed) => base64_encode(hex2bin($hex($signed)));
        return match ($scheme) {
            'standard' => [
                'webhook-id' => $id,
                'webhook-timestamp' => "{$time}",
                'webhook-signature' => 'v1,' . $base64("{$id}.{$time}.{$body}"),
            ],
            'stripe' => ['stripe-signature' => "t={$time},v1=" . $hex("{$time}.{$body}")],
            'slack' => [
                'x-slack-signature' => 'v0=' . $hex("v0:{$time}:{$body}"),
                'x-slack-request-timestamp' => "{$time}",
            ],
            'github' => ['x-hub-signature-256' => 'sha256=' . $hex($body)],
            'shopify' => ['x-shopify-hmac-sha256' => $base64($body)],
            'woocommerce' => ['x-wc-webhook-signature' => $base64($body)],
            'wp-apps' => ['x-wp-apps-signature' => 'sha256=' . $hex($body), 'x-wp-apps-timestamp' => "{$time}"],
        };
    }

    private function has_timestamp(string $scheme): bool
    {
        return !in_array($scheme, ['github', 'shopify', 'woocommerce'], true);
    }

    private function refusal(string $error, ?string $header = null): array
    {
        return ['valid' => false, 'error' => $error, 'header' => $header, 'timestamp' => null, 'fingerprint' => null];
    }
}
