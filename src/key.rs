//! The form of a credential: `<prefix>_`, 43 random base62 characters, and 6 of checksum.

use crate::{Error, Result, random};

/// The longest key that is hashed or verified, ours or imported.
pub const MAX_LENGTH: usize = 4096;

const MAX_PREFIX_LENGTH: usize = 16;
/// 62^43 is the first power of 62 above 2^256.
const RANDOM_LENGTH: usize = 43;
const CHECKSUM_LENGTH: usize = 6;

/// Makes a new key.
pub fn generate(prefix: &[u8]) -> Result<Vec<u8>> {
    if !is_prefix(prefix) {
        return Err(Error::Value("prefix", "must be 1 to 16 characters of a-z, 0-9 and _"));
    }
    let checked_length = prefix.len() + 1 + RANDOM_LENGTH;
    let mut key = Vec::with_capacity(checked_length + CHECKSUM_LENGTH);
    key.extend(prefix);
    key.push(b'_');
    while key.len() < checked_length {
        // Six bits give 0 to 63. Dropping 62 and 63, rather than wrapping them, leaves no bias.
        let pool = random::bytes::<64>()?;
        let digits = pool.iter().map(|byte| byte & 63).filter(|&digit| digit < 62);
        key.extend(digits.map(base62).take(checked_length - key.len()));
    }
    key.extend(checksum(&key));
    Ok(key)
}

/// Whether [`generate`] could have made this key, with any prefix.
pub fn is_well_formed(key: &[u8]) -> bool {
    let Some((checked, sum)) = key.split_last_chunk::<CHECKSUM_LENGTH>() else { return false };
    let Some(([prefix @ .., b'_'], random)) = checked.split_last_chunk::<RANDOM_LENGTH>() else { return false };
    is_prefix(prefix) && random.iter().all(u8::is_ascii_alphanumeric) && checksum(checked) == *sum
}

/// CRC32 in base62, most significant digit first.
pub fn checksum(text: &[u8]) -> [u8; CHECKSUM_LENGTH] {
    let mut rest = crc32fast::hash(text);
    let mut digits = [0; CHECKSUM_LENGTH];
    for digit in digits.iter_mut().rev() {
        *digit = base62((rest % 62) as u8);
        rest /= 62;
    }
    digits
}

fn is_prefix(prefix: &[u8]) -> bool {
    (1..=MAX_PREFIX_LENGTH).contains(&prefix.len())
        && prefix.iter().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
}

fn base62(digit: u8) -> u8 {
    match digit {
        0..10 => b'0' + digit,
        10..36 => b'A' + (digit - 10),
        _ => b'a' + (digit - 36),
    }
}
