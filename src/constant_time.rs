//! Comparison whose time does not depend on where two values differ.

use std::hint::black_box;

use subtle::ConstantTimeEq;

/// Gathers the differing bits a word at a time, and asks `subtle` once: its barrier is a function call for each
/// element, and on single bytes those calls cost as much as the hash does.
#[inline]
pub fn equal<const N: usize>(left: &[u8; N], right: &[u8; N]) -> bool {
    const { assert!(N.is_multiple_of(size_of::<u128>()), "bytes after the last word would be left out") };

    let words = left.as_chunks().0.iter().zip(right.as_chunks().0);
    // `black_box` keeps the optimiser from stopping at the first word that differs.
    let difference =
        words.fold(0, |bits, (left, right)| bits | black_box(u128::from_ne_bytes(*left) ^ u128::from_ne_bytes(*right)));
    difference.ct_eq(&0).into()
}
