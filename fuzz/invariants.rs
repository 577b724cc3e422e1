//! What must hold of each parser for any input, beyond not panicking. `|` separates an input's fields.
//! The fuzz targets and `tests/parsers.rs` both run these.
#![allow(dead_code, reason = "each fuzz target uses one")]

use keyward::address::{self, Kind, Range};
use keyward::signature::{self, Tolerance};
use keyward::webhook::{Header, Refusal, Scheme, Sender};
use keyward::{Secret, authorization, hash, key, pkce, scope, seal};

fn fields<const N: usize>(input: &[u8]) -> [&[u8]; N] {
    let mut fields = input.splitn(N, |&byte| byte == b'|');
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

pub fn credential(input: &[u8]) {
    let [header, challenge] = fields(input);
    if let Some(token) = authorization::bearer(header) {
        assert!(!token.is_empty() && authorization::basic(header).is_none());
        assert_eq!(authorization::bearer(&[b"Bearer ", token].concat()), Some(token));
        assert!(!key::is_well_formed(token) || (token.is_ascii() && (51..=66).contains(&token.len())));
    }
    if let Some([user, password]) = authorization::basic(header) {
        assert!(user.len() + password.len() < header.len());
    }
    assert!(!pkce::verify(header, challenge) || challenge.len() == 43);
    assert_eq!(seal::unseal(input, Secret::new("secret", b"seals no seed").unwrap(), b""), None);
}

pub fn hash_form(input: &[u8]) {
    let form = hash::form(input);
    assert!(hash::needs_rehash(input) || form == Some("sha256"));

    let is_quick = match form {
        Some("bcrypt") => &input[4..6] == b"04",
        Some("wp-bcrypt") => &input[7..9] == b"04",
        Some("phpass") => input[3] == b'5',
        _ => true,
    };
    assert!(!is_quick || !hash::verify(b"the key of no seed", input, None));
}

pub fn signature_headers(input: &[u8]) {
    let secret = b"bm8gc2VlZA==";
    let [name_1, value_1, name_2, value_2, name_3, value_3, body] = fields(input);
    let headers = [(name_1, value_1), (name_2, value_2), (name_3, value_3)];
    let headers = headers.map(|(name, value)| Header { name, value: Some(value) });

    // No seed is signed with this secret, so no input can get as far as its timestamp.
    for scheme in Scheme::ALL {
        let verdict = Sender::new(scheme, &[secret]).unwrap().verify(&headers, body, Tolerance::new(0).unwrap(), 0);
        assert!(!matches!(verdict, Ok(_) | Err(Refusal::StaleTimestamp(_))));
    }
    assert!(!signature::verify(body, value_1, Secret::new("secret", secret).unwrap()));
}

pub fn scopes(input: &[u8]) {
    let [high, middle, low] = fields(input);
    assert!(scope::includes(high, high));
    if scope::includes(high, middle) && high != middle {
        assert!(scope::is_valid(high) && (high == b"*" || scope::is_valid(middle)));
        assert!(!scope::includes(middle, high) && middle != b"credentials:manage");
        assert!(!scope::includes(middle, low) || scope::includes(high, low));
    }
}

pub fn addresses(input: &[u8]) {
    let [range, remote, forwarded_for] = fields(input);
    let trusted = Range::parse(range);
    if let Some(range) = trusted {
        assert_eq!(Range::parse(range.to_string().as_bytes()), Some(range));
    }

    let client = address::client(remote, forwarded_for, trusted.as_slice());
    let peer = address::parse(remote);
    if !peer.zip(trusted).is_some_and(|(peer, range)| range.contains(peer)) {
        assert_eq!(client, peer, "an untrusted peer's header was believed");
    }
    if let Some(client) = client {
        assert_eq!(address::parse(client.to_string().as_bytes()), Some(client));
        assert!(address::group(client).contains(client));
        assert!(Kind::of(client) != Kind::Public || !(client.is_loopback() || client.is_multicast()));

        // The client writes the start of the header, and that must not change who it is taken to be.
        if trusted.is_some_and(|range| !range.contains(client)) {
            let padded = address::client(remote, &[b"192.0.2.1,", forwarded_for].concat(), trusted.as_slice());
            assert!(padded == Some(client) || forwarded_for.len() >= 4096);
        }
    }
}
