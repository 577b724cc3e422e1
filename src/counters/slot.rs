//! One slot's 128 bits: 52 of tag, 43 of end time, 1 that marks a claim, and 32 of value.

use portable_atomic::{AtomicU128, Ordering::SeqCst};

use super::{Reading, Seen};

pub const TAG_BITS: u32 = 52;
const TAG_SHIFT: u32 = 128 - TAG_BITS;
const ENDS_SHIFT: u32 = 33;
/// Unix milliseconds fit until the year 2248.
const MAX_ENDS_MS: u64 = (1 << (TAG_SHIFT - ENDS_SHIFT)) - 1;
const CLAIM_SHIFT: u32 = 32;

#[derive(Clone, Copy)]
pub struct Slot {
    /// Which counter this is.
    pub tag: u64,
    /// From this time the slot is free.
    pub ends_ms: u64,
    pub is_claim: bool,
    /// The count; or a claim's serial number, so that a withdrawn claim is never taken for a later one.
    pub value: u32,
}

impl Slot {
    pub const EMPTY: Self = Self::count(0, 0, 0);

    pub const fn count(tag: u64, ends_ms: u64, count: u32) -> Self {
        Self { tag, ends_ms, is_claim: false, value: count }
    }

    pub const fn claim(tag: u64, ends_ms: u64, serial: u32) -> Self {
        Self { tag, ends_ms, is_claim: true, value: serial }
    }

    pub fn counts(self, tag: u64, now: u64) -> bool {
        self.tag == tag && !self.is_claim && now < self.ends_ms
    }

    /// A claim past its time still holds, because the worker that wrote it may only be slow.
    pub fn claims(self, tag: u64) -> bool {
        self.tag == tag && self.is_claim
    }

    pub fn reading(self) -> Reading {
        Reading { count: self.value, ends_ms: self.ends_ms }
    }

    #[expect(clippy::cast_possible_truncation, reason = "each cast cuts one field out of the word")]
    pub fn load(cell: &AtomicU128) -> Self {
        let word = cell.load(SeqCst);
        Self {
            tag: (word >> TAG_SHIFT) as u64,
            ends_ms: (word >> ENDS_SHIFT) as u64 & MAX_ENDS_MS,
            is_claim: word >> CLAIM_SHIFT & 1 == 1,
            value: word as u32,
        }
    }

    /// Writes this over what was seen, unless the slot has changed since.
    pub fn replace(self, (cell, seen): Seen) -> bool {
        cell.compare_exchange(seen.word(), self.word(), SeqCst, SeqCst).is_ok()
    }

    fn word(self) -> u128 {
        u128::from(self.tag) << TAG_SHIFT
            | u128::from(self.ends_ms.min(MAX_ENDS_MS)) << ENDS_SHIFT
            | u128::from(self.is_claim) << CLAIM_SHIFT
            | u128::from(self.value)
    }
}
