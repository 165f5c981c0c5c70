//! Association groups (RFC 8697), and the TLVs of their types other than SR Policy.

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(40, 1, &association::ELEMENT, group::<IPV4>),
        Row::object(40, 2, &association::ELEMENT, group::<IPV6>),
        Row::tlv(29, &association_ranges::ELEMENT, ranges),
        Row::tlv(30, &global_source::ELEMENT, |d| d.only(&global_source::BODY)),
        Row::tlv(31, &extended_id::ELEMENT, |d| d.rest(&extended_id::ID)),
        Row::tlv(35, &association_types::ELEMENT, type_list),
        Row::tlv(38, &path_protection::ELEMENT, |d| d.only(&path_protection::BODY)),
        Row::tlv(46, &disjointness::ELEMENT, |d| d.only(&disjointness::BODY)),
        Row::tlv(47, &disjointness_status::ELEMENT, |d| d.only(&disjointness_status::BODY)),
        Row::tlv(48, &policy_parameters::ELEMENT, |d| d.rest(&policy_parameters::PARAMETERS)),
        Row::tlv(54, &bidirectional::ELEMENT, |d| d.only(&bidirectional::BODY)),
        Row::tlv(65, &virtual_network::ELEMENT, |d| d.rest(&virtual_network::ID)),
    ],
    others: &[&association_range::ELEMENT],
};

/// The Association Type of an SR Policy (RFC 9862 §4).
pub(crate) const SR_POLICY: u32 = 6;

/// Juniper's type for the same.
pub(crate) const JUNIPER_POLICY: u32 = 65505;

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
    (JUNIPER_POLICY, "Juniper SR policy"),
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

pub(super) fn group<const SIZE: usize>(d: &mut Dissector) -> Step {
    let kind = d.figure(&association::BODY)?.uint(&association::TYPE);
    d.field(&association::SOURCE, SIZE)?;
    // The association's type decides what its Extended Association ID holds.
    d.tlvs_in(match kind {
        SR_POLICY => Space::SrPolicy,
        JUNIPER_POLICY => Space::JuniperPolicy,
        _ => Space::Tlv,
    })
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
    d.items(&association_range::ELEMENT, |d| d.only(&association_range::BODY))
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

pub(super) fn type_list(d: &mut Dissector) -> Step {
    d.list(&association_types::TYPES, 2)
}

element! {
    path_protection: Tlv, "pcep.path_protection", "PATH-PROTECTION-ASSOCIATION", "RFC 8745 §3.2";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            TYPE: 0..=5, Named(names::PROTECTION_TYPES), "protection_type", "PT (protection type)";
            SECONDARY: 30, Flag, "secondary", "S (secondary LSP)";
            PROTECTING: 31, Flag, "protecting", "P (protection LSP)";
        };
    }
}

elements! {
    {
        disjointness: Tlv, "pcep.disjointness", "DISJOINTNESS-CONFIGURATION", "RFC 8800 §5.2";
        disjointness_status: Tlv, "pcep.disjointness_status", "DISJOINTNESS-STATUS", "RFC 8800 §5.2";
    } {
        figure BODY {
            FLAGS: 32, Flags, "flags", "Flags" {
                STRICT: 27, Flag, "strict", "T (strict disjointness)";
                SHORTEST_PATH: 28, Flag, "shortest_path", "P (shortest path first)";
                SRLG_DIVERSE: 29, Flag, "srlg_diverse", "S (SRLG diverse)";
                NODE_DIVERSE: 30, Flag, "node_diverse", "N (node diverse)";
                LINK_DIVERSE: 31, Flag, "link_diverse", "L (link diverse)";
            };
        }
    }
}

element! {
    policy_parameters: Tlv, "pcep.policy_parameters", "POLICY-PARAMETERS", "RFC 9005 §5.1";
    field PARAMETERS: Bytes, "parameters", "Policy parameters";
}

element! {
    bidirectional: Tlv, "pcep.bidirectional", "BIDIRECTIONAL-LSP-ASSOCIATION", "RFC 9059 §4.2";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            CO_ROUTED: 30, Flag, "co_routed", "C (co-routed)";
            REVERSE: 31, Flag, "reverse", "R (reverse LSP)";
        };
    }
}

element! {
    virtual_network: Tlv, "pcep.virtual_network", "VIRTUAL-NETWORK", "RFC 9358 §4";
    field ID: Text, "network_id", "Virtual network identifier";
}
