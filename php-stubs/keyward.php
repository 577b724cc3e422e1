<?php

/**
 * The public functions of the keyward extension, for editors and analysers. Never include this file.
 *
 * Strings are bytes. Bad outside input gives false or null; a caller's mistake throws ValueError.
 */

declare(strict_types=1);

namespace Keyward;

/**
 * Makes a key: the prefix, `_`, 43 random base62 characters (256 bits) and 6 of checksum.
 *
 * @param string $prefix 1 to 16 of a-z, 0-9 and _.
 * @return non-empty-string
 * @throws \ValueError For any other prefix.
 */
function generate_key(string $prefix = 'kwk'): string {}

/**
 * Whether a value has the shape and checksum of a generate_key() value, with any prefix.
 */
function is_well_formed(#[\SensitiveParameter] string $key): bool {}

/**
 * Hashes a key for storage: SHA-256, or HMAC-SHA256 keyed by the pepper.
 *
 * @return non-empty-string 64 lowercase hex characters, the same on every call.
 * @throws \ValueError For an empty key or pepper, or a key over 4096 bytes.
 */
function hash_key(#[\SensitiveParameter] string $key, #[\SensitiveParameter] ?string $pepper = null): string {}

/**
 * Checks a key against a stored hash of any form that hash_form() names, in constant time.
 *
 * @param string|null $pepper Applies to the 'sha256' form only.
 * @throws \ValueError For an empty pepper.
 */
function verify_key(
    #[\SensitiveParameter]
    string $key,
    #[\SensitiveParameter]
    string $hash,
    #[\SensitiveParameter]
    ?string $pepper = null,
): bool {}

/**
 * Whether a hash is anything but the 64 lowercase hex characters that hash_key() writes.
 */
function needs_rehash(#[\SensitiveParameter] string $hash): bool {}

/**
 * Names the form of a hash.
 *
 * @return 'sha256'|'bcrypt'|'wp-bcrypt'|'phpass'|'generic'|null Null if it is malformed or too costly to check.
 */
function hash_form(#[\SensitiveParameter] string $hash): ?string {}

/**
 * Replaces each record's plaintext `key` with `key_hash` and `key_prefix`. The argument is not changed.
 *
 * A record that is hashed already is skipped. An unusable one is returned unchanged, with a reason in `failed`.
 *
 * @param array<array-key, mixed> $records
 * @return array{records: array<array-key, mixed>, migrated: int, skipped: int, failed: array<array-key, string>}
 * @throws \ValueError For an empty pepper.
 */
function migrate_plaintext(
    #[\SensitiveParameter]
    array $records,
    #[\SensitiveParameter]
    ?string $pepper = null,
): array {}

/**
 * Signs a body with HMAC-SHA256.
 *
 * @return non-empty-string 64 lowercase hex characters.
 * @throws \ValueError For an empty secret.
 */
function sign_hmac(string $body, #[\SensitiveParameter] string $secret): string {}

/**
 * Checks a body's HMAC-SHA256 signature, in constant time.
 *
 * @param string $signature Hex in either case, with or without `sha256=`, or base64.
 * @param int|null $timestamp Must be within the tolerance of now. It is not signed: see verify_webhook().
 * @param int $tolerance Seconds, either way.
 * @throws \ValueError For an empty secret or a negative tolerance.
 */
function verify_hmac(
    string $body,
    #[\SensitiveParameter]
    string $signature,
    #[\SensitiveParameter]
    string $secret,
    ?int $timestamp = null,
    int $tolerance = 300,
): bool {}

/**
 * Checks a PKCE code verifier against its S256 challenge (RFC 7636), and the verifier's syntax.
 */
function verify_pkce(#[\SensitiveParameter] string $verifier, string $challenge): bool {}

/**
 * Encrypts and authenticates a value that must be recoverable.
 *
 * @param string $secret A long random value, not a password.
 * @param string $context What the value belongs to, such as a row's id. unseal() needs the same.
 * @return non-empty-string ASCII, different on every call.
 * @throws \ValueError For an empty secret.
 */
function seal(
    #[\SensitiveParameter]
    string $plaintext,
    #[\SensitiveParameter]
    string $secret,
    string $context = '',
): string {}

/**
 * Recovers what seal() was given.
 *
 * @return string|null Null if the secret or the context differs, or the sealed text was changed.
 * @throws \ValueError For an empty secret.
 */
function unseal(string $sealed, #[\SensitiveParameter] string $secret, string $context = ''): ?string {}

/**
 * Makes a Standard Webhooks secret: `whsec_` and the base64 of 32 random bytes.
 *
 * @return non-empty-string
 */
function generate_webhook_secret(): string {}

/**
 * Makes the value of a Standard Webhooks `webhook-signature` header, with one signature for each secret.
 *
 * @param string $id Printable ASCII with no space or full stop.
 * @param string|array<array-key, string> $secrets Base64, with or without `whsec_`.
 * @return non-empty-string
 * @throws \ValueError For any other id or secret, no secret, or a negative timestamp.
 */
function sign_webhook(string $id, int $timestamp, string $body, #[\SensitiveParameter] string|array $secrets): string {}

/**
 * Checks a webhook's signature in constant time, and then its timestamp.
 *
 * In the result, `header` is the lowercase name of a missing or malformed header. `timestamp` is set when the
 * signature is true and the scheme has one. `fingerprint` names a valid delivery, for refusing a replay.
 *
 * @param string $scheme standard, stripe, slack, github, shopify, woocommerce or wp-apps.
 * @param array<array-key, mixed> $headers Names in any case, with - or _, with or without HTTP_. Values are strings
 *     or lists of strings.
 * @param string $body The raw bytes received.
 * @param string|array<array-key, string> $secrets Any one may match.
 * @param int $tolerance Seconds, either way.
 * @return array{
 *     valid: bool,
 *     error: 'missing_header'|'malformed_header'|'bad_signature'|'stale_timestamp'|null,
 *     header: string|null,
 *     timestamp: int|null,
 *     fingerprint: string|null,
 * }
 * @throws \ValueError For an unknown scheme, no secret, an unusable secret or a negative tolerance.
 */
function verify_webhook(
    string $scheme,
    #[\SensitiveParameter]
    array $headers,
    string $body,
    #[\SensitiveParameter]
    string|array $secrets,
    int $tolerance = 300,
): array {}
