//! Randomness. Every byte comes straight from the operating system, so forked workers share no state.

use rand::TryRngCore;
use rand::rngs::OsRng;
use zeroize::Zeroizing;

use crate::{Error, Result};

/// Random bytes, wiped when dropped.
pub fn bytes<const N: usize>() -> Result<Zeroizing<[u8; N]>> {
    let mut bytes = Zeroizing::new([0; N]);
    OsRng.try_fill_bytes(&mut *bytes).map_err(|_| Error::System("The operating system gave no random bytes"))?;
    Ok(bytes)
}

/// From 1 to 64 random bytes, in lowercase hex.
pub fn hex(count: i64) -> Result<String> {
    let pool = bytes::<64>()?;
    let taken = usize::try_from(count).ok().filter(|&count| count > 0).and_then(|count| pool.get(..count));
    taken.map(hex::encode).ok_or(Error::Value("bytes", "must be between 1 and 64"))
}
