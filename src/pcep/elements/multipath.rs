//! Several paths in one LSP (draft-ietf-pce-multipath-14), with the flags that IANA has.

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(45, 1, &path_attrib::ELEMENT, |d| d.figure_and_tlvs(&path_attrib::BODY)),
        Row::tlv(60, &multipath::ELEMENT, |d| drafted(d, &multipath::BODY)),
        Row::tlv(61, &weight::ELEMENT, |d| drafted(d, &weight::BODY)),
        Row::tlv(62, &backup::ELEMENT, backup),
        Row::tlv(63, &opposite::ELEMENT, |d| drafted(d, &opposite::BODY)),
        Row::tlv(76, &forward_class::ELEMENT, |d| drafted(d, &forward_class::BODY)),
    ],
    others: &[],
};

/// A sender may follow another revision, so a length that does not fit is no fault. The draft
/// itself gives MULTIPATH-OPPDIR-PATH a length of 16 and a figure of 8.
fn drafted(d: &mut Dissector, figure: &'static Figure) -> Step {
    if d.remaining() >= figure.bytes {
        d.figure(figure)?;
    }
    d.opaque()
}

element! {
    path_attrib: Object, "pcep.path_attrib", "PATH-ATTRIB", "draft-ietf-pce-multipath-14 §4.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            REVERSE: 28, Flag, "reverse", "R (reverse path)";
            OPERATIONAL: 29..=31, Named(names::OPERATIONAL), "operational", "O (operational)";
        };
        ID: 32, Uint, "path_id", "Path ID";
    }
}

// The draft's B flag, bit 14, is not in the registry.
element! {
    multipath: Tlv, "pcep.multipath", "MULTIPATH-CAP", "draft-ietf-pce-multipath-14 §5.1.1";
    figure BODY {
        COUNT: 16, Uint, "max_paths", "Number of multipaths";
        FLAGS: 16, Flags, "flags", "Flags" {
            COMPOSITE: 11, Flag, "composite", "C (composite candidate paths)";
            FORWARD_CLASS: 12, Flag, "forward_class", "F (forward classes)";
            OPPOSITE: 13, Flag, "opposite", "O (opposite-direction paths)";
            WEIGHT: 15, Flag, "weight", "W (weights)";
        };
    }
}

element! {
    weight: Tlv, "pcep.weight", "MULTIPATH-WEIGHT", "draft-ietf-pce-multipath-14 §4.3";
    figure BODY {
        WEIGHT: 32, Uint, "weight", "Weight";
    }
}

element! {
    backup: Tlv, "pcep.backup", "MULTIPATH-BACKUP", "draft-ietf-pce-multipath-14 §4.4";
    figure BODY {
        COUNT: 16, Uint, "count", "Backup path count";
        FLAGS: 16, Flags, "flags", "Flags" {
            PURE_BACKUP: 15, Flag, "pure_backup", "B (pure backup path)";
        };
    }
    list PATH_IDS: Uint, "path_ids", "Backup path ID";
}

fn backup(d: &mut Dissector) -> Step {
    if d.remaining() == 0 || !d.remaining().is_multiple_of(4) {
        return d.opaque();
    }
    d.figure(&backup::BODY)?;
    d.list(&backup::PATH_IDS, 4)
}

element! {
    opposite: Tlv, "pcep.opposite", "MULTIPATH-OPPDIR-PATH", "draft-ietf-pce-multipath-14 §4.5";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            LINK_CO_ROUTED: 14, Flag, "link_co_routed", "L (link co-routed)";
            NODE_CO_ROUTED: 15, Flag, "node_co_routed", "N (node co-routed)";
        };
        ID: 32, Uint, "path_id", "Opposite direction path ID";
    }
}

element! {
    forward_class: Tlv, "pcep.forward_class", "MULTIPATH-FORWARD-CLASS", "draft-ietf-pce-multipath-14 §4.6.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            MPLS_TC: 0, Flag, "mpls_tc", "T (MPLS traffic class)", "draft-ietf-pce-multipath-29";
            CLASS: 29..=31, Uint, "forward_class", "FC (forward class)";
        };
    }
}
