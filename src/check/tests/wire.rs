//! Scenarios for the rules about the capture, framing, grammar and values.

use super::lab::*;
use super::{BY_PCC, BY_PCE, NOBODY, Scenario, pick};
use crate::support::wire::*;

fn sends(objects: &[Bytes]) -> Lab {
    Lab::plain().pcc(msg(PCREQ, objects))
}

fn asks(more: &[Bytes]) -> Lab {
    Lab::plain().pcc(request(1, more))
}

fn updates(objects: &[Bytes]) -> Lab {
    Lab::synced().pce(msg(PCUPD, objects))
}

fn reports(flags: u32, tlvs: &[Bytes]) -> Lab {
    Lab::synced().pcc(report(0, 7, flags, tlvs, &[16001]))
}

fn four() -> Bytes {
    lsp(4, DELEGATE, &[])
}

#[rustfmt::skip]
pub(super) const SCENARIOS: &[Scenario] = &[
    ("capture-damaged", NOBODY, |bad| Lab { cut: pick(bad, 5, 0), ..Lab::plain() }),
    ("capture-gap", NOBODY, |bad| pick::<fn(Lab, Bytes) -> Lab>(bad, Lab::pcc_unseen, Lab::pcc)(Lab::plain(), request(1, &[])).pce(reply(1, &[]))),
    ("capture-partial", NOBODY, |bad| {
        let mut lab = asks(&[]);
        lab.pcap.packets.drain(..pick(bad, 11, 0));
        lab
    }),
    ("capture-empty", NOBODY, |bad| {
        let mut lab = Lab::plain();
        lab.pcap.packets.truncate(pick(bad, 0, usize::MAX));
        lab
    }),
    ("capture-encrypted", NOBODY, |bad| Lab::connected().pcc(msg(13, &[])).when(bad, |lab| lab.pce(msg(13, &[])).pcc(hex("16030100 05 01000001 00")))),
    ("bad-version", BY_PCC, |bad| Lab::plain().pcc(patched(request(1, &[]), 0, pick(bad, 0x40, 0x20)))),
    ("bad-version", BY_PCC, |bad| Lab::connected().pcc(patched(open(&[]), 8, pick(bad, 0x40, 0x20)))),
    ("framing-lost", BY_PCC, |bad| asks(&[]).when(bad, |lab| lab.pcc(vec![0; 8])).pcc(request(2, &[])).pcc(request(3, &[]))),
    ("bad-message-length", BY_PCC, |bad| Lab::plain().pcc(request(1, &[])[..pick(bad, 20, 28)].to_vec()).when(bad, |lab| lab.fin(0))),
    ("bad-object-length", BY_PCC, |bad| asks(&[obj(5, 1, &vec![0; pick(bad, 8, 4)])])),
    ("bad-object-length", BY_PCC, |bad| asks(&[patched(obj(10, 1, &[]), 3, pick(bad, 0, 4))])),
    ("bad-tlv-length", BY_PCC, |bad| sends(&[rp(1, 0, &[patched(setup_type(0), 3, pick(bad, 28, 4))]), ends()])),
    ("bad-subobject-length", BY_PCE, |bad| Lab::synced().pce(update_with(&[patched(sr_node_hop(16001, "10.0.0.2"), 2, pick(bad, 0x30, 0x10))]))),
    ("unreadable-element", BY_PCC, |bad| asks(&[obj(10, 1, &[7, 8, pick(bad, 0, 3), 0, 0x49, 0, 1, 0])])),
    ("unknown-message", BY_PCC, |bad| Lab::plain().pcc(msg(pick(bad, 99, 2), &[]))),
    ("unknown-mandatory-object", BY_PCC, |bad| asks(&[patched(obj(200, 1, &[0; 4]), 1, pick(bad, 0x12, 0x10))])),
    ("unknown-code-point", BY_PCC, |bad| sends(&[rp(1, 0, &[tlv(pick(bad, 9999, 28), &[0; 4])]), ends()])),
    ("dialect", BY_PCC, |bad| Lab::connected().pcc(open(&[pick(bad, tlv(26, &[0, 0, 0, 4]), sr_capability(4, 0))]))),
    ("reserved-bits-set", BY_PCC, |bad| sends(&[rp(1, pick(bad, 1 << 31, 1), &[]), ends()])),
    ("reserved-bits-set", BY_PCC, |bad| asks(&[patched(metric(2, 0.0), 4, pick(bad, 1, 0))])),

    ("missing-rp", BY_PCC, |bad| sends(&[pick(bad, vec![], rp(1, 0, &[])), ends()])),
    ("missing-endpoints", BY_PCC, |bad| sends(&[rp(1, 0x100, &[]), pick(bad, vec![], obj(16, 1, &hex("4008 0001 0a000001")))])),
    ("missing-srp", BY_PCE, |bad| updates(&[pick(bad, vec![], srp(1)), four(), ero(&[])])),
    ("missing-lsp", BY_PCE, |bad| updates(&[srp(1), pick(bad, vec![], four()), ero(&[])])),
    ("missing-ero", BY_PCC, |bad| Lab::unsynced(ACTIVE, &[]).pcc(msg(PCRPT, &[lsp(0, 0, &[]), pick(bad, vec![], ero(&[]))]))),
    ("missing-object", BY_PCC, |bad| Lab::plain().pcc(pick(bad, msg(7, &[]), close(1)))),
    ("empty-reply", BY_PCE, |bad| asks(&[]).pce(msg(PCREP, &[rp(1, 0, &[]), pick(bad, vec![], no_path(&[]))]))),
    ("surplus-object", BY_PCC, |bad| Lab::plain().pcc(msg(2, &[pick(bad, bandwidth(1.0), vec![])]))),
    ("misplaced-object", BY_PCC, |bad| asks(&[pick(bad, no_path(&[]), bandwidth(1.0))])),
    ("object-order", BY_PCC, |bad| sends(&pick(bad, [ends(), rp(1, 0, &[])], [rp(1, 0, &[]), ends()]))),
    ("object-order", BY_PCE, |bad| updates(&pick(bad, [four(), srp(1), ero(&[])], [srp(1), four(), ero(&[])]))),
    ("attribute-order", BY_PCC, |bad| asks(&[metric(2, 0.0), pick(bad, lspa(7, 7), of(1, &[]))])),
    ("id-after-notice", BY_PCE, |bad| {
        let id = patched(rp(1, 0, &[]), 1, 0x10);
        asks(&[]).pce(msg(PCERR, &pick(bad, [error(5, 1), id.clone()], [id, error(5, 1)]))).idle(80)
    }),
    ("bad-message-length", BY_PCC, |bad| Lab::plain().when(!bad, |lab| lab.pce(close(1))).pcc(request(1, &[])[..20].to_vec()).fin(0)),
    ("report-draft-order", BY_PCC, |bad| {
        let (attributes, rro) = (lspa(7, 7), obj(8, 1, &[]));
        let tail = pick(bad, [attributes.clone(), rro.clone()], [rro, attributes]).concat();
        Lab::synced().pcc(msg(PCRPT, &[srp(0), four(), labels(&[16001]), tail]))
    }),

    ("request-id-zero", BY_PCC, |bad| Lab::plain().pcc(request(pick(bad, 0, u32::MAX), &[]))),
    ("p-flag-clear", BY_PCC, |bad| sends(&[patched(rp(1, 0, &[]), 1, pick(bad, 0x10, 0x12)), ends()])),
    ("p-flag-clear", BY_PCC, |bad| sends(&[rp(1, 0, &[]), patched(ends(), 1, pick(bad, 0x10, 0x12))])),
    ("p-flag-echoed", BY_PCE, |bad| asks(&[]).pce(msg(PCERR, &[patched(rp(1, 0, &[]), 1, pick(bad, 0x12, 0x10)), error(5, 1)]))),
    ("stateful-object-flags", BY_PCE, |bad| Lab::unsynced(pick(bad, ACTIVE, ACTIVE | 0x4000), &[]).sync().pce(msg(PCUPD, &[mandatory(srp(1)), four(), ero(&[])]))),
    ("srp-id-reserved", BY_PCE, |bad| Lab::synced().pce(update(pick(bad, u32::MAX, u32::MAX - 1), 4, &[16002]))),
    ("plsp-id-reserved", BY_PCC, |bad| Lab::synced().pcc(report(0, pick(bad, 0xfffff, 0xffffe), 0, &[name("x")], &[]))),
    ("update-sets-remove", BY_PCE, |bad| updates(&[srp(1), lsp(4, DELEGATE | pick(bad, REMOVE, ADMIN), &[]), ero(&[])])),
    ("remove-flag-misplaced", BY_PCE, |bad| Lab::initiated().pce(msg(PCINITIATE, &[srp_with(2, pick(bad, 0, 1), &[]), lsp(6, REMOVE, &[])]))),
    ("update-sets-state", BY_PCE, |bad| updates(&[srp(1), lsp(4, DELEGATE | pick(bad, UP, 0), &[]), ero(&[])])),
    ("lsp-state-reserved", BY_PCC, |bad| reports(pick(bad, 5, 4) << 4, &[name("x")])),
    ("empty-name", BY_PCC, |bad| reports(0, &[name(pick(bad, "", "x"))])),
    ("unprintable-name", BY_PCC, |bad| reports(0, &[name(pick(bad, "a\x1b[2J", "a b\0"))])),
    ("db-version-reserved", BY_PCC, |bad| Lab::connected().pcc(open(&[stateful(3), tlv(23, &pick(bad, 0u64, 1).to_be_bytes())]))),
    ("priority-out-of-range", BY_PCC, |bad| asks(&[lspa(7, pick(bad, 8, 0))])),
    ("implausible-number", BY_PCC, |bad| asks(&[bound(2, pick(bad, f32::NAN, f32::INFINITY))])),
    ("duplicate-metric", BY_PCC, |bad| asks(&[metric(2, 0.0), pick(bad, metric(2, 0.0), bound(2, 9.0))])),
    ("of-code-byte-swapped", BY_PCE, |bad| Lab::with(&[], &[tlv(4, &be16(pick(bad, 0x0100, 0x8001)))])),
    ("reoptimization-without-rro", BY_PCC, |bad| sends(&[rp(1, 0x08, &[]), ends(), bandwidth(pick(bad, 1e6, 0.0))])),
];
