//! Hashing a key for storage, and checking a key against a stored hash.

mod legacy;
mod phpass;

use sha2::{Digest, Sha256};

use crate::text::digest_from_hex;
use crate::{Error, Result, Secret, constant_time, key};
use legacy::Legacy;

/// The stored form of a key: SHA-256 in lowercase hex, or HMAC-SHA256 under the pepper.
pub fn of_key(key: &[u8], pepper: Option<Secret>) -> Result<String> {
    match key.len() {
        0 => Err(Error::Value("key", "must not be empty")),
        1..=key::MAX_LENGTH => Ok(hex::encode(digest(key, pepper))),
        _ => Err(Error::Value("key", "must not be longer than 4096 bytes")),
    }
}

/// SHA-256 of any bytes, in lowercase hex.
pub fn of_data(data: &[u8]) -> String {
    hex::encode(digest(data, None))
}

/// Whether the hash, in any form that [`form`] names, is this key's. The pepper applies to our own form only.
pub fn verify(key: &[u8], hash: &[u8], pepper: Option<Secret>) -> bool {
    if !(1..=key::MAX_LENGTH).contains(&key.len()) {
        return false;
    }
    match digest_from_hex(hash) {
        Some(stored) => constant_time::equal(&digest(key, pepper), &stored),
        None => Legacy::parse(hash).is_some_and(|hash| hash.matches(key)),
    }
}

/// The name of a hash's form, or `None` for one that [`verify`] accepts with no key.
pub fn form(hash: &[u8]) -> Option<&'static str> {
    if digest_from_hex(hash).is_some() {
        return Some("sha256");
    }
    Legacy::parse(hash).map(|hash| hash.name())
}

/// Whether the hash is anything but what [`of_key`] writes.
pub fn needs_rehash(hash: &[u8]) -> bool {
    hash.len() != 64 || !hash.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

fn digest(data: &[u8], pepper: Option<Secret>) -> [u8; 32] {
    if let Some(pepper) = pepper {
        return pepper.mac(&[data]);
    }
    // `Sha256::digest` moves the hasher just after writing to it, and the processor stalls on that copy.
    let mut hasher = Sha256::new();
    hasher.update(data);
    hasher.finalize_reset().into()
}
