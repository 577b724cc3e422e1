//! Finding the client behind trusted proxies.

use std::net::IpAddr;

use super::{Range, parse};
use crate::text::{decimal, split_once, trim_blanks};

/// Only this much of the header's end is read. The client writes the start, and may make it any length.
const MAX_READ_LENGTH: usize = 4096;

/// The peer itself, unless it is trusted; then the nearest untrusted hop of `X-Forwarded-For`, or the
/// furthest if all are trusted. `None` where the deciding hop is not an address or lies too far back.
pub fn client(remote: &[u8], forwarded_for: &[u8], trusted: &[Range]) -> Option<IpAddr> {
    let is_trusted = |address| trusted.iter().any(|range| range.contains(address));
    let (unread, read) = forwarded_for.split_at(forwarded_for.len().saturating_sub(MAX_READ_LENGTH));

    let mut client = parse(remote)?;
    if !is_trusted(client) || (unread.is_empty() && trim_blanks(read).is_empty()) {
        return Some(client);
    }
    // A hop that the cut runs through could read as another address.
    let whole_hops = if unread.is_empty() { read } else { split_once(read, b',')?.1 };
    for hop in whole_hops.rsplit(|&byte| byte == b',') {
        client = parse_hop(trim_blanks(hop))?;
        if !is_trusted(client) {
            return Some(client);
        }
    }
    unread.is_empty().then_some(client)
}

/// Some proxies write `192.0.2.1:4711`, `[2001:db8::1]` or `[2001:db8::1]:4711`.
fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    if let Some(bracketed) = hop.strip_prefix(b"[") {
        return match split_once(bracketed, b']')? {
            (address, []) => parse(address),
            (address, [b':', port @ ..]) => decimal::<u16>(port).and(parse(address)),
            _ => None,
        };
    }
    parse(hop).or_else(|| split_once(hop, b':').and_then(|(address, port)| decimal::<u16>(port).and(parse(address))))
}
