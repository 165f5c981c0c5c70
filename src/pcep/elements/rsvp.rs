//! What PCEP borrows from RSVP-TE besides hops: labels, protection, attributes and errors.

use super::p2mp::{sero, srro};
use super::prelude::*;

const EXPLICIT: &[Space] = &[Space::Explicit];
const RECORDED: &[Space] = &[Space::Recorded];
const BOTH: &[Space] = &[Space::Explicit, Space::Recorded];

pub(super) static AREA: Area = Area {
    rows: &[
        Row::new(&[Space::Explicit, Space::Included], 3, &label::ELEMENT, explicit_label),
        Row::new(&[Space::Included, Space::Excluded], 10, &label::ELEMENT, explicit_label),
        Row::new(RECORDED, 3, &label::ELEMENT, |d| {
            d.figure(&label::RECORDED)?;
            label_object(d)
        }),
        Row::new(RECORDED, 5, &attributes::ELEMENT, |d| {
            d.figure(&attributes::BODY)?;
            d.list(&attributes::MORE_FLAGS, 4)
        }),
        Row::new(BOTH, 37, &protection::ELEMENT, protection)
            .within(&[&sero::ELEMENT, &srro::ELEMENT]),
        Row::new(RECORDED, 34, &recorded_srlg::ELEMENT, |d| d.opaque()),
        Row::new(BOTH, 35, &hop_attributes::ELEMENT, |d| d.opaque()),
        Row::new(EXPLICIT, 38, &diversity::ELEMENT, |d| d.opaque()),
        Row::new(EXPLICIT, 39, &diversity::ELEMENT, |d| d.opaque()),
        Row::new(RECORDED, 38, &bypass::ELEMENT, |d| d.opaque()),
        Row::new(RECORDED, 39, &bypass::ELEMENT, |d| d.opaque()),
        Row::tlv(21, &rsvp_error::ELEMENT, error_object),
    ],
    others: &[&recovery::ELEMENT],
};

element! {
    label: Subobject, "pcep.label", "LABEL", "RFC 3473 §5.1";
    figure EXPLICIT {
        UPSTREAM: 1, Flag, "upstream", "U (upstream)";
        RESERVED: 7, Reserved, "reserved", "Reserved";
    }
    figure RECORDED {
        FLAGS: 8, Flags, "flags", "Flags", "RFC 3473 §5.2" {
            RECORDED_UPSTREAM: 0, Flag, "upstream", "U (upstream)", "RFC 3473 §5.2";
            DELEGATION: 5, Flag, "delegation", "Delegation label", "RFC 8577 §9.5";
            TE_LINK: 6, Flag, "te_link", "TE link label", "RFC 8577 §9.3";
            GLOBAL: 7, Flag, "global", "Global label", "RFC 3209 §4.4.1.3";
        };
    }
    figure OBJECT {
        C_TYPE: 8, Named(names::LABEL_TYPES), "c_type", "C-Type";
    }
    figure WORD {
        LABEL: 32, Uint, "label", "Label";
    }
    figure WAVEBAND {
        WAVEBAND_ID: 32, Uint, "waveband_id", "Waveband ID", "RFC 3473 §2.4";
        START: 32, Uint, "start_label", "Start label", "RFC 3473 §2.4";
        END: 32, Uint, "end_label", "End label", "RFC 3473 §2.4";
    }
    field LONG: Bytes, "long_label", "Label";
}

fn explicit_label(d: &mut Dissector) -> Step {
    d.figure(&label::EXPLICIT)?;
    label_object(d)
}

fn label_object(d: &mut Dissector) -> Step {
    match (d.figure(&label::OBJECT)?.uint(&label::C_TYPE), d.remaining()) {
        (3, 12) => d.only(&label::WAVEBAND),
        (1, _) | (_, ..=4) => d.only(&label::WORD),
        _ => d.rest(&label::LONG),
    }
}

element! {
    attributes: Subobject, "pcep.attributes", "ATTRIBUTES", "RFC 5420 §7.2";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        // Those bits of the Attribute Flags registry that an RRO may carry.
        FLAGS: 32, Flags, "flags", "Attribute flags" {
            CONTIGUOUS: 4, Flag, "contiguous", "Contiguous LSP", "RFC 5151";
            STITCHING: 5, Flag, "stitching", "LSP stitching", "RFC 5150";
            NON_PHP: 7, Flag, "non_php", "Non-PHP behavior", "RFC 6511";
            OOB_MAPPING: 8, Flag, "oob_mapping", "OOB mapping", "RFC 6511";
            OAM_MEP: 10, Flag, "oam_mep", "OAM MEP entities", "RFC 7260";
            OAM_MIP: 11, Flag, "oam_mip", "OAM MIP entities", "RFC 7260";
            SRLG_COLLECTION: 12, Flag, "srlg_collection", "SRLG collection", "RFC 8001";
            LOOPBACK: 13, Flag, "loopback", "Loopback", "RFC 7571";
        };
    }
    list MORE_FLAGS: Hex, "more_flags", "Further flags";
}

element! {
    protection: Subobject, "pcep.protection", "PROTECTION", "RFC 4873 §4.1.1";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        C_TYPE: 8, Uint, "c_type", "C-Type";
    }
}

// The contents of RSVP's PROTECTION object. Its first C-Type has only S and the link flags.
element! {
    recovery: Shared, "pcep.recovery", "Protection", "RFC 4873 §6.1";
    figure END_TO_END {
        ROLE: 10, Flags, "role", "Role" {
            SECONDARY: 0, Flag, "secondary", "S (secondary LSP)";
            PROTECTING: 1, Flag, "protecting", "P (protecting LSP)";
            NOTIFICATION: 2, Flag, "notification", "N (notification)";
            OPERATIONAL: 3, Flag, "operational", "O (operational)";
        };
        LSP_FLAGS: 6, Named(names::PROTECTION_TYPES), "lsp_flags", "LSP flags";
        LINK_RESERVED: 10, Reserved, "link_reserved", "Reserved";
        LINK_FLAGS: 6, Hex, "link_flags", "Link flags";
    }
    figure FIRST_TYPE {
        FIRST_SECONDARY: 1, Flag, "secondary", "S (secondary LSP)", "RFC 3473 §6";
        FIRST_RESERVED: 25, Reserved, "link_reserved", "Reserved", "RFC 3473 §6";
        FIRST_LINK_FLAGS: 6, Hex, "link_flags", "Link flags", "RFC 3473 §6";
    }
    figure SEGMENT {
        STATE: 10, Flags, "segment_state", "Segment state" {
            IN_PLACE: 0, Flag, "in_place", "I (in place)";
            REQUIRED: 1, Flag, "required", "R (required)";
        };
        SEGMENT_FLAGS: 6, Named(names::PROTECTION_TYPES), "segment_flags", "Segment flags";
        SEGMENT_RESERVED: 16, Reserved, "segment_reserved", "Reserved";
    }
}

fn protection(d: &mut Dissector) -> Step {
    match d.figure(&protection::BODY)?.uint(&protection::C_TYPE) {
        1 => d.only(&recovery::FIRST_TYPE),
        2 => end_to_end_and_segment(d),
        _ => d.opaque(),
    }
}

pub(super) fn end_to_end_and_segment(d: &mut Dissector) -> Step {
    d.figure(&recovery::END_TO_END)?;
    d.only(&recovery::SEGMENT)
}

element! { recorded_srlg: Subobject, "pcep.recorded_srlg", "RECORDED-SRLG", "RFC 8001"; }
element! { hop_attributes: Subobject, "pcep.hop_attributes", "HOP-ATTRIBUTES", "RFC 7570"; }
element! { diversity: Subobject, "pcep.diversity", "DIVERSITY", "RFC 8390"; }
element! { bypass: Subobject, "pcep.bypass", "BYPASS-ASSIGNMENT", "RFC 8271"; }

const ERROR_SPEC: u32 = 6;
const USER_ERROR_SPEC: u32 = 194;
const ERROR_CLASSES: Names = &[(ERROR_SPEC, "ERROR_SPEC"), (USER_ERROR_SPEC, "USER_ERROR_SPEC")];

element! {
    rsvp_error: Tlv, "pcep.rsvp_error", "RSVP-ERROR-SPEC", "RFC 8231 §7.3.4";
    figure OBJECT {
        OBJECT_LENGTH: 16, Uint, "rsvp_length", "RSVP object length";
        CLASS: 8, Named(ERROR_CLASSES), "class_num", "Class-Num";
        C_TYPE: 8, Uint, "c_type", "C-Type";
    }
    figure ERROR {
        FLAGS: 8, Hex, "flags", "Flags", "RFC 3473 §8.2.1";
        CODE: 8, Named(names::RSVP_ERRORS), "code", "Error code", "RFC 3473 §8.2.1";
        VALUE: 16, SubNamed(names::RSVP_ERROR_VALUES), "value", "Error value", "RFC 3473 §8.2.1";
    }
    field NODE: Address, "node", "Error node", "RFC 3473 §8.2.1";
}

fn error_object(d: &mut Dissector) -> Step {
    let room = d.remaining();
    let head = d.figure(&rsvp_error::OBJECT)?;
    let length = head.uint(&rsvp_error::OBJECT_LENGTH);
    if length as usize != room {
        return Err(d.invalid(&rsvp_error::OBJECT_LENGTH, length, "the length of the TLV"));
    }
    match (head.uint(&rsvp_error::CLASS), head.uint(&rsvp_error::C_TYPE)) {
        (ERROR_SPEC, 1) => error_spec(d, IPV4),
        (ERROR_SPEC, 2) => error_spec(d, IPV6),
        // The IF_ID forms end with TLVs that are RSVP's, not PCEP's.
        (ERROR_SPEC, 3) => error_spec(d, IPV4).and_then(|()| d.opaque()),
        (ERROR_SPEC, 4) => error_spec(d, IPV6).and_then(|()| d.opaque()),
        (ERROR_SPEC | USER_ERROR_SPEC, _) => d.opaque(),
        (class, _) => {
            Err(d.invalid(&rsvp_error::CLASS, class, "6 (ERROR_SPEC) or 194 (USER_ERROR_SPEC)"))
        }
    }
}

pub(super) fn error_spec(d: &mut Dissector, size: usize) -> Step {
    d.field(&rsvp_error::NODE, size)?;
    d.only(&rsvp_error::ERROR)
}

/// Whether an RSVP-ERROR-SPEC's value starts like an RSVP object: by its length, or by its class.
pub(super) fn has_object_header(value: &[u8]) -> bool {
    let &[0, length, class, ..] = value else { return false };
    usize::from(length) == value.len() || matches!(class.into(), ERROR_SPEC | USER_ERROR_SPEC)
}
