//! Keys, their hashes, and the hashes of other systems.
#![cfg(test)]

use std::collections::HashSet;

use keyward::migration::{Field, Outcome, decide};
use keyward::{Error, Secret, hash, key, random};

const ABC_SHA256: &[u8] = b"ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

/// Hashes of "password", made by PHP's password_hash and sodium, and by WordPress's PasswordHash.
const LEGACY: [(&str, &str); 4] = [
    ("bcrypt", "$2y$04$HtSKAeTm1RpVDsiRWNcWj.CAKfKA6YrjkMZLuCT6AvoknmZ2ThC/u"),
    ("wp-bcrypt", "$wp$2y$04$dfMyIoxT3TUlzGIZUAaqVeADYF4sWPQEMMAxxIzL.eDlmkqZMa9NC"),
    ("phpass", "$P$7yfVlij4fRyMCp7rCsfXNNAXnVNGni0"),
    ("generic", "$generic$5kFnqVB4H8sAaEg-HC4BoAY2wTWniLJdF-mQwkWu"),
];

fn pepper(bytes: &[u8]) -> Option<Secret<'_>> {
    Secret::new("pepper", bytes).ok()
}

#[test]
fn the_checksum_is_crc32_in_base62() {
    assert_eq!(&key::checksum(b"123456789"), b"3jZRME");
    assert_eq!(&key::checksum(b""), b"000000");
}

#[test]
fn generated_keys_are_well_formed_and_distinct() {
    let keys: HashSet<_> = (0..1000).map(|_| key::generate(b"a_1").unwrap()).collect();
    assert_eq!(keys.len(), 1000);
    assert!(keys.iter().all(|key| key.len() == 53 && key.starts_with(b"a_1_") && key::is_well_formed(key)));
}

#[test]
fn no_character_of_a_key_is_favoured() {
    let mut counts = [0_u32; 256];
    for _ in 0..6200 {
        key::generate(b"k").unwrap()[2..45].iter().for_each(|&character| counts[usize::from(character)] += 1);
    }
    let used: Vec<_> = counts.into_iter().filter(|&count| count > 0).collect();
    let chi_squared: f64 = used.iter().map(|&count| (f64::from(count) - 4300.0).powi(2) / 4300.0).sum();
    assert_eq!(used.len(), 62);
    // Chance gives about 61, and 200 less than once in 10^15 runs. Taking bytes modulo 62 gives about 1800.
    assert!(chi_squared < 200.0, "{chi_squared}");
}

#[test]
fn a_bad_prefix_is_refused() {
    for prefix in [&b""[..], b"KWK", b"a-b", b"a b", b"\xff", b"a\0", b"seventeen_letters"] {
        assert!(matches!(key::generate(prefix), Err(Error::Value("prefix", _))), "{prefix:?}");
        let mut key = [prefix, b"_", &[b'a'; 43]].concat();
        key.extend(key::checksum(&key));
        assert!(!key::is_well_formed(&key), "{prefix:?}");
    }
    assert!(key::is_well_formed(&key::generate(b"sixteen_letters_").unwrap()));
}

#[test]
fn every_typo_of_one_character_is_caught() {
    let key = key::generate(b"kwk").unwrap();
    for position in 0..key.len() {
        for byte in (0..=255).filter(|&byte| byte != key[position]) {
            let mut typo = key.clone();
            typo[position] = byte;
            assert!(!key::is_well_formed(&typo));
        }
        assert!(!key::is_well_formed(&key[..position]));
    }
}

#[test]
fn random_hex_gives_1_to_64_bytes() {
    assert_eq!([1, 64].map(|count| random::hex(count).unwrap().len()), [2, 128]);
    assert!([i64::MIN, -1, 0, 65].iter().all(|&count| random::hex(count).is_err()));
}

#[test]
fn hashes_are_sha256_or_hmac() {
    assert_eq!(hash::of_key(b"abc", None).unwrap().as_bytes(), ABC_SHA256);
    let rfc_4231_case_1 = b"b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7";
    assert_eq!(hash::of_key(b"Hi There", pepper(&[0x0b; 20])).unwrap().as_bytes(), rfc_4231_case_1);
    assert!(hash::verify(b"Hi There", rfc_4231_case_1, pepper(&[0x0b; 20])));
    assert!(!hash::verify(b"Hi There", rfc_4231_case_1, None));
    assert!(!hash::verify(b"abc", &[b"0x", ABC_SHA256].concat(), None));
    assert!(!hash::verify(b"abc", ABC_SHA256, pepper(b"pepper")));
}

#[test]
fn every_byte_of_a_stored_hash_counts_but_not_its_case() {
    for position in 0..64 {
        for byte in 0..=255_u8 {
            let mut stored = ABC_SHA256.to_vec();
            stored[position] = byte;
            assert_eq!(hash::verify(b"abc", &stored, None), byte.eq_ignore_ascii_case(&ABC_SHA256[position]));
        }
    }
}

#[test]
fn a_key_of_no_bytes_or_too_many_never_verifies() {
    for (length, allowed) in [(0, false), (1, true), (4096, true), (4097, false)] {
        let key = vec![b'k'; length];
        assert_eq!(hash::of_key(&key, None).is_ok(), allowed);
        assert_eq!(hash::verify(&key, hash::of_data(&key).as_bytes(), None), allowed);
    }
}

#[test]
fn legacy_hashes_verify_their_key_and_no_other() {
    for (form, stored) in LEGACY {
        assert_eq!(hash::form(stored.as_bytes()), Some(form));
        assert!(hash::needs_rehash(stored.as_bytes()));
        assert!(hash::verify(b"password", stored.as_bytes(), pepper(b"does not apply")), "{form}");
        for wrong in [&b"Password"[..], b"password\0", b"password\0password", stored.as_bytes()] {
            assert!(!hash::verify(wrong, stored.as_bytes(), None), "{form}");
        }
        for damaged in [&stored[..stored.len() - 1], &stored[1..], &format!("{stored}."), &format!("{stored}\n")] {
            assert_eq!(hash::form(damaged.as_bytes()), None, "{damaged}");
            assert!(!hash::verify(b"password", damaged.as_bytes(), None));
        }
    }
}

#[test]
fn only_known_versions_and_bearable_costs_are_read() {
    let accepts =
        |start: &str, model: &str| hash::form(format!("{start}{}", &model[start.len()..]).as_bytes()).is_some();
    let [bcrypt, wp_bcrypt, phpass, _] = LEGACY.map(|(_, stored)| stored);

    assert!(["$2a$04", "$2b$04", "$2y$15"].iter().all(|start| accepts(start, bcrypt)));
    assert!(!["$2x$04", "$2y$03", "$2y$16", "$2y$31", "$2y$+4"].iter().any(|start| accepts(start, bcrypt)));
    assert!(!["$wp$2a$04", "$wp$2y$16"].iter().any(|start| accepts(start, wp_bcrypt)));
    // 5 stands for 2^7 rounds, and I for 2^20.
    assert!(["$P$5", "$P$I"].iter().all(|start| accepts(start, phpass)));
    assert!(!["$P$4", "$P$J", "$P$z", "$S$5"].iter().any(|start| accepts(start, phpass)));
    assert_eq!(hash::form(format!("{}2", &phpass[..33]).as_bytes()), None, "a digest of more than 128 bits");
}

#[test]
fn only_lowercase_hex_needs_no_rehash() {
    assert!(!hash::needs_rehash(ABC_SHA256));
    for other in [&ABC_SHA256.to_ascii_uppercase(), &ABC_SHA256[1..], &[b'g'; 64], b""] {
        assert!(hash::needs_rehash(other));
    }
}

#[test]
fn migration_shows_no_part_of_a_short_key() {
    let shown = |key| match decide(Field::Text(key), Field::Absent, None) {
        Outcome::Migrate { prefix, .. } => Some(prefix),
        _ => None,
    };
    assert_eq!(shown(b"0123456789abcde"), Some(&b""[..]));
    assert_eq!(shown(b"0123456789abcdef"), Some(&b"0123"[..]));
}
