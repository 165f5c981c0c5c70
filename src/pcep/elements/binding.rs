//! Binding labels and SIDs (RFC 9604). The drafts' and Cisco's forms have the same fields.

use super::prelude::*;

pub(super) static AREA: Area =
    Area { rows: &[Row::tlv(55, &binding::ELEMENT, path_binding)], others: &[] };

const BINDING_TYPES: Names = &[
    (0, "MPLS label"),
    (1, "MPLS label stack entry"),
    (2, "SRv6 SID"),
    (3, "SRv6 SID with behavior and structure"),
];

element! {
    binding: Tlv, "pcep.binding", "TE-PATH-BINDING", "RFC 9604 §4";
    figure BODY {
        FLAGS: 8, Flags, "flags", "Flags" {
            REMOVE: 0, Flag, "remove", "R (removal)";
            SPECIFIED_ONLY: 1, Flag, "specified_only", "Specified-BSID-only (deprecated)", "RFC 9862";
        };
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    figure BARE_LABEL {
        LABEL: 20, Uint, "label", "Label";
        LABEL_RESERVED: 4, Reserved, "label_reserved", "Reserved";
    }
    figure STACK_ENTRY {
        ENTRY_LABEL: 20, Uint, "label", "Label";
        TC: 3, Uint, "tc", "Traffic class";
        BOTTOM: 1, Flag, "bottom_of_stack", "Bottom of stack";
        TTL: 8, Uint, "ttl", "TTL";
    }
    figure STRUCTURE {
        STRUCTURE_RESERVED: 16, Reserved, "structure_reserved", "Reserved", "RFC 9604 §4.1";
        BEHAVIOR: 16, Uint, "behavior", "Endpoint behavior", "RFC 9604 §4.1";
        BLOCK: 8, Unit("bits"), "block_length", "Locator block length", "RFC 9604 §4.1";
        NODE: 8, Unit("bits"), "node_length", "Locator node length", "RFC 9604 §4.1";
        FUNCTION: 8, Unit("bits"), "function_length", "Function length", "RFC 9604 §4.1";
        ARGUMENT: 8, Unit("bits"), "argument_length", "Argument length", "RFC 9604 §4.1";
    }
    field TYPE: Named(BINDING_TYPES), "binding_type", "Binding type";
    field SID: Address, "sid", "SID";
}

fn path_binding(d: &mut Dissector) -> Step {
    let kind = d.field(&binding::TYPE, 1)?;
    d.figure(&binding::BODY)?;
    match kind {
        // A TLV with no value asks the peer to allocate one.
        _ if d.remaining() == 0 => Ok(()),
        [0] => d.only(&binding::BARE_LABEL),
        [1] => d.only(&binding::STACK_ENTRY),
        [2] => d.field(&binding::SID, IPV6).map(drop),
        [3] => {
            d.field(&binding::SID, IPV6)?;
            d.only(&binding::STRUCTURE)
        }
        _ => d.opaque(),
    }
}

/// Whether a value has the drafts' layout: a type of 0 or 1 in one or two bytes, and a stack entry.
pub(super) fn is_early(value: &[u8]) -> bool {
    matches!(value, [0 | 1, _, _, _, _] | [0, 0 | 1, _, _, _, _])
}

pub(super) fn early(d: &mut Dissector) -> Step {
    d.field(&binding::TYPE, if d.remaining() == 5 { 1 } else { 2 })?;
    d.only(&binding::STACK_ENTRY)
}
