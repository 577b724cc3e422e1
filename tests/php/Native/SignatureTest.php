<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use function Keyward\seal;
use function Keyward\sign_hmac;
use function Keyward\unseal;
use function Keyward\verify_hmac;
use function Keyward\verify_pkce;

/** HMAC, PKCE and sealing, against the RFCs, PHP's hash functions and sodium. */
final class SignatureTest extends NativeTestCase
{
    public function test_rfc_values(): void
    {
        $rfc_4231 = 'b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7';
        $this->assertSame($rfc_4231, sign_hmac('Hi There', str_repeat("\x0b", 20)));
        $this->assertTrue(verify_pkce(
            'dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk',
            'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
        ));
    }

    public function test_hmac_equals_phps_in_each_spelling(): void
    {
        for ($round = 0; $round < 300; $round++) {
            [$body, $secret] = [$this->bytes(0, 500), $this->bytes(1, 150)];
            $hex = hash_hmac('sha256', $body, $secret);
            $this->assertSame($hex, sign_hmac($body, $secret));

            foreach ([$hex, strtoupper($hex), "sha256={$hex}", base64_encode(hex2bin($hex))] as $signature) {
                $this->assertTrue(verify_hmac($body, $signature, $secret));
                $this->assertFalse(verify_hmac("{$body}\0", $signature, $secret));
                $this->assertFalse(verify_hmac($body, $signature, $this->with_one_bit_flipped($secret)));
            }
            foreach (['', 'sha256=', hex2bin($hex), substr($hex, 0, 62), "{$hex}00", "sha1={$hex}"] as $signature) {
                $this->assertFalse(verify_hmac($body, $signature, $secret));
            }
        }
    }

    public function test_a_timestamp_must_be_near_now(): void
    {
        $signature = sign_hmac('body', 's');
        $this->assertTrue(verify_hmac('body', $signature, 's', time()));
        $this->assertTrue(verify_hmac('body', $signature, 's', time() - 1000, 2000));
        $this->assertFalse(verify_hmac('other', $signature, 's', time()));
        foreach ([time() - 301, time() + 600, 0, PHP_INT_MIN, PHP_INT_MAX] as $timestamp) {
            $this->assertFalse(verify_hmac('body', $signature, 's', $timestamp));
        }
    }

    public function test_a_pkce_verifier_needs_the_right_syntax_too(): void
    {
        $passes = fn($verifier) => verify_pkce($verifier, $this->base64url(hash('sha256', $verifier, true)));
        foreach ([0 => false, 42 => false, 43 => true, 128 => true, 129 => false] as $length => $expected) {
            $this->assertSame($expected, $passes(str_repeat('a', $length)));
        }
        foreach (array_map(chr(...), range(0, 255)) as $byte) {
            $this->assertSame(rawurlencode($byte) === $byte, $passes(str_repeat('a', 42) . $byte));
        }
    }

    /** Sealed secrets lie in databases, so this also holds the format still. */
    public function test_sealing_equals_sodiums(): void
    {
        for ($round = 0; $round < 200; $round++) {
            [$plaintext, $secret, $context] = [$this->bytes(0, 200), $this->bytes(1, 80), $this->bytes(0, 20)];
            $key = hash_hkdf('sha256', $secret, 32, 'keyward seal v1');

            $sealed = seal($plaintext, $secret, $context);
            $nonce = substr(sodium_base642bin(substr($sealed, 3), SODIUM_BASE64_VARIANT_URLSAFE_NO_PADDING), 0, 24);
            $ciphertext = sodium_crypto_aead_xchacha20poly1305_ietf_encrypt($plaintext, $context, $nonce, $key);

            $this->assertSame('v1.' . $this->base64url($nonce . $ciphertext), $sealed);
            $this->assertSame($plaintext, unseal($sealed, $secret, $context));
            $this->assertNull(unseal($sealed, $secret, "{$context}x"));
            $this->assertNull(unseal($this->with_one_bit_flipped($sealed), $secret, $context));
        }
    }

    private function base64url(string $bytes): string
    {
        return sodium_bin2base64($bytes, SODIUM_BASE64_VARIANT_URLSAFE_NO_PADDING);
    }
}
