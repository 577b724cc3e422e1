//! Hashing a key for storage, and checking a key against a stored hash.

mod legacy;
mod phpass;

use sha2::{Digest, Sha256};

use crate::{Error, Result, Secret, constant_time, key};
use legacy::Legacy;

/// The stored form of a key: SHA-256 in lowercase hex, or HMAC-SHA256 under the pepper.
pub fn of_key(key: &[u8], pepper: Option<Secret>) -> Result<[u8; 64]> {
    match key.len() {
        0 => Err(Error::Value("key", "must not be empty")),
        1..=key::MAX_LENGTH => Ok(hex_digest(key, pepper)),
        _ => Err(Error::Value("key", "must not be longer than 4096 bytes")),
    }
}

/// SHA-256 of any bytes, in lowercase hex.
pub fn of_data(data: &[u8]) -> [u8; 64] {
    hex_digest(data, None)
}

/// Whether the hash, in any form that [`form`] names, is this key's. The pepper applies to our own form only.
pub fn verify(key: &[u8], hash: &[u8], pepper: Option<Secret>) -> bool {
    if !(1..=key::MAX_LENGTH).contains(&key.len()) {
        return false;
    }
    // No other form is 64 bytes long, and text that is not hex equals no digest.
    match <&[u8; 64]>::try_from(hash) {
        Ok(hash) => {
            let mut stored = *hash;
            stored.make_ascii_lowercase();
            constant_time::equal(&hex_digest(key, pepper), &stored)
        }
        Err(_) => Legacy::parse(hash).is_some_and(|hash| hash.matches(key)),
    }
}

/// The name of a hash's form, or `None` for one that [`verify`] accepts with no key.
pub fn form(hash: &[u8]) -> Option<&'static str> {
    if hash.len() == 64 && hash.iter().all(u8::is_ascii_hexdigit) {
        return Some("sha256");
    }
    Legacy::parse(hash).map(|hash| hash.name())
}

/// Whether the hash is anything but what [`of_key`] writes.
pub fn needs_rehash(hash: &[u8]) -> bool {
    hash.len() != 64 || !hash.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

fn hex_digest(data: &[u8], pepper: Option<Secret>) -> [u8; 64] {
    let digest = pepper.map_or_else(|| sha256(data), |pepper| pepper.mac(&[data]));

    // Arithmetic in place of the `hex` crate's table: no address depends on the digest, and it compiles to
    // a few vector instructions.
    let mut text = [0; 64];
    for (pair, byte) in text.as_chunks_mut().0.iter_mut().zip(digest) {
        *pair = [byte >> 4, byte & 15];
    }
    for digit in &mut text {
        *digit += b'0' + u8::from(*digit > 9) * (b'a' - b'9' - 1);
    }
    text
}

/// `Sha256::digest` moves the hasher just after writing to it, and the processor stalls on that copy.
fn sha256(data: &[u8]) -> [u8; 32] {
    let mut hasher = Sha256::new();
    hasher.update(data);
    hasher.finalize_reset().into()
}
