//! Where an address leads, by the special-purpose ranges of RFC 6890 and its successors.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// The kind of network that an address belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The open Internet.
    Public,
    /// This machine.
    Loopback,
    /// A site's own network.
    Private,
    /// One link, where clouds keep their metadata services.
    LinkLocal,
    /// A provider's network (RFC 6598).
    CarrierNat,
    /// Multicast, documentation, unspecified, unassigned and the like.
    Reserved,
}

impl Kind {
    /// An IPv6 address that carries an IPv4 address has that address's kind, since a gateway may deliver to it.
    pub fn of(address: IpAddr) -> Self {
        match address {
            IpAddr::V4(address) => Self::of_v4(address),
            IpAddr::V6(address) => Self::of_v6(address),
        }
    }

    /// The name that PHP sees.
    pub fn name(self) -> &'static str {
        match self {
            Self::Public => "public",
            Self::Loopback => "loopback",
            Self::Private => "private",
            Self::LinkLocal => "link-local",
            Self::CarrierNat => "carrier-nat",
            Self::Reserved => "reserved",
        }
    }

    fn of_v4(address: Ipv4Addr) -> Self {
        match address.octets() {
            _ if address.is_loopback() => Self::Loopback,
            _ if address.is_private() => Self::Private,
            _ if address.is_link_local() => Self::LinkLocal,
            _ if address.is_documentation() => Self::Reserved,
            [100, 64..=127, ..] => Self::CarrierNat,
            // "This network", multicast and above; protocol assignments; 6to4 relays; benchmarking.
            [0 | 224..=255, ..] | [192, 0, 0, _] | [192, 88, 99, _] | [198, 18 | 19, ..] => Self::Reserved,
            _ => Self::Public,
        }
    }

    fn of_v6(address: Ipv6Addr) -> Self {
        match address.segments() {
            _ if address.is_loopback() => Self::Loopback,
            _ if address.to_ipv4_mapped().is_some_and(|mapped| mapped.is_loopback()) => Self::Loopback,
            _ if address.is_unicast_link_local() => Self::LinkLocal,
            // Unique local, and the older site-local.
            [0xfc00..=0xfdff | 0xfec0..=0xfeff, ..] => Self::Private,
            // Protocol assignments, Teredo among them; documentation.
            [0x2001, 0..=0x1ff | 0xdb8, ..] | [0x3fff, 0..=0xfff, ..] => Self::Reserved,
            // 6to4.
            [0x2002, high, low, ..] if Self::of_carried(high, low) != Self::Public => Self::of_carried(high, low),
            // IPv4-compatible and -mapped; IPv4-translated; NAT64; ISATAP under any global prefix.
            [0, 0, 0, 0, 0, 0 | 0xffff, high, low]
            | [0, 0, 0, 0, 0xffff, 0, high, low]
            | [0x64, 0xff9b, 0, 0, 0, 0, high, low]
            | [0x2000..=0x3fff, _, _, _, 0 | 0x200, 0x5efe, high, low] => Self::of_carried(high, low),
            [0x2000..=0x3fff, ..] => Self::Public,
            _ => Self::Reserved,
        }
    }

    fn of_carried(high: u16, low: u16) -> Self {
        match Self::of_v4((u32::from(high) << 16 | u32::from(low)).into()) {
            // The packet leaves this machine, so it is some gateway's loopback and not ours.
            Self::Loopback => Self::Reserved,
            kind => kind,
        }
    }
}
