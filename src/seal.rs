//! Sealing of secrets that must be recoverable: `v1.`, then nonce, ciphertext and tag in URL-safe base64.
//!
//! The cipher is XChaCha20-Poly1305, whose nonce is long enough to be chosen at random.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chacha20poly1305::aead::{Aead, Payload};
use chacha20poly1305::{KeyInit, XChaCha20Poly1305};
use hkdf::Hkdf;
use sha2::Sha256;
use zeroize::Zeroizing;

use crate::{Error, Result, Secret, random};

const VERSION: &str = "v1.";
const NONCE_LENGTH: usize = 24;
/// The same secret peppers hashes. This label gives sealing a key of its own.
const KEY_LABEL: &[u8] = b"keyward seal v1";

/// Encrypts the plaintext and binds it to the context, which is not stored.
pub fn seal(plaintext: &[u8], secret: Secret, context: &[u8]) -> Result<String> {
    let nonce = *random::bytes::<NONCE_LENGTH>()?;
    let ciphertext = cipher(secret)
        .and_then(|cipher| cipher.encrypt(&nonce.into(), Payload { msg: plaintext, aad: context }).ok())
        .ok_or(Error::Value("plaintext", "is too long to seal"))?;

    let mut sealed = VERSION.to_owned();
    URL_SAFE_NO_PAD.encode_string([&nonce, ciphertext.as_slice()].concat(), &mut sealed);
    Ok(sealed)
}

/// The plaintext, unless the secret or the context differs or the sealed text was changed.
pub fn unseal(sealed: &[u8], secret: Secret, context: &[u8]) -> Option<Vec<u8>> {
    let bytes = URL_SAFE_NO_PAD.decode(sealed.strip_prefix(VERSION.as_bytes())?).ok()?;
    let (nonce, ciphertext) = bytes.split_first_chunk::<NONCE_LENGTH>()?;
    cipher(secret)?.decrypt(nonce.into(), Payload { msg: ciphertext, aad: context }).ok()
}

fn cipher(secret: Secret) -> Option<XChaCha20Poly1305> {
    let mut key = Zeroizing::new([0; 32]);
    Hkdf::<Sha256>::new(None, secret.expose()).expand(KEY_LABEL, &mut *key).ok()?;
    XChaCha20Poly1305::new_from_slice(&*key).ok()
}
