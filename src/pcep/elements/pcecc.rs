//! The PCE as central controller: of labels (RFC 9050) and of native IP (RFC 9757).

use super::prelude::*;
use super::sr::setup_types;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::sub_tlv(&[&setup_types::ELEMENT], 1, &pcecc_capability::ELEMENT, |d| {
            d.only(&pcecc_capability::BODY)
        }),
        Row::object(44, 1, &cci::ELEMENT, |d| instruction(d, &cci::MPLS)),
        Row::object(44, 2, &cci::ELEMENT, |d| instruction(d, &cci::NATIVE_IP)),
        Row::object(44, 3, &p2mp_cci::ELEMENT, |d| d.opaque()),
        Row::object(46, 1, &bpi::ELEMENT, bgp_peer::<IPV4>),
        Row::object(46, 2, &bpi::ELEMENT, bgp_peer::<IPV6>),
        Row::object(47, 1, &epr::ELEMENT, peer_route::<IPV4>),
        Row::object(47, 2, &epr::ELEMENT, peer_route::<IPV6>),
        Row::object(48, 1, &ppa::ELEMENT, advertisement::<IPV4>),
        Row::object(48, 2, &ppa::ELEMENT, advertisement::<IPV6>),
    ],
    others: &[&peer_prefix::ELEMENT],
};

element! {
    pcecc_capability: Tlv, "pcep.pcecc_capability", "PCECC-CAPABILITY", "RFC 9050 §7.1.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            NATIVE_IP: 30, Flag, "native_ip", "N (native IP)", "RFC 9757 §4.1";
            LABEL: 31, Flag, "label", "L (label download)";
        };
    }
}

element! {
    cci: Object, "pcep.cci", "CCI", "RFC 9050 §7.3";
    figure BODY {
        ID: 32, Uint, "cc_id", "CC-ID";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    figure MPLS {
        FLAGS: 16, Flags, "flags", "Flags" {
            PCC_ALLOCATION: 14, Flag, "pcc_allocation", "C (PCC allocation)";
            OUT_LABEL: 15, Flag, "out_label", "O (out-label)";
        };
        LABEL: 20, Uint, "label", "Label";
        LABEL_RESERVED: 12, Reserved, "label_reserved", "Reserved";
    }
    figure NATIVE_IP {
        NATIVE_IP_FLAGS: 16, Flags, "flags", "Flags", "RFC 9757 §7.1";
    }
}

element! { p2mp_cci: Object, "pcep.p2mp_cci", "CCI", "draft-ietf-pce-sr-p2mp-policy"; }

fn instruction(d: &mut Dissector, rest: &'static Figure) -> Step {
    d.figure(&cci::BODY)?;
    d.figure_and_tlvs(rest)
}

const BGP_STATES: Names = &[(1, "established"), (2, "in progress"), (3, "down")];
const BGP_ERRORS: Names =
    &[(0, "unspecific"), (1, "ASes do not match"), (2, "peer IP cannot be reached")];

element! {
    bpi: Object, "pcep.bpi", "BPI", "RFC 9757 §7.2";
    figure BODY {
        PEER_AS: 32, Uint, "peer_as", "Peer AS";
        ETTL: 8, Uint, "ettl", "EBGP TTL";
        STATUS: 8, Named(BGP_STATES), "status", "Status";
        ERROR: 8, Named(BGP_ERRORS), "error_code", "Error code";
        FLAGS: 8, Flags, "flags", "Flags" {
            TUNNEL: 7, Flag, "tunnel", "T (IP in IP)";
        };
    }
    field LOCAL: Address, "local", "Local address";
    field PEER: Address, "peer", "Peer address";
}

fn bgp_peer<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.figure(&bpi::BODY)?;
    d.field(&bpi::LOCAL, SIZE)?;
    d.field(&bpi::PEER, SIZE)?;
    d.tlvs()
}

element! {
    epr: Object, "pcep.epr", "EPR", "RFC 9757 §7.3";
    figure BODY {
        PRIORITY: 16, Uint, "priority", "Route priority";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
    field PEER: Address, "peer", "Peer address";
    field NEXT_HOP: Address, "next_hop", "Next hop";
}

fn peer_route<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.figure(&epr::BODY)?;
    d.field(&epr::PEER, SIZE)?;
    d.field(&epr::NEXT_HOP, SIZE)?;
    d.tlvs()
}

element! {
    ppa: Object, "pcep.ppa", "PPA", "RFC 9757 §7.4";
    figure BODY {
        COUNT: 8, Uint, "count", "Number of prefixes";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
    field PEER: Address, "peer", "Peer address";
}

element! {
    peer_prefix: Item("prefixes"), "pcep.peer_prefix", "Prefix", "RFC 9757 §7.4";
    figure BODY {
        LENGTH: 8, Uint, "prefix_length", "Prefix length";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
    field ADDRESS: Address, "address", "Address";
}

fn advertisement<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.field(&ppa::PEER, SIZE)?;
    for _ in 0..d.figure(&ppa::BODY)?.uint(&ppa::COUNT) {
        d.item(&peer_prefix::ELEMENT, |d| {
            d.field(&peer_prefix::ADDRESS, SIZE)?;
            d.only(&peer_prefix::BODY)
        })?;
    }
    d.tlvs()
}
