//! HMAC signatures, webhooks, PKCE and sealing.
#![cfg(test)]

use keyward::signature::{self, Tolerance};
use keyward::webhook::{self, Header, Refusal, Scheme, Sender, Verified};
use keyward::{Secret, pkce, seal};

const NOW: i64 = 1_700_000_000;
const BODY: &[u8] = br#"{"id":"evt_1"}"#;
const STRIPE_V1: &str = "248a374f50f943a28b0f6ab50faf9a7e7e29b710fa26df9fb1618b9bf8ea9c9a";

fn secret(bytes: &[u8]) -> Secret<'_> {
    Secret::new("secret", bytes).unwrap()
}

fn verify(scheme: Scheme, secret: &str, headers: &[(&str, &str)], body: &[u8], now: i64) -> Result<Verified, Refusal> {
    let headers: Vec<_> =
        headers.iter().map(|(name, value)| Header { name: name.as_bytes(), value: Some(value.as_bytes()) }).collect();
    Sender::new(scheme, &[secret.as_bytes()]).unwrap().verify(&headers, body, Tolerance::new(300).unwrap(), now)
}

fn stripe(header: &str, now: i64) -> Result<Verified, Refusal> {
    verify(Scheme::Stripe, "whsec_test_secret", &[("Stripe-Signature", header)], BODY, now)
}

#[test]
fn rfc_4231_values_hold() {
    let cases: [(&[u8], &[u8], &str); 4] = [
        (&[0x0b; 20], b"Hi There", "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7"),
        (b"Jefe", b"what do ya want for nothing?", "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"),
        (&[0xaa; 20], &[0xdd; 50], "773ea91e36800e46854db8ebd09181a72959098b3ef8c122d9635514ced565fe"),
        (
            &[0xaa; 131],
            b"Test Using Larger Than Block-Size Key - Hash Key First",
            "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54",
        ),
    ];
    for (key, body, expected) in cases {
        assert_eq!(signature::sign(body, secret(key)), expected);
        assert!(signature::verify(body, expected.as_bytes(), secret(key)));
        assert!(!signature::verify(&body[1..], expected.as_bytes(), secret(key)));
    }
}

#[test]
fn every_bit_of_a_signature_counts() {
    let signature = hex::decode(signature::sign(BODY, secret(b"s"))).unwrap();
    for bit in 0..256 {
        let mut changed = signature.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        assert!(!signature::verify(BODY, hex::encode(changed).as_bytes(), secret(b"s")));
    }
    assert!((0..32).all(|length| !signature::verify(BODY, hex::encode(&signature[..length]).as_bytes(), secret(b"s"))));
}

#[test]
fn the_tolerance_is_inclusive_both_ways_and_cannot_overflow() {
    let header = format!("t={NOW},v1={STRIPE_V1}");
    for offset in [-300, 0, 300] {
        assert_eq!(stripe(&header, NOW + offset).unwrap().timestamp, Some(NOW));
    }
    for now in [NOW - 301, NOW + 301, i64::MIN, i64::MAX] {
        assert_eq!(stripe(&header, now), Err(Refusal::StaleTimestamp(NOW)));
    }
    assert!(!Tolerance::new(i64::MAX).unwrap().allows(i64::MIN, NOW));
    assert!(Tolerance::new(-1).is_err());
}

#[test]
fn a_false_signature_is_never_called_stale() {
    assert_eq!(stripe(&format!("t=5,v1={STRIPE_V1}"), NOW), Err(Refusal::BadSignature));
}

#[test]
fn respelling_a_signature_keeps_the_fingerprint() {
    let plain = stripe(&format!("t={NOW},v1={STRIPE_V1}"), NOW).unwrap();
    let dressed = format!("v0=x, v1={}, v1={},t={NOW},junk", "0".repeat(64), STRIPE_V1.to_uppercase());
    assert_eq!(stripe(&dressed, NOW), Ok(plain));
}

#[test]
fn an_ambiguous_or_oversized_stripe_header_is_malformed() {
    for header in [
        format!("t=1,t={NOW},v1={STRIPE_V1}"),
        format!("t=+{NOW},v1={STRIPE_V1}"),
        format!("t=99999999999999999999,v1={STRIPE_V1}"),
        format!("t={NOW},v0={STRIPE_V1}"),
        format!("v1={STRIPE_V1}"),
        format!("t={NOW},v1={STRIPE_V1}{}", ",".repeat(8192)),
    ] {
        assert_eq!(stripe(&header, NOW), Err(Refusal::MalformedHeader("stripe-signature")));
    }
}

#[test]
fn a_standard_delivery_cannot_be_split_anew() {
    let signature = webhook::sign(b"msg", 1, b"start.1700000000.end", &[b"whsec_c2VjcmV0"]).unwrap();
    let check = |id, timestamp, body, now| {
        let headers = [("webhook-id", id), ("webhook-timestamp", timestamp), ("webhook-signature", signature.as_str())];
        verify(Scheme::Standard, "c2VjcmV0", &headers, body, now)
    };
    assert!(check("msg", "1", b"start.1700000000.end", 1).is_ok());
    assert_eq!(check("msg.1.start", "1700000000", b"end", NOW), Err(Refusal::MalformedHeader("webhook-id")));
}

#[test]
fn pkce_follows_rfc_7636() {
    let (verifier, challenge) =
        (b"dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk", b"E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM");
    assert!(pkce::verify(verifier, challenge));
    assert!(!pkce::verify(challenge, challenge), "the plain method");
    assert!(!pkce::verify(verifier, &[&challenge[..], b"="].concat()));
    assert!(!pkce::verify(verifier, &challenge[..42]));
    assert!(!pkce::verify(verifier, b""));
}

#[test]
fn a_sealed_value_opens_only_unchanged_with_its_secret_and_context() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..40 {
        let plaintext: Vec<_> = (0..length).map(|_| random.u8(..)).collect();
        let sealed = seal::seal(&plaintext, secret(b"secret"), b"row 1").unwrap().into_bytes();
        assert_ne!(seal::seal(&plaintext, secret(b"secret"), b"row 1").unwrap().as_bytes(), sealed);
        assert_eq!(seal::unseal(&sealed, secret(b"secret"), b"row 1"), Some(plaintext));
        assert_eq!(seal::unseal(&sealed, secret(b"secret"), b"row 2"), None);
        assert_eq!(seal::unseal(&sealed, secret(b"secret\0"), b"row 1"), None);

        for position in 0..sealed.len() {
            let mut changed = sealed.clone();
            changed[position] ^= random.u8(1..);
            assert_eq!(seal::unseal(&changed, secret(b"secret"), b"row 1"), None);
            assert_eq!(seal::unseal(&sealed[..position], secret(b"secret"), b"row 1"), None);
        }
    }
}
