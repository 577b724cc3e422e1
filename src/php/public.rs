//! The functions that anyone may call.

use ext_php_rs::types::ZendHashTable;

use super::declare::functions;
use super::values::{Array, OneOrMany};
use super::{arrays, unix_seconds};
use crate::signature::{self, Tolerance};
use crate::webhook::{self, Scheme, Sender};
use crate::{Result, Secret, hash, key, pkce, seal};

functions! {
    namespace "Keyward";

    fn generate_key(prefix: &[u8] = b"kwk") -> Vec<u8> {
        key::generate(prefix)
    }

    fn is_well_formed(#[secret] key: &[u8]) -> bool {
        Ok(key::is_well_formed(key))
    }

    fn hash_key(#[secret] key: &[u8], #[secret] pepper: Option<&[u8]> = None) -> String {
        hash::of_key(key, as_pepper(pepper)?)
    }

    fn verify_key(#[secret] key: &[u8], #[secret] hash: &[u8], #[secret] pepper: Option<&[u8]> = None) -> bool {
        Ok(hash::verify(key, hash, as_pepper(pepper)?))
    }

    fn needs_rehash(#[secret] hash: &[u8]) -> bool {
        Ok(hash::needs_rehash(hash))
    }

    fn hash_form(#[secret] hash: &[u8]) -> Option<&'static str> {
        Ok(hash::form(hash))
    }

    fn migrate_plaintext(#[secret] records: &ZendHashTable, #[secret] pepper: Option<&[u8]> = None) -> Array {
        arrays::migration_report(records, as_pepper(pepper)?)
    }

    fn sign_hmac(body: &[u8], #[secret] secret: &[u8]) -> String {
        Ok(signature::sign(body, Secret::new("secret", secret)?))
    }

    fn verify_hmac(
        body: &[u8],
        #[secret] signature: &[u8],
        #[secret] secret: &[u8],
        timestamp: Option<i64> = None,
        tolerance: i64 = 300,
    ) -> bool {
        let (secret, tolerance) = (Secret::new("secret", secret)?, Tolerance::new(tolerance)?);
        Ok(signature::verify(body, signature, secret)
            && timestamp.is_none_or(|timestamp| tolerance.allows(timestamp, unix_seconds())))
    }

    fn verify_pkce(#[secret] verifier: &[u8], challenge: &[u8]) -> bool {
        Ok(pkce::verify(verifier, challenge))
    }

    fn seal(#[secret] plaintext: &[u8], #[secret] secret: &[u8], context: &[u8] = b"") -> String {
        seal::seal(plaintext, Secret::new("secret", secret)?, context)
    }

    fn unseal(sealed: &[u8], #[secret] secret: &[u8], context: &[u8] = b"") -> Option<Vec<u8>> {
        Ok(seal::unseal(sealed, Secret::new("secret", secret)?, context))
    }

    fn generate_webhook_secret() -> String {
        webhook::generate_secret()
    }

    fn sign_webhook(id: &[u8], timestamp: i64, body: &[u8], #[secret] secrets: OneOrMany) -> String {
        webhook::sign(id, timestamp, body, &arrays::secrets(secrets)?)
    }

    fn verify_webhook(
        scheme: &[u8],
        #[secret] headers: &ZendHashTable,
        body: &[u8],
        #[secret] secrets: OneOrMany,
        tolerance: i64 = 300,
    ) -> Array {
        let sender = Sender::new(Scheme::named(scheme)?, &arrays::secrets(secrets)?)?;
        let tolerance = Tolerance::new(tolerance)?;
        let verdict = arrays::with_headers(headers, |headers| sender.verify(headers, body, tolerance, unix_seconds()));
        arrays::webhook_verdict(verdict)
    }
}

fn as_pepper(pepper: Option<&[u8]>) -> Result<Option<Secret<'_>>> {
    pepper.map(|pepper| Secret::new("pepper", pepper)).transpose()
}
