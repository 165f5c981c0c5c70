//! MPLS, GRE with ERSPAN, and the tunnels over UDP.

use super::Skip;
use super::layer::{Bytes, Inner, Layer};
use super::link::{ARP, IPV4, IPV6, MPLS, PPPOE, VLANS};

/// RFC 3032 2.1. Nothing names what follows the labels, so it is told by its looks.
pub(super) fn mpls(mut bytes: Bytes<'_>) -> Inner<'_> {
    const BOTTOM_OF_STACK: u32 = 0x100;
    while bytes.u32(0)? & BOTTOM_OF_STACK == 0 {
        bytes = bytes.skip(4)?;
    }
    let bytes = bytes.skip(4)?;
    match bytes.u8(0)? >> 4 {
        // A MAC address may begin with the same four bits.
        4 | 6 if has_ip_length(bytes) || !is_ethernet(bytes) => Ok((Layer::Ip, bytes)),
        // The control word of RFC 4448 4.6
        0 if bytes.skip(4).is_ok_and(is_ethernet) => bytes.then(4, Layer::Ethernet),
        _ if is_ethernet(bytes) => Ok((Layer::Ethernet, bytes)),
        _ => Err(Skip::NotIp),
    }
}

fn has_ip_length(bytes: Bytes<'_>) -> bool {
    /// Room for padding, a frame check sequence and a tap's trailer.
    const TRAILER: usize = 32;
    let length = match *bytes.captured {
        [0x45..=0x4f, _, high, low, ..] => usize::from(u16::from_be_bytes([high, low])),
        [0x60..=0x6f, _, _, _, high, low, ..] => 40 + usize::from(u16::from_be_bytes([high, low])),
        _ => return false,
    };
    (length..=length + TRAILER).contains(&bytes.len())
}

fn is_ethernet(bytes: Bytes<'_>) -> bool {
    match (bytes.u16(12), bytes.u8(14)) {
        (Ok(IPV4), Ok(0x45..=0x4f)) | (Ok(IPV6), Ok(0x60..=0x6f)) => true,
        (Ok(kind), _) => VLANS.contains(&kind) || [ARP, MPLS, PPPOE].contains(&kind),
        _ => false,
    }
}

/// RFC 2784 and RFC 2890, with the routing of RFC 1701 and the acknowledgment of RFC 2637.
pub(super) fn gre(bytes: Bytes<'_>) -> Inner<'_> {
    const CHECKSUM: u16 = 0x8000;
    const ROUTING: u16 = 0x4000;
    const KEY: u16 = 0x2000;
    const SEQUENCE: u16 = 0x1000;
    const ACKNOWLEDGMENT: u16 = 0x0080;
    const ERSPAN: u16 = 0x88be;
    const ERSPAN_3: u16 = 0x22eb;
    let flags = bytes.u16(0)?;
    let words = [CHECKSUM | ROUTING, KEY, SEQUENCE, ACKNOWLEDGMENT];
    let mut rest = bytes.skip(4 + 4 * words.iter().filter(|&word| flags & word != 0).count())?;
    let mut routing = flags & ROUTING != 0;
    while routing {
        let length = rest.u8(3)?;
        rest = rest.skip(4 + usize::from(length))?;
        routing = length != 0;
    }
    match bytes.u16(2)? {
        // Type I has no sequence number and no header of its own.
        ERSPAN if flags & SEQUENCE == 0 => Ok((Layer::Ethernet, rest)),
        ERSPAN => rest.then(8, Layer::Ethernet),
        ERSPAN_3 => erspan_3(rest),
        kind => Ok((Layer::EtherType(kind), rest)),
    }
}

/// draft-foschiano-erspan: the last 16 bits hold the frame type and whether a subheader follows.
fn erspan_3(bytes: Bytes<'_>) -> Inner<'_> {
    let flags = bytes.u16(10)?;
    let length = if flags & 1 == 0 { 12 } else { 20 };
    match flags >> 10 & 0x1f {
        0 => bytes.then(length, Layer::Ethernet),
        2 => bytes.then(length, Layer::Ip),
        _ => Err(Skip::NotIp),
    }
}

/// A tunnel is known by its destination port.
pub(super) fn udp(bytes: Bytes<'_>) -> Inner<'_> {
    let (Ok(port), Ok(payload)) = (bytes.u16(2), bytes.skip(8)) else { return Err(Skip::Udp) };
    match port {
        // VXLAN (RFC 7348 5), and the port that Linux gives it by default
        4789 | 8472 => payload.then(8, Layer::Ethernet),
        // VXLAN-GPE
        4790 => match payload.u8(3)? {
            1 | 2 => payload.then(8, Layer::Ip),
            0 | 3 => payload.then(8, Layer::Ethernet),
            _ => Err(Skip::Udp),
        },
        // Geneve (RFC 8926 3.4)
        6081 => payload.then_typed(2, 8 + 4 * usize::from(payload.u8(0)? & 0x3f)),
        4754 => Ok((Layer::Gre, payload)),
        6635 => Ok((Layer::Mpls, payload)),
        _ => Err(Skip::Udp),
    }
}
