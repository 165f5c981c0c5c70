//! Scenarios for the rules about requests, replies, P2MP and H-PCE.

use super::lab::*;
use super::{BY_PCC, BY_PCE, Scenario, pick};
use crate::support::wire::*;

const P2MP: u32 = 0x1000;
const FRAGMENT: u32 = 0x2000;

fn exchange(asked: &[Bytes], answered: &[Bytes]) -> Lab {
    Lab::plain().pcc(request(1, asked)).pce(reply(1, answered))
}

fn leaves(kind: u8, addresses: &[&str]) -> Bytes {
    patched(p2mp_endpoints("10.0.0.1", addresses), 7, kind)
}

fn tree(flags: u32, objects: &[Bytes]) -> Bytes {
    msg(PCREQ, &[&[rp(1, P2MP | flags, &[])], objects].concat())
}

fn hierarchy() -> Lab {
    Lab::with(&[tlv(13, &be32(1))], &[tlv(13, &be32(0))])
}

/// An H-PCE request with these H-PCE flags.
fn hpce(id: u32, flags: u32) -> Bytes {
    [rp(id, 0, &[tlv(15, &be32(flags))]), ends()].concat()
}

fn through(id: u32, systems: &[u32]) -> Bytes {
    [rp(id, 0, &[]), ero(&systems.iter().map(|&number| as_hop(number)).collect::<Vec<_>>())]
        .concat()
}

#[rustfmt::skip]
pub(super) const SCENARIOS: &[Scenario] = &[
    ("reply-to-unknown-request", BY_PCE, |bad| Lab::plain().pcc(request(1, &[])).pce(reply(pick(bad, 2, 1), &[]))),
    ("reply-to-unknown-request", BY_PCE, |bad| {
        let cancel = msg(PCNTF, &[obj(2, 1, &hex("00000000 00000001")), obj(12, 1, &[0, 0, 1, 1])]);
        Lab::plain().when(!bad, |lab| lab.pcc(request(1, &[])).pcc(cancel)).pce(reply(1, &[]))
    }),
    ("duplicate-reply", BY_PCE, |bad| Lab::plain().pcc(request(1, &[])).when(!bad, |lab| lab.pcc(request(1, &[]))).pce(reply(1, &[])).pce(reply(1, &[]))),
    ("request-id-reused", BY_PCC, |bad| Lab::plain().pcc(request(1, &[])).when(!bad, |lab| lab.pce(reply(1, &[]))).pcc(msg(PCREQ, &[rp(1, 0, &[]), endpoints("10.0.0.1", "10.0.0.8")]))),
    ("request-unanswered", BY_PCE, |bad| Lab::plain().pcc(request(1, &[])).idle(40).when(!bad, |lab| lab.pce(reply(1, &[]))).idle(40)),
    ("request-unanswered", BY_PCE, |bad| {
        let cancel = msg(PCNTF, &[obj(12, 1, &[0, 0, 1, 1]), obj(2, 1, &hex("00000000 00000001"))]);
        Lab::plain().pcc(request(1, &[])).when(!bad, |lab| lab.pcc(cancel)).idle(80)
    }),
    ("svec-request-missing", BY_PCC, |bad| {
        let lab = Lab::plain().pcc(msg(PCREQ, &[svec(0, &[1, 2]), rp(1, 0, &[]), ends()]));
        lab.when(!bad, |lab| lab.pcc(request(2, &[])).pce(reply(1, &[])).pce(reply(2, &[]))).idle(80)
    }),
    ("bound-exceeded", BY_PCE, |bad| Lab::plain().pcc(request(1, &[mandatory(bound(3, 2.0))])).pce(msg(PCREP, &[rp(1, 0, &[]), path(&vec![PCE; pick(bad, 8, 7)])]))),
    ("bound-exceeded", BY_PCE, |bad| exchange(&[mandatory(bound(2, 30.0))], &[metric(2, pick(bad, 31.0, 30.0))])),
    ("bound-exceeded", BY_PCE, |bad| hierarchy().pcc(msg(PCREQ, &[hpce(1, 1), mandatory(bound(20, 2.0))])).pce(msg(PCREP, &[through(1, pick(bad, &[1, 2, 3], &[1, 2, 2]))]))),
    ("optional-bound-exceeded", BY_PCE, |bad| exchange(&[bound(2, 30.0)], &[patched(metric(2, pick(bad, 31.0, 30.0)), 1, 0x11)])),
    ("bandwidth-not-met", BY_PCE, |bad| exchange(&[mandatory(bandwidth(1e6))], &[bandwidth(pick(bad, 1e5, 1e6))])),
    ("loose-hop-in-strict-path", BY_PCE, |bad| {
        let loose = ero(&[patched(hop("10.0.0.9"), 0, 0x81)]);
        Lab::plain().pcc(msg(PCREQ, &[rp(1, pick(bad, 0, 0x20), &[]), ends()])).pce(msg(PCREP, &[rp(1, 0x20, &[]), loose]))
    }),
    ("objective-function-differs", BY_PCE, |bad| exchange(&[pick(bad, mandatory(of(1, &[])), of(1, &[]))], &[of(2, &[])])),
    ("reply-omits-attribute", BY_PCE, |bad| exchange(&[patched(metric(2, 0.0), 6, 2)], &[metric(pick(bad, 1, 2), 9.0)])),
    ("setup-type-mismatch", BY_PCE, |bad| {
        let lab = Lab::with(&[sr_capability(4, 0)], &[sr_capability(0, 1)]).pcc(msg(PCREQ, &[rp(1, 0, &[setup_type(1)]), ends()]));
        lab.pce(pick(bad, reply(1, &[]), msg(PCREP, &[rp(1, 0, &[setup_type(1)]), labels(&[16001])])))
    }),

    ("p2mp-flag-mismatch", BY_PCC, |bad| Lab::plain().pcc(tree(0, &[pick(bad, ends(), leaves(1, &["10.0.0.9"]))]))),
    ("p2mp-inconsistent-leaves", BY_PCC, |bad| Lab::plain().pcc(tree(0, &[leaves(1, &["10.0.0.9"]), leaves(2, &[pick(bad, "10.0.0.9", "10.0.0.8")])]))),
    ("p2mp-old-leaves-without-route", BY_PCC, |bad| Lab::plain().pcc(tree(0, &[leaves(3, &["10.0.0.9"]), pick(bad, vec![], obj(8, 1, &hop("10.0.0.9")))]))),
    ("fragment-unfinished", BY_PCC, |bad| {
        let rest = |lab: Lab| lab.pcc(tree(0, &[leaves(1, &["10.0.0.8"])])).pce(msg(PCREP, &[rp(1, P2MP, &[]), no_path(&[24])]));
        Lab::plain().pcc(tree(FRAGMENT, &[leaves(1, &["10.0.0.9"])])).when(!bad, rest).idle(80)
    }),

    ("hpce-both-want-a-parent", BY_PCE, |bad| Lab::with(&[tlv(13, &be32(1))], &[tlv(13, &be32(pick(bad, 1, 0)))])),
    ("hpce-not-advertised", BY_PCC, |bad| Lab::with(&[], &[pick(bad, vec![], tlv(13, &be32(0)))]).pcc(msg(PCREQ, &[hpce(1, 0)]))),
    ("hpce-incompatible-of", BY_PCC, |bad| hierarchy().pcc(msg(PCREQ, &[hpce(1, 0), of(12, pick(bad, &[13, 1], &[1, 13]))]))),
    ("hpce-incompatible-of", BY_PCC, |bad| hierarchy().pcc(msg(PCREQ, &[hpce(1, 0), of(pick(bad, 1, 14), &[2])]))),
    ("hpce-domain-reentry", BY_PCE, |bad| hierarchy().pcc(msg(PCREQ, &[hpce(1, pick(bad, 3, 1))])).pce(msg(PCREP, &[through(1, &[1, 2, 1, 70000])]))),
    ("hpce-domain-reentry", BY_PCE, |bad| {
        // Every AS has its own backbone area.
        let backbone = hex("0608 0000 00000000");
        let hops = [as_hop(1), backbone.clone(), pick(bad, hex("0608 0000 00000001"), as_hop(2)), backbone];
        hierarchy().pcc(msg(PCREQ, &[hpce(1, 3)])).pce(msg(PCREP, &[rp(1, 0, &[]), ero(&hops)]))
    }),
    ("svec-diversity-bit-misplaced", BY_PCC, |bad| hierarchy().pcc(msg(PCREQ, &[svec(pick(bad, 0x2000, 0x20), &[1, 2]), hpce(1, 1), hpce(2, 1)]))),
    ("not-domain-diverse", BY_PCE, |bad| {
        let lab = hierarchy().pcc(msg(PCREQ, &[svec(0x20, &[1, 2]), hpce(1, 1), hpce(2, 1)]));
        lab.pce(msg(PCREP, &[through(1, &[1, 2, 9])])).pce(msg(PCREP, &[through(2, &[1, pick(bad, 2, 3), 9])]))
    }),
    ("not-node-diverse", BY_PCE, |bad| {
        let via = |id, node| [rp(id, 0, &[]), path(&["10.0.0.1", node, "10.0.0.9"])].concat();
        let lab = Lab::plain().pcc(msg(PCREQ, &[mandatory(svec(2, &[1, 2])), rp(1, 0, &[]), ends(), rp(2, 0, &[]), ends()]));
        lab.pce(msg(PCREP, &[via(1, "10.0.0.2"), via(2, pick(bad, "10.0.0.2", "10.0.0.3"))]))
    }),
];
