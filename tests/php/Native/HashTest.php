<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use PasswordHash;

use function Keyward\generate_key;
use function Keyward\hash_form;
use function Keyward\hash_key;
use function Keyward\Internal\digest;
use function Keyward\is_well_formed;
use function Keyward\needs_rehash;
use function Keyward\verify_key;

/** Keys and hashes, against PHP's and WordPress's own implementations. */
final class HashTest extends NativeTestCase
{
    public function test_a_key_ends_in_its_crc32(): void
    {
        $alphabet = implode('', [...range(0, 9), ...range('A', 'Z'), ...range('a', 'z')]);
        for ($round = 0; $round < 100; $round++) {
            $key = generate_key();
            $this->assertMatchesRegularExpression('/^kwk_[0-9A-Za-z]{49}$/D', $key);
            $digits = array_map(static fn($digit) => strpos($alphabet, $digit), str_split(substr($key, -6)));
            $checksum = array_reduce($digits, static fn($sum, $digit) => ($sum * 62) + $digit, 0);
            $this->assertSame(crc32(substr($key, 0, -6)), $checksum);
            $this->assertTrue(is_well_formed($key));
            $this->assertFalse(is_well_formed($this->with_one_bit_flipped($key)));
        }
        $this->assertStringStartsWith('my_app_', generate_key('my_app'));
    }

    public function test_hashes_equal_phps(): void
    {
        for ($round = 0; $round < 500; $round++) {
            [$key, $pepper] = [$this->bytes(1, 300), $this->bytes(1, 150)];
            [$plain, $peppered] = [hash('sha256', $key), hash_hmac('sha256', $key, $pepper)];

            $this->assertSame([$plain, $plain, $peppered], [hash_key($key), digest($key), hash_key($key, $pepper)]);
            $this->assert_verifies_only('sha256', $key, strtoupper($plain));
            $this->assertTrue(verify_key($key, $peppered, $pepper));
            $this->assertFalse(verify_key($key, $peppered) || verify_key($key, $plain, $pepper));
            $this->assertFalse(needs_rehash($peppered));
        }
    }

    public function test_bcrypt_equals_phps(): void
    {
        for ($round = 0; $round < 30; $round++) {
            $key = strtr($this->bytes(1, 72), "\0", '0');
            $salt = substr(password_hash('', PASSWORD_BCRYPT, ['cost' => 4]), 3, 26);
            $this->assert_verifies_only('bcrypt', $key, crypt($key, ['$2a', '$2b', '$2y'][$round % 3] . $salt));
        }
    }

    public function test_bcrypt_reads_72_bytes_of_a_longer_key_as_php_does(): void
    {
        $key = str_repeat('long key ', 12);
        $hash = password_hash($key, PASSWORD_BCRYPT, ['cost' => 4]);
        $this->assertTrue(verify_key($key, $hash));
        $this->assertFalse(verify_key(substr($key, 0, 71), $hash));
    }

    public function test_wordpress_bcrypt_equals_phps(): void
    {
        for ($round = 0; $round < 30; $round++) {
            $key = $this->bytes(1, 200);
            $condensed = base64_encode(hash_hmac('sha384', $key, 'wp-sha384', true));
            $hash = '$wp' . password_hash($condensed, PASSWORD_BCRYPT, ['cost' => 4]);
            $this->assert_verifies_only('wp-bcrypt', $key, $hash);
        }
    }

    public function test_phpass_equals_wordpresss(): void
    {
        require_once ABSPATH . WPINC . '/class-phpass.php';
        for ($round = 0; $round < 30; $round++) {
            $key = $this->bytes(1, 200);
            $this->assert_verifies_only('phpass', $key, (new PasswordHash(mt_rand(4, 8), true))->HashPassword($key));
        }
    }

    public function test_the_generic_hash_equals_sodiums(): void
    {
        for ($round = 0; $round < 200; $round++) {
            $key = $this->bytes(1, 300);
            $digest = sodium_crypto_generichash($key, 'wp_fast_hash_6.8+', 30);
            $hash = '$generic$' . sodium_bin2base64($digest, SODIUM_BASE64_VARIANT_URLSAFE_NO_PADDING);
            $this->assert_verifies_only('generic', $key, $hash);
        }
    }

    public function test_what_this_wordpress_writes_verifies(): void
    {
        $this->assertTrue(verify_key('an imported key', wp_hash_password('an imported key')));
    }

    public function test_other_hashes_are_refused_even_for_their_key(): void
    {
        $stalling = substr_replace(password_hash('key', PASSWORD_BCRYPT, ['cost' => 4]), '31', 4, 2);
        foreach (['', 'key', md5('key'), hash('sha256', 'key', true), crypt('key', '$1$salt'), $stalling] as $hash) {
            $this->assertSame([false, null, true], [verify_key('key', $hash), hash_form($hash), needs_rehash($hash)]);
        }
    }

    public function test_forked_processes_never_repeat_each_other(): void
    {
        $values = $this->run_php(<<<'PHP'
            $draw = fn() => json_encode([
                Keyward\generate_key(), Keyward\generate_webhook_secret(), Keyward\Internal\random_hex(16), Keyward\seal('a', 'b'),
            ]);
            echo '[', $draw();
            for ($child = 0; $child < 4; $child++) {
                if (pcntl_fork() === 0) {
                    exit(',' . $draw());
                }
                pcntl_wait($status);
            }
            echo ',', $draw(), ']';
            PHP);
        $this->assertCount(24, array_unique(array_merge(...$values)));
    }

    private function assert_verifies_only(string $form, string $key, string $hash): void
    {
        $this->assertSame($form, hash_form($hash));
        $this->assertTrue(verify_key($key, $hash), $hash);
        $this->assertFalse(verify_key($this->with_one_bit_flipped($key), $hash), $hash);
    }
}
