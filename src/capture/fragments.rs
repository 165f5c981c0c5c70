//! IPv4 and IPv6 reassembly in bounded memory.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::time::Duration;

use foldhash::HashMap;

use super::ip::{Fragment, Network};
use super::layer::{Bytes, Layer};
use super::{Place, Time};

pub(super) const MAX_MEMORY: usize = 4 << 20;
/// RFC 8200 4.5
const LIFETIME: Duration = Duration::from_secs(60);
const MAX_DATAGRAM: usize = 65_535;
/// Fragment offsets count in units of this many bytes.
const UNIT: usize = 8;

type Key = (IpAddr, IpAddr, u32, u8);

/// A datagram's payload, put together.
pub(super) struct Whole {
    pub(super) layer: Layer,
    pub(super) captured: Vec<u8>,
    pub(super) missing: usize,
}

struct Datagram {
    key: Key,
    began: Time,
    layer: Layer,
    bytes: Vec<u8>,
    /// Which units have come, captured or not, and how many.
    units: Vec<bool>,
    arrived: usize,
    /// Known from the last fragment.
    length: Option<usize>,
    /// The first byte that a snap length cut off.
    cut: usize,
    /// The frames that are not yet accounted for. A whole datagram has none: it is kept so that a
    /// second copy of its last fragment does not begin another.
    frames: Vec<u64>,
}

impl Datagram {
    fn memory(&self) -> usize {
        2 * size_of::<Datagram>() + self.bytes.len() + self.units.len() + 8 * self.frames.len()
    }

    /// Whether the fragment must be of a later datagram with the same identification.
    fn contradicts(&self, fragment: Fragment, bytes: Bytes<'_>) -> bool {
        let end = fragment.offset + bytes.len();
        let differs = |(at, byte): (usize, &u8)| {
            at < self.cut
                && self.units.get(at / UNIT) == Some(&true)
                && self.bytes.get(at) != Some(byte)
        };
        self.length.is_some_and(|length| end > length || !fragment.more && end != length)
            || !fragment.more && end < self.bytes.len()
            || (fragment.offset..).zip(bytes.captured).any(differs)
    }

    fn add(&mut self, fragment: Fragment, layer: Layer, bytes: Bytes<'_>) {
        let (start, end) = (fragment.offset, fragment.offset + bytes.len());
        if end > self.bytes.len() {
            self.bytes.resize(end, 0);
            self.units.resize(end.div_ceil(UNIT), false);
        }
        self.bytes[start..start + bytes.captured.len()].copy_from_slice(bytes.captured);
        for unit in &mut self.units[start / UNIT..end.div_ceil(UNIT)] {
            self.arrived += usize::from(!std::mem::replace(unit, true));
        }
        if bytes.missing > 0 {
            self.cut = self.cut.min(end - bytes.missing);
        }
        if start == 0 {
            self.layer = layer;
        }
        if !fragment.more {
            self.length = Some(end);
        }
    }

    fn whole(&self) -> Option<Whole> {
        let length = self.length.filter(|_| self.arrived == self.units.len())?;
        let captured = self.bytes[..length.min(self.cut)].to_vec();
        Some(Whole { layer: self.layer, missing: length - captured.len(), captured })
    }
}

#[derive(Default)]
pub(super) struct Fragments {
    /// By a serial number, so oldest first.
    datagrams: BTreeMap<u64, Datagram>,
    serials: HashMap<Key, u64>,
    next_serial: u64,
    memory: usize,
    /// Frames of datagrams that were given up, until the caller takes the count.
    pub(super) abandoned: u64,
    /// Whether one was given up for lack of room, until the caller takes that.
    pub(super) overflowed: bool,
}

impl Fragments {
    pub(super) fn is_valid(fragment: Fragment, bytes: Bytes<'_>) -> bool {
        bytes.len() <= MAX_DATAGRAM - fragment.offset
            && (!fragment.more || bytes.len().is_multiple_of(UNIT))
    }

    /// Takes a valid fragment, which came in the frame at `place` and the `earlier` ones. If that
    /// completes a datagram, `earlier` becomes all its other frames; if not, it is left empty.
    pub(super) fn add(
        &mut self,
        network: &Network,
        fragment: Fragment,
        (layer, bytes): (Layer, Bytes<'_>),
        place: Place,
        earlier: &mut Vec<u64>,
    ) -> Option<Whole> {
        // Only IPv4 has the protocol in a datagram's identity (RFC 791 3.2, RFC 8200 4.5).
        let protocol = match layer {
            Layer::Protocol(protocol) if network.src.is_ipv4() => protocol.0,
            _ => 0,
        };
        let key = (network.src, network.dst, fragment.id, protocol);
        self.make_room(place.time);
        if let Some(&serial) = self.serials.get(&key)
            && self.datagrams.get(&serial).is_some_and(|old| old.contradicts(fragment, bytes))
        {
            self.abandon(serial);
        }
        self.next_serial += 1;
        let serial = *self.serials.entry(key).or_insert(self.next_serial);
        self.memory -= self.datagrams.get(&serial).map_or(0, Datagram::memory);
        let datagram = self.datagrams.entry(serial).or_insert_with(|| Datagram {
            key,
            began: place.time,
            layer,
            bytes: Vec::new(),
            units: Vec::new(),
            arrived: 0,
            length: None,
            cut: MAX_DATAGRAM,
            frames: Vec::new(),
        });
        datagram.add(fragment, layer, bytes);
        datagram.frames.append(earlier);
        let whole = datagram.whole();
        match whole {
            Some(_) => *earlier = std::mem::take(&mut datagram.frames),
            None => datagram.frames.push(place.frame),
        }
        self.memory += datagram.memory();
        whole
    }

    fn make_room(&mut self, now: Time) {
        while let Some((&serial, oldest)) = self.datagrams.first_key_value() {
            let expired = now.since(oldest.began) > LIFETIME;
            if !expired && self.memory <= MAX_MEMORY {
                break;
            }
            self.overflowed |= !expired && !oldest.frames.is_empty();
            self.abandon(serial);
        }
    }

    fn abandon(&mut self, serial: u64) {
        if let Some(datagram) = self.datagrams.remove(&serial) {
            self.serials.remove(&datagram.key);
            self.memory -= datagram.memory();
            self.abandoned += datagram.frames.len() as u64;
        }
    }

    pub(super) fn abandon_all(&mut self) {
        while let Some((&serial, _)) = self.datagrams.first_key_value() {
            self.abandon(serial);
        }
    }
}
