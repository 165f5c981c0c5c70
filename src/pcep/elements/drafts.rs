//! Encodings from drafts that are still in the field. Where the RFC only changed a number, they
//! have the RFC's descriptors, so that analyses and filters see both alike.

use super::association::{association, extended_id};
use super::binding::{self, binding as path_binding};
use super::computation::{lspa, rp};
use super::prelude::*;
use super::route::as_number;
use super::rsvp::{error_spec, has_object_header, rsvp_error};
use super::sr::{segment, setup_type, sr, sr_capability};
use super::sr_policy::{
    candidate_path_id, color_and_endpoint, cpath_id, cpath_preference, policy_name,
};
use super::stateful::{lsp, lsp_ids, path_name, srp};
use super::vendor::vendor_tlv;

static IN_REQUEST: &[&Field] = &[&rp::ELEMENT, &srp::ELEMENT];
static IN_ASSOCIATION: &[&Field] = &[&association::ELEMENT];

/// The multipath TLVs have these numbers now, but never in an association.
const fn policy(code: u16, element: &'static Field, decode: Decode) -> Row {
    Row::tlv(code, element, decode).within(IN_ASSOCIATION).dialect(&POLICY)
}

/// TLV 27 is a setup type below this value, and an enterprise number from it on. That also keeps
/// the flags of a misplaced SRv6 capability from being read as an enterprise.
const FIRST_ENTERPRISE: u32 = 8;

pub(super) static AREA: Area = Area {
    rows: &[
        // Segment routing
        Row::tlv(26, &sr_capability::ELEMENT, |d| d.only(&sr_capability::BODY)).dialect(&TOP_LEVEL),
        Row::new(&[Space::Explicit], 5, &sr::ELEMENT, segment)
            .when(is_segment_not_as)
            .dialect(&SEGMENT),
        Row::new(&[Space::Recorded], 6, &sr::ELEMENT, segment).dialect(&SEGMENT),
        Row::tlv(27, &setup_type::ELEMENT, |d| d.only(&setup_type::BODY))
            .within(IN_REQUEST)
            .when(|value| word(value).is_some_and(|pst| pst < FIRST_ENTERPRISE))
            .dialect(&SETUP_TYPE),
        Row::tlv(666, &setup_type::ELEMENT, |d| d.only(&setup_type::BODY))
            .within(IN_REQUEST)
            .when(is_word)
            .dialect(&SETUP_TYPE),
        Row::tlv(27, &vendor_tlv::ELEMENT, vendor_tlv).when(has_enterprise).dialect(&VENDOR_TLV),
        Row::tlv(31, &path_binding::ELEMENT, binding::early)
            .within(&[&lsp::ELEMENT])
            .when(binding::is_early)
            .dialect(&BINDING),
        policy(60, &extended_id::ELEMENT, color_and_endpoint).when(|v| matches!(v.len(), 8 | 20)),
        policy(61, &policy_name::ELEMENT, |d| d.rest(&policy_name::NAME)),
        policy(62, &cpath_id::ELEMENT, candidate_path_id).when(|value| value.len() == 28),
        policy(63, &cpath_preference::ELEMENT, |d| d.only(&cpath_preference::BODY)).when(is_word),
        // Stateful draft 02. Nothing in the bytes tells its LSP flags from those of RFC 8231.
        Row::tlv(26, &sr_capability::ELEMENT, |d| d.only(&sr_capability::BODY))
            .when(|value| matches!(value, [_, _, _, 33..=254]))
            .dialect(&PERHAPS_TIMEOUT),
        Row::tlv(17, &path_name::ELEMENT, |d| d.rest(&path_name::NAME))
            .within(&[&lspa::ELEMENT])
            .dialect(&NAME_IN_LSPA),
        Row::tlv(18, &lsp_ids::ELEMENT, super::stateful::identifiers::<IPV4>)
            .when(|value| value.len() == 12)
            .dialect(&NO_ENDPOINT),
        Row::tlv(21, &rsvp_error::ELEMENT, |d| {
            error_spec(d, if d.remaining() == 8 { IPV4 } else { IPV6 })
        })
        .when(|value| matches!(value.len(), 8 | 20) && !has_object_header(value))
        .dialect(&BARE_ERROR),
        // Route exclusion
        Row::new(&[Space::Excluded], 32, &as_number::ELEMENT, |d| {
            d.figure(&as_number::DRAFT_EXCLUDED)?;
            d.field(&as_number::NUMBER, 4).map(drop)
        })
        .when(|body| matches!(body, [0, 0..=2, _, _, _, _]))
        .dialect(&LONG_AS),
        // Hierarchical PCE
        Row::tlv(32769, &early_pce::ELEMENT, |d| d.only(&early_pce::BODY))
            .when(|value| value.len() == 8)
            .dialect(&EARLY_PCE),
        Row::tlv(32771, &early_domain::ELEMENT, |d| {
            let is_as = d.figure(&early_domain::BODY)?.uint(&early_domain::TYPE) == AS_DOMAIN;
            d.field(if is_as { &early_domain::AS_NUMBER } else { &early_domain::AREA }, 4).map(drop)
        })
        .when(|value| value.len() == 8)
        .dialect(&EARLY_DOMAIN),
    ],
    others: &[],
};

/// RFC 7897's AS number has 6 bytes, the first two of them zero. A segment of that size is a SID
/// with the F flag, or an IPv4 node with the S flag.
fn is_segment_not_as(body: &[u8]) -> bool {
    match *body {
        [0, 0, ..] | [] | [_] => false,
        [nai_type, 0x08..=0x0b, _, _, _, _] => nai_type <= 0x60 && nai_type & 0x0f == 0,
        [nai_type, flags, _, _, _, _] => nai_type == 0x10 && matches!(flags, 0x04..=0x07),
        _ => true,
    }
}

fn has_enterprise(value: &[u8]) -> bool {
    // Enterprise numbers are given out in sequence and are still far below the upper bound.
    value.get(..4).and_then(word).is_some_and(|n| (FIRST_ENTERPRISE..1 << 17).contains(&n))
}

element! {
    early_pce: Tlv, "pcep.early_pce", "EARLY-PCE-ID", "netphony";
    figure BODY {
        ADDRESS_TYPE: 16, Named(names::ADDRESS_FAMILIES), "address_type", "Address type";
        RESERVED: 16, Reserved, "reserved", "Reserved";
        ADDRESS: 32, Address, "address", "PCE address";
    }
}

const AS_DOMAIN: u32 = 2;

element! {
    early_domain: Tlv, "pcep.early_domain", "EARLY-DOMAIN-ID", "netphony";
    figure BODY {
        TYPE: 16, Named(&[(1, "IGP area"), (AS_DOMAIN, "AS")]), "domain_type", "Domain type";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    field AREA: Address, "area", "Area ID";
    field AS_NUMBER: Uint, "as_number", "AS number";
}

static TOP_LEVEL: Dialect = Dialect::pre_standard(
    "the SR capability as a TLV of its own; RFC 8664 puts it inside TLV 34",
    "RFC 8664 Appendix A",
);
static SEGMENT: Dialect = Dialect::pre_standard(
    "an SR subobject with the drafts' type, 5 in an ERO and 6 in an RRO; RFC 8664 has 36",
    "OpenDaylight 6c97a2c803",
);
static SETUP_TYPE: Dialect = Dialect::pre_standard(
    "the path setup type as TLV 27 (OpenDaylight) or 666 (netphony); RFC 8408 has TLV 28",
    "OpenDaylight 42d113e3e1; netphony a7323dd",
);
static VENDOR_TLV: Dialect = Dialect::pre_standard(
    "vendor information as TLV 27, as OpenDaylight sent it until 2017; RFC 7470 has TLV 7",
    "OpenDaylight 98a945e815",
);
static BINDING: Dialect = Dialect::pre_standard(
    "the binding label as TLV 31, as OpenDaylight sent it until 2025; RFC 9604 has TLV 55",
    "OpenDaylight ac038b0649",
);
static POLICY: Dialect = Dialect::pre_standard(
    "an SR policy TLV numbered 60 to 63, as in FRR's pceplib; RFC 9862 has 31, 56, 57 and 59",
    "FRR pcep_msg_tlvs.h",
);
static PERHAPS_TIMEOUT: Dialect = Dialect::pre_standard(
    "TLV 26 outside TLV 34; so deep an MSD may instead be stateful draft 02's LSP cleanup timeout",
    "OpenDaylight b0820196a5",
);
static NAME_IN_LSPA: Dialect = Dialect::pre_standard(
    "the name in the LSPA, as in the first initiation draft; RFC 8281 puts it in the LSP object",
    "OpenDaylight b0820196a5",
);
static NO_ENDPOINT: Dialect = Dialect::pre_standard(
    "LSP identifiers with no tunnel endpoint, perhaps of an early stateful draft; RFC 8231 needs it",
    "inferred from a router's report in OpenDaylight's tests",
);
static BARE_ERROR: Dialect = Dialect::pre_standard(
    "an error spec with no RSVP object header, as in stateful draft 02; RFC 8231 includes it",
    "OpenDaylight b0820196a5",
);
static LONG_AS: Dialect = Dialect::pre_standard(
    "an excluded AS of 8 bytes with an attribute, as Wireshark expects it; RFC 5521 has 4",
    "Wireshark 4.0",
);
static EARLY_PCE: Dialect = Dialect::pre_standard(
    "netphony's early H-PCE TLV 32769 that names the PCE; RFC 8685 has none",
    "netphony PCE_ID_TLV.java",
);
static EARLY_DOMAIN: Dialect = Dialect::pre_standard(
    "netphony's early H-PCE TLV 32771 that names a domain; RFC 8685 has TLV 14",
    "netphony DomainIDTLV.java",
);
