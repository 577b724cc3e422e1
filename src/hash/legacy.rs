//! The hashes that PHP and WordPress write. Keyward reads them so that imported keys keep working.

use std::ops::RangeInclusive;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use blake2::Blake2bMac;
use blake2::digest::consts::U30;
use hmac::{Hmac, Mac};
use sha2::Sha384;
use zeroize::Zeroizing;

use super::phpass::Phpass;
use crate::text::{decimal, decode_exact};

/// A well-formed hash whose cost will not stall a worker.
pub enum Legacy<'a> {
    Bcrypt(Bcrypt<'a>),
    /// `wp_hash_password()` from WordPress 6.8.
    WpBcrypt(Bcrypt<'a>),
    /// `wp_hash_password()` before WordPress 6.8.
    Phpass(Phpass),
    /// `wp_fast_hash()`.
    Generic([u8; 30]),
}

impl<'a> Legacy<'a> {
    pub fn parse(hash: &'a [u8]) -> Option<Self> {
        if let Some(rest) = hash.strip_prefix(b"$P$") {
            Phpass::parse(rest).map(Self::Phpass)
        } else if let Some(rest) = hash.strip_prefix(b"$generic$") {
            decode_exact(&URL_SAFE_NO_PAD, rest).map(Self::Generic)
        } else if hash.starts_with(b"$wp$2y$") {
            Bcrypt::parse(hash.strip_prefix(b"$wp")?).map(Self::WpBcrypt)
        } else {
            Bcrypt::parse(hash).map(Self::Bcrypt)
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Bcrypt(_) => "bcrypt",
            Self::WpBcrypt(_) => "wp-bcrypt",
            Self::Phpass(_) => "phpass",
            Self::Generic(_) => "generic",
        }
    }

    pub fn matches(&self, key: &[u8]) -> bool {
        match self {
            Self::Bcrypt(hash) => hash.matches(key),
            Self::WpBcrypt(hash) => Hmac::<Sha384>::new_from_slice(b"wp-sha384").is_ok_and(|mac| {
                let condensed = Zeroizing::new(STANDARD.encode(mac.chain_update(key).finalize().into_bytes()));
                hash.matches(condensed.as_bytes())
            }),
            Self::Phpass(hash) => hash.matches(key),
            Self::Generic(digest) => Blake2bMac::<U30>::new_from_slice(b"wp_fast_hash_6.8+")
                .is_ok_and(|mac| mac.chain_update(key).verify_slice(digest).is_ok()),
        }
    }
}

/// `$2y$`, two digits of cost, `$`, 22 characters of salt and 31 of digest.
pub struct Bcrypt<'a>(&'a str);

impl<'a> Bcrypt<'a> {
    const COSTS: RangeInclusive<u8> = 4..=15;

    fn parse(hash: &'a [u8]) -> Option<Self> {
        let [b'$', b'2', b'a' | b'b' | b'y', b'$', tens, units, b'$', rest @ ..] = hash else { return None };
        decimal(&[*tens, *units]).filter(|cost| Self::COSTS.contains(cost))?;
        let (salt, digest) = rest.split_at_checked(22)?;
        decode_exact::<16>(&bcrypt::BASE_64, salt)?;
        decode_exact::<23>(&bcrypt::BASE_64, digest)?;
        str::from_utf8(hash).ok().map(Self)
    }

    fn matches(&self, key: &[u8]) -> bool {
        // bcrypt ends a key with NUL and repeats it, so "a\0a" would pass for "a". PHP hashes no such key.
        !key.contains(&0) && bcrypt::verify(key, self.0).unwrap_or(false)
    }
}
