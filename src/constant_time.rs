//! Comparison whose time does not depend on where two values differ.

use subtle::{Choice, ConstantTimeEq};

/// Compares a word at a time: `subtle` sets an optimisation barrier for each element, and on single bytes
/// those barriers cost as much as the hash does.
pub fn equal<const N: usize>(left: &[u8; N], right: &[u8; N]) -> bool {
    let (left_words, left_rest) = left.as_chunks();
    let (right_words, right_rest) = right.as_chunks();
    let mut same = Choice::from(1);
    for (left, right) in left_words.iter().zip(right_words) {
        same &= u128::from_ne_bytes(*left).ct_eq(&u128::from_ne_bytes(*right));
    }
    if !left_rest.is_empty() {
        same &= left_rest.ct_eq(right_rest);
    }
    same.into()
}
