//! FSPC's code points. IANA assigned none, so each lab picks its own.

mod file;
mod shape;
mod survey;

pub(crate) use survey::{Inference, Survey};

use super::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CodePoints {
    pub(crate) rp_fspc_bit: u8,
    pub(crate) rp_transfer_bit: u8,
    pub(crate) node_flags_class: u8,
    pub(crate) node_flags_type: u8,
    pub(crate) previous_node_tlv: u16,
    pub(crate) domain_id_tlv: u16,
    pub(crate) pce_id_tlv: u16,
}

/// Unassigned RP bits and RFC 8356's experimental ranges.
impl Default for CodePoints {
    fn default() -> CodePoints {
        CodePoints {
            rp_fspc_bit: 14,
            rp_transfer_bit: 13,
            node_flags_class: 248,
            node_flags_type: 1,
            previous_node_tlv: 65520,
            domain_id_tlv: 65521,
            pce_id_tlv: 65522,
        }
    }
}

/// One of the code points, as the file names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    FspcBit,
    TransferBit,
    Class,
    Type,
    PreviousNode,
    DomainId,
    PceId,
}

impl Key {
    const ALL: [Key; 7] = [
        Key::FspcBit,
        Key::TransferBit,
        Key::Class,
        Key::Type,
        Key::PreviousNode,
        Key::DomainId,
        Key::PceId,
    ];

    fn name(self) -> &'static str {
        match self {
            Key::FspcBit => "rp_fspc_bit",
            Key::TransferBit => "rp_transfer_bit",
            Key::Class => "node_flags_class",
            Key::Type => "node_flags_type",
            Key::PreviousNode => "previous_node_tlv",
            Key::DomainId => "domain_id_tlv",
            Key::PceId => "pce_id_tlv",
        }
    }

    /// The others of its number space, which must differ from it.
    fn rivals(self) -> impl Iterator<Item = Key> {
        let space: &[Key] = match self {
            Key::FspcBit | Key::TransferBit => &[Key::FspcBit, Key::TransferBit],
            Key::Class | Key::Type => &[],
            _ => &[Key::PreviousNode, Key::DomainId, Key::PceId],
        };
        space.iter().copied().filter(move |&other| other != self)
    }
}

impl CodePoints {
    fn get(&self, key: Key) -> u16 {
        match key {
            Key::FspcBit => self.rp_fspc_bit.into(),
            Key::TransferBit => self.rp_transfer_bit.into(),
            Key::Class => self.node_flags_class.into(),
            Key::Type => self.node_flags_type.into(),
            Key::PreviousNode => self.previous_node_tlv,
            Key::DomainId => self.domain_id_tlv,
            Key::PceId => self.pce_id_tlv,
        }
    }

    /// `value` fits the key's field.
    fn set(&mut self, key: Key, value: u16) {
        match key {
            Key::FspcBit => self.rp_fspc_bit = value as u8,
            Key::TransferBit => self.rp_transfer_bit = value as u8,
            Key::Class => self.node_flags_class = value as u8,
            Key::Type => self.node_flags_type = value as u8,
            Key::PreviousNode => self.previous_node_tlv = value,
            Key::DomainId => self.domain_id_tlv = value,
            Key::PceId => self.pce_id_tlv = value,
        }
    }

    /// The `known` values, and for the rest the defaults. A default that one of them has taken
    /// gives way to the next free number.
    fn with(known: impl Iterator<Item = (Key, u16)> + Clone) -> CodePoints {
        let mut points = CodePoints::default();
        known.clone().for_each(|(key, value)| points.set(key, value));
        for key in Key::ALL.into_iter().filter(|&key| known.clone().all(|(k, _)| k != key)) {
            while key.rivals().any(|other| points.get(other) == points.get(key)) {
                let value = points.get(key);
                // Bits count down, away from the assigned ones.
                points.set(key, if value < 32 { value - 1 } else { value + 1 });
            }
        }
        points
    }
}

/// Whether requests and replies need this class for its own object, so that no lab can have it.
fn is_taken(class: u8) -> bool {
    class <= Class::CLOSE.0
        || [Class::OF, Class::UNREACH_DESTINATION, Class::SERO].contains(&Class(class))
}

/// The RP bits that a search needs as RFC 8306 assigns them.
const TAKEN_BITS: [(u16, &str); 2] = [(18, "fragmentation"), (19, "P2MP")];
