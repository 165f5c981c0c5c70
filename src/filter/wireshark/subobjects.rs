//! Wireshark's names for subobjects.

use super::Group;
use super::alias::{Alias, BYTE, WORD, is, number, present, rest};
use super::site::Site::{self, Excluded, Explicit, Included, Recorded};
use crate::pcep::Node;
use crate::pcep::elements::exclusion::{exrs, pks, srlg};
use crate::pcep::elements::route::{as_number, prefix, unnumbered};
use crate::pcep::elements::rsvp::label;
use crate::pcep::elements::sr::{nai, sr};
use crate::pcep::field::Names;
use crate::pcep::header::{excluded, explicit};

#[rustfmt::skip]
const TYPED: &[Site] = &[
    Explicit(1), Explicit(2), Explicit(3), Explicit(4), Explicit(32), Explicit(36), Explicit(64),
    Recorded(1), Recorded(2), Recorded(3), Recorded(4), Recorded(36),
    Included(1), Included(2), Included(4), Included(32), Excluded(64), Excluded(65),
];

#[rustfmt::skip]
pub(super) static GROUPS: &[Group] = &[
    (TYPED, &[kind("pcep.subobj")]),
    (&[Excluded(1), Excluded(2), Excluded(4), Excluded(32), Excluded(34)], &[kind("pcep.subobj.label")]),

    (&[Explicit(1), Recorded(1), Included(1), Excluded(1)], &[
        present("pcep.subobj.ipv4", &prefix::ELEMENT),
        length("pcep.subobj.ipv4.length"),
        is("pcep.subobj.ipv4.ipv4", &prefix::ADDRESS).ipv4(),
        is("pcep.subobj.ipv4.prefix_length", &prefix::LENGTH),
    ]),
    (&[Explicit(1), Included(1)], &[is("pcep.subobj.ipv4.padding", &prefix::RESERVED).hex(2)]),
    (&[Explicit(1)], &[loose("pcep.subobj.ipv4.l")]),
    (&[Included(1)], &[loose("pcep.iro.subobj.ipv4.l").hex(2)]),
    (&[Recorded(1)], &[is("pcep.subobj.ipv4.flags", &prefix::FLAGS).hex(2)]),
    (&[Excluded(1)], &[desired("pcep.subobj.ipv4.x"), is("pcep.subobj.ipv4.attribute", &prefix::ATTRIBUTE)]),

    (&[Explicit(2), Recorded(2), Included(2), Excluded(2)], &[
        present("pcep.subobj.ipv6", &prefix::ELEMENT),
        length("pcep.subobj.ipv6.length"),
        is("pcep.subobj.ipv6.ipv6", &prefix::ADDRESS).ipv6(),
        is("pcep.subobj.ipv6.prefix_length", &prefix::LENGTH),
    ]),
    (&[Explicit(2), Included(2)], &[is("pcep.subobj.ipv6.padding", &prefix::RESERVED).hex(2)]),
    (&[Explicit(2)], &[loose("pcep.subobj.ipv6.l")]),
    (&[Included(2)], &[loose("pcep.iro.subobj.ipv6.l").hex(2)]),
    (&[Recorded(2)], &[is("pcep.subobj.ipv6.flags", &prefix::FLAGS).hex(2)]),
    (&[Excluded(2)], &[desired("pcep.subobj.ipv6.x"), is("pcep.attribute", &prefix::ATTRIBUTE)]),

    (&[Explicit(3), Recorded(3)], &[
        present("pcep.subobj.label.control", &label::ELEMENT),
        length("pcep.subobj.label_control.length"),
        number("pcep.subobj.label_control.u", 2, 1).bits(0x80).like(&label::UPSTREAM)
            .values(&[(0, "Downstream Label"), (1, "Upstream Label")]),
        is("pcep.subobj.label_control.c_type", &label::C_TYPE),
        rest("pcep.subobj.label_control.label", 4).like(&label::LABEL),
    ]),
    (&[Explicit(3)], &[
        loose("pcep.subobj.label_control.l"),
        is("pcep.subobj.label_control.reserved", &label::RESERVED),
    ]),
    (&[Recorded(3)], &[
        is("pcep.subobj.label_control.flags", &label::FLAGS).bits(0x7f).hex(2),
        is("pcep.subobj.label.flags.gl", &label::GLOBAL),
    ]),

    (&[Explicit(4), Recorded(4), Included(4), Excluded(4)], &[
        present("pcep.subobj.unnum.interfaceid", &unnumbered::ELEMENT),
        is("pcep.subobj.unnumb_interfaceID.router_id", &unnumbered::ROUTER_ID).ipv4(),
        is("pcep.subobj.unnumb_interfaceID.interface_id", &unnumbered::INTERFACE_ID),
    ]),
    (&[Explicit(4), Recorded(4), Included(4)], &[length("pcep.subobj.unnumb_interfaceID.length")]),
    (&[Explicit(4), Included(4)], &[
        is("pcep.subobj.unnumb_interfaceID.reserved", &unnumbered::RESERVED).hex(4),
    ]),
    (&[Explicit(4)], &[loose("pcep.subobj.unnumb_interfaceID.l")]),
    (&[Included(4)], &[loose("pcep.iro.subobj.unnumb_interfaceID.l").hex(2)]),
    (&[Recorded(4)], &[
        is("pcep.subobj.unnumb_interfaceID.flags", &unnumbered::FLAGS).typed(WORD).hex(4),
        is("pcep.subobj.unnumb_interfaceID.reserved", &unnumbered::RECORDED_RESERVED).hex(4),
        is("pcep.subobj.flags.lpa", &unnumbered::PROTECTION_AVAILABLE),
        is("pcep.subobj.flags.lpu", &unnumbered::PROTECTION_IN_USE),
    ]),
    (&[Excluded(4)], &[
        desired("pcep.subobj.unnumb_interfaceID.x"),
        is("pcep.subobj.unnumb_interfaceID.reserved", &unnumbered::EXCLUDED_RESERVED).hex(2),
        is("pcep.subobj.unnumb_interfaceID.attribute", &unnumbered::ATTRIBUTE),
    ]),
    (&[Recorded(1), Recorded(2)], &[
        is("pcep.subobj.flags.lpa", &prefix::PROTECTION_AVAILABLE),
        is("pcep.subobj.flags.lpu", &prefix::PROTECTION_IN_USE),
    ]),

    (&[Explicit(32), Included(32), Excluded(32)], &[
        present("pcep.subobj.autonomous.sys.num", &as_number::ELEMENT),
        length("pcep.subobj.autonomous_sys_num.length"),
        is("pcep.subobj.autonomous_sys_num.as_number", &as_number::NUMBER).bits(0xffff).hex(4),
    ]),
    (&[Explicit(32)], &[loose("pcep.subobj.autonomous_sys_num.l")]),
    (&[Included(32)], &[loose("pcep.iro.subobj.autonomous_sys_num.l").hex(2)]),
    (&[Excluded(32)], &[
        desired("pcep.subobj.autonomous_sys_num.x"),
        is("pcep.subobj.autonomous_sys_num.reserved", &as_number::DRAFT_RESERVED).hex(2),
        is("pcep.subobj.autonomous_sys_num.attribute", &as_number::ATTRIBUTE),
        is("pcep.subobj.autonomous_sys_num.optional_as_number_high_octets", &as_number::NUMBER)
            .bits(0xffff_0000).hex(4).when(|number| number.bytes().len() == 4),
    ]),

    (&[Included(33)], &[
        present("pcep.subobj.exrs", &exrs::ELEMENT),
        loose("pcep.subobj.exrs.l"),
        kind("pcep.subobj.exrs.type"),
        length("pcep.subobj.exrs.length"),
        is("pcep.subobj.exrs.reserved", &exrs::RESERVED).hex(4),
    ]),
    (&[Excluded(34)], &[
        present("pcep.subobj.srlg", &srlg::ELEMENT),
        desired("pcep.subobj.srlg.x"),
        length("pcep.subobj.srlg.length"),
        is("pcep.subobj.srlg.id", &srlg::ID).hex(8),
        is("pcep.subobj.srlg.reserved", &srlg::RESERVED).hex(2),
        is("pcep.subobj.srlg.attribute", &srlg::ATTRIBUTE),
    ]),
    (&[Explicit(64), Excluded(64)], &[
        present("pcep.subobj.path_key.ipv4", &pks::ELEMENT),
        loose("pcep.subobj.pksv4.l"),
        length("pcep.subobj.pksv4.length"),
        is("pcep.subobj.pksv4.path_key", &pks::KEY),
        is("pcep.subobj.pksv4.pce_id", &pks::PCE_ID).ipv4(),
    ]),
    (&[Excluded(65)], &[
        present("pcep.subobj.path_key.ipv6", &pks::ELEMENT),
        loose("pcep.subobj.pksv6.l"),
        length("pcep.subobj.pksv6.length"),
        is("pcep.subobj.pksv6.path_key", &pks::KEY),
        is("pcep.subobj.pksv6.pce_id", &pks::PCE_ID).ipv6(),
    ]),

    (&[Explicit(36)], &[loose("pcep.subobj.sr.l")]),
    (&[Explicit(36), Recorded(36)], &[
        present("pcep.subobj.sr", &sr::ELEMENT),
        length("pcep.subobj.sr.length"),
        is("pcep.subobj.sr.st", &sr::NAI_TYPE).values(NAI_TYPES),
        is("pcep.subobj.sr.flags", &sr::FLAGS).hex(4),
        is("pcep.subobj.sr.flags.m", &sr::MPLS),
        is("pcep.subobj.sr.flags.c", &sr::FULL_ENTRY),
        is("pcep.subobj.sr.flags.s", &sr::SID_ABSENT),
        is("pcep.subobj.sr.flags.f", &sr::NAI_ABSENT),
        is("pcep.subobj.sr.sid", &sr::INDEX),
        is("pcep.subobj.sr.sid", &sr::SID),
        is("pcep.subobj.sr.sid.label", &sr::LABEL),
        is("pcep.subobj.sr.sid.tc", &sr::TC),
        is("pcep.subobj.sr.sid.s", &sr::BOTTOM).typed(BYTE),
        is("pcep.subobj.sr.sid.ttl", &sr::TTL),
        is("pcep.subobj.sr.nai.ipv4node", &nai::NODE).ipv4(),
        is("pcep.subobj.sr.nai.ipv6node", &nai::NODE).ipv6(),
        is("pcep.subobj.sr.nai.localipv4addr", &nai::LOCAL).ipv4().when(|node| !is_unnumbered(node)),
        is("pcep.subobj.sr.nai.remoteipv4addr", &nai::REMOTE).ipv4().when(|node| !is_unnumbered(node)),
        is("pcep.subobj.sr.nai.localipv6addr", &nai::LOCAL).ipv6(),
        is("pcep.subobj.sr.nai.remoteipv6addr", &nai::REMOTE).ipv6(),
        is("pcep.subobj.sr.nai.localnodeid", &nai::LOCAL).typed(WORD).when(is_unnumbered),
        is("pcep.subobj.sr.nai.remotenodeid", &nai::REMOTE).typed(WORD).when(is_unnumbered),
        is("pcep.subobj.sr.nai.localinterfaceid", &nai::LOCAL_INTERFACE),
        is("pcep.subobj.sr.nai.remoteinterfaceid", &nai::REMOTE_INTERFACE),
    ]),
];

const fn kind(name: &'static str) -> Alias {
    number(name, 0, 1).bits(0x7f).like(&explicit::TYPE).values(TYPES)
}

const fn length(name: &'static str) -> Alias {
    number(name, 1, 1).like(&explicit::LENGTH)
}

const fn loose(name: &'static str) -> Alias {
    let hops = &[(0, "Strict Hop"), (1, "Loose Hop")];
    number(name, 0, 1).bits(0x80).like(&explicit::LOOSE).values(hops)
}

const fn desired(name: &'static str) -> Alias {
    is(name, &excluded::DESIRED).typed(BYTE).hex(2)
}

/// Whether this part of a NAI is that of an unnumbered adjacency (RFC 8664 §4.3.2).
fn is_unnumbered(node: Node<'_>) -> bool {
    node.parent().and_then(|hop| hop.uint(&sr::NAI_TYPE)) == Some(5)
}

const TYPES: Names = &[
    (1, "IPv4"),
    (2, "IPv6"),
    (4, "UNNUMBERED INTERFACE-ID"),
    (5, "SUBOBJECT SR"),
    (32, "AUTONOMOUS SYSTEM NUMBER"),
    (36, "SUBOBJECT SR"),
    (64, "SUBOBJECT PATH KEY (IPv4)"),
    (65, "SUBOBJECT PATH KEY (IPv6)"),
];
const NAI_TYPES: Names = &[
    (0, "NAI is absent"),
    (4, "IPv6 Adjacency with global IPv6 addresses"),
    (5, "Unnumbered Adjacency with IPv4 NodeIDs"),
    (6, "IPv6 Adjacency with link-local IPv6 addresses"),
];
