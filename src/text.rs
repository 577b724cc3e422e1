//! Small readers for header text, which need not be UTF-8.

use std::str::FromStr;

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine, alphabet};

/// Standard base64, read with or without its padding.
pub const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// Decodes text that holds exactly `N` bytes.
pub fn decode_exact<const N: usize>(engine: &impl Engine, text: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    (text.len() <= N.div_ceil(3) * 4 && engine.decode_slice(text, &mut bytes) == Ok(N)).then_some(bytes)
}

/// Decodes a SHA-256 digest, in either case.
#[inline]
pub fn digest_from_hex(text: &[u8]) -> Option<[u8; 32]> {
    // The length also rules out the `0x` that the decoder would pass over.
    const_hex::decode_to_array(<&[u8; 64]>::try_from(text).ok()?).ok()
}

/// Decodes a SHA-256 digest.
pub fn digest_from_base64(text: &[u8]) -> Option<[u8; 32]> {
    decode_exact(&BASE64, text)
}

/// Removes HTTP's optional white space (RFC 9110 section 5.6.3) from both ends.
pub fn trim_blanks(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] = text {
        text = rest;
    }
    text
}

/// What stands before and after the first separator.
pub fn split_once(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let mut parts = text.splitn(2, |&byte| byte == separator);
    parts.next().zip(parts.next())
}

/// What follows a prefix written in any case.
pub fn strip_prefix_in_any_case<'a>(text: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// A number written in digits alone, with no sign.
pub fn decimal<T: FromStr>(text: &[u8]) -> Option<T> {
    if text.iter().all(u8::is_ascii_digit) { str::from_utf8(text).ok()?.parse().ok() } else { None }
}
