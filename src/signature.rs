//! HMAC-SHA256 signatures of a body alone, and the freshness of a timestamp.

use crate::text::{digest_from_base64, digest_from_hex};
use crate::{Error, Result, Secret, constant_time};

/// The signature in lowercase hex.
pub fn sign(body: &[u8], secret: Secret) -> String {
    hex::encode(secret.mac(&[body]))
}

/// Whether the signature, in hex with or without `sha256=` or in base64, is the body's.
pub fn verify(body: &[u8], signature: &[u8], secret: Secret) -> bool {
    digest_from_hex(signature.strip_prefix(b"sha256=").unwrap_or(signature))
        .or_else(|| digest_from_base64(signature))
        .is_some_and(|signature| constant_time::equal(&secret.mac(&[body]), &signature))
}

/// How many seconds a timestamp may lie from now, either way.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance(u64);

impl Tolerance {
    /// Refuses a negative number of seconds.
    pub fn new(seconds: i64) -> Result<Self> {
        seconds.try_into().map(Self).map_err(|_| Error::Value("tolerance", "must not be negative"))
    }

    /// Whether the timestamp is fresh. Both are Unix times.
    pub fn allows(self, timestamp: i64, now: i64) -> bool {
        timestamp.abs_diff(now) <= self.0
    }
}
