//! Keyward's native half: everything that decides whether a credential, signature, scope or address is good.
//!
//! Each module holds one concept, takes bytes and knows nothing of PHP. The clock is passed in.
//! Bad outside input gives `false` or `None`; an [`Error`] is the caller's mistake or the machine's failure.
//! The `php` module binds all this to the functions that `php-stubs/` declares.

pub mod address;
pub mod authorization;
pub mod counters;
pub mod hash;
pub mod key;
pub mod migration;
pub mod pkce;
pub mod random;
pub mod scope;
pub mod seal;
pub mod signature;
pub mod webhook;

mod constant_time;
mod error;
mod secret;
mod text;

#[cfg(feature = "php")]
#[expect(unsafe_code, reason = "the engine is written in C")]
mod php;

pub use error::{Error, Result};
pub use secret::Secret;
