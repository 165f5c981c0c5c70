//! Route objects (RFC 5440) and the subobjects that name nodes, links and domains.

use super::prelude::*;

const ROUTES: &[Space] = &[Space::Explicit, Space::Included];
const RECORDS: &[Space] = &[Space::Recorded];
const DOMAINS: &[Space] = &[Space::Explicit, Space::Included, Space::Excluded];

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(7, 1, &ero::ELEMENT, |d| d.subobjects(Space::Explicit)),
        Row::object(8, 1, &rro::ELEMENT, |d| d.subobjects(Space::Recorded)),
        Row::object(10, 1, &iro::ELEMENT, |d| d.subobjects(Space::Included)),
        Row::new(ROUTES, 1, &prefix::ELEMENT, |d| prefix_then(d, IPV4, &prefix::EXPLICIT)),
        Row::new(ROUTES, 2, &prefix::ELEMENT, |d| prefix_then(d, IPV6, &prefix::EXPLICIT)),
        Row::new(RECORDS, 1, &prefix::ELEMENT, |d| prefix_then(d, IPV4, &prefix::RECORDED)),
        Row::new(RECORDS, 2, &prefix::ELEMENT, |d| prefix_then(d, IPV6, &prefix::RECORDED)),
        Row::new(ROUTES, 4, &unnumbered::ELEMENT, |d| {
            d.figure(&unnumbered::EXPLICIT)?;
            d.only(&unnumbered::INTERFACE)
        }),
        Row::new(RECORDS, 4, &unnumbered::ELEMENT, |d| {
            d.figure(&unnumbered::RECORDED)?;
            d.only(&unnumbered::INTERFACE)
        }),
        Row::new(DOMAINS, 5, &as_number::ELEMENT, |d| {
            d.figure(&as_number::FOUR_BYTE)?;
            d.field(&as_number::NUMBER, 4).map(drop)
        }),
        Row::new(DOMAINS, 6, &ospf_area::ELEMENT, |d| d.only(&ospf_area::BODY)),
        Row::new(DOMAINS, 7, &isis_area::ELEMENT, isis_area),
        Row::new(DOMAINS, 32, &as_number::ELEMENT, |d| d.field(&as_number::NUMBER, 2).map(drop)),
    ],
    others: &[],
};

element! { ero: Object, "pcep.ero", "ERO", "RFC 5440 §7.9"; }
element! { rro: Object, "pcep.rro", "RRO", "RFC 5440 §7.10"; }
element! { iro: Object, "pcep.iro", "IRO", "RFC 5440 §7.12"; }

element! {
    prefix: Subobject, "pcep.prefix", "PREFIX", "RFC 3209 §4.3.3.2";
    figure SIZE {
        LENGTH: 8, Uint, "prefix_length", "Prefix length";
    }
    figure EXPLICIT {
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
    figure RECORDED {
        FLAGS: 8, Flags, "flags", "Flags", "RFC 3209 §4.4.1.1" {
            NODE_ID: 2, Flag, "node_id", "Node-id", "RFC 4561";
            NODE_PROTECTION: 4, Flag, "node_protection", "Node protection", "RFC 4090";
            BANDWIDTH_PROTECTION: 5, Flag, "bandwidth_protection", "Bandwidth protection", "RFC 4090";
            PROTECTION_IN_USE: 6, Flag, "protection_in_use", "Local protection in use", "RFC 3209 §4.4.1.1";
            PROTECTION_AVAILABLE: 7, Flag, "protection_available", "Local protection available", "RFC 3209 §4.4.1.1";
        };
    }
    figure EXCLUDED {
        ATTRIBUTE: 8, Named(names::EXCLUSIONS), "attribute", "Attribute", "RFC 5521 §2.1.1";
    }
    field ADDRESS: Address, "address", "Address";
}

/// An address and its prefix length, then the byte that differs between the kinds of route.
#[inline]
pub(super) fn prefix_then(d: &mut Dissector, size: usize, last: &'static Figure) -> Step {
    d.field(&prefix::ADDRESS, size)?;
    d.figure(&prefix::SIZE)?;
    d.only(last)
}

element! {
    unnumbered: Subobject, "pcep.unnumbered", "UNNUMBERED", "RFC 3477 §4";
    figure EXPLICIT {
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    figure RECORDED {
        FLAGS: 8, Flags, "flags", "Flags", "RFC 3477 §5" {
            NODE_ID: 2, Flag, "node_id", "Node-id", "RFC 4561";
            NODE_PROTECTION: 4, Flag, "node_protection", "Node protection", "RFC 4090";
            BANDWIDTH_PROTECTION: 5, Flag, "bandwidth_protection", "Bandwidth protection", "RFC 4090";
            PROTECTION_IN_USE: 6, Flag, "protection_in_use", "Local protection in use", "RFC 3477 §5";
            PROTECTION_AVAILABLE: 7, Flag, "protection_available", "Local protection available", "RFC 3477 §5";
        };
        RECORDED_RESERVED: 8, Reserved, "reserved", "Reserved", "RFC 3477 §5";
    }
    figure EXCLUDED {
        EXCLUDED_RESERVED: 8, Reserved, "reserved", "Reserved", "RFC 5521 §2.1.1";
        ATTRIBUTE: 8, Named(names::EXCLUSIONS), "attribute", "Attribute", "RFC 5521 §2.1.1";
    }
    figure INTERFACE {
        ROUTER_ID: 32, Address, "router_id", "Router ID";
        INTERFACE_ID: 32, Uint, "interface_id", "Interface ID";
    }
}

element! {
    as_number: Subobject, "pcep.as", "AS-NUMBER", "RFC 3209 §4.3.3.4";
    figure FOUR_BYTE {
        RESERVED: 16, Reserved, "reserved", "Reserved", "RFC 7897 §3.4.1.1";
    }
    figure DRAFT_EXCLUDED {
        DRAFT_RESERVED: 8, Reserved, "reserved", "Reserved", "Wireshark";
        ATTRIBUTE: 8, Named(names::EXCLUSIONS), "attribute", "Attribute", "Wireshark";
    }
    field NUMBER: Uint, "as_number", "AS number";
}

element! {
    ospf_area: Subobject, "pcep.ospf_area", "OSPF-AREA", "RFC 7897 §3.4.1.2";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        AREA: 32, Address, "area", "OSPF area ID";
    }
}

element! {
    isis_area: Subobject, "pcep.isis_area", "IS-IS-AREA", "RFC 7897 §3.4.1.2";
    figure BODY {
        AREA_LENGTH: 8, Uint, "area_length", "Area-Len";
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
    field AREA: IsisArea, "area", "IS-IS area ID";
}

fn isis_area(d: &mut Dissector) -> Step {
    let length = d.figure(&isis_area::BODY)?.uint(&isis_area::AREA_LENGTH);
    if !(1..=13).contains(&length) {
        return Err(d.invalid(&isis_area::AREA_LENGTH, length, "1 to 13"));
    }
    d.field(&isis_area::AREA, length as usize)?;
    d.padding(length as usize);
    Ok(())
}
