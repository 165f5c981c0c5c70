//! Point-to-multipoint paths (RFC 8306) and their state (RFC 8623).

use super::computation::endpoints;
use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(4, 3, &endpoints::ELEMENT, leaves::<IPV4>),
        Row::object(4, 4, &endpoints::ELEMENT, leaves::<IPV6>),
        Row::object(28, 1, &unreach::ELEMENT, |d| d.list(&unreach::DESTINATIONS, IPV4)),
        Row::object(28, 2, &unreach::ELEMENT, |d| d.list(&unreach::DESTINATIONS, IPV6)),
        Row::object(29, 1, &sero::ELEMENT, |d| d.subobjects(Space::Explicit)),
        Row::object(30, 1, &srro::ELEMENT, |d| d.subobjects(Space::Recorded)),
        Row::object(31, 1, &bnc::ELEMENT, |d| d.subobjects(Space::Included)),
        Row::object(31, 2, &bnc::ELEMENT, |d| d.subobjects(Space::Included)),
        Row::tlv(6, &p2mp_capable::ELEMENT, |d| d.only(&p2mp_capable::BODY)),
        Row::object(41, 1, &s2ls::ELEMENT, |d| d.figure_and_tlvs(&s2ls::BODY)),
        Row::tlv(32, &p2mp_ids::ELEMENT, identifiers::<IPV4>),
        Row::tlv(33, &p2mp_ids::ELEMENT, identifiers::<IPV6>),
        Row::tlv(73, &sr_p2mp_capability::ELEMENT, |d| d.opaque()),
        Row::tlv(74, &sr_p2mp_ipv4::ELEMENT, |d| d.opaque()),
        Row::tlv(75, &sr_p2mp_ipv6::ELEMENT, |d| d.opaque()),
    ],
    others: &[],
};

/// RFC 8306 §3.3.2
fn leaves<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.figure(&endpoints::P2MP)?;
    d.field(&endpoints::SOURCE, SIZE)?;
    d.list(&endpoints::LEAVES, SIZE)
}

element! {
    unreach: Object, "pcep.unreach", "UNREACH-DESTINATION", "RFC 8306 §3.14";
    list DESTINATIONS: Address, "destinations", "Destination";
}

element! { sero: Object, "pcep.sero", "SERO", "RFC 8306 §3.2"; }
element! { srro: Object, "pcep.srro", "SRRO", "RFC 8306 §3.2"; }
element! { bnc: Object, "pcep.bnc", "BNC", "RFC 8306 §3.11.1"; }

element! {
    p2mp_capable: Tlv, "pcep.p2mp_capable", "P2MP-CAPABLE", "RFC 8306 §3.1.2";
    figure BODY {
        VALUE: 16, Uint, "value", "Value";
    }
}

element! {
    s2ls: Object, "pcep.s2ls", "S2LS", "RFC 8623 §7.2";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            OPERATIONAL: 29..=31, Named(names::OPERATIONAL), "operational", "O (operational)";
        };
    }
}

element! {
    p2mp_ids: Tlv, "pcep.p2mp_ids", "P2MP-LSP-IDENTIFIERS", "RFC 8623 §7.1.1";
    figure NUMBERS {
        LSP_ID: 16, Uint, "lsp_id", "LSP ID";
        TUNNEL_ID: 16, Uint, "tunnel_id", "Tunnel ID";
    }
    figure TREE {
        P2MP_ID: 32, Uint, "p2mp_id", "P2MP ID";
    }
    field SENDER: Address, "sender", "Tunnel sender";
    field EXTENDED_TUNNEL_ID: Address, "extended_tunnel_id", "Extended tunnel ID";
}

fn identifiers<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.field(&p2mp_ids::SENDER, SIZE)?;
    d.figure(&p2mp_ids::NUMBERS)?;
    d.field(&p2mp_ids::EXTENDED_TUNNEL_ID, SIZE)?;
    d.only(&p2mp_ids::TREE)
}

elements! {
    {
        sr_p2mp_capability: Tlv, "pcep.sr_p2mp_capability", "SR-P2MP-POLICY-CAPABILITY", "draft-ietf-pce-sr-p2mp-policy";
        sr_p2mp_ipv4: Tlv, "pcep.sr_p2mp_ipv4", "IPV4-SR-P2MP-INSTANCE-ID", "draft-ietf-pce-sr-p2mp-policy";
        sr_p2mp_ipv6: Tlv, "pcep.sr_p2mp_ipv6", "IPV6-SR-P2MP-INSTANCE-ID", "draft-ietf-pce-sr-p2mp-policy";
    } {}
}
