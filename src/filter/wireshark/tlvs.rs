//! Wireshark's names for TLVs.

use super::Group;
use super::alias::{WORD, is, number, rest, unpadded};
use super::site::Site::{self, AnySubTlv, AnyTlv, SubTlv, Tlv};
use crate::filter::subject::Type;
use crate::pcep::Node;
use crate::pcep::elements::association::{
    association, association_range, association_types, extended_id, global_source,
};
use crate::pcep::elements::computation::{no_path_vector, of_list};
use crate::pcep::elements::session::req_missing;
use crate::pcep::elements::sr::{setup_type, setup_types, sr_capability};
use crate::pcep::elements::sr_policy::{cpath_id, cpath_name, cpath_preference, policy_name};
use crate::pcep::elements::stateful::{
    db_version, lsp_error, lsp_ids, path_name, speaker, stateful,
};
use crate::pcep::elements::vendor::vendor_tlv;
use crate::pcep::field::Names;
use crate::pcep::header::{message, tlv};

#[rustfmt::skip]
pub(super) static GROUPS: &[Group] = &[
    (&[AnyTlv], &[
        is("pcep.tlv.type", &tlv::TYPE).values(TYPES),
        is("pcep.tlv.length", &tlv::LENGTH),
        rest("pcep.tlv.data", 4).when(is_foreign).label("Value of a TLV that Wireshark does not decode"),
        is("pcep.tlv.padding", &message::PADDING).when(is_alignment),
    ]),
    (&[AnySubTlv], &[
        is("pcep.path-setup-type-capability-sub-tlv.type", &tlv::TYPE).values(SUB_TLV_TYPES),
        is("pcep.path-setup-type-capability-sub-tlv.length", &tlv::LENGTH),
    ]),
    (&[Tlv(1)], &[
        is("pcep.no_path_tlvs.pce", &no_path_vector::PCE_UNAVAILABLE),
        is("pcep.no_path_tlvs.unk_dest", &no_path_vector::UNKNOWN_DESTINATION),
        is("pcep.no_path_tlvs.unk_src", &no_path_vector::UNKNOWN_SOURCE),
        is("pcep.no_path_tlvs.brpc", &no_path_vector::BRPC_UNAVAILABLE),
        is("pcep.no_path_tlvs.pks", &no_path_vector::PKS_FAILURE),
        is("pcep.no_path_tlvs.no_gco_migr", &no_path_vector::NO_GCO_MIGRATION),
        is("pcep.no_path_tlvs.no_gco_soln", &no_path_vector::NO_GCO_SOLUTION),
        is("pcep.no_path_tlvs.p2mp", &no_path_vector::P2MP_UNREACHABLE),
    ]),
    (&[Tlv(3)], &[is("pcep.request_id", &req_missing::REQUEST_ID)]),
    (&[Tlv(4)], &[is("pcep.of_code", &of_list::CODES)]),
    (&[Tlv(7)], &[
        is("pcep.tlv.enterprise-number", &vendor_tlv::ENTERPRISE),
        is("pcep.tlv.enterprise-specific-info", &vendor_tlv::INFORMATION),
    ]),
    (&[Tlv(16)], &[
        is("pcep.stateful-pce-capability.flags", &stateful::FLAGS).hex(8),
        is("pcep.stateful-pce-capability.lsp-update", &stateful::UPDATE),
        is("pcep.sync-capability.include-db-version", &stateful::INCLUDE_DB_VERSION),
        is("pcep.stateful-pce-capability.lsp-instantiation", &stateful::INSTANTIATION),
        is("pcep.stateful-pce-capability.triggered-resync", &stateful::TRIGGERED_RESYNC),
        is("pcep.stateful-pce-capability.delta-lsp-sync", &stateful::DELTA_SYNC),
        is("pcep.stateful-pce-capability.triggered-initial-sync", &stateful::TRIGGERED_INITIAL_SYNC),
    ]),
    (&[Tlv(17)], &[is("pcep.tlv.symbolic-path-name", &path_name::NAME)]),
    (&[Tlv(18)], &[
        is("pcep.tlv.ipv4-lsp-id.tunnel-sender-addr", &lsp_ids::SENDER).ipv4(),
        is("pcep.tlv.ipv4-lsp-id.lsp-id", &lsp_ids::LSP_ID),
        is("pcep.tlv.ipv4-lsp-id.tunnel-id", &lsp_ids::TUNNEL_ID),
        is("pcep.tlv.ipv4-lsp-id.extended-tunnel-id", &lsp_ids::EXTENDED_TUNNEL_ID).typed(WORD),
        is("pcep.tlv.ipv4-lsp-id.tunnel-endpoint-addr", &lsp_ids::ENDPOINT).ipv4(),
    ]),
    (&[Tlv(19)], &[
        is("pcep.tlv.ipv6-lsp-id.tunnel-sender-addr", &lsp_ids::SENDER).ipv6(),
        is("pcep.tlv.ipv6-lsp-id.lsp-id", &lsp_ids::LSP_ID),
        is("pcep.tlv.ipv6-lsp-id.tunnel-id", &lsp_ids::TUNNEL_ID),
        // The first 8 of its 16 bytes.
        number("pcep.tlv.ipv6-lsp-id.extended-tunnel-id", 24, 8).like(&lsp_ids::EXTENDED_TUNNEL_ID),
        is("pcep.tlv.ipv6-lsp-id.tunnel-endpoint-addr", &lsp_ids::ENDPOINT).ipv6(),
    ]),
    (&[Tlv(20)], &[is("pcep.tlv.lsp-error-code", &lsp_error::CODE)]),
    (&[Tlv(21)], &[
        rest("pcep.tlv.rsvp-user-error-spec", 4).typed(Type::Text).label("RSVP-ERROR-SPEC, read as text"),
    ]),
    (&[Tlv(23)], &[is("pcep.tlv.lsp-state-db-version-number", &db_version::VERSION)]),
    (&[Tlv(24)], &[is("pcep.tlv.speaker-entity-id", &speaker::ENTITY_ID)]),
    (&[Tlv(26)], &[
        is("pcep.tlv.sr-pce-capability.reserved", &sr_capability::RESERVED).hex(4),
        is("pcep.tlv.sr-pce-capability.flags", &sr_capability::FLAGS).hex(2),
        is("pcep.tlv.sr-pce-capability.flags.l", &sr_capability::UNLIMITED),
        is("pcep.tlv.sr-pce-capability.msd", &sr_capability::MSD),
    ]),
    (&[SubTlv(26)], &[
        is("pcep.sub-tlv.sr-pce-capability.reserved", &sr_capability::RESERVED).hex(4),
        is("pcep.sub-tlv.sr-pce-capability.flags", &sr_capability::FLAGS).hex(2),
        is("pcep.sub-tlv.sr-pce-capability.flags.n", &sr_capability::RESOLVES_NAI),
        is("pcep.sub-tlv.sr-pce-capability.flags.x", &sr_capability::UNLIMITED),
        is("pcep.sub-tlv.sr-pce-capability.msd", &sr_capability::MSD),
    ]),
    (&[Tlv(27), Tlv(28)], &[
        is("pcep.pst.reserved", &setup_type::RESERVED).hex(6),
        is("pcep.pst", &setup_type::PST).values(SETUP_TYPES),
    ]),
    (&[Tlv(29)], &[
        is("pcep.op_conf_assoc_range.reserved", &association_range::RESERVED).typed(Type::Bytes),
        is("pcep.op_conf_assoc_range.assoc_type", &association_range::TYPE),
        is("pcep.op_conf_assoc_range.start_assoc", &association_range::START),
        is("pcep.op_conf_assoc_range.range", &association_range::RANGE),
    ]),
    (&[Tlv(30)], &[is("pcep.association.global.source", &global_source::SOURCE)]),
    (&[Tlv(31)], &[
        rest("pcep.tlv.extended_association_id.id", 4).like(&extended_id::ID)
            .when(|tlv| !tlv.has(&extended_id::ENDPOINT)),
        is("pcep.tlv.extended_association_id.color", &extended_id::COLOR),
        is("pcep.tlv.extended_association_id.ipv4_endpoint", &extended_id::ENDPOINT).ipv4(),
        is("pcep.tlv.extended_association_id.ipv6_endpoint", &extended_id::ENDPOINT).ipv6(),
    ]),
    (&[Tlv(34)], &[
        is("pcep.pst_capability.reserved", &setup_types::RESERVED).hex(6),
        is("pcep.pst_capability.psts", &setup_types::COUNT),
        is("pcep.pst_capability.pst", &setup_types::PSTS).values(SETUP_TYPES),
    ]),
    (&[Tlv(35)], &[is("pcep.association.type", &association_types::TYPES).like(&association::TYPE)]),
    // Wireshark reads TLV 40, which is IPV6-ADDRESS, with a draft's layout. These are never there.
    (&[], &[
        is("pcep.srcpag_info.color", &extended_id::COLOR),
        is("pcep.srcpag_info.destination_endpoint", &extended_id::ENDPOINT).ipv4(),
        is("pcep.srcpag_info.preference", &cpath_preference::PREFERENCE),
    ]),
    (&[Tlv(56)], &[is("pcep.tlv.sr_policy_name", &policy_name::NAME)]),
    (&[Tlv(57)], &[
        is("pcep.tlv.sr_policy_cpath_id.proto_origin", &cpath_id::PROTOCOL)
            .values(&[(20, "BGP SR Policy"), (30, "Via Configuration")]),
        is("pcep.tlv.sr_policy_cpath_id.originator_asn", &cpath_id::ASN),
        is("pcep.tlv.sr_policy_cpath_id.originator_ipv4_address", &cpath_id::ORIGINATOR),
        is("pcep.tlv.sr_policy_cpath_id.proto_discriminator", &cpath_id::DISCRIMINATOR),
    ]),
    (&[Tlv(58)], &[is("pcep.tlv.sr_policy_cpath_name", &cpath_name::NAME)]),
    (&[Tlv(59)], &[is("pcep.tlv.sr_policy_cpath_preference", &cpath_preference::PREFERENCE)]),
];

/// Whether Wireshark has no fields for this TLV.
fn is_foreign(tlv: Node<'_>) -> bool {
    let is_decoded =
        |code| matches!(code, 1 | 3 | 4 | 7 | 16..=21 | 23 | 24 | 26..=31 | 34 | 35 | 56..=59);
    tlv.uint(&tlv::TYPE).is_some_and(|code| !is_decoded(code))
}

/// Whether this padding follows a TLV's value, or the list in PATH-SETUP-TYPE-CAPABILITY.
fn is_alignment(padding: Node<'_>) -> bool {
    padding.parent().is_some_and(|tlv| {
        let end = unpadded(tlv).map(|bytes| tlv.range().start + bytes.len());
        end == Some(padding.range().start) || Site::of(tlv) == Some(Tlv(34))
    })
}

const SETUP_TYPES: Names =
    &[(0, "Path is setup via RSVP-TE signaling"), (1, "Path is setup using Segment Routing")];
const SUB_TLV_TYPES: Names = &[(1, "PCECC-CAPABILITY"), (26, "SR-PCE-CAPABILITY")];
const TYPES: Names = &[
    (2, "OVERLOAD-DURATION"),
    (18, "IPV4-LSP-IDENTIFIERS"),
    (19, "IPV6-LSP-IDENTIFIERS"),
    (26, "SR-PCE-CAPABILITY"),
    (27, "PATH-SETUP-TYPE (PRE-IANA)"),
    (32, "P2MP-IPV4-LSP-IDENTIFIERS"),
    (33, "P2MP-IPV6-LSP-IDENTIFIERS"),
    (38, "Path Protection Association Group"),
    (53, "L2 FLOW FILTER"),
    (54, "Bidirectional LSP Association Group"),
];
