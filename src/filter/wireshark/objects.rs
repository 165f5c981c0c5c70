//! Wireshark's names for the common header and for objects.

use super::Group;
use super::alias::{WORD, is, number, object_type, present, rest};
use super::site::Site::{AnyObject, Message, Object};
use crate::filter::subject::Type;
use crate::pcep::Node;
use crate::pcep::elements::association::association;
use crate::pcep::elements::computation::{
    bandwidth, endpoints, load_balancing, lspa, metric, no_path, of, rp, svec,
};
use crate::pcep::elements::constraints::bu;
use crate::pcep::elements::exclusion::{path_key, xro};
use crate::pcep::elements::monitoring::{monitoring, overload, pcc_id, pce_id, proc_time};
use crate::pcep::elements::p2mp::{bnc, sero, srro, unreach};
use crate::pcep::elements::route::{ero, iro, rro};
use crate::pcep::elements::session::{close, error, notification, open};
use crate::pcep::elements::stateful::{lsp, srp};
use crate::pcep::elements::vendor::vendor;
use crate::pcep::field::Names;
use crate::pcep::header::{message, object, unknown_object};

#[rustfmt::skip]
pub(super) static GROUPS: &[Group] = &[
    (&[Message], &[
        is("pcep.version", &message::VERSION).hex(2),
        is("pcep.flags", &message::FLAGS).hex(2),
        is("pcep.msg.hdr.flags.reserved", &message::FLAGS).any_of(0x1f),
        is("pcep.msg_length", &message::LENGTH),
    ]),
    (&[AnyObject], &[
        is("pcep.object", &object::CLASS).typed(WORD).values(CLASSES),
        is("pcep.object_type", &object::TYPE).when(|node| node.parent().is_some_and(is_foreign)),
        number("pcep.obj.hdr.flags", 1, 1).bits(0x0f).hex(2).label("Object header flags"),
        is("pcep.obj.hdr.flags.reserved", &object::RESERVED).any_of(0x3),
        is("pcep.obj.hdr.flags.p", &object::PROCESSING_RULE),
        is("pcep.obj.hdr.flags.i", &object::IGNORE),
        is("pcep.object_length", &object::LENGTH),
        present("pcep.obj.unknown", &unknown_object::ELEMENT).when(is_foreign),
    ]),
    (&[Object(1)], &[
        present("pcep.obj.open", &open::ELEMENT),
        object_type("pcep.obj.open.type", &[(1, "Open")]),
        is("pcep.obj.open.pcep_version", &open::VERSION),
        is("pcep.obj.open.flags", &open::FLAGS).hex(2),
        is("pcep.open.flags.res", &open::FLAGS).any_of(0x1f),
        is("pcep.obj.open.keepalive", &open::KEEPALIVE),
        is("pcep.obj.open.deadtime", &open::DEAD_TIMER),
        is("pcep.obj.open.sid", &open::SID),
    ]),
    (&[Object(2)], &[
        present("pcep.obj.rp", &rp::ELEMENT),
        object_type("pcep.obj.rp.type", &[(1, "Request Parameters")]),
        is("pcep.obj.rp.reserved", &rp::FLAGS).bits(0xff00_0000).hex(2),
        is("pcep.obj.rp.flags", &rp::FLAGS).bits(0x00ff_ffff).hex(6),
        is("pcep.rp.flags.reserved", &rp::FLAGS).any_of(0x00ff_8000),
        is("pcep.rp.flags.c", &rp::CORE_TREE),
        is("pcep.rp.flags.f", &rp::FRAGMENTED),
        is("pcep.rp.flags.n", &rp::P2MP),
        is("pcep.rp.flags.e", &rp::COMPRESSED),
        is("pcep.rp.flags.m", &rp::MAKE_BEFORE_BREAK),
        is("pcep.rp.flags.d", &rp::REPORT_ORDER),
        is("pcep.rp.flags.p", &rp::PATH_KEY),
        is("pcep.rp.flags.s", &rp::SUPPLY_OF),
        is("pcep.rp.flags.v", &rp::VSPT),
        is("pcep.rp.flags.o", &rp::LOOSE),
        is("pcep.rp.flags.b", &rp::BIDIRECTIONAL),
        is("pcep.rp.flags.r", &rp::REOPTIMIZATION),
        is("pcep.rp.flags.pri", &rp::PRIORITY),
        is("pcep.obj.rp.requested_id_number", &rp::REQUEST_ID).hex(8),
    ]),
    (&[Object(3)], &[
        present("pcep.obj.nopath", &no_path::ELEMENT),
        object_type("pcep.obj.nopath.type", &[(1, "No Path")]),
        is("pcep.obj.no_path.nature_of_issue", &no_path::ISSUE).values(ISSUES),
        is("pcep.obj.no_path.flags", &no_path::FLAGS).hex(4),
        is("pcep.no.path.flags.c", &no_path::CONSTRAINTS),
        is("pcep.obj.no_path.reserved", &no_path::RESERVED).hex(2),
    ]),
    (&[Object(4)], &[
        present("pcep.obj.endpoint", &endpoints::ELEMENT),
        object_type("pcep.obj.endpoint.type", END_POINT_TYPES),
        is("pcep.obj.endpoint.p2mp.leaf", &endpoints::LEAF_TYPE).values(LEAF_TYPES),
        is("pcep.obj.end_point.source_ipv4_address", &endpoints::SOURCE).ipv4(),
        is("pcep.obj.end_point.source_ipv6_address", &endpoints::SOURCE).ipv6(),
        is("pcep.obj.end_point.destination_ipv4_address", &endpoints::LEAVES).ipv4(),
        is("pcep.obj.end_point.destination_ipv6_address", &endpoints::LEAVES).ipv6(),
        is("pcep.obj.end_point.destination_ipv4_address", &endpoints::DESTINATION).ipv4(),
        is("pcep.obj.end_point.destination_ipv6_address", &endpoints::DESTINATION).ipv6(),
    ]),
    (&[Object(5)], &[
        present("pcep.obj.bandwidth", &bandwidth::ELEMENT),
        object_type("pcep.obj.bandwidth.type", BANDWIDTH_TYPES),
        number("pcep.bandwidth", 4, 4).typed(Type::Float).like(&bandwidth::VALUE)
            .when(|object| object.bytes().len() == 8),
    ]),
    (&[Object(6)], &[
        present("pcep.obj.metric", &metric::ELEMENT),
        // Wireshark gives this name both to the Object-Type and to the metric's type.
        object_type("pcep.obj.metric.type", &[(1, "Metric")]),
        is("pcep.obj.metric.type", &metric::TYPE).values(METRICS),
        is("pcep.obj.metric.reserved", &metric::RESERVED),
        is("pcep.obj.metric.flags", &metric::FLAGS).hex(2),
        is("pcep.metric.flags.c", &metric::COMPUTED),
        is("pcep.metric.flags.b", &metric::BOUND),
        is("pcep.obj.metric.metric_value", &metric::VALUE),
    ]),
    (&[Object(7)], &[
        present("pcep.obj.ero", &ero::ELEMENT),
        object_type("pcep.obj.ero.type", &[(1, "Explicit Route")]),
    ]),
    (&[Object(8)], &[
        present("pcep.obj.rro", &rro::ELEMENT),
        object_type("pcep.obj.rro.type", &[(1, "Recorded Route")]),
    ]),
    (&[Object(9)], &[
        present("pcep.obj.lspa", &lspa::ELEMENT),
        object_type("pcep.obj.lspa.type", &[(1, "LSP Attributes")]),
        is("pcep.obj.lspa.exclude_any", &lspa::EXCLUDE_ANY).hex(8),
        is("pcep.obj.lspa.include_any", &lspa::INCLUDE_ANY).hex(8),
        is("pcep.obj.lspa.include_all", &lspa::INCLUDE_ALL).hex(8),
        is("pcep.obj.lspa.setup_priority", &lspa::SETUP_PRIORITY),
        is("pcep.obj.lspa.holding_priority", &lspa::HOLDING_PRIORITY),
        is("pcep.obj.lspa.flags", &lspa::FLAGS).hex(2),
        is("pcep.lspa.flags.l", &lspa::LOCAL_PROTECTION),
        is("pcep.obj.lspa.reserved", &lspa::RESERVED).hex(2),
    ]),
    (&[Object(10)], &[
        present("pcep.obj.iro", &iro::ELEMENT),
        object_type("pcep.obj.iro.type", &[(1, "Include Route")]),
    ]),
    (&[Object(11)], &[
        present("pcep.obj.svec", &svec::ELEMENT),
        object_type("pcep.obj.svec.type", &[(1, "Synchronization Vector")]),
        is("pcep.obj.svec.reserved", &svec::RESERVED).hex(2),
        is("pcep.obj.svec.flags", &svec::FLAGS).hex(6),
        is("pcep.svec.flags.l", &svec::LINK_DIVERSE),
        is("pcep.svec.flags.n", &svec::NODE_DIVERSE),
        is("pcep.svec.flags.s", &svec::SRLG_DIVERSE),
        is("pcep.svec.flags.d", &svec::LINK_DIRECTION_DIVERSE),
        is("pcep.svec.flags.p", &svec::PARTIAL_PATH_DIVERSE),
        is("pcep.obj.svec.request_id_number", &svec::REQUEST_IDS),
    ]),
    (&[Object(12)], &[
        present("pcep.obj.notification", &notification::ELEMENT),
        object_type("pcep.obj.notification.type", &[(1, "Notification")]),
        is("pcep.obj.notification.reserved", &notification::RESERVED).hex(2),
        is("pcep.obj.notification.flags", &notification::FLAGS).hex(2),
        // Wireshark has the type twice: under this name, and under one that depends on its value.
        is("pcep.notification.value1", &notification::TYPE),
        is("pcep.notification.type2", &notification::TYPE).when(|node| node.raw() == 1),
        is("pcep.notification.type", &notification::TYPE).when(|node| node.raw() == 2),
        is("pcep.obj.notification.type", &notification::TYPE).when(|node| !matches!(node.raw(), 1 | 2)),
        is("pcep.obj.notification.value", &notification::VALUE).hex(2),
    ]),
    (&[Object(13)], &[
        present("pcep.obj.error", &error::ELEMENT),
        object_type("pcep.obj.error.type", &[(1, "PCEP Error")]),
        is("pcep.obj.error.reserved", &error::RESERVED).hex(2),
        is("pcep.obj.error.flags", &error::FLAGS).hex(2),
        is("pcep.error.type", &error::TYPE).values(ERROR_TYPES),
    ]),
    (&[Object(14)], &[
        present("pcep.obj.loadbalancing", &load_balancing::ELEMENT),
        object_type("pcep.obj.loadbalancing.type", &[]),
        is("pcep.obj.balancing.reserved", &load_balancing::RESERVED).hex(4),
        is("pcep.obj.balancing.flags", &load_balancing::FLAGS).hex(2),
        is("pcep.obj.balancing.maximum_number_of_te_lsps", &load_balancing::MAX_LSP).hex(2),
        is("pcep.obj.balancing.minimum_bandwidth", &load_balancing::MIN_BANDWIDTH).typed(WORD).hex(8),
    ]),
    (&[Object(15)], &[
        present("pcep.obj.close", &close::ELEMENT),
        object_type("pcep.obj.close.type", &[(1, "Close")]),
        is("pcep.obj.close.reserved", &close::RESERVED).hex(4),
        is("pcep.obj.close.flags", &close::FLAGS).hex(2),
        is("pcep.obj.close.reason", &close::REASON).values(&[(0, "Not defined"), (2, "Deadtime Expired")]),
    ]),
    (&[Object(16)], &[
        present("pcep.obj.path_key", &path_key::ELEMENT),
        object_type("pcep.obj.path_key.type", &[(1, "Path Key")]),
    ]),
    (&[Object(17)], &[
        present("pcep.obj.xro", &xro::ELEMENT),
        object_type("pcep.obj.xro.type", &[(1, "Route exclusion")]),
        is("pcep.obj.xro.reserved", &xro::RESERVED).hex(4),
        is("pcep.obj.xro.flags", &xro::FLAGS).hex(4),
        is("pcep.xro.flags.f", &xro::FAIL),
    ]),
    (&[Object(19)], &[
        present("pcep.obj.monitoring", &monitoring::ELEMENT),
        object_type("pcep.obj.monitoring.type", &[(1, "Monitoring")]),
        is("pcep.obj.monitoring.reserved", &monitoring::RESERVED).hex(2),
        is("pcep.obj.monitoring.flags", &monitoring::FLAGS).hex(6),
        is("pcep.obj.monitoring.flags.reserved", &monitoring::FLAGS).any_of(0x00ff_ffe0),
        is("pcep.obj.monitoring.flags.i", &monitoring::INCOMPLETE),
        is("pcep.obj.monitoring.flags.c", &monitoring::OVERLOAD),
        is("pcep.obj.monitoring.flags.p", &monitoring::PROCESSING_TIME),
        is("pcep.obj.monitoring.flags.g", &monitoring::GENERAL),
        is("pcep.obj.monitoring.flags.l", &monitoring::LIVENESS),
        is("pcep.obj.monitoring.monidnumber", &monitoring::ID),
    ]),
    (&[Object(20)], &[
        present("pcep.obj.pccidreq", &pcc_id::ELEMENT),
        object_type("pcep.obj.pccidreq.type", &[]),
        is("pcep.obj.pccidreq.ipv4", &pcc_id::ADDRESS).ipv4(),
        is("pcep.obj.pccidreq.ipv6", &pcc_id::ADDRESS).ipv6(),
    ]),
    (&[Object(21)], &[
        present("pcep.obj.of", &of::ELEMENT),
        object_type("pcep.obj.of.type", &[(1, "Objective Function")]),
        is("pcep.obj.of.code", &of::CODE),
    ]),
    (&[Object(25)], &[
        present("pcep.obj.pceid", &pce_id::ELEMENT),
        object_type("pcep.obj.pceid.type", &[]),
        is("pcep.obj.pceid.ipv4", &pce_id::ADDRESS).ipv4(),
        is("pcep.obj.pceid.ipv6", &pce_id::ADDRESS).ipv6(),
    ]),
    (&[Object(26)], &[
        present("pcep.obj.proctime", &proc_time::ELEMENT),
        object_type("pcep.obj.proctime.type", &[(1, "PROC-TIME")]),
        is("pcep.obj.proc_time.reserved", &proc_time::RESERVED).hex(4),
        is("pcep.obj.proc_time.flags", &proc_time::FLAGS).hex(4),
        is("pcep.obj.proctime.flags.reserved", &proc_time::FLAGS).any_of(0xfffe),
        is("pcep.obj.proctime.flags.e", &proc_time::ESTIMATED),
        is("pcep.obj.proctime.curproctime", &proc_time::CURRENT),
        is("pcep.obj.proctime.minproctime", &proc_time::MIN),
        is("pcep.obj.proctime.maxproctime", &proc_time::MAX),
        is("pcep.obj.proctime.aveproctime", &proc_time::AVERAGE),
        is("pcep.obj.proctime.varproctime", &proc_time::VARIANCE),
    ]),
    (&[Object(27)], &[
        present("pcep.obj.overload", &overload::ELEMENT),
        object_type("pcep.obj.overload.type", &[(1, "overload")]),
        is("pcep.obj.overload.flags", &overload::FLAGS).hex(2),
        is("pcep.obj.overload.reserved", &overload::RESERVED).hex(2),
        is("pcep.obj.overload.duration", &overload::DURATION),
    ]),
    (&[Object(28)], &[
        present("pcep.obj.unreach-destination", &unreach::ELEMENT),
        object_type("pcep.obj.unreach-destination.type", &[]),
        is("pcep.obj.unreach-destination.ipv4-addr", &unreach::DESTINATIONS).ipv4(),
        is("pcep.obj.unreach-destination.ipv6-addr", &unreach::DESTINATIONS).ipv6(),
    ]),
    (&[Object(29)], &[
        present("pcep.obj.sero", &sero::ELEMENT),
        object_type("pcep.obj.sero.type", &[(1, "SERO")]),
    ]),
    (&[Object(30)], &[
        present("pcep.obj.srro", &srro::ELEMENT),
        object_type("pcep.obj.srro.type", &[(1, "SRRO")]),
    ]),
    (&[Object(31)], &[
        present("pcep.obj.branch-node-capability", &bnc::ELEMENT),
        object_type("pcep.obj.branch-node-capability.type", &[]),
    ]),
    (&[Object(32)], &[
        present("pcep.obj.lsp", &lsp::ELEMENT),
        object_type("pcep.obj.lsp.type", &[(1, "LSP")]),
        is("pcep.obj.lsp.plsp-id", &lsp::PLSP_ID),
        is("pcep.obj.lsp.flags", &lsp::FLAGS).hex(6),
        is("pcep.obj.lsp.flags.delegate", &lsp::DELEGATE),
        is("pcep.obj.lsp.flags.sync", &lsp::SYNC),
        is("pcep.obj.lsp.flags.remove", &lsp::REMOVE),
        is("pcep.obj.lsp.flags.administrative", &lsp::ADMINISTRATIVE),
        is("pcep.obj.lsp.flags.operational", &lsp::OPERATIONAL),
        is("pcep.obj.lsp.flags.create", &lsp::CREATE),
        is("pcep.obj.lsp.flags.reserved", &lsp::FLAGS).any_of(0xf00),
    ]),
    (&[Object(33)], &[
        present("pcep.obj.srp", &srp::ELEMENT),
        object_type("pcep.obj.srp.type", &[(1, "SRP")]),
        is("pcep.obj.srp.flags", &srp::FLAGS).hex(8),
        is("pcep.obj.srp.flags.remove", &srp::REMOVE),
        is("pcep.obj.srp.id-number", &srp::ID),
    ]),
    (&[Object(34)], &[
        present("pcep.obj.vendor-information", &vendor::ELEMENT),
        object_type("pcep.obj.vendor-information.type", &[(1, "Vendor-Specific Constraints")]),
        is("pcep.vendor-information.enterprise-number", &vendor::ENTERPRISE),
        rest("pcep.vendor-information.enterprise-specific-info", 8).like(&vendor::INFORMATION),
    ]),
    (&[Object(35)], &[
        present("pcep.obj.bu", &bu::ELEMENT),
        object_type("pcep.obj.bu.type", &[(1, "BU")]),
        is("pcep.obj.bu.reserved", &bu::RESERVED).hex(8),
        is("pcep.obj.bu.butype", &bu::TYPE),
        is("pcep.obj.bu.utilization", &bu::UTILIZATION),
    ]),
    (&[Object(40)], &[
        present("pcep.obj.association", &association::ELEMENT),
        object_type("pcep.obj.association.type", &[]),
        is("pcep.association.reserved", &association::RESERVED).hex(4),
        is("pcep.association.flags", &association::FLAGS).hex(4),
        is("pcep.association.flags.r", &association::REMOVE),
        is("pcep.association.type", &association::TYPE).values(ASSOCIATION_TYPES),
        is("pcep.association.ipv4.source", &association::SOURCE).ipv4(),
        is("pcep.association.ipv6.source", &association::SOURCE).ipv6(),
    ]),
];

/// Whether Wireshark does not know this object's class.
fn is_foreign(object: Node<'_>) -> bool {
    object.class().is_some_and(|class| !matches!(class.0, 1..=17 | 19..=21 | 25..=35 | 40))
}

const CLASSES: Names = &[(4, "END-POINT"), (20, "PCC-ID-REQ")];
const ISSUES: Names =
    &[(0, "No path satisfying the set of constraints could be found"), (1, "PCEP Chain Broken")];
const END_POINT_TYPES: Names =
    &[(1, "IPv4 addresses"), (2, "IPv6 addresses"), (3, "IPv4"), (4, "IPv6")];
const LEAF_TYPES: Names = &[
    (1, "New leaves to add"),
    (2, "Old leaves to remove"),
    (3, "Old leaves whose path can be modified/reoptimized"),
    (4, "Old leaves whose path must be left unchanged"),
];
const BANDWIDTH_TYPES: Names = &[
    (1, "Requested bandwidth"),
    (2, "Bandwidth of an existing TE LSP for which a reoptimization is requested"),
];
const METRICS: Names = &[(3, "Hop Counts"), (8, "P2MP IGM"), (11, "Segment-ID (SID) Depth")];
const ERROR_TYPES: Names = &[
    (2, "Capability non supported"),
    (12, "Differsv-aware TE error"),
    (16, "P2PM capability error"),
    (17, "P2PM END-POINTS error"),
    (18, "P2PM Fragmentation error"),
    (26, "Association instantiation error"),
];
const ASSOCIATION_TYPES: Names = &[
    (4, "Single-Sided Bidirectional LSP Association"),
    (5, "Double-Sided Bidirectional LSP Association"),
];
