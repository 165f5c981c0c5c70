//! Point-to-multipoint paths (RFC 8306).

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
