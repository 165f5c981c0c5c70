//! Scenarios for the rules about LSPs, their routes and their associations.

use super::lab::*;
use super::{BY_PCC, BY_PCE, Scenario, pick};
use crate::support::wire::*;

fn version(number: u64) -> Bytes {
    tlv(23, &number.to_be_bytes())
}

fn trigger() -> Bytes {
    msg(PCUPD, &[srp(1), lsp(0, SYNC, &[]), ero(&[])])
}

/// LSP 4 is updated to three hops and acknowledged with these.
fn acknowledged(flags: u32, tlvs: &[Bytes], path: &[u32]) -> Lab {
    Lab::synced().pce(update(1, 4, &[16001, 16002, 16003])).pcc(report(
        1,
        4,
        DELEGATE | flags,
        tlvs,
        path,
    ))
}

fn hops(hops: &[Bytes]) -> Lab {
    Lab::synced().pce(update_with(hops))
}

/// An SRv6 path, to a PCC whose Max H.Encaps is 1.
fn srv6(hops: &[Bytes]) -> Lab {
    let capability = |msds: &[u8]| {
        tlv(34, &[hex("00000001 03000000"), tlv(27, &[&[0; 4], msds].concat())].concat())
    };
    let lab =
        Lab::with(&[stateful(ACTIVE), capability(&[44, 1])], &[stateful(ACTIVE), capability(&[])])
            .pcc(end_of_sync());
    lab.pce(msg(
        PCINITIATE,
        &[srp_with(1, 0, &[setup_type(3)]), lsp(0, 0, &[name("x")]), ero(hops)],
    ))
}

fn srv6_hop(structure: &[u8]) -> Bytes {
    let (length, flags) = if structure.is_empty() { (24, 0x02) } else { (32, 0x06) };
    [&[40, length, 0, flags, 0, 0, 0, 1], &ip("2001:db8::1")[..], structure].concat()
}

fn association(kind: u16, id: u16, tlvs: &[Bytes]) -> Bytes {
    obj(40, 1, &[be32(0), be16(kind), be16(id), ip(PCC), tlvs.concat()].concat())
}

fn policy(color: u32, discriminator: u32) -> Bytes {
    let identifier =
        [be32(10 << 24), be32(64500), vec![0; 12], ip(PCE), be32(discriminator)].concat();
    association(6, 1, &[tlv(31, &[be32(color), ip("10.0.0.9")].concat()), tlv(57, &identifier)])
}

/// A session with SR Policy and these SRPOLICY-CAPABILITY flags on both sides.
fn policies(flags: u32) -> Lab {
    Lab::unsynced(ACTIVE, &[tlv(35, &be16(6)), tlv(71, &be32(flags))]).pcc(end_of_sync())
}

fn candidate(plsp_id: u32, association: Bytes) -> Bytes {
    msg(
        PCRPT,
        &[srp(0), lsp(plsp_id, 0, &[name(&format!("cp{plsp_id}"))]), association, labels(&[16001])],
    )
}

fn creates(lab: Lab, association: Bytes) -> Lab {
    lab.pce(initiate(1, &[name("x")], &[association]))
}

#[rustfmt::skip]
pub(super) const SCENARIOS: &[Scenario] = &[
    ("sync-flag-after-sync", BY_PCC, |bad| Lab::unsynced(9, &[]).sync().when(!bad, |lab| lab.pce(trigger())).pcc(report(0, 4, SYNC | DELEGATE, &[], &[16001]))),
    ("sync-unfinished", BY_PCC, |bad| Lab::unsynced(ACTIVE, &[]).pcc(report(0, 4, pick(bad, 0, SYNC), &[name("x")], &[]))),
    ("sync-marker-with-path", BY_PCC, |bad| Lab::unsynced(ACTIVE, &[]).pcc(report(0, 0, 0, &[], pick(bad, &[16001], &[])))),
    ("message-during-sync", BY_PCE, |bad| Lab::unsynced(ACTIVE, &[]).pcc(report(0, 4, SYNC | DELEGATE, &[name("x")], &[])).pce(update(1, 4, pick(bad, &[16002], &[])))),
    ("db-version-missing", BY_PCC, |bad| Lab::unsynced(3, &[]).pcc(report(0, 0, 0, &[pick(bad, vec![], version(1))], &[]))),
    ("sync-skipped", BY_PCC, |bad| Lab::with(&[stateful(3), version(7)], &[stateful(3), version(pick(bad, 6, 7))]).pcc(msg(PCRPT, &[lsp(4, 0, &[version(8), lsp_ids(PCC, PCE, 1, 1)]), ero(&[])]))),
    ("sync-before-trigger", BY_PCC, |bad| Lab::unsynced(0x21, &[]).when(!bad, |lab| lab.pce(trigger())).pcc(end_of_sync())),

    ("update-unknown-lsp", BY_PCE, |bad| Lab::synced().when(!bad, |lab| lab.pcc_unseen(report(0, 9, DELEGATE, &[name("x")], &[]))).pce(update(1, 9, &[16002]))),
    ("update-unknown-lsp", BY_PCE, |bad| Lab::unsynced(3, &[pick(bad, vec![], version(7))]).pce(update(1, 9, &[16002]))),
    ("update-removed-lsp", BY_PCE, |bad| Lab::synced().pcc(report(0, 4, REMOVE, &[], &[])).wait(pick(bad, 2, 0)).pce(update(1, 4, &[16002]))),
    ("update-removed-lsp", BY_PCE, |bad| {
        // Make-before-break: removing the old instance leaves the LSP.
        let instance = |id, flags| msg(PCRPT, &[lsp(9, DELEGATE | flags, &[name("x"), lsp_ids(PCC, PCE, id, 1)]), path(&[PCE])]);
        let lab = Lab::synced().pcc(instance(1, 0)).when(!bad, |lab| lab.pcc(instance(2, 0))).pcc(instance(1, REMOVE));
        lab.wait(2).pce(msg(PCUPD, &[srp_with(1, 0, &[]), lsp(9, DELEGATE, &[]), path(&[PCE])]))
    }),
    ("update-not-delegated", BY_PCE, |bad| Lab::synced().pce(msg(PCUPD, &[srp_with(1, pick(bad, 0, 2), &[]), lsp(5, 0, &[]), ero(&[])]))),
    ("update-not-delegated", BY_PCE, |bad| Lab::synced().pcc(report(0, 4, 0, &[], &[16001])).wait(pick(bad, 2, 0)).pce(update(1, 4, &[16002]))),
    ("update-not-delegated", BY_PCE, |bad| {
        let lab = Lab::synced().pce(msg(PCUPD, &[srp(1), lsp(4, 0, &[]), ero(&[])]));
        lab.when(!bad, |lab| lab.pcc(report(1, 4, DELEGATE, &[], &[16001]))).pce(update(2, 4, &[16002]))
    }),
    ("update-crossed-report", BY_PCE, |bad| Lab::synced().pcc(report(0, 4, pick(bad, 0, DELEGATE), &[], &[16001])).pce(update(1, 4, &[16002]))),
    ("srp-id-reused", BY_PCE, |bad| pick(bad, Lab::synced().pce(update(1, 4, &[16002])), acknowledged(0, &[], &[16001, 16002, 16003])).pce(update(1, 4, &[16009]))),
    ("initiate-without-name", BY_PCE, |bad| Lab::synced().pce(initiate(1, &[pick(bad, vec![], name("x"))], &[]))),
    ("initiate-name-in-use", BY_PCE, |bad| Lab::initiated().when(!bad, |lab| lab.pce(delete(2, 6))).pce(initiate(3, &[name("six")], &[]))),
    ("initiate-nonzero-plsp-id", BY_PCE, |bad| Lab::synced().pcc(report(0, 6, pick(bad, 0, CREATE), &[name("x")], &[])).pce(msg(PCINITIATE, &[srp(1), lsp(6, 0, &[])]))),
    ("delete-not-allowed", BY_PCE, |bad| Lab::initiated().pce(delete(2, pick(bad, 4, 6)))),
    ("update-unanswered", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).pce(update(2, 4, &[16003])).when(!bad, |lab| lab.pcc(report(2, 4, DELEGATE, &[], &[16003]))).idle(80)),

    ("first-report-without-name", BY_PCC, |bad| Lab::synced().pcc(report(0, pick(bad, 9, 5), 0, &[], &[]))),
    ("lsp-renamed", BY_PCC, |bad| Lab::synced().when(!bad, |lab| lab.pcc(report(0, 5, REMOVE, &[], &[]))).pcc(report(0, 5, 0, &[name("x")], &[]))),
    ("lsp-name-duplicate", BY_PCC, |bad| Lab::synced().when(!bad, |lab| lab.pcc(report(0, 5, REMOVE, &[], &[]))).pcc(report(0, 9, 0, &[name("five")], &[]))),
    ("lsp-identifiers-missing", BY_PCC, |bad| Lab::synced().pcc(msg(PCRPT, &[lsp(9, 0, &[name("x")]), pick(bad, path(&[PCE]), ero(&[]))]))),
    ("rro-missing", BY_PCC, |bad| Lab::synced().pcc(msg(PCRPT, &[srp(0), lsp(5, UP, &[]), labels(&[16001]), pick(bad, vec![], obj(8, 1, &sr_hop(16001)))]))),
    ("speaker-id-on-own-lsp", BY_PCC, |bad| Lab::synced().pcc(report(0, 9, pick(bad, 0, CREATE), &[name("x"), tlv(24, b"pce1")], &[]))),
    ("report-unknown-srp-id", BY_PCC, |bad| acknowledged(0, &[], &[16001, 16002, 16003]).pcc(report(pick(bad, 2, 1), 4, DELEGATE, &[], &[16001, 16002, 16003]))),
    ("report-for-wrong-lsp", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16001])).pcc(report(1, pick(bad, 5, 4), DELEGATE, &[], &[16001]))),
    ("srp-id-not-echoed", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).pcc(report(0, 4, DELEGATE, &[], &[pick(bad, 16002, 16001)]))),
    ("reported-path-cut", BY_PCC, |bad| acknowledged(0, &[], pick(bad, &[16001, 16002], &[16001]))),
    ("reported-path-differs", BY_PCC, |bad| acknowledged(UP, &[pick(bad, vec![], tlv(20, &be32(4)))], &[16001, 16007, 16003])),
    ("update-not-applied", BY_PCC, |bad| acknowledged(UP, &[], &[16001]).when(!bad, |lab| lab.pcc(report(0, 4, DELEGATE | UP, &[], &[16001, 16002, 16003]))).idle(20)),
    ("db-version-fell", BY_PCC, |bad| Lab::unsynced(3, &[]).pcc(report(0, 0, 0, &[version(u64::MAX - 1)], &[])).pcc(report(0, 4, 0, &[name("x"), version(pick(bad, u64::MAX - 2, 1))], &[]))),
    ("update-removed-lsp", BY_PCE, |bad| {
        let instance = |id, flags| report(0, 4, DELEGATE | flags, &[lsp_ids(PCC, PCE, id, 1)], &[16001]);
        let lab = Lab::synced().pcc(instance(1, UP)).when(!bad, |lab| lab.pcc(instance(2, UP))).pcc(instance(1, REMOVE));
        lab.wait(2).pce(update(1, 4, &[16002]))
    }),
    ("initiated-lsp-flags", BY_PCC, |bad| {
        // A report that was already queued comes between the return and its confirmation.
        let lab = Lab::initiated().when(!bad, |lab| lab.pce(msg(PCUPD, &[srp(2), lsp(6, 0, &[]), ero(&[])])));
        lab.pcc(report(0, 6, CREATE | DELEGATE, &[], &[16001])).pcc(report(0, 6, CREATE, &[], &[16001]))
    }),
    ("srp-id-reused", BY_PCE, |bad| Lab::synced().pce(msg(PCUPD, &[srp(1), lsp(4, DELEGATE | pick(bad, 0, 0x200), &[]), ero(&[])])).pce(update(1, 4, &[]))),
    ("reported-name-differs", BY_PCC, |bad| Lab::synced().pce(initiate(1, &[name("six")], &[])).pcc(report(1, 6, CREATE | DELEGATE, &[name(pick(bad, "si", "six\0"))], &[16001]))),
    ("initiated-lsp-flags", BY_PCC, |bad| Lab::initiated().pcc(report(0, 6, DELEGATE | pick(bad, 0, CREATE), &[], &[16001]))),
    ("initiated-lsp-flags", BY_PCC, |bad| Lab::initiated().when(!bad, |lab| lab.pce(msg(PCUPD, &[srp(2), lsp(6, 0, &[]), ero(&[])]))).pcc(report(0, 6, CREATE, &[], &[16001]))),
    ("delete-report-without-remove", BY_PCC, |bad| Lab::initiated().pce(delete(2, 6)).pcc(msg(PCRPT, &[srp_with(2, pick(bad, 0, 1), &[setup_type(1)]), lsp(6, REMOVE | CREATE, &[]), ero(&[])]))),
    ("request-for-delegated-lsp", BY_PCC, |bad| Lab::synced().pcc(request(1, &[lsp(pick(bad, 4, 5), 0, &[])]))),
    ("setup-type-mismatch", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).pcc(msg(PCRPT, &[srp_with(1, 0, &[pick(bad, vec![], setup_type(1))]), lsp(4, DELEGATE, &[]), ero(&[])]))),

    ("prefix-too-long", BY_PCE, |bad| Lab::plain().pcc(request(1, &[])).pce(msg(PCREP, &[rp(1, 0, &[]), ero(&[patched(hop(PCE), 6, pick(bad, 33, 32))])]))),
    ("sr-hop-empty", BY_PCE, |bad| hops(&[pick(bad, hex("2404 000c"), sr_hop(16002))])),
    ("sr-hop-inconsistent", BY_PCE, |bad| hops(&[patched(sr_hop(16002), 3, pick(bad, 0x0a, 0x0b))])),
    ("sr-hop-inconsistent", BY_PCE, |bad| hops(&[patched(sr_hop(16002), 2, pick(bad, 0x10, 0))])),
    ("sr-nai-type-unknown", BY_PCE, |bad| hops(&[patched(sr_node_hop(16002, PCE), 2, pick(bad, 0x70, 0x10))])),
    ("sr-hops-mixed", BY_PCE, |bad| hops(&[sr_hop(16002), pick(bad, hop(PCE), sr_node_hop(16003, PCE))])),
    ("sr-hops-mixed", BY_PCE, |bad| hops(&[hex("2408 0008 00000007"), pick(bad, sr_hop(16002), hex("2408 0008 00000008"))])),
    ("sr-label-implicit-null", BY_PCE, |bad| hops(&[sr_hop(pick(bad, 3, 0))])),
    ("srv6-structure-too-long", BY_PCE, |bad| srv6(&[srv6_hop(&[32, 32, 32, pick(bad, 33, 32), 0, 0, 0, 0])])),
    ("sr-nai-not-resolvable", BY_PCE, |bad| Lab::with(&[stateful(1), sr_capability(4, pick(bad, 0, 2))], &[stateful(1), sr_capability(0, 1)]).sync().pce(update_with(&[hex("2408 1004 0a000009")]))),
    ("sid-depth-exceeded", BY_PCE, |bad| hops(&vec![sr_hop(16002); pick(bad, 5, 4)])),
    ("sid-depth-exceeded", BY_PCE, |bad| srv6(&vec![srv6_hop(&[]); pick(bad, 3, 2)])),
    ("sid-depth-metric", BY_PCC, |bad| Lab::synced().pcc(request(1, &[bound(11, pick(bad, 5.0, 4.0))]))),
    ("setup-type-contradicts-path", BY_PCC, |bad| Lab::synced().pcc(msg(PCRPT, &[pick(bad, vec![], srp(0)), lsp(5, 0, &[]), labels(&[16001])]))),
    ("interface-id-byte-swapped", BY_PCE, |bad| hops(&[[hex("2418 5001 03e81000 0a000001"), be32(pick(bad, 3 << 24, 3)), hex("0a000002 00000004")].concat()])),

    ("association-range-invalid", BY_PCE, |bad| Lab::with(&[], &[tlv(29, &[hex("0000 0001 0010 0010 0000 0001"), be16(pick(bad, 0x1f, 0x20)), be16(8)].concat())])),
    ("association-id-reserved", BY_PCE, |bad| creates(Lab::synced(), association(3, pick(bad, 0, 1), &[]))),
    ("association-type-not-advertised", BY_PCE, |bad| creates(Lab::unsynced(ACTIVE, &[pick(bad, tlv(35, &be16(2)), vec![])]), association(3, 1, &[]))),
    ("sr-policy-not-negotiated", BY_PCE, |bad| creates(pick(bad, Lab::synced(), policies(0)), policy(7, 1))),
    ("sr-policy-capability-missing", BY_PCE, |bad| creates(pick(bad, Lab::unsynced(ACTIVE, &[tlv(35, &be16(6))]), policies(0)), policy(7, 1))),
    ("sr-policy-association-invalid", BY_PCE, |bad| creates(policies(0), policy(pick(bad, 0, 1), 1))),
    ("sr-policy-association-missing", BY_PCE, |bad| creates(pick(bad, policies(0), Lab::synced()), vec![])),
    ("sr-policy-identity", BY_PCC, |bad| policies(0).pcc(candidate(1, policy(7, 1))).pcc(candidate(1, policy(pick(bad, 8, 7), 1)))),
    ("sr-policy-identity", BY_PCC, |bad| policies(0).pcc(candidate(1, policy(7, 1))).pcc(candidate(2, policy(7, pick(bad, 1, 2))))),
    ("sr-policy-tlv-not-negotiated", BY_PCE, |bad| policies(pick(bad, 0, 1)).pce(initiate(1, &[name("x"), tlv(68, &[5, 0, 0, 0])], &[policy(7, 1)]))),
    ("sr-policy-request-not-negotiated", BY_PCC, |bad| policies(pick(bad, 0, 0x10)).pcc(request(1, &[policy(7, 1)]))),
];
