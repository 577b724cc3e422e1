//! The fuzzers' invariants, on their seeds and on seeded mutations of them.
#![cfg(test)]

#[path = "../fuzz/invariants.rs"]
mod invariants;

fn check(invariant: fn(&[u8]), seeds: &str) {
    let mut random = fastrand::Rng::with_seed(3);
    for seed in seeds.lines().map(str::as_bytes) {
        invariant(seed);
        for _ in 0..100 {
            let mut input = seed.to_vec();
            for _ in 0..random.u8(1..=3) {
                let start = random.usize(..=input.len());
                let end = input.len().min(start + random.usize(..3));
                let replacement = [random.u8(..), seed[random.usize(..seed.len())]];
                input.splice(start..end, replacement.into_iter().skip(random.usize(..3)));
            }
            invariant(&input);
        }
    }
}

#[test]
fn credential() {
    check(invariants::credential, include_str!("../fuzz/seeds/credential.txt"));
}

#[test]
fn hash_form() {
    check(invariants::hash_form, include_str!("../fuzz/seeds/hash_form.txt"));
}

#[test]
fn signature_headers() {
    check(invariants::signature_headers, include_str!("../fuzz/seeds/signature_headers.txt"));
}

#[test]
fn scopes() {
    check(invariants::scopes, include_str!("../fuzz/seeds/scopes.txt"));
}

#[test]
fn addresses() {
    check(invariants::addresses, include_str!("../fuzz/seeds/addresses.txt"));
}
