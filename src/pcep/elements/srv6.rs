//! Segment routing over IPv6 (RFC 9603).

use super::prelude::*;
use super::sr::{node_or_adjacency, setup_types};

pub(super) static AREA: Area = Area {
    rows: &[
        Row::sub_tlv(&[&setup_types::ELEMENT], 27, &srv6_capability::ELEMENT, capability),
        Row::new(&[Space::Explicit, Space::Included, Space::Recorded], 40, &srv6::ELEMENT, segment),
    ],
    others: &[&srv6_msd::ELEMENT],
};

element! {
    srv6_capability: Tlv, "pcep.srv6_capability", "SRv6-PCE-CAPABILITY", "RFC 9603 §4.1.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            ALGORITHM: 13, Flag, "algorithm", "S (SR-Algorithm)", "RFC 9933 §4.1.2";
            RESOLVES_NAI: 14, Flag, "resolves_nai", "N (resolves NAIs)";
        };
    }
}

/// The IGP MSD-Types of RFC 9352 §4.
const MSD_TYPES: Names =
    &[(41, "SRH Max SL"), (42, "SRH Max End Pop"), (44, "SRH Max H.Encaps"), (45, "SRH Max End D")];

element! {
    srv6_msd: Item("msds"), "pcep.srv6_msd", "MSD", "RFC 9603 §4.1.1";
    figure BODY {
        TYPE: 8, Named(MSD_TYPES), "type", "MSD-Type";
        VALUE: 8, Uint, "value", "MSD-Value";
    }
}

fn capability(d: &mut Dissector) -> Step {
    d.figure(&srv6_capability::BODY)?;
    while d.remaining() > 0 {
        if d.peek() == [0, 0] && d.remaining() == 2 {
            d.padding(2);
        } else {
            d.item(&srv6_msd::ELEMENT, |d| d.only(&srv6_msd::BODY))?;
        }
    }
    Ok(())
}

element! {
    srv6: Subobject, "pcep.srv6", "SRv6", "RFC 9603 §4.3.1";
    figure BODY {
        NAI_TYPE: 4, Named(names::NAI_TYPES), "nai_type", "NAI type";
        FLAGS: 12, Flags, "flags", "Flags" {
            HAS_ALGORITHM: 7, Flag, "has_algorithm", "A (SR-Algorithm is present)", "RFC 9933 §4.3";
            VERIFY: 8, Flag, "verify", "V (verify the SID)";
            HAS_STRUCTURE: 9, Flag, "has_structure", "T (SID structure is present)";
            NAI_ABSENT: 10, Flag, "nai_absent", "F (NAI is absent)";
            SID_ABSENT: 11, Flag, "sid_absent", "S (SID is absent)";
        };
    }
    figure WITHOUT_ALGORITHM {
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    figure WITH_ALGORITHM {
        ALGORITHM_RESERVED: 8, Reserved, "reserved", "Reserved", "RFC 9933 §4.3";
        ALGORITHM: 8, Uint, "algorithm", "Algorithm", "RFC 9933 §4.3";
    }
    figure ENDPOINT {
        BEHAVIOR: 16, Uint, "behavior", "Endpoint behavior";
    }
    figure STRUCTURE {
        BLOCK: 8, Unit("bits"), "block_length", "Locator block length", "RFC 9603 §4.3.1.1";
        NODE: 8, Unit("bits"), "node_length", "Locator node length", "RFC 9603 §4.3.1.1";
        FUNCTION: 8, Unit("bits"), "function_length", "Function length", "RFC 9603 §4.3.1.1";
        ARGUMENT: 8, Unit("bits"), "argument_length", "Argument length", "RFC 9603 §4.3.1.1";
        STRUCTURE_RESERVED: 24, Reserved, "structure_reserved", "Reserved", "RFC 9603 §4.3.1.1";
        STRUCTURE_FLAGS: 8, Flags, "structure_flags", "Structure flags", "RFC 9603 §4.3.1.1";
    }
    field SID: Address, "sid", "SID";
}

/// V, T, F and S, and RFC 9933's A.
const ASSIGNED_FLAGS: u32 = 0x1f;

fn segment(d: &mut Dissector) -> Step {
    let head = d.figure(&srv6::BODY)?;
    d.figure(if head.flag(&srv6::HAS_ALGORITHM) {
        &srv6::WITH_ALGORITHM
    } else {
        &srv6::WITHOUT_ALGORITHM
    })?;
    d.figure(&srv6::ENDPOINT)?;
    let has_sid = !head.flag(&srv6::SID_ABSENT);
    if has_sid {
        d.field(&srv6::SID, IPV6)?;
    }
    if !head.flag(&srv6::NAI_ABSENT) {
        match head.uint(&srv6::NAI_TYPE) {
            nai_type @ (0 | 2 | 4 | 6) => node_or_adjacency(d, nai_type)?,
            _ => return d.opaque(),
        }
    }
    if has_sid && head.flag(&srv6::HAS_STRUCTURE) {
        d.figure(&srv6::STRUCTURE)?;
    }
    // Any flag yet to be assigned may announce a further field (RFC 9603 §4.3.1.2).
    if head.uint(&srv6::FLAGS) > ASSIGNED_FLAGS { d.opaque() } else { Ok(()) }
}
