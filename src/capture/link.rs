//! Link-layer headers, as the LINKTYPE registry of tcpdump.org lays them out.

use pcap_parser::Linktype;

use super::Skip;
use super::layer::{Bytes, Inner, Layer};
use super::record::Order;

pub(super) const IPV4: u16 = 0x0800;
pub(super) const ARP: u16 = 0x0806;
pub(super) const IPV6: u16 = 0x86dd;
pub(super) const MPLS: u16 = 0x8847;
pub(super) const PPPOE: u16 = 0x8864;
/// 802.1Q, 802.1ad and two tags that came before it.
pub(super) const VLANS: [u16; 4] = [0x8100, 0x88a8, 0x9100, 0x9200];
const MPLS_MULTICAST: u16 = 0x8848;
const BRIDGED_ETHERNET: u16 = 0x6558;
const PPP: u16 = 0x880b;
/// Up to this value the field is an IEEE 802.3 length.
const MAX_LENGTH: u16 = 1500;

/// The first header of a frame.
pub(super) fn outermost(link: Linktype) -> Result<Layer, Skip> {
    Ok(match link.0 {
        1 => Layer::Ethernet,
        0 | 108 => Layer::Loopback,
        9 | 50 => Layer::Ppp,
        12 | 14 | 101 | 228 | 229 => Layer::Ip,
        51 => Layer::Pppoe,
        104 | 112 => Layer::CiscoHdlc,
        113 => Layer::Cooked,
        178 => Layer::Juniper,
        219 => Layer::Mpls,
        239 => Layer::Nflog,
        276 => Layer::Cooked2,
        _ => return Err(Skip::UnknownLink),
    })
}

#[inline]
pub(super) fn ether_type(kind: u16, bytes: Bytes<'_>) -> Inner<'_> {
    const SNAP: [u8; 6] = [0xaa, 0xaa, 3, 0, 0, 0];
    match kind {
        IPV4 | IPV6 => Ok((Layer::Ip, bytes)),
        MPLS | MPLS_MULTICAST => Ok((Layer::Mpls, bytes)),
        PPPOE => Ok((Layer::Pppoe, bytes)),
        PPP => Ok((Layer::Ppp, bytes)),
        BRIDGED_ETHERNET => Ok((Layer::Ethernet, bytes)),
        ARP => Err(Skip::Arp),
        _ if VLANS.contains(&kind) => bytes.then_typed(2, 4),
        // RFC 1042
        ..=MAX_LENGTH if bytes.captured.starts_with(&SNAP) => bytes.then_typed(6, 8),
        _ => Err(Skip::NotIp),
    }
}

/// An address family in either byte order. Each system has its own number for IPv6.
pub(super) fn loopback(bytes: Bytes<'_>) -> Inner<'_> {
    let family = bytes.u32(0)?;
    match family.min(family.swap_bytes()) {
        2 | 10 | 23 | 24 | 28 | 30 => bytes.then(4, Layer::Ip),
        _ => Err(Skip::NotIp),
    }
}

/// RFC 1661 2, with or without the address and control bytes of RFC 1662.
pub(super) fn ppp(bytes: Bytes<'_>) -> Inner<'_> {
    let bytes = match bytes.array(0)? {
        [0xff, 0x03] => bytes.skip(2)?,
        // The link type for PPP in HDLC framing also covers Cisco's framing.
        [0x0f | 0x8f, 0] => return Ok((Layer::CiscoHdlc, bytes)),
        _ => bytes,
    };
    let (protocol, length) = match bytes.u8(0)? {
        compressed if compressed & 1 == 1 => (compressed.into(), 1),
        _ => (bytes.u16(0)?, 2),
    };
    match protocol {
        0x0021 | 0x0057 => bytes.then(length, Layer::Ip),
        0x0281 | 0x0283 => bytes.then(length, Layer::Mpls),
        _ => Err(Skip::NotIp),
    }
}

/// RFC 2516 4; only code 0 is session data.
pub(super) fn pppoe(bytes: Bytes<'_>) -> Inner<'_> {
    if bytes.u8(1)? == 0 { bytes.then(6, Layer::Ppp) } else { Err(Skip::NotIp) }
}

pub(super) fn nflog(bytes: Bytes<'_>) -> Inner<'_> {
    const PAYLOAD: u16 = 9;
    // The attributes are in the capturing host's byte order, and their types are small.
    let order = if bytes.u8(7)? & 0x3f == 0 { Order::Little } else { Order::Big };
    let mut rest = bytes.skip(4)?;
    while rest.len() > 0 {
        let field = |at| order.u16(rest.captured, at).ok_or(rest.too_short());
        match (usize::from(field(0)?), field(2)?) {
            (..4, _) => return Err(Skip::Malformed),
            (length, PAYLOAD) => return rest.with_len(length).then(4, Layer::Ip),
            (length, _) => rest = rest.skip(length.next_multiple_of(4))?,
        }
    }
    Err(Skip::NotIp)
}

/// Junos `monitor traffic`, which strips the Ethernet header from packets to the routing engine.
pub(super) fn juniper(bytes: Bytes<'_>) -> Inner<'_> {
    const NO_L2: u8 = 0x02;
    const EXTENSIONS: u8 = 0x80;
    let [b'M', b'G', b'C', flags] = bytes.array(0)? else { return Err(Skip::Malformed) };
    let length = if flags & EXTENSIONS == 0 { 4 } else { 6 + usize::from(bytes.u16(4)?) };
    let rest = bytes.skip(length)?;
    if flags & NO_L2 == 0 {
        return Ok((Layer::Ethernet, rest));
    }
    let protocol = rest.u32(0)?;
    match protocol.min(protocol.swap_bytes()) {
        2 | 3 | 6 | 7 => rest.then(4, Layer::Ip),
        4 | 5 | 8 => rest.then(4, Layer::Mpls),
        _ => Err(Skip::NotIp),
    }
}
