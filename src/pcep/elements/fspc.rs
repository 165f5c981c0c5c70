//! Forward-search path computation (draft-chen-pce-forward-search-p2p-path-computation).
//!
//! Its code points are configuration, so they are looked up here rather than in the registry.

use super::prelude::*;
use crate::pcep::code_points::CodePoints;

pub(super) static AREA: Area = Area {
    rows: &[],
    others: &[
        &node_flags::ELEMENT,
        &previous_node::ELEMENT,
        &node_domain::ELEMENT,
        &node_pce::ELEMENT,
    ],
};

static NODE_FLAGS: Row = Row::new(&[], 0, &node_flags::ELEMENT, flags_and_tlvs);
static PREVIOUS_NODE: Row = Row::new(&[], 0, &previous_node::ELEMENT, |d| {
    let kind = d.figure(&previous_node::BODY)?.uint(&previous_node::ADDRESS_TYPE);
    address(d, kind, &previous_node::ADDRESS_TYPE, &previous_node::ADDRESS)
});
static PCE_ID: Row = Row::new(&[], 0, &node_pce::ELEMENT, |d| {
    let kind = d.figure(&node_pce::BODY)?.uint(&node_pce::ADDRESS_TYPE);
    address(d, kind, &node_pce::ADDRESS_TYPE, &node_pce::ADDRESS)
});
static DOMAIN_ID: Row = Row::new(&[], 0, &node_domain::ELEMENT, domain);

#[inline]
pub(in crate::pcep) fn object_row(lab: &CodePoints, class: u8, kind: u8) -> Option<&'static Row> {
    (class == lab.node_flags_class && kind == lab.node_flags_type).then_some(&NODE_FLAGS)
}

#[inline]
pub(in crate::pcep) fn tlv_row(
    lab: &CodePoints,
    container: &Field,
    code: u16,
) -> Option<&'static Row> {
    if !container.is(&node_flags::ELEMENT) {
        return None;
    }
    let rows = [
        (lab.previous_node_tlv, &PREVIOUS_NODE),
        (lab.domain_id_tlv, &DOMAIN_ID),
        (lab.pce_id_tlv, &PCE_ID),
    ];
    rows.into_iter().find(|&(known, _)| known == code).map(|(_, row)| row)
}

/// Whether an object's body has one of NODE-FLAGS' TLVs where that object has its first.
pub(in crate::pcep) fn has_node_tlv(lab: &CodePoints, body: &[u8]) -> bool {
    matches!(*body, [_, _, _, _, high, low, ..] if tlv_row(lab, &node_flags::ELEMENT, u16::from_be_bytes([high, low])).is_some())
}

/// The T flag of a NODE-FLAGS body, which the grammar needs before the object is dissected.
pub(in crate::pcep) fn is_on_tree(body: &[u8]) -> bool {
    body.first().is_some_and(|flags| flags & 0x20 != 0)
}

element! {
    node_flags: Object, "pcep.node_flags", "NODE-FLAGS", "FSPC P2P draft §7.2";
    figure BODY {
        FLAGS: 16, Flags, "flags", "Flags" {
            DESTINATION: 0, Flag, "destination", "D (destination)";
            SOURCE: 1, Flag, "source", "S (source)";
            ON_TREE: 2, Flag, "on_tree", "T (on the result tree)";
        };
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

fn flags_and_tlvs(d: &mut Dissector) -> Step {
    d.figure_and_tlvs(&node_flags::BODY)
}

element! {
    previous_node: Tlv, "pcep.previous_node", "PREVIOUS-NODE", "FSPC P2P draft §7.2.1";
    figure BODY {
        ADDRESS_TYPE: 16, Named(names::ADDRESS_FAMILIES), "address_type", "Address type";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    field ADDRESS: Address, "address", "Previous node";
}

element! {
    node_pce: Tlv, "pcep.node_pce", "FSPC-PCE-ID", "FSPC P2P draft §7.2.3";
    figure BODY {
        ADDRESS_TYPE: 16, Named(names::ADDRESS_FAMILIES), "address_type", "Address type";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    field ADDRESS: Address, "address", "Added by PCE";
}

fn address(d: &mut Dissector, kind: u32, kind_field: &Field, field: &'static Field) -> Step {
    match kind {
        1 => d.field(field, IPV4).map(drop),
        2 => d.field(field, IPV6).map(drop),
        _ => Err(d.invalid(kind_field, kind, "1 (IPv4) or 2 (IPv6)")),
    }
}

const DOMAIN_TYPES: Names = &[(1, "IGP area"), (2, "AS")];

element! {
    node_domain: Tlv, "pcep.node_domain", "FSPC-DOMAIN-ID", "FSPC P2P draft §7.2.2";
    figure NARROW {
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
    figure MARKS {
        FLAGS: 16, Flags, "flags", "Flags" {
            ADDED: 14, Flag, "added", "C (added by this domain)";
            EXPANDED: 15, Flag, "expanded", "V (expanded in this domain)";
        };
    }
    field TYPE: Named(DOMAIN_TYPES), "domain_type", "Domain type";
    field AREA: Address, "area", "Area ID";
    field AS_NUMBER: Uint, "as_number", "AS number";
}

pub(crate) static NARROW_TYPE: Dialect = Dialect::pre_standard(
    "a domain type of 8 bits, as in the draft's text; its figure has 16",
    "FSPC P2P draft §7.2.2",
);

fn domain(d: &mut Dissector) -> Step {
    let kind = if let &[kind @ (1 | 2), 0, ..] = d.peek() {
        d.dialect(&NARROW_TYPE);
        d.field(&node_domain::TYPE, 1)?;
        d.figure(&node_domain::NARROW)?;
        [0, kind]
    } else {
        d.field(&node_domain::TYPE, 2)?.try_into().unwrap_or_default()
    };
    d.figure(&node_domain::MARKS)?;
    match u16::from_be_bytes(kind) {
        1 => d.field(&node_domain::AREA, 4).map(drop),
        2 => d.field(&node_domain::AS_NUMBER, 4).map(drop),
        other => Err(d.invalid(&node_domain::TYPE, other.into(), "1 (IGP area) or 2 (AS)")),
    }
}
