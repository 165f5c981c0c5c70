//! Association groups (RFC 8697).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(40, 1, &association::ELEMENT, group::<IPV4>),
        Row::object(40, 2, &association::ELEMENT, group::<IPV6>),
        Row::tlv(29, &association_ranges::ELEMENT, ranges),
        Row::tlv(30, &global_source::ELEMENT, |d| d.only(&global_source::BODY)),
        Row::tlv(31, &extended_id::ELEMENT, |d| d.rest(&extended_id::ID)),
        Row::tlv(35, &association_types::ELEMENT, |d| d.list(&association_types::TYPES, 2)),
    ],
    others: &[&association_range::ELEMENT],
};

/// The Association Type of an SR Policy (RFC 9862 §4).
pub(crate) const SR_POLICY: u32 = 6;

pub(crate) const TYPES: Names = &[
    (1, "path protection"),
    (2, "disjoint"),
    (3, "policy"),
    (4, "single-sided bidirectional"),
    (5, "double-sided bidirectional"),
    (SR_POLICY, "SR Policy"),
    (7, "virtual network"),
    (8, "bidirectional SR"),
    (9, "P2MP SR Policy"),
];

element! {
    association: Object, "pcep.association", "ASSOCIATION", "RFC 8697 §6.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            REMOVE: 15, Flag, "remove", "R (removal)";
        };
        TYPE: 16, Named(TYPES), "type", "Association type";
        ID: 16, Uint, "id", "Association ID";
    }
    field SOURCE: Address, "source", "Association source";
}

fn group<const SIZE: usize>(d: &mut Dissector) -> Step {
    let kind = d.figure(&association::BODY)?.uint(&association::TYPE);
    d.field(&association::SOURCE, SIZE)?;
    // The association's type decides what its Extended Association ID holds.
    if kind == SR_POLICY { d.tlvs_in(Space::SrPolicy) } else { d.tlvs() }
}

element! { association_ranges: Tlv, "pcep.association_ranges", "OP-CONF-ASSOC-RANGE", "RFC 8697 §5"; }

element! {
    association_range: Item("ranges"), "pcep.association_range", "Range", "RFC 8697 §5";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        TYPE: 16, Named(TYPES), "type", "Association type";
        START: 16, Uint, "start", "Start-Assoc-ID";
        RANGE: 16, Uint, "range", "Range";
    }
}

fn ranges(d: &mut Dissector) -> Step {
    while d.remaining() > 0 {
        d.item(&association_range::ELEMENT, |d| d.only(&association_range::BODY))?;
    }
    Ok(())
}

element! {
    global_source: Tlv, "pcep.global_source", "GLOBAL-ASSOCIATION-SOURCE", "RFC 8697 §6.1.1";
    figure BODY {
        SOURCE: 32, Uint, "source", "Global association source";
    }
}

element! {
    extended_id: Tlv, "pcep.extended_id", "EXTENDED-ASSOCIATION-ID", "RFC 8697 §6.1.2";
    figure POLICY {
        COLOR: 32, Uint, "color", "Color", "RFC 9862 §4.4";
    }
    field ENDPOINT: Address, "endpoint", "Endpoint", "RFC 9862 §4.4";
    field ID: Bytes, "id", "Extended association ID";
}

element! {
    association_types: Tlv, "pcep.association_types", "ASSOC-Type-List", "RFC 8697 §4.1";
    list TYPES: Named(super::TYPES), "types", "Association type";
}
