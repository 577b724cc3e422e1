//! Proof Key for Code Exchange (RFC 7636), method S256.

use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use crate::constant_time;
use crate::text::decode_exact;

/// Whether the verifier has the syntax of section 4.1 and hashes to the challenge (section 4.6).
pub fn verify(verifier: &[u8], challenge: &[u8]) -> bool {
    (43..=128).contains(&verifier.len())
        && verifier.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(byte))
        && decode_exact::<32>(&URL_SAFE_NO_PAD, challenge)
            .is_some_and(|challenge| constant_time::equal(&Sha256::digest(verifier).into(), &challenge))
}
