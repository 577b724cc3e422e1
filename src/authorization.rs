//! The `Authorization` header (RFC 9110 section 11.6.2).

use base64::Engine;
use percent_encoding::percent_decode;
use zeroize::Zeroizing;

use crate::text::{BASE64, split_once, strip_prefix_in_any_case, trim_blanks};

/// The token of a `Bearer` header, whatever its bytes: the caller decides whose it is and whether it is good.
pub fn bearer(header: &[u8]) -> Option<&[u8]> {
    credentials(header, b"Bearer")
}

/// The user and password of a `Basic` header, each form-decoded as RFC 6749 section 2.3.1 asks.
pub fn basic(header: &[u8]) -> Option<[Vec<u8>; 2]> {
    let pair = Zeroizing::new(BASE64.decode(credentials(header, b"Basic")?).ok()?);
    let (user, password) = split_once(&pair, b':')?;
    Some([user, password].map(form_decode))
}

fn credentials<'a>(header: &'a [u8], scheme: &[u8]) -> Option<&'a [u8]> {
    let rest = strip_prefix_in_any_case(trim_blanks(header), scheme)?;
    matches!(rest, [b' ' | b'\t', ..]).then(|| trim_blanks(rest))
}

fn form_decode(text: &[u8]) -> Vec<u8> {
    let spaced: Vec<u8> = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
    percent_decode(&Zeroizing::new(spaced)).collect()
}
