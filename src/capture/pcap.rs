//! The pcap format: either byte order, micro- or nanoseconds, and the "modified" variant.

use pcap_parser::{Linktype, parse_pcap_frame, parse_pcap_frame_be, parse_pcap_header};

use super::record::{Content, MAX_RECORD, Order, Parsed, Record};
use super::{Skip, Time};

pub(super) const HEADER: usize = 24;
const MICROSECONDS: u32 = 0xa1b2_c3d4;
const NANOSECONDS: u32 = 0xa1b2_3c4d;
const MODIFIED: u32 = 0xa1b2_cd34;
/// A longer record is taken for damage rather than for a packet to pass over.
const MAX_CREDIBLE: usize = 256 << 20;

pub(super) struct Pcap {
    order: Order,
    nanos_per_tick: i64,
    record_header: usize,
    link: Linktype,
}

impl Pcap {
    /// The byte order and the magic number that `bytes` begin with.
    pub(super) fn magic(bytes: &[u8]) -> Option<(Order, u32)> {
        [Order::Little, Order::Big].into_iter().find_map(|order| match order.u32(bytes, 0)? {
            magic @ (MICROSECONDS | NANOSECONDS | MODIFIED) => Some((order, magic)),
            _ => None,
        })
    }

    pub(super) fn from_header(bytes: &[u8]) -> Option<Pcap> {
        let (order, magic) = Pcap::magic(bytes)?;
        // The variants share one header, but the library does not know each in both orders.
        let mut header = *bytes.first_chunk::<HEADER>()?;
        header[..4].copy_from_slice(&match order {
            Order::Little => MICROSECONDS.to_le_bytes(),
            Order::Big => MICROSECONDS.to_be_bytes(),
        });
        let (_, header) = parse_pcap_header(&header).ok()?;
        Some(Pcap {
            order,
            nanos_per_tick: if magic == NANOSECONDS { 1 } else { 1000 },
            record_header: if magic == MODIFIED { 24 } else { 16 },
            // The upper bits describe the frame check sequence.
            link: Linktype(header.network.0 & 0xffff),
        })
    }

    #[inline]
    pub(super) fn parse(&mut self, bytes: &[u8]) -> Parsed {
        let word = |at| self.order.u32(bytes, at).map(|word| word as usize);
        let (Some(captured), Some(original)) = (word(8), word(12)) else { return Parsed::NeedMore };
        // Files joined by `cat`: a magic number and version 2.4 where a time should be.
        if let Some((order, _)) = Pcap::magic(bytes)
            && (order.u16(bytes, 4), order.u16(bytes, 6)) == (Some(2), Some(4))
        {
            let Some(next) = Pcap::from_header(bytes) else { return Parsed::NeedMore };
            *self = next;
            return Parsed::Other(HEADER);
        }
        if captured > MAX_RECORD && captured > original.min(MAX_CREDIBLE) {
            return Parsed::Damaged(format!("a record claims {captured} bytes"));
        }
        let length = self.record_header + captured;
        if captured > MAX_RECORD {
            return Record::opaque(length, Content::Unreadable(Skip::TooLarge));
        }
        let parsed = match self.order {
            Order::Little => parse_pcap_frame(bytes),
            Order::Big => parse_pcap_frame_be(bytes),
        };
        let (Ok((_, record)), true) = (parsed, bytes.len() >= length) else {
            return Parsed::NeedMore;
        };
        let nanos = i64::from(record.ts_sec) * 1_000_000_000
            + i64::from(record.ts_usec) * self.nanos_per_tick;
        Parsed::Frame(Record {
            length,
            // A crash can leave a tail of zeros, which must not date the capture to 1970.
            time: (nanos != 0 || captured != 0).then_some(Time(nanos)),
            interface: 0,
            content: Content::Packet {
                link: self.link,
                data: self.record_header..length,
                original,
            },
        })
    }
}
