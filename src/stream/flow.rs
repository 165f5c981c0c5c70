//! Addresses and sequence numbers.

use std::hash::{Hash, Hasher};
use std::net::{IpAddr, SocketAddr};

use crate::capture::Segment;

/// How far apart two sequence numbers can be and still be taken for one connection's.
pub(super) const WINDOW: u32 = 16 << 20;

/// How far `seq` lies after `base`, as sequence numbers wrap (RFC 9293 3.4).
pub(super) fn distance(base: u32, seq: u32) -> i64 {
    seq.wrapping_sub(base).cast_signed().into()
}

/// A connection's addresses and ports, the same for both directions. VLANs, tunnels and
/// interfaces are no part of it, as one packet is often captured in several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Flow {
    addresses: [u128; 2],
    ports: [u16; 2],
}

impl Flow {
    #[inline]
    pub(super) fn of(segment: &Segment<'_>) -> Flow {
        let (src, dst) = (end(segment.src), end(segment.dst));
        let (low, high) = if src <= dst { (src, dst) } else { (dst, src) };
        Flow { addresses: [low.0, high.0], ports: [low.1, high.1] }
    }
}

#[inline]
fn end(end: SocketAddr) -> (u128, u16) {
    let address = match end.ip() {
        IpAddr::V4(address) => 0xffff << 32 | u128::from(address.to_bits()),
        IpAddr::V6(address) => address.to_bits(),
    };
    (address, end.port())
}

/// Whole words hash much faster than the slices that a derived `Hash` would write.
impl Hash for Flow {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.addresses[0]);
        state.write_u128(self.addresses[1]);
        state.write_u32(u32::from(self.ports[0]) << 16 | u32::from(self.ports[1]));
    }
}

/// The sequence numbers `start..end` of one direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    /// Whatever was sent in the window before `end`.
    pub(super) fn before(end: u32) -> Span {
        Span { start: end.wrapping_sub(WINDOW), end }
    }
}

/// Data that belongs ahead of a segment, if the capture still brings it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wanted {
    /// From the segment's sender, and from its peer.
    pub(super) own: Option<Span>,
    pub(super) peer: Option<Span>,
}

impl Wanted {
    pub(super) fn any(&self) -> bool {
        self.own.is_some() || self.peer.is_some()
    }
}
