//! Vendor information (RFC 7470), and the code points that vendors and projects took for themselves.

use super::association::{self, JUNIPER_POLICY, extended_id};
use super::binding::{self, binding as path_binding};
use super::constraints::{inter_layer, layers, switch_layer};
use super::prelude::*;
use super::session::open;
use super::sr_policy::{candidate_path_id, color_and_endpoint, cpath_id, cpath_preference};
use super::stateful::lsp;
use crate::pcep::codes::MessageType;
use crate::pcep::grammar::initiate;

static IN_OPEN: &[&Field] = &[&open::ELEMENT];

const fn juniper(code: u16, element: &'static Field, decode: Decode) -> Row {
    Row::new(&[Space::JuniperPolicy], code, element, decode).dialect(&JUNIPER_ASSOCIATION)
}

/// One word of flags in an OPEN object.
const fn onos(code: u16, element: &'static Field, decode: Decode) -> Row {
    Row::tlv(code, element, decode).within(IN_OPEN).when(is_word).dialect(&ONOS_CAPABILITY)
}

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(34, 1, &vendor::ELEMENT, |d| {
            d.figure(&vendor::BODY)?;
            d.rest(&vendor::INFORMATION)
        }),
        Row::tlv(7, &vendor_tlv::ELEMENT, vendor_tlv),
        // Cisco
        Row::object(34, 1, &vendor::ELEMENT, |d| {
            d.figure(&vendor::BODY)?;
            d.sub_tlvs()
        })
        .when(is_cisco_policy)
        .dialect(&CISCO_POLICY),
        Row::sub_tlv(&[&vendor::ELEMENT], 1, &cisco_color::ELEMENT, |d| d.only(&cisco_color::BODY))
            .when(is_word),
        Row::sub_tlv(&[&vendor::ELEMENT], 3, &cisco_preference::ELEMENT, |d| {
            d.only(&cisco_preference::BODY)
        })
        .when(is_word),
        Row::tlv(65505, &path_binding::ELEMENT, binding::early)
            .within(&[&lsp::ELEMENT])
            .when(|value| value.len() == 6 && binding::is_early(value))
            .dialect(&CISCO_BINDING),
        Row::object(5, 5, &bandwidth_usage::ELEMENT, |d| match d.remaining() {
            4 => d.only(&bandwidth_usage::BODY),
            _ => d.list(&bandwidth_usage::SAMPLES, 4),
        })
        .dialect(&BANDWIDTH_USAGE),
        Row::object(36, 1, &inter_layer::ELEMENT, |d| d.only(&inter_layer::BODY))
            .within(&[&initiate::ELEMENT])
            .when(|body| word(body).is_some_and(|value| value > 0b111))
            .dialect(&PERHAPS_COLOR),
        Row::object(37, 1, &switch_layer::ELEMENT, layers)
            .within(&[&initiate::ELEMENT])
            .when(|body| word(body).is_some_and(|value| (2..=0xffff).contains(&value)))
            .dialect(&PERHAPS_PREFERENCE),
        // Juniper
        juniper(65507, &extended_id::ELEMENT, color_and_endpoint).when(|v| v.len() == 8),
        juniper(65508, &cpath_id::ELEMENT, candidate_path_id).when(|v| v.len() == 28),
        juniper(65509, &cpath_preference::ELEMENT, |d| d.only(&cpath_preference::BODY))
            .when(is_word),
        Row::object(40, 1, &association::association::ELEMENT, association::group::<IPV4>)
            .when(is_juniper_policy)
            .dialect(&JUNIPER_ASSOCIATION),
        Row::object(40, 2, &association::association::ELEMENT, association::group::<IPV6>)
            .when(is_juniper_policy)
            .dialect(&JUNIPER_ASSOCIATION),
        Row::tlv(35, &association::association_types::ELEMENT, association::type_list)
            .when(|list| lists(list, JUNIPER_POLICY))
            .dialect(&JUNIPER_ASSOCIATION),
        Row::tlv(35, &association::association_types::ELEMENT, association::type_list)
            .when(|list| lists(list, 20))
            .dialect(&CISCO_ASSOCIATION),
        // ONOS. A Domain-ID of this length would have no domain, and type 0 is reserved.
        onos(14, &onos_gmpls::ELEMENT, |d| d.only(&onos_gmpls::BODY))
            .when(|value| matches!(value, [0, _, _, _])),
        onos(65280, &onos_link_state::ELEMENT, |d| d.only(&onos_link_state::BODY)),
        onos(65287, &onos_pcecc::ELEMENT, |d| d.only(&onos_pcecc::BODY)),
    ],
    others: &[],
};

const CISCO: u32 = 9;
const ENTERPRISES: Names = &[(CISCO, "Cisco"), (2011, "Huawei"), (2636, "Juniper")];

elements! {
    {
        vendor: Object, "pcep.vendor", "VENDOR-INFORMATION", "RFC 7470 §4";
        vendor_tlv: Tlv, "pcep.vendor_tlv", "VENDOR-INFORMATION", "RFC 7470 §4";
    } {
        figure BODY {
            ENTERPRISE: 32, Named(ENTERPRISES), "enterprise", "Enterprise number";
        }
        field INFORMATION: Bytes, "information", "Enterprise-specific information";
    }
}

/// Cisco's TLV holds what looks like the preference of its object, but no source says that it is.
pub(super) fn vendor_tlv(d: &mut Dissector) -> Step {
    d.figure(&vendor_tlv::BODY)?;
    d.rest(&vendor_tlv::INFORMATION)
}

/// Whether Cisco's information is whole TLVs. It is Cisco's to define, so anything else is no fault.
fn is_cisco_policy(body: &[u8]) -> bool {
    let Some(mut rest) = body.strip_prefix(&CISCO.to_be_bytes()) else { return false };
    let mut known = false;
    while let &[high, low, length_high, length_low, ref after @ ..] = rest {
        let length = usize::from(u16::from_be_bytes([length_high, length_low]));
        let Some(next) = after.get(length.next_multiple_of(4)..) else { return false };
        known |= matches!((high, low, length), (0, 1 | 3, 4));
        rest = next;
    }
    known && rest.is_empty()
}

element! {
    cisco_color: Tlv, "pcep.cisco_color", "CISCO-COLOR", "Cisco";
    figure BODY {
        COLOR: 32, Uint, "color", "Color";
    }
}

element! {
    cisco_preference: Tlv, "pcep.cisco_preference", "CISCO-PREFERENCE", "Cisco";
    figure BODY {
        PREFERENCE: 32, Uint, "preference", "Preference";
    }
}

// Not the standard element, whose value an analysis would take for the bandwidth that is asked for.
element! {
    bandwidth_usage: Object, "pcep.bandwidth_usage", "BANDWIDTH", "Cisco, OpenDaylight";
    figure BODY {
        VALUE: 32, Bandwidth, "value", "Bandwidth";
    }
    list SAMPLES: Bandwidth, "samples", "Bandwidth sample";
}

fn is_juniper_policy(body: &[u8]) -> bool {
    body.get(4..6).is_some_and(|kind| lists(kind, JUNIPER_POLICY))
}

fn lists(types: &[u8], wanted: u32) -> bool {
    types.as_chunks().0.iter().any(|&kind| u32::from(u16::from_be_bytes(kind)) == wanted)
}

element! {
    onos_gmpls: Tlv, "pcep.onos_gmpls", "ONOS-GMPLS-CAPABILITY", "ONOS";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags";
    }
}

element! {
    onos_link_state: Tlv, "pcep.onos_link_state", "ONOS-LS-CAPABILITY", "ONOS";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            R: 31, Flag, "r", "R";
        };
    }
}

element! {
    onos_pcecc: Tlv, "pcep.onos_pcecc", "ONOS-PCECC-CAPABILITY", "ONOS";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            S: 31, Flag, "s", "S";
        };
    }
}

/// Unassigned message types that are in use. They stay unknown, as they are to any other peer.
pub(crate) static MESSAGES: [(MessageType, Dialect); 4] = [
    (
        MessageType(20),
        Dialect::pre_standard("perhaps OpenDaylight's early StartTLS", "OpenDaylight's tests"),
    ),
    (MessageType(224), Dialect::vendor("perhaps ONOS's link-state report", "ONOS pcepio")),
    (MessageType(225), Dialect::vendor("perhaps ONOS's label range reservation", "ONOS pcepio")),
    (MessageType(226), Dialect::vendor("perhaps ONOS's label update", "ONOS pcepio")),
];

static CISCO_POLICY: Dialect = Dialect::vendor(
    "Cisco's color and preference of an SR policy; the standard is the association of RFC 9862",
    "Pola object.go; FRR pcep_msg_objects.h",
);
static CISCO_BINDING: Dialect = Dialect::vendor(
    "Cisco's binding SID, TLV 65505, which FRR sends too; the standard is TLV 55",
    "FRR path_pcep_lib.c",
);
static CISCO_ASSOCIATION: Dialect = Dialect::vendor(
    "association type 20 is unassigned; older Cisco routers are said to list it",
    "Pola object.go",
);
static BANDWIDTH_USAGE: Dialect = Dialect::vendor(
    "unassigned BANDWIDTH type 5, which Cisco sends and OpenDaylight reads as bandwidth in use",
    "FRR pcep_msg_objects.h; OpenDaylight 5bd37a2832",
);
static PERHAPS_COLOR: Dialect = Dialect::vendor(
    "reserved bits are set, so class 36 may be an old Cisco PCE's color rather than INTER-LAYER",
    "inferred from one message in FRR's tests",
);
static PERHAPS_PREFERENCE: Dialect = Dialect::vendor(
    "reserved bits are set, so class 37 may be an old Cisco PCE's preference rather than SWITCH-LAYER",
    "inferred from one message in FRR's tests",
);
static JUNIPER_ASSOCIATION: Dialect = Dialect::vendor(
    "Juniper's SR policy association, type 65505 with TLVs 65507 to 65509; the standard is type 6",
    "Pola object.go and tlv.go",
);
static ONOS_CAPABILITY: Dialect =
    Dialect::vendor("a capability TLV with a number of ONOS's own", "ONOS pcepio");
pub(crate) static NUL_IN_NAME: Dialect = Dialect::vendor(
    "a name that ends in NUL, as Cisco sends it; the standard name has no terminator",
    "a Cisco message in FRR's tests",
);
