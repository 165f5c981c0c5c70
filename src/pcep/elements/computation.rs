//! Path computation requests and replies (RFC 5440) and objective functions (RFC 5541).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(2, 1, &rp::ELEMENT, |d| d.figure_and_tlvs(&rp::BODY)),
        Row::object(3, 1, &no_path::ELEMENT, |d| d.figure_and_tlvs(&no_path::BODY)),
        Row::object(4, 1, &endpoints::ELEMENT, end_points::<IPV4>),
        Row::object(4, 2, &endpoints::ELEMENT, end_points::<IPV6>),
        Row::object(5, 1, &bandwidth::ELEMENT, |d| d.only(&bandwidth::BODY)),
        Row::object(5, 2, &bandwidth::ELEMENT, |d| d.only(&bandwidth::BODY)),
        Row::object(6, 1, &metric::ELEMENT, |d| d.only(&metric::BODY)),
        Row::object(9, 1, &lspa::ELEMENT, |d| d.figure_and_tlvs(&lspa::BODY)),
        Row::object(11, 1, &svec::ELEMENT, synchronization_vector),
        Row::object(14, 1, &load_balancing::ELEMENT, |d| d.only(&load_balancing::BODY)),
        Row::object(21, 1, &of::ELEMENT, |d| d.figure_and_tlvs(&of::BODY)),
        Row::tlv(1, &no_path_vector::ELEMENT, |d| d.only(&no_path_vector::BODY)),
        Row::tlv(4, &of_list::ELEMENT, |d| d.list(&of_list::CODES, 2)),
    ],
    others: &[],
};

element! {
    rp: Object, "pcep.rp", "RP", "RFC 5440 §7.4.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            TRANSFER: 13, LabFlag(|lab| lab.rp_transfer_bit), "transfer", "T (FSPC transfer)", "FSPC P2P draft §7.1";
            FSPC: 14, LabFlag(|lab| lab.rp_fspc_bit), "fspc", "F (forward search)", "FSPC P2P draft §7.1";
            GRANULARITY: 15..=16, Named(names::GRANULARITIES), "granularity", "RG (routing granularity)", "RFC 8779 §2.2";
            CORE_TREE: 17, Flag, "core_tree", "C (core tree)", "RFC 7334 §7.5.1";
            FRAGMENTED: 18, Flag, "fragmented", "F (more fragments)", "RFC 8306 §3.3.1";
            P2MP: 19, Flag, "p2mp", "N (P2MP)", "RFC 8306 §3.3.1";
            COMPRESSED: 20, Flag, "compressed", "E (ERO compression)", "RFC 8306 §3.3.1";
            MAKE_BEFORE_BREAK: 21, Flag, "make_before_break", "M (make before break)", "RFC 5557 §5.3";
            REPORT_ORDER: 22, Flag, "report_order", "D (report the order)", "RFC 5557 §5.3";
            PATH_KEY: 23, Flag, "path_key", "P (expand a path key)", "RFC 5520 §3.2.1";
            SUPPLY_OF: 24, Flag, "supply_of", "S (supply OF on response)", "RFC 5541 §3.3";
            VSPT: 25, Flag, "vspt", "V (VSPT)", "RFC 5441 §5";
            LOOSE: 26, Flag, "loose", "O (loose path)";
            BIDIRECTIONAL: 27, Flag, "bidirectional", "B (bidirectional)";
            REOPTIMIZATION: 28, Flag, "reoptimization", "R (reoptimization)";
            PRIORITY: 29..=31, Uint, "priority", "Priority";
        };
        REQUEST_ID: 32, Uint, "request_id", "Request-ID-number";
    }
}

const ISSUES: Names = &[(0, "No path satisfies the constraints"), (1, "PCE chain broken")];

element! {
    no_path: Object, "pcep.no_path", "NO-PATH", "RFC 5440 §7.5";
    figure BODY {
        ISSUE: 8, Named(ISSUES), "issue", "Nature of issue";
        FLAGS: 16, Flags, "flags", "Flags" {
            CONSTRAINTS: 0, Flag, "constraints", "C (unsatisfied constraints follow)";
        };
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
}

element! {
    no_path_vector: Tlv, "pcep.no_path_vector", "NO-PATH-VECTOR", "RFC 5440 §7.5";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            DISJOINT_UNSUPPORTED: 10, Flag, "disjoint_unsupported", "Disjoint computation not supported", "RFC 8800 §5.6";
            NO_DISJOINT_PATH: 11, Flag, "no_disjoint_path", "Disjoint path not found", "RFC 8800 §5.6";
            NO_LOAD_BALANCING: 12, Flag, "no_load_balancing", "Load balancing could not be performed", "RFC 8779 §2.9.1";
            NO_LABEL_IN_RANGE: 13, Flag, "no_label_in_range", "No label resource in range", "RFC 8779 §2.9.1";
            NO_ENDPOINT_LABEL_IN_RANGE: 14, Flag, "no_endpoint_label_in_range", "No endpoint label resource in range", "RFC 8779 §2.9.1";
            NO_ENDPOINT_LABEL: 15, Flag, "no_endpoint_label", "No endpoint label resource", "RFC 8779 §2.9.1";
            GRANULARITY_UNSUPPORTED: 16, Flag, "granularity_unsupported", "Granularity not supported", "RFC 8779 §2.9.1";
            NO_RESOURCE: 17, Flag, "no_resource", "No resource", "RFC 8779 §2.9.1";
            PROTECTION_MISMATCH: 18, Flag, "protection_mismatch", "Protection mismatch", "RFC 8779 §2.9.1";
            NOT_IN_DOMAIN: 19, Flag, "destination_not_in_domain", "Destination is not found in the indicated domain", "RFC 8685 §3.8";
            NO_DOMAIN_RESOURCE: 20, Flag, "no_domain_resource", "No available resource in one or more domains", "RFC 8685 §3.8";
            UNRESPONSIVE_CHILD: 21, Flag, "unresponsive_child", "Unresponsive child PCE", "RFC 8685 §3.8";
            UNKNOWN_DOMAIN: 22, Flag, "unknown_domain", "Destination domain unknown", "RFC 8685 §3.8";
            NO_RWA: 23, Flag, "no_rwa", "No RWA constraints met", "RFC 8780 §5.3";
            P2MP_UNREACHABLE: 24, Flag, "p2mp_unreachable", "P2MP reachability problem", "RFC 8306 §3.16";
            NO_GCO_SOLUTION: 25, Flag, "no_gco_solution", "No GCO solution found", "RFC 5557 §5.7";
            NO_GCO_MIGRATION: 26, Flag, "no_gco_migration", "No GCO migration path found", "RFC 5557 §5.7";
            PKS_FAILURE: 27, Flag, "pks_failure", "PKS expansion failure", "RFC 5520 §7.4";
            BRPC_UNAVAILABLE: 28, Flag, "brpc_unavailable", "BRPC path computation chain unavailable", "RFC 5441 §12";
            UNKNOWN_SOURCE: 29, Flag, "unknown_source", "Unknown source";
            UNKNOWN_DESTINATION: 30, Flag, "unknown_destination", "Unknown destination";
            PCE_UNAVAILABLE: 31, Flag, "pce_unavailable", "PCE currently unavailable";
        };
    }
}

const LEAF_TYPES: Names = &[(1, "new"), (2, "to remove"), (3, "to reoptimize"), (4, "unchanged")];

const ENDPOINT_TYPES: Names = &[
    (0, "point-to-point"),
    (1, "P2MP, new leaves"),
    (2, "P2MP, leaves to remove"),
    (3, "P2MP, leaves to reoptimize"),
    (4, "P2MP, unchanged leaves"),
    (5, "P2MP, leaf type 5"),
];

element! {
    endpoints: Object, "pcep.endpoints", "END-POINTS", "RFC 5440 §7.6";
    figure P2MP {
        LEAF_TYPE: 32, Named(LEAF_TYPES), "leaf_type", "Leaf type", "RFC 8306 §3.3.2";
    }
    figure GENERALIZED {
        RESERVED: 24, Reserved, "reserved", "Reserved", "RFC 8779 §2.5.1";
        ENDPOINT_TYPE: 8, Named(ENDPOINT_TYPES), "endpoint_type", "Endpoint type", "RFC 8779 §2.5.1";
    }
    field SOURCE: Address, "source", "Source";
    field DESTINATION: Address, "destination", "Destination";
    list LEAVES: Address, "leaves", "Leaf", "RFC 8306 §3.3.2";
}

fn end_points<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.field(&endpoints::SOURCE, SIZE)?;
    d.field(&endpoints::DESTINATION, SIZE).map(drop)
}

element! {
    bandwidth: Object, "pcep.bandwidth", "BANDWIDTH", "RFC 5440 §7.7";
    figure BODY {
        VALUE: 32, Bandwidth, "value", "Bandwidth";
    }
    figure GENERALIZED {
        RESERVED: 24, Reserved, "reserved", "Reserved", "RFC 8779 §2.3";
    }
}

element! {
    metric: Object, "pcep.metric", "METRIC", "RFC 5440 §7.8";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags" {
            COMPUTED: 6, Flag, "computed", "C (computed metric)";
            BOUND: 7, Flag, "bound", "B (bound)";
        };
        TYPE: 8, Named(names::METRICS), "type", "Metric type";
        VALUE: 32, Float, "value", "Metric value";
    }
}

element! {
    lspa: Object, "pcep.lspa", "LSPA", "RFC 5440 §7.11";
    figure BODY {
        EXCLUDE_ANY: 32, Hex, "exclude_any", "Exclude-any";
        INCLUDE_ANY: 32, Hex, "include_any", "Include-any";
        INCLUDE_ALL: 32, Hex, "include_all", "Include-all";
        SETUP_PRIORITY: 8, Uint, "setup_priority", "Setup priority";
        HOLDING_PRIORITY: 8, Uint, "holding_priority", "Holding priority";
        FLAGS: 8, Flags, "flags", "Flags" {
            ENFORCEMENT: 6, Flag, "protection_enforcement", "E (protection enforcement)", "RFC 9488 §5";
            LOCAL_PROTECTION: 7, Flag, "local_protection", "L (local protection desired)";
        };
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
}

element! {
    svec: Object, "pcep.svec", "SVEC", "RFC 5440 §7.13.2";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 24, Flags, "flags", "Flags" {
            DOMAIN_DIVERSE: 18, Flag, "domain_diverse", "O (domain diverse)", "RFC 8685 §3.6";
            PARTIAL_PATH_DIVERSE: 19, Flag, "partial_path_diverse", "P (partial path diverse)", "RFC 8306 §3.12";
            LINK_DIRECTION_DIVERSE: 20, Flag, "link_direction_diverse", "D (link direction diverse)", "RFC 8306 §3.12";
            SRLG_DIVERSE: 21, Flag, "srlg_diverse", "S (SRLG diverse)";
            NODE_DIVERSE: 22, Flag, "node_diverse", "N (node diverse)";
            LINK_DIVERSE: 23, Flag, "link_diverse", "L (link diverse)";
        };
    }
    list REQUEST_IDS: Uint, "request_ids", "Request-ID-number";
}

fn synchronization_vector(d: &mut Dissector) -> Step {
    d.figure(&svec::BODY)?;
    d.list(&svec::REQUEST_IDS, 4)
}

element! {
    load_balancing: Object, "pcep.load_balancing", "LOAD-BALANCING", "RFC 5440 §7.16";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags";
        MAX_LSP: 8, Uint, "max_lsp", "Max-LSP";
        MIN_BANDWIDTH: 32, Bandwidth, "min_bandwidth", "Min-Bandwidth";
    }
    figure GENERALIZED {
        GENERALIZED_MAX_LSP: 8, Uint, "max_lsp", "Max-LSP", "RFC 8779 §2.4";
        GENERALIZED_RESERVED: 16, Reserved, "reserved", "Reserved", "RFC 8779 §2.4";
    }
}

element! {
    of: Object, "pcep.of", "OF", "RFC 5541 §3.1";
    figure BODY {
        CODE: 16, Named(names::OBJECTIVE_FUNCTIONS), "code", "OF code";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

element! {
    of_list: Tlv, "pcep.of_list", "OF-List", "RFC 5541 §2.1";
    list CODES: Named(names::OBJECTIVE_FUNCTIONS), "codes", "OF code";
}
