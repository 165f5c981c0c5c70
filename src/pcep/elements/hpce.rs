//! Hierarchical PCE (RFC 8685).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::tlv(13, &hpce_capability::ELEMENT, |d| d.only(&hpce_capability::BODY)),
        Row::tlv(14, &domain_id::ELEMENT, domain),
        Row::tlv(15, &hpce_flag::ELEMENT, |d| d.only(&hpce_flag::BODY)),
    ],
    others: &[],
};

element! {
    hpce_capability: Tlv, "pcep.hpce_capability", "H-PCE-CAPABILITY", "RFC 8685 §3.2.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            PARENT_REQUEST: 31, Flag, "parent_request", "P (wants the peer as parent)";
        };
    }
}

const DOMAIN_TYPES: Names =
    &[(1, "2-byte AS number"), (2, "4-byte AS number"), (3, "OSPF area"), (4, "IS-IS area")];

element! {
    domain_id: Tlv, "pcep.domain_id", "Domain-ID", "RFC 8685 §3.2.2";
    figure BODY {
        TYPE: 8, Named(DOMAIN_TYPES), "domain_type", "Domain type";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
    figure ISIS {
        AREA_LENGTH: 16, Uint, "area_length", "Area-Len";
    }
    field AS_NUMBER: Uint, "as_number", "AS number";
    field OSPF_AREA: Address, "ospf_area", "OSPF area ID";
    field ISIS_AREA: IsisArea, "isis_area", "IS-IS area ID";
}

fn domain(d: &mut Dissector) -> Step {
    let length = match d.figure(&domain_id::BODY)?.uint(&domain_id::TYPE) {
        1 => d.field(&domain_id::AS_NUMBER, 2)?.len(),
        2 => d.field(&domain_id::AS_NUMBER, 4)?.len(),
        3 => d.field(&domain_id::OSPF_AREA, 4)?.len(),
        4 => {
            let area = d.figure(&domain_id::ISIS)?.uint(&domain_id::AREA_LENGTH);
            domain_id::ISIS.bytes + d.field(&domain_id::ISIS_AREA, area as usize)?.len()
        }
        _ => return d.opaque(),
    };
    // The RFC leaves open whether the TLV's length counts this padding, so both are read.
    d.padding(length);
    Ok(())
}

element! {
    hpce_flag: Tlv, "pcep.hpce_flag", "H-PCE-FLAG", "RFC 8685 §3.3.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            NO_REENTRY: 30, Flag, "no_reentry", "D (disallow domain re-entry)";
            DOMAIN_SEQUENCE: 31, Flag, "domain_sequence", "S (domain sequence only)";
        };
    }
}
