//! Stateful PCE (RFC 8231), its synchronization (RFC 8232) and PCE-initiated LSPs (RFC 8281).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(32, 1, &lsp::ELEMENT, |d| d.figure_and_tlvs(&lsp::BODY)),
        Row::object(33, 1, &srp::ELEMENT, |d| d.figure_and_tlvs(&srp::BODY)),
        Row::tlv(16, &stateful::ELEMENT, |d| d.only(&stateful::BODY)),
        Row::tlv(17, &path_name::ELEMENT, |d| read_name(d, &path_name::NAME)),
        Row::tlv(18, &lsp_ids::ELEMENT, identifiers::<IPV4>),
        Row::tlv(19, &lsp_ids::ELEMENT, identifiers::<IPV6>),
        Row::tlv(20, &lsp_error::ELEMENT, |d| d.only(&lsp_error::BODY)),
        Row::tlv(23, &db_version::ELEMENT, |d| d.only(&db_version::BODY)),
        Row::tlv(24, &speaker::ELEMENT, |d| d.rest(&speaker::ENTITY_ID)),
        Row::tlv(64, &extended_flags::ELEMENT, |d| {
            d.figure(&extended_flags::BODY)?;
            d.list(&extended_flags::MORE_FLAGS, 4)
        }),
        Row::tlv(72, &path_modification::ELEMENT, |d| d.opaque()),
    ],
    others: &[],
};

element! {
    lsp: Object, "pcep.lsp", "LSP", "RFC 8231 §7.3";
    figure BODY {
        PLSP_ID: 20, Uint, "plsp_id", "PLSP-ID";
        FLAGS: 12, Flags, "flags", "Flags" {
            PCE_ALLOCATION: 0, Flag, "pce_allocation", "P (PCE allocation)", "RFC 9604 §8";
            COMPRESSED: 1, Flag, "compressed", "E (ERO compression)", "RFC 8623 §7.1";
            FRAGMENTED: 2, Flag, "fragmented", "F (more fragments)", "RFC 8623 §7.1";
            P2MP: 3, Flag, "p2mp", "N (P2MP)", "RFC 8623 §7.1";
            CREATE: 4, Flag, "create", "C (created by a PCE)", "RFC 8281 §5.3.1";
            OPERATIONAL: 5..=7, Named(names::OPERATIONAL), "operational", "O (operational)";
            ADMINISTRATIVE: 8, Flag, "administrative", "A (administratively up)";
            REMOVE: 9, Flag, "remove", "R (remove)";
            SYNC: 10, Flag, "sync", "S (sync)";
            DELEGATE: 11, Flag, "delegate", "D (delegate)";
        };
    }
}

element! {
    srp: Object, "pcep.srp", "SRP", "RFC 8231 §7.2";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            CONTROL_REQUEST: 30, Flag, "control_request", "C (LSP control request)", "RFC 8741 §3";
            REMOVE: 31, Flag, "remove", "R (remove)", "RFC 8281 §5.2";
        };
        ID: 32, Uint, "srp_id", "SRP-ID-number";
    }
}

element! {
    stateful: Tlv, "pcep.stateful", "STATEFUL-PCE-CAPABILITY", "RFC 8231 §7.1.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            RELAX: 17, Flag, "relax", "R (optional objects)", "RFC 9753 §3.1";
            STRICT_PATH: 18, Flag, "strict_path", "Strict path", "draft-ietf-pce-circuit-style-pcep-extensions";
            PATH_MODIFICATION: 19, Flag, "path_modification", "Path modification", "draft-ietf-pce-circuit-style-pcep-extensions";
            COLOR: 20, Flag, "color", "Color", "RFC 9863 §3.1";
            PERIODIC: 21, Flag, "periodic_scheduling", "PD (periodic LSPs)", "RFC 8934 §5.1";
            SCHEDULING: 22, Flag, "scheduling", "B (LSP scheduling)", "RFC 8934 §5.1";
            P2MP_INSTANTIATION: 23, Flag, "p2mp_instantiation", "P (P2MP instantiation)", "RFC 8623 §5.2";
            P2MP_UPDATE: 24, Flag, "p2mp_update", "M (P2MP update)", "RFC 8623 §5.2";
            P2MP: 25, Flag, "p2mp", "N (P2MP)", "RFC 8623 §5.2";
            TRIGGERED_INITIAL_SYNC: 26, Flag, "triggered_initial_sync", "F (triggered initial sync)", "RFC 8232 §7";
            DELTA_SYNC: 27, Flag, "delta_sync", "D (delta sync)", "RFC 8232 §7";
            TRIGGERED_RESYNC: 28, Flag, "triggered_resync", "T (triggered resync)", "RFC 8232 §7";
            INSTANTIATION: 29, Flag, "instantiation", "I (LSP instantiation)", "RFC 8281 §4.1";
            INCLUDE_DB_VERSION: 30, Flag, "include_db_version", "S (include DB version)", "RFC 8232 §7";
            UPDATE: 31, Flag, "update", "U (LSP update)";
        };
    }
}

element! {
    path_name: Tlv, "pcep.path_name", "SYMBOLIC-PATH-NAME", "RFC 8231 §7.3.2";
    field NAME: Text, "symbolic_name", "Name";
}

element! {
    lsp_ids: Tlv, "pcep.lsp_ids", "LSP-IDENTIFIERS", "RFC 8231 §7.3.1";
    figure NUMBERS {
        LSP_ID: 16, Uint, "lsp_id", "LSP ID";
        TUNNEL_ID: 16, Uint, "tunnel_id", "Tunnel ID";
    }
    field SENDER: Address, "sender", "Tunnel sender";
    field EXTENDED_TUNNEL_ID: Address, "extended_tunnel_id", "Extended tunnel ID";
    field ENDPOINT: Address, "endpoint", "Tunnel endpoint";
}

pub(super) fn identifiers<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.field(&lsp_ids::SENDER, SIZE)?;
    d.figure(&lsp_ids::NUMBERS)?;
    d.field(&lsp_ids::EXTENDED_TUNNEL_ID, SIZE)?;
    d.field(&lsp_ids::ENDPOINT, SIZE).map(drop)
}

const LSP_ERRORS: Names = &[
    (1, "Unknown reason"),
    (2, "Limit reached for PCE-controlled LSPs"),
    (3, "Too many pending LSP update requests"),
    (4, "Unacceptable parameters"),
    (5, "Internal error"),
    (6, "LSP administratively brought down"),
    (7, "LSP preempted"),
    (8, "RSVP signaling error"),
    (9, "Unsupported color (deprecated)"),
    (10, "SID verification fails"),
];

element! {
    lsp_error: Tlv, "pcep.lsp_error", "LSP-ERROR-CODE", "RFC 8231 §7.3.3";
    figure BODY {
        CODE: 32, Named(LSP_ERRORS), "code", "LSP error code";
    }
}

element! {
    db_version: Tlv, "pcep.db_version", "LSP-DB-VERSION", "RFC 8232 §3.3.1";
    figure BODY {
        VERSION: 64, Uint, "version", "LSP state DB version";
    }
}

element! {
    speaker: Tlv, "pcep.speaker", "SPEAKER-ENTITY-ID", "RFC 8232 §3.3.2";
    field ENTITY_ID: Text, "entity_id", "Speaker entity identifier";
}

element! {
    extended_flags: Tlv, "pcep.extended_flags", "LSP-EXTENDED-FLAG", "RFC 9357 §3.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            GMPLS: 0, Flag, "gmpls", "G (GMPLS LSP)", "RFC 9504 §6.2.3";
            BIDIRECTIONAL: 1, Flag, "bidirectional", "B (bidirectional co-routed)", "RFC 9504 §6.2.3";
            GRANULARITY: 2..=3, Named(names::GRANULARITIES), "granularity", "RG (routing granularity)", "RFC 9504 §6.2.3";
            STRICT_PATH: 4, Flag, "strict_path", "O (strict path)", "draft-ietf-pce-circuit-style-pcep-extensions";
        };
    }
    list MORE_FLAGS: Hex, "more_flags", "Further flags";
}

element! {
    path_modification: Tlv, "pcep.path_modification", "PATH-MODIFICATION", "draft-ietf-pce-circuit-style-pcep-extensions";
}
