//! Path setup types (RFC 8408), segment routing over MPLS (RFC 8664) and its algorithms (RFC 9933).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::tlv(28, &setup_type::ELEMENT, |d| d.only(&setup_type::BODY)),
        Row::tlv(34, &setup_types::ELEMENT, setup_type_capability),
        Row::sub_tlv(&[&setup_types::ELEMENT], 26, &sr_capability::ELEMENT, |d| {
            d.only(&sr_capability::BODY)
        }),
        Row::tlv(66, &sr_algorithm::ELEMENT, |d| d.only(&sr_algorithm::BODY)),
        Row::new(&[Space::Explicit, Space::Included, Space::Recorded], 36, &sr::ELEMENT, segment),
    ],
    others: &[&nai::ELEMENT],
};

element! {
    setup_type: Tlv, "pcep.setup_type", "PATH-SETUP-TYPE", "RFC 8408 §4";
    figure BODY {
        RESERVED: 24, Reserved, "reserved", "Reserved";
        PST: 8, Named(names::SETUP_TYPES), "pst", "Path setup type";
    }
}

element! {
    setup_types: Tlv, "pcep.setup_types", "PATH-SETUP-TYPE-CAPABILITY", "RFC 8408 §3";
    figure BODY {
        RESERVED: 24, Reserved, "reserved", "Reserved";
        COUNT: 8, Uint, "count", "Number of PSTs";
    }
    list PSTS: Named(names::SETUP_TYPES), "psts", "Path setup type";
}

fn setup_type_capability(d: &mut Dissector) -> Step {
    let count = d.figure(&setup_types::BODY)?.uint(&setup_types::COUNT) as usize;
    for _ in 0..count {
        d.field(&setup_types::PSTS, 1)?;
    }
    d.padding(count);
    d.sub_tlvs()
}

element! {
    sr_capability: Tlv, "pcep.sr_capability", "SR-PCE-CAPABILITY", "RFC 8664 §4.1.2";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags" {
            ALGORITHM: 5, Flag, "algorithm", "S (SR-Algorithm)", "RFC 9933 §4.1.1";
            RESOLVES_NAI: 6, Flag, "resolves_nai", "N (resolves NAIs)";
            UNLIMITED: 7, Flag, "unlimited_msd", "X (unlimited SID depth)";
        };
        MSD: 8, Uint, "msd", "Maximum SID depth";
    }
}

element! {
    sr: Subobject, "pcep.sr", "SR", "RFC 8664 §4.3.1";
    figure BODY {
        NAI_TYPE: 4, Named(names::NAI_TYPES), "nai_type", "NAI type";
        FLAGS: 12, Flags, "flags", "Flags" {
            HAS_ALGORITHM: 7, Flag, "has_algorithm", "A (SR-Algorithm is present)", "RFC 9933 §4.2";
            NAI_ABSENT: 8, Flag, "nai_absent", "F (NAI is absent)";
            SID_ABSENT: 9, Flag, "sid_absent", "S (SID is absent)";
            FULL_ENTRY: 10, Flag, "full_entry", "C (TC, S and TTL are given)";
            MPLS: 11, Flag, "mpls", "M (SID is an MPLS label)";
        };
    }
    figure LABEL_ENTRY {
        SID: 32, Uint, "sid", "SID" {
            LABEL: 0..=19, Uint, "label", "Label";
            TC: 20..=22, Uint, "tc", "Traffic class";
            BOTTOM: 23, Flag, "bottom_of_stack", "Bottom of stack";
            TTL: 24..=31, Uint, "ttl", "TTL";
        };
    }
    figure INDEX_ENTRY {
        INDEX: 32, Uint, "sid", "SID index";
    }
    figure EXTENSION {
        RESERVED: 24, Reserved, "reserved", "Reserved", "RFC 9933 §4.2.1";
        ALGORITHM: 8, Uint, "algorithm", "Algorithm", "RFC 9933 §4.2.1";
    }
}

/// The flags that RFC 8664 defines, F, S, C and M, and RFC 9933's A.
const ASSIGNED_FLAGS: u32 = 0x1f;

pub(super) fn segment(d: &mut Dissector) -> Step {
    let head = d.figure(&sr::BODY)?;
    if !head.flag(&sr::SID_ABSENT) {
        d.figure(if head.flag(&sr::MPLS) { &sr::LABEL_ENTRY } else { &sr::INDEX_ENTRY })?;
    }
    if !head.flag(&sr::NAI_ABSENT) {
        node_or_adjacency(d, head.uint(&sr::NAI_TYPE))?;
    }
    if head.flag(&sr::HAS_ALGORITHM) {
        d.figure(&sr::EXTENSION)?;
    }
    // Any flag yet to be assigned may add to the extension block (RFC 9933 §4.2.1).
    if head.uint(&sr::FLAGS) > ASSIGNED_FLAGS { d.opaque() } else { Ok(()) }
}

element! {
    nai: Shared, "pcep.nai", "NAI", "RFC 8664 §4.3.2";
    field NODE: Address, "node", "Node";
    field LOCAL: Address, "local", "Local address";
    field LOCAL_INTERFACE: Uint, "local_interface", "Local interface ID";
    field REMOTE: Address, "remote", "Remote address";
    field REMOTE_INTERFACE: Uint, "remote_interface", "Remote interface ID";
}

pub(super) fn node_or_adjacency(d: &mut Dissector, nai_type: u32) -> Step {
    let size = if nai_type % 2 == 1 { IPV4 } else { IPV6 };
    match nai_type {
        0 => Ok(()),
        1 | 2 => d.field(&nai::NODE, size).map(drop),
        3 | 4 => {
            d.field(&nai::LOCAL, size)?;
            d.field(&nai::REMOTE, size).map(drop)
        }
        5 | 6 => {
            d.field(&nai::LOCAL, size)?;
            d.field(&nai::LOCAL_INTERFACE, 4)?;
            d.field(&nai::REMOTE, size)?;
            d.field(&nai::REMOTE_INTERFACE, 4).map(drop)
        }
        _ => d.opaque(),
    }
}

element! {
    sr_algorithm: Tlv, "pcep.sr_algorithm", "SR-ALGORITHM", "RFC 9933 §4.4";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags" {
            STRICT: 7, Flag, "strict", "S (strict)";
        };
        ALGORITHM: 8, Uint, "algorithm", "Algorithm";
    }
}
