//! The pcapng format.
//!
//! Packet blocks are read in place, as the library allocates for their options, and times are
//! computed here, as it knows neither binary resolutions nor big-endian offsets.

use pcap_parser::{
    CB_MAGIC, DCB_MAGIC, EPB_MAGIC, IDB_MAGIC, Linktype, OptionCode, SHB_MAGIC, SJE_MAGIC,
    SPB_MAGIC, parse_interfacedescriptionblock_be, parse_interfacedescriptionblock_le,
};

use super::record::{Content, MAX_RECORD, Order, Parsed, Record};
use super::{Skip, Time};

const OBSOLETE_PACKET: u32 = 2;
const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
/// The type, and the length at both ends.
const BLOCK_OVERHEAD: usize = 12;
const MAX_INTERFACES: usize = 65_536;
const NANOS: i128 = 1_000_000_000;

struct Interface {
    link: Linktype,
    snap_length: usize,
    ticks_per_second: i128,
    offset_seconds: i64,
}

impl Interface {
    fn time(&self, ticks: u64) -> Time {
        let nanos = match self.ticks_per_second {
            // The usual clocks need no 128-bit division.
            1_000_000 => i128::from(ticks) * 1000,
            NANOS => i128::from(ticks),
            rate => i128::from(ticks) * NANOS / rate,
        } + i128::from(self.offset_seconds) * NANOS;
        Time(nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}

/// The state of the current section.
#[derive(Default)]
pub(super) struct Pcapng {
    order: Order,
    interfaces: Vec<Interface>,
}

impl Pcapng {
    pub(super) fn has_magic(bytes: &[u8]) -> bool {
        Order::Big.u32(bytes, 0) == Some(SHB_MAGIC)
    }

    /// The byte order of the section that `bytes` begin.
    pub(super) fn section_order(bytes: &[u8]) -> Option<Order> {
        let fits = |order: &Order| order.u32(bytes, 8) == Some(BYTE_ORDER_MAGIC);
        [Order::Little, Order::Big].into_iter().find(fits).filter(|_| Pcapng::has_magic(bytes))
    }

    pub(super) fn parse(&mut self, bytes: &[u8]) -> Parsed {
        if bytes.len() < BLOCK_OVERHEAD {
            return Parsed::NeedMore;
        }
        if Pcapng::has_magic(bytes) {
            let Some(order) = Pcapng::section_order(bytes) else {
                return Parsed::Damaged("a section header has no byte-order mark".to_owned());
            };
            *self = Pcapng { order, interfaces: Vec::new() };
        }
        let word = |at| self.order.u32(bytes, at).unwrap_or_default();
        let (kind, stated) = (word(0), word(4) as usize);
        // Some writers leave the padding out of the length.
        let length = stated.checked_next_multiple_of(4).unwrap_or_default();
        if length < BLOCK_OVERHEAD {
            return Parsed::Damaged(format!("a block claims {stated} bytes"));
        }
        let is_packet = matches!(kind, EPB_MAGIC | SPB_MAGIC | OBSOLETE_PACKET);
        if length <= MAX_RECORD {
            if bytes.len() < length {
                return Parsed::NeedMore;
            }
            let again = word(length - 4) as usize;
            if again != stated && again != length {
                return Parsed::Damaged(format!("a block claims both {stated} and {again} bytes"));
            }
        } else if is_packet {
            return Record::opaque(length, Content::Unreadable(Skip::TooLarge));
        }
        match kind {
            _ if is_packet => match self.packet(kind, &bytes[..length]) {
                Some(record) => Parsed::Frame(record),
                None => Record::opaque(length, Content::Unreadable(Skip::Malformed)),
            },
            IDB_MAGIC if self.interfaces.len() == MAX_INTERFACES => {
                Parsed::Damaged(format!("a section has more than {MAX_INTERFACES} interfaces"))
            }
            IDB_MAGIC => match bytes.get(..length).and_then(|block| self.interface(block)) {
                Some(interface) => {
                    self.interfaces.push(interface);
                    Parsed::Other(length)
                }
                None => Parsed::Damaged("an interface description is malformed".to_owned()),
            },
            CB_MAGIC | DCB_MAGIC | SJE_MAGIC => Record::opaque(length, Content::NoPacket),
            _ => Parsed::Other(length),
        }
    }

    fn interface(&self, block: &[u8]) -> Option<Interface> {
        let (_, description) = match self.order {
            Order::Little => parse_interfacedescriptionblock_le(block).ok()?,
            Order::Big => parse_interfacedescriptionblock_be(block).ok()?,
        };
        let option =
            |code| description.options.iter().find(|option| option.code == code)?.as_bytes().ok();
        let resolution = option(OptionCode::IfTsresol).and_then(<[u8]>::first).map_or(6, |&r| r);
        let base: i128 = if resolution & 0x80 == 0 { 10 } else { 2 };
        let offset = option(OptionCode::IfTsoffset).and_then(|value| self.order.i64(value, 0));
        Some(Interface {
            link: description.linktype,
            snap_length: match description.snaplen {
                0 => usize::MAX,
                length => length as usize,
            },
            ticks_per_second: base.saturating_pow(u32::from(resolution & 0x7f)),
            offset_seconds: offset.unwrap_or(0),
        })
    }

    fn packet(&self, kind: u32, block: &[u8]) -> Option<Record> {
        let body = &block[..block.len() - 4];
        let word = |at| self.order.u32(body, at);
        let number = match kind {
            EPB_MAGIC => word(8)?,
            OBSOLETE_PACKET => self.order.u16(body, 8)?.into(),
            _ => 0,
        };
        let interface = self.interfaces.get(number as usize)?;
        let (time, data, original) = if kind == SPB_MAGIC {
            let original = word(8)? as usize;
            (None, 12..12 + original.min(interface.snap_length).min(body.len() - 12), original)
        } else {
            let ticks = u64::from(word(12)?) << 32 | u64::from(word(16)?);
            let end = (word(20)? as usize).checked_add(28).filter(|&end| end <= body.len())?;
            (Some(interface.time(ticks)), 28..end, word(24)? as usize)
        };
        let content = Content::Packet { link: interface.link, data, original };
        Some(Record { length: block.len(), time, interface: number, content })
    }
}
