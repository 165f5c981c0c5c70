//! SR Policy candidate paths (RFC 9862) and color (RFC 9863).

use super::association::extended_id;
use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::new(&[Space::SrPolicy], 31, &extended_id::ELEMENT, color_and_endpoint),
        Row::tlv(56, &policy_name::ELEMENT, |d| read_name(d, &policy_name::NAME)),
        Row::tlv(57, &cpath_id::ELEMENT, candidate_path_id),
        Row::tlv(58, &cpath_name::ELEMENT, |d| read_name(d, &cpath_name::NAME)),
        Row::tlv(59, &cpath_preference::ELEMENT, |d| d.only(&cpath_preference::BODY)),
        Row::tlv(67, &color::ELEMENT, |d| d.only(&color::BODY)),
        Row::tlv(68, &priority::ELEMENT, |d| d.only(&priority::BODY)),
        Row::tlv(69, &enlp::ELEMENT, |d| d.only(&enlp::BODY)),
        Row::tlv(70, &invalidation::ELEMENT, |d| d.only(&invalidation::BODY)),
        Row::tlv(71, &policy_capability::ELEMENT, |d| d.only(&policy_capability::BODY)),
    ],
    others: &[],
};

/// RFC 9862 §4.4
pub(super) fn color_and_endpoint(d: &mut Dissector) -> Step {
    d.figure(&extended_id::POLICY)?;
    d.field(&extended_id::ENDPOINT, if d.remaining() >= IPV6 { IPV6 } else { IPV4 }).map(drop)
}

element! {
    policy_name: Tlv, "pcep.policy_name", "SRPOLICY-POL-NAME", "RFC 9862 §4.5.1";
    field NAME: Text, "policy_name", "Policy name";
}

element! {
    cpath_id: Tlv, "pcep.cpath_id", "SRPOLICY-CPATH-ID", "RFC 9862 §4.5.2";
    figure ORIGIN {
        PROTOCOL: 8, Named(&[(10, "PCEP")]), "protocol_origin", "Protocol-Origin";
        RESERVED: 24, Reserved, "reserved", "Reserved";
        ASN: 32, Uint, "originator_asn", "Originator ASN";
    }
    figure PATH {
        DISCRIMINATOR: 32, Uint, "discriminator", "Discriminator";
    }
    field ORIGINATOR: Address, "originator", "Originator address";
}

pub(super) fn candidate_path_id(d: &mut Dissector) -> Step {
    d.figure(&cpath_id::ORIGIN)?;
    // An IPv4 originator sits in the lowest 32 of the 128 bits.
    if d.peek().starts_with(&[0; IPV6 - IPV4]) {
        d.field(&crate::pcep::header::message::PADDING, IPV6 - IPV4)?;
        d.field(&cpath_id::ORIGINATOR, IPV4)?;
    } else {
        d.field(&cpath_id::ORIGINATOR, IPV6)?;
    }
    d.only(&cpath_id::PATH)
}

element! {
    cpath_name: Tlv, "pcep.cpath_name", "SRPOLICY-CPATH-NAME", "RFC 9862 §4.5.3";
    field NAME: Text, "cpath_name", "Candidate path name";
}

element! {
    cpath_preference: Tlv, "pcep.cpath_preference", "SRPOLICY-CPATH-PREFERENCE", "RFC 9862 §4.5.4";
    figure BODY {
        PREFERENCE: 32, Uint, "preference", "Preference";
    }
}

element! {
    color: Tlv, "pcep.color", "COLOR", "RFC 9863 §3.2";
    figure BODY {
        COLOR: 32, Uint, "color", "Color";
    }
}

element! {
    priority: Tlv, "pcep.priority", "COMPUTATION-PRIORITY", "RFC 9862 §5.2.1";
    figure BODY {
        PRIORITY: 8, Uint, "priority", "Priority";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
}

element! {
    enlp: Tlv, "pcep.enlp", "EXPLICIT-NULL-LABEL-POLICY", "RFC 9862 §5.2.2";
    figure BODY {
        POLICY: 8, Uint, "enlp", "Explicit NULL label policy";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
}

element! {
    invalidation: Tlv, "pcep.invalidation", "INVALIDATION", "RFC 9862 §5.2.3";
    figure BODY {
        OPER: 8, Flags, "oper", "Oper" {
            DROPPING: 7, Flag, "dropping", "D (dropping)";
        };
        CONFIG: 8, Flags, "config", "Config" {
            DROP_ENABLED: 7, Flag, "drop_enabled", "D (drop enabled)";
        };
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

element! {
    policy_capability: Tlv, "pcep.policy_capability", "SRPOLICY-CAPABILITY", "RFC 9862 §5.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            STATELESS: 27, Flag, "stateless", "L (stateless operation)";
            INVALIDATION: 29, Flag, "invalidation", "I (invalidation)";
            ENLP: 30, Flag, "enlp", "E (explicit NULL label policy)";
            PRIORITY: 31, Flag, "priority", "P (computation priority)";
        };
    }
}
