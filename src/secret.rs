//! A key for HMAC-SHA256.

use hmac::HmacCore;
use hmac::digest::KeyInit;
use hmac::digest::core_api::{Buffer, FixedOutputCore, UpdateCore};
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
    ///
    /// This drives the core that `Hmac` wraps, because the wrapper moves all its state to finish, which shows on
    /// short messages.
    pub(crate) fn mac(self, parts: &[&[u8]]) -> [u8; 32] {
        #[expect(clippy::expect_used, reason = "RFC 2104 takes a key of any length")]
        let mut mac = HmacCore::<Sha256>::new_from_slice(self.0).expect("HMAC refused a key");
        let mut buffer = Buffer::<HmacCore<Sha256>>::default();
        for part in parts {
            buffer.digest_blocks(part, |blocks| mac.update_blocks(blocks));
        }
        let mut output = [0; 32];
        mac.finalize_fixed_core(&mut buffer, (&mut output).into());
        output
    }
}
