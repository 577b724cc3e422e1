//! The `Authorization` header, scopes and addresses.
#![cfg(test)]

use keyward::address::{self, Kind, Range};
use keyward::{authorization, scope};

fn range(text: &str) -> Option<Range> {
    Range::parse(text.as_bytes())
}

fn client(remote: &str, forwarded_for: &str) -> String {
    let trusted = ["10.0.0.0/8", "fd00::/8"].map(|text| range(text).unwrap());
    address::client(remote.as_bytes(), forwarded_for.as_bytes(), &trusted).map(|ip| ip.to_string()).unwrap_or_default()
}

#[test]
fn bearer_gives_any_bytes_after_the_scheme() {
    assert_eq!(authorization::bearer(b"Bearer abc"), Some(&b"abc"[..]));
    assert_eq!(authorization::bearer(b" bEARER \t a \xff\0b\t "), Some(&b"a \xff\0b"[..]));
    for other in ["", "Bearer", "Bearer  ", "Bearerabc", "Bearer\nabc", "Basic abc", "abc"] {
        assert_eq!(authorization::bearer(other.as_bytes()), None, "{other}");
    }
}

#[test]
fn basic_splits_at_the_first_colon_and_then_decodes() {
    // a%3Ab+c:d:%2B%ff%z
    let expected = [b"a:b c".to_vec(), b"d:+\xff%z".to_vec()];
    assert_eq!(authorization::basic(b"basic  YSUzQWIrYzpkOiUyQiVmZiV6"), Some(expected));
    assert_eq!(authorization::basic(b"Basic YTo"), Some([b"a".to_vec(), vec![]]));
    for other in ["Basic", "Basic YQ==", "Basic !!!!", "Bearer YTpi"] {
        assert_eq!(authorization::basic(other.as_bytes()), None, "{other}");
    }
}

#[test]
fn a_scope_includes_exactly_those_below_it() {
    let rows = [
        "posts:delete posts:write posts:read posts:read:published",
        "media:delete media:write media:read",
        "comments:write comments:read",
        "taxonomies:write taxonomies:read",
        "users:write users:read:full users:read:basic",
        "site:write site:read",
        "themes:write themes:read",
        "postmeta:write postmeta:read",
        "route:wc/v3:write route:wc/v3:read",
        "route:wc:write route:wc:read",
        "credentials:manage",
    ];
    let scopes: Vec<_> = rows.iter().flat_map(|row| row.split(' ').enumerate().map(move |at| (row, at))).collect();
    for &(row, (rank, granted)) in &scopes {
        assert!(scope::is_valid(granted.as_bytes()), "{granted}");
        assert_eq!(scope::includes(b"*", granted.as_bytes()), granted != "credentials:manage");
        assert!(!scope::includes(granted.as_bytes(), b"*"));
        for &(other_row, (other_rank, needed)) in &scopes {
            let expected = row == other_row && rank <= other_rank;
            assert_eq!(scope::includes(granted.as_bytes(), needed.as_bytes()), expected, "{granted} for {needed}");
        }
    }
}

#[test]
fn another_plugins_scope_includes_only_itself() {
    assert!(scope::includes(b"orders:write", b"orders:write"));
    assert!(!scope::includes(b"orders:write", b"orders:read"));
}

#[test]
fn aliases_and_near_misses_are_not_scopes() {
    let route = |length| format!("route:{}:read", "n".repeat(length));
    assert!(scope::is_valid(b"*") && scope::is_valid(route(100).as_bytes()) && scope::is_valid(b"route:a-b_c.1:read"));
    let texts = "read posts posts:* Posts:read comments:delete route:read route:WC:read route:a:b:read route:a:delete";
    for text in texts.split(' ').chain(["", "posts:read ", &route(0), &route(101)]) {
        assert!(!scope::is_valid(text.as_bytes()), "{text}");
    }
}

#[test]
fn ranges_have_one_canonical_text() {
    for (text, canonical) in [
        (" 192.0.2.1 ", "192.0.2.1"),
        ("192.0.2.1/32", "192.0.2.1"),
        ("192.0.2.77/24", "192.0.2.0/24"),
        ("1.2.3.4/0", "0.0.0.0/0"),
        ("2001:DB8:0:0::0001", "2001:db8::1"),
        ("2001:db8::1/32", "2001:db8::/32"),
        ("::ffff:c000:201", "192.0.2.1"),
        ("::ffff:10.1.2.3/104", "10.0.0.0/8"),
        ("::ffff:10.1.2.3/64", "::/64"),
    ] {
        assert_eq!(range(text).unwrap().to_string(), canonical);
    }
    let texts =
        "localhost 1.2.3 010.0.0.1 0x7f.0.0.1 2130706433 1.2.3.4/ 1.2.3.4/33 1.2.3.4/+8 ::/129 [::1] fe80::1%eth0";
    for text in texts.split(' ').chain([""]) {
        assert_eq!(range(text), None, "{text}");
    }
}

#[test]
fn a_range_holds_the_addresses_that_share_its_leading_bits() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..5000 {
        let (network, length, flipped) = (random.u32(..), random.u32(..=32), random.u32(..32));
        let range = range(&format!("{}/{length}", std::net::Ipv4Addr::from(network))).unwrap();
        let other = std::net::Ipv4Addr::from(network ^ (1 << (31 - flipped)));
        for text in [other.to_string(), format!("::ffff:{other}")] {
            assert_eq!(range.contains(address::parse(text.as_bytes()).unwrap()), flipped >= length, "{text} {range}");
        }
    }
    assert!(!range("::/0").unwrap().contains(address::parse(b"::ffff:192.0.2.1").unwrap()));
}

#[test]
fn the_client_is_the_nearest_untrusted_hop() {
    for (remote, forwarded_for, expected) in [
        ("::ffff:192.0.2.1", "198.51.100.1", "192.0.2.1"),
        ("10.0.0.1", " ", "10.0.0.1"),
        ("10.0.0.1", "junk, 198.51.100.1, 192.0.2.1,10.0.0.2", "192.0.2.1"),
        ("::ffff:10.0.0.1", "192.0.2.1:4711, [fd00::1]", "192.0.2.1"),
        ("fd00::2", "[2001:DB8::1]:443", "2001:db8::1"),
        ("10.0.0.1", "2001:db8::1:443", "2001:db8::1:443"),
        ("10.0.0.1", "10.0.0.3, 10.0.0.2", "10.0.0.3"),
        ("10.0.0.1", "192.0.2.1, unknown", ""),
        ("10.0.0.1", "192.0.2.1,", ""),
        ("10.0.0.1", "192.0.2.1:http", ""),
        ("10.0.0.1", "[2001:db8::1]x", ""),
        ("", "192.0.2.1", ""),
    ] {
        assert_eq!(client(remote, forwarded_for), expected, "{remote} forwarding {forwarded_for}");
    }
}

#[test]
fn a_long_header_is_read_from_its_end_only() {
    assert_eq!(client("10.0.0.1", &format!("{},192.0.2.1", "x".repeat(100_000))), "192.0.2.1");
    assert_eq!(client("10.0.0.1", &format!("192.0.2.1{}", ",10.0.0.2".repeat(1000))), "");
    // Cut after its first digit, this hop would read as another address.
    assert_eq!(client("10.0.0.1", &format!("{:<4097}", "192.0.2.1")), "");
}

#[test]
fn failures_are_grouped_by_ipv6_network() {
    let group = |text: &str| address::group(address::parse(text.as_bytes()).unwrap()).to_string();
    assert_eq!(group("::ffff:192.0.2.1"), "192.0.2.1");
    assert_eq!(group("2001:db8:1:2:3:4:5:6"), "2001:db8:1:2::/64");
}

#[test]
fn special_ranges_are_known_to_their_edges_and_inside_ipv6() {
    let kind = |text: &str| Kind::of(address::parse(text.as_bytes()).unwrap());
    for (expected, addresses) in [
        (
            Kind::Public,
            "1.0.0.0 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 198.20.0.0 223.255.255.255",
        ),
        (Kind::Public, "2001:200:: 2600::1"),
        (Kind::Loopback, "127.0.0.1 127.255.255.255 ::1"),
        (Kind::Private, "10.0.0.0 172.16.0.0 172.31.255.255 192.168.255.255 fc00:: fdff::1 fec0::1"),
        (Kind::LinkLocal, "169.254.0.0 169.254.255.255 fe80::1 febf::1"),
        (Kind::CarrierNat, "100.64.0.0 100.127.255.255"),
        (Kind::Reserved, "0.0.0.0 0.1.2.3 192.0.0.1 192.0.2.1 192.88.99.1 198.18.0.0 198.19.255.255 198.51.100.1"),
        (Kind::Reserved, "203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255"),
        (Kind::Reserved, ":: 100::1 64:ff9b:1::1 2001::1 2001:1ff::1 2001:db8::1 3fff::1 4000::1 ff02::1"),
    ] {
        for text in addresses.split(' ') {
            assert_eq!(kind(text), expected, "{text}");
            let Ok(v4) = text.parse::<std::net::Ipv4Addr>() else { continue };
            let six_to_four = format!("2002:{:x}:{:x}::1", v4.to_bits() >> 16, v4.to_bits() & 0xffff);
            let carriers =
                ["::", "::ffff:", "::ffff:0:", "64:ff9b::", "2600::5efe:"].map(|start| format!("{start}{v4}"));
            for carrier in carriers.iter().chain([&six_to_four]) {
                // Only the mapped form stays on this machine.
                let leaves = expected == Kind::Loopback && *carrier != format!("::ffff:{v4}");
                assert_eq!(kind(carrier), if leaves { Kind::Reserved } else { expected }, "{carrier}");
            }
        }
    }
}
