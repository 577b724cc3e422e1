//! The portable phpass hash: salted MD5, repeated.

use std::ops::RangeInclusive;

use md5::{Digest, Md5};

use crate::constant_time;

const ALPHABET: &[u8; 64] = b"./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/// phpass itself goes no lower than 2^7 rounds. Above 2^20 a check would stall a worker.
const LOG2_ROUNDS: RangeInclusive<usize> = 7..=20;

pub struct Phpass {
    rounds: u32,
    salt: [u8; 8],
    digest: [u8; 16],
}

impl Phpass {
    /// Reads what follows `$P$`: one character of cost, 8 of salt and 22 of digest.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (&cost, rest) = text.split_first()?;
        let (&salt, digits) = rest.split_first_chunk()?;
        let log2_rounds = digit(cost).filter(|cost| LOG2_ROUNDS.contains(cost))?;

        // The digest is one little-endian number in base 64.
        let digest = <&[u8; 22]>::try_from(digits)
            .ok()?
            .iter()
            .rev()
            .try_fold(0_u128, |number, &character| Some(number.checked_mul(64)? | digit(character)? as u128))?;
        Some(Self { rounds: 1 << log2_rounds, salt, digest: digest.to_le_bytes() })
    }

    pub fn matches(&self, key: &[u8]) -> bool {
        let round = |previous: &[u8]| Md5::new().chain_update(previous).chain_update(key).finalize().into();
        let digest = (0..self.rounds).fold(round(&self.salt), |digest: [u8; 16], _| round(&digest));
        constant_time::equal(&digest, &self.digest)
    }
}

fn digit(character: u8) -> Option<usize> {
    ALPHABET.iter().position(|&candidate| candidate == character)
}
