//! A key for HMAC-SHA256.

use hmac::{Hmac, Mac};
use sha2::Sha256;

use crate::{Error, Result};

/// Bytes that key a hash. Never empty: an unset constant must not become a key that everybody knows.
#[derive(Clone, Copy)]
pub struct Secret<'a>(&'a [u8]);

impl<'a> Secret<'a> {
    /// Takes the value of the named argument as a secret.
    pub fn new(argument: &'static str, bytes: &'a [u8]) -> Result<Self> {
        if bytes.is_empty() { Err(Error::Value(argument, "must not be empty")) } else { Ok(Self(bytes)) }
    }

    pub(crate) fn expose(self) -> &'a [u8] {
        self.0
    }

    /// HMAC-SHA256 of the parts in order, which are never copied together.
    pub(crate) fn mac(self, parts: &[&[u8]]) -> [u8; 32] {
        #[expect(clippy::expect_used, reason = "RFC 2104 takes a key of any length")]
        let mut mac = Hmac::<Sha256>::new_from_slice(self.0).expect("HMAC refused a key");
        for part in parts {
            mac.update(part);
        }
        mac.finalize().into_bytes().into()
    }
}
