//! An SR policy's color, preference and binding SID, in whichever way a speaker encodes them.

use super::elements::association::{association, extended_id};
use super::elements::binding::binding;
use super::elements::sr_policy::{color, cpath_preference};
use super::elements::stateful::lsp;
use super::elements::vendor::{cisco_color, cisco_preference, vendor};
use super::field::Field;
use super::hop::Sid;
use super::node::Node;

impl Node<'_> {
    /// The color in this report, update, initiation or request. The association's comes first, as
    /// RFC 9863 §2 has it, then the COLOR TLV's, then that in Cisco's vendor object.
    pub(crate) fn color(self) -> Option<u32> {
        self.in_tlv(&association::ELEMENT, &extended_id::ELEMENT, &extended_id::COLOR)
            .or_else(|| self.in_tlv(&lsp::ELEMENT, &color::ELEMENT, &color::COLOR))
            .or_else(|| self.in_tlv(&vendor::ELEMENT, &cisco_color::ELEMENT, &cisco_color::COLOR))
    }

    /// The candidate path's preference in this group: the association's, or else Cisco's.
    pub(crate) fn preference(self) -> Option<u32> {
        use {cisco_preference as cisco, cpath_preference as standard};
        self.in_tlv(&association::ELEMENT, &standard::ELEMENT, &standard::PREFERENCE)
            .or_else(|| self.in_tlv(&vendor::ELEMENT, &cisco::ELEMENT, &cisco::PREFERENCE))
    }

    /// The first binding label or SID of this LSP object that is not being removed.
    pub(crate) fn binding_sid(self) -> Option<Sid> {
        self.all(&binding::ELEMENT).filter(|tlv| !tlv.flag(&binding::REMOVE)).find_map(bound)
    }

    fn in_tlv(
        self,
        object: &'static Field,
        tlv: &'static Field,
        field: &'static Field,
    ) -> Option<u32> {
        self.all(object).find_map(|object| object.get(tlv)?.uint(field))
    }
}

/// The value of a binding TLV, unless it is empty.
pub(super) fn bound(tlv: Node<'_>) -> Option<Sid> {
    let label = tlv.uint(&binding::LABEL).or_else(|| tlv.uint(&binding::ENTRY_LABEL));
    label.map(Sid::Label).or_else(|| tlv.address(&binding::SID).map(Sid::V6))
}
