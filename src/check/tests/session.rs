//! Scenarios for the rules about opening, keeping and closing a session, and about PCErr.

use super::lab::*;
use super::{BY_PCC, BY_PCE, NOBODY, Scenario, pick};
use crate::support::pcap::{ACK, FIN, Pcap};
use crate::support::wire::*;

fn timers(keepalive: u8, dead_timer: u8) -> Bytes {
    msg(1, &[open_object(keepalive, dead_timer, &[])])
}

/// The PCE has refused the PCC's timers and proposed others.
fn refused() -> Lab {
    let proposal = msg(PCERR, &[error(1, 4), open_object(10, 40, &[])]);
    Lab::connected().pcc(timers(1, 4)).pce(open(&[])).pce(proposal).pcc(keepalive())
}

fn setup_types(types: &[u8], sub_tlvs: &[Bytes]) -> Bytes {
    let list = if sub_tlvs.is_empty() { types.to_vec() } else { pad(types.to_vec()) };
    tlv(34, &[be32(types.len() as u32), list, sub_tlvs.concat()].concat())
}

fn sr_request() -> Bytes {
    msg(PCREQ, &[rp(1, 0, &[setup_type(1)]), ends()])
}

fn about_update(kind: u8, value: u8) -> Bytes {
    msg(PCERR, &[srp(1), error(kind, value)])
}

/// The PCE closes the session straight after the PCC's report.
fn dies(lab: Lab) -> Lab {
    lab.open(&[stateful(1)], &[stateful(1)])
        .pcc(end_of_sync())
        .pce(close(1))
        .fin(1)
        .wait(10)
        .reconnect()
}

#[rustfmt::skip]
pub(super) const SCENARIOS: &[Scenario] = &[
    ("message-before-open", BY_PCC, |bad| Lab::connected().pcc(pick(bad, keepalive(), msg(PCERR, &[error(1, 2)])))),
    ("message-before-session-up", BY_PCC, |bad| Lab::connected().pcc(open(&[])).pce(open(&[])).pcc(keepalive()).when(!bad, |lab| lab.pce(keepalive())).pcc(request(1, &[]))),
    ("unexpected-open", BY_PCC, |bad| pick(bad, Lab::plain(), refused()).pcc(timers(10, 40))),
    ("open-unchanged", BY_PCC, |bad| refused().pcc(pick(bad, timers(1, 4), timers(10, 40))).pce(keepalive())),
    ("open-unanswered", BY_PCE, |bad| Lab::connected().pcc(open(&[])).wait(pick(bad, 60, 30)).pcc(msg(PCERR, &[error(1, 2)]))),
    ("late-starttls", BY_PCC, |bad| Lab::connected().when(bad, |lab| lab.pcc(open(&[]))).pcc(msg(13, &[]))),
    ("second-session", BY_PCC, |bad| Lab::plain().when(!bad, |lab| lab.pcc(close(1)).fin(0)).reconnect().open(&[], &[])),
    ("second-session", BY_PCC, |bad| {
        let first = Lab::plain().wait(20);
        let conn = first.conn.clone();
        Lab { conn, ..first.reconnect().open(&[], &[]) }.when(bad, |lab| lab.pcc(keepalive()))
    }),
    ("self-connection", BY_PCC, |bad| {
        let mut pcap = Pcap::new();
        let conn = pcap.connect(PCC, pick(bad, 4189, 40000), PCC);
        Lab { pcap, conn, cut: 0 }.pcc(open(&[]))
    }),

    ("dead-timer-too-short", BY_PCC, |bad| Lab::connected().pcc(timers(70, pick(bad, 24, 71)))),
    ("dead-timer-without-keepalive", BY_PCC, |bad| Lab::connected().pcc(timers(0, pick(bad, 120, 0)))),
    ("silent-past-dead-timer", BY_PCC, |bad| {
        let quiet = (0..5).fold(Lab::plain(), |lab, _| lab.wait(25).pce(keepalive()).when(!bad, |lab| lab.pcc_unseen(keepalive())));
        quiet.pcc(keepalive())
    }),
    ("keepalive-late", BY_PCC, |bad| Lab::plain().wait(25).pce(keepalive()).wait(pick(bad, 25, 10)).pcc(keepalive())),
    ("dead-timer-expired-early", BY_PCE, |bad| {
        let lab = Lab::connected().pcc(timers(0, 0)).pce(open(&[])).pcc(keepalive()).pce(keepalive());
        lab.wait(20).pce(close(pick(bad, 2, 1)))
    }),
    ("dead-timer-expired-early", BY_PCE, |bad| Lab::plain().wait(20).pce(close(pick(bad, 2, 1)))),

    ("message-after-close", BY_PCC, |bad| Lab::plain().pcc(close(1)).when(bad, |lab| lab.pcc(keepalive())).fin(0)),
    ("close-ignored", BY_PCE, |bad| Lab::plain().pcc(close(1)).wait(pick(bad, 2, 0)).pce(keepalive())),
    ("session-dropped", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).when(!bad, |lab| lab.pcc(report(1, 4, DELEGATE, &[], &[16002]))).fin(0)),
    ("no-close", BY_PCC, |bad| Lab::plain().when(!bad, |lab| lab.pcc(close(1))).fin(0)),
    ("session-death-repeats", BY_PCE, |bad| dies(dies(Lab::connected())).when(bad, dies)),

    ("duplicate-open-tlv", BY_PCE, |bad| Lab::with(&[], &[tlv(4, &be16(1)), tlv(pick(bad, 4, 35), &be16(2))])),
    ("bad-setup-type-list", BY_PCC, |bad| Lab::with(&[patched(setup_types(&[0], &[]), 3, pick(bad, 8, 5))], &[])),
    ("sr-capability-missing", BY_PCC, |bad| Lab::with(&[setup_types(pick(bad, &[0, 1], &[0]), &[])], &[])),
    ("sr-capability-missing", BY_PCC, |bad| Lab::with(&[setup_types(&[0, 3], &pick(bad, vec![], vec![tlv(27, &[0; 4])]))], &[])),
    ("msd-zero", BY_PCC, |bad| Lab::with(&[sr_capability(0, pick(bad, 0, 1))], &[sr_capability(0, 0)]).pcc(sr_request())),
    ("sr-capability-values", BY_PCE, |bad| Lab::with(&[sr_capability(4, 0)], &[pick(bad, sr_capability(4, 0), sr_capability(0, 1))])),
    ("sr-capability-style-mismatch", BY_PCE, |bad| {
        let early = tlv(26, &[0, 0, 0, 4]);
        Lab::with(&[sr_capability(4, 0), pick(bad, vec![], early.clone())], &[early])
    }),
    ("pre-standard-sr-code-point", BY_PCE, |bad| Lab::unsynced(ACTIVE, &[pick(bad, vec![], tlv(26, &[0, 0, 0, 4]))]).sync().pce(update_with(&[patched(sr_node_hop(16002, PCE), 0, 5)]))),
    ("no-common-setup-type", NOBODY, |bad| Lab::with(&[setup_types(pick(bad, &[1], &[0, 1]), &[tlv(26, &[0, 0, 0, 4])])], &[])),
    ("stateful-not-negotiated", BY_PCC, |bad| Lab::with(&[stateful(0)], &[pick(bad, vec![], stateful(0))]).pcc(end_of_sync())),
    ("update-not-negotiated", BY_PCC, |bad| Lab::unsynced(0, &[]).pcc(report(0, 4, SYNC | pick(bad, DELEGATE, 0), &[name("x")], &[]))),
    ("initiate-not-negotiated", BY_PCE, |bad| Lab::unsynced(pick(bad, 1, ACTIVE), &[]).sync().pce(initiate(1, &[name("x")], &[]))),
    ("sync-trigger-not-negotiated", BY_PCE, |bad| Lab::unsynced(pick(bad, 1, 9), &[]).sync().pce(msg(PCUPD, &[srp(1), lsp(0, SYNC, &[]), ero(&[])]))),
    ("setup-type-unsupported", BY_PCC, |bad| Lab::with(&[sr_capability(4, 0)], &[pick(bad, setup_types(&[0], &[]), sr_capability(0, 1))]).pcc(sr_request())),
    ("setup-type-not-advertised", BY_PCC, |bad| Lab::with(&[sr_capability(4, 0)], &[]).pcc(pick(bad, sr_request(), request(1, &[])))),
    ("color-not-negotiated", BY_PCE, |bad| Lab::unsynced(ACTIVE | pick(bad, 0, 0x800), &[]).sync().pce(initiate(1, &[name("x"), tlv(67, &be32(7))], &[]))),

    ("error-reported", NOBODY, |bad| pick(bad, Lab::synced().pce(update(1, 4, &[16002])).pcc(about_update(24, 2)), refused())),
    ("false-error", BY_PCE, |bad| Lab::plain().pcc(request(1, &[])).pce(msg(PCERR, &[error(6, pick(bad, 3, 2))]))),
    ("false-error", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).when(!bad, |lab| lab.pcc(report(0, 4, REMOVE, &[], &[]))).pcc(about_update(19, 3))),
    ("false-error", BY_PCE, |bad| Lab::synced().pcc(report(0, 4, DELEGATE, &[pick(bad, vec![], tlv(9999, &[]))], &[])).pce(close(3))),
    ("error-without-id", BY_PCC, |bad| Lab::synced().pce(update(1, 4, &[16002])).pcc(pick(bad, msg(PCERR, &[error(24, 2)]), about_update(24, 2))).idle(80)),
    ("session-dropped", BY_PCC, |bad| {
        // Of two connections that collide, one is closed without a word.
        let lab = Lab::connected();
        let conn = lab.conn.clone();
        Lab { conn, ..lab.when(!bad, Lab::reconnect) }.pcc(open(&[])).pce(open(&[])).fin(0)
    }),
    ("session-dropped", BY_PCC, |bad| {
        let mut lab = Lab::synced();
        let unaware = lab.conn.clone();
        lab.pcap.emit(&mut lab.conn, 1, ACK, &update(1, 4, &[16002]));
        lab.pcap.emit(&mut pick(bad, lab.conn.clone(), unaware), 0, FIN | ACK, &[]);
        lab
    }),
    ("error-not-sent", BY_PCE, |bad| Lab::plain().when(bad, |lab| lab.pcc(msg(PCREQ, &[rp(1, 0, &[])]))).idle(40)),
    ("error-not-sent", BY_PCC, |bad| {
        let path = &[16001, 16002, 16003, 16004, 16005][..pick(bad, 5, 4)];
        Lab::synced().pce(update(1, 4, path)).pcc(report(1, 4, DELEGATE, &[], path))
    }),
];

#[test]
fn the_good_item_of_a_bundle_may_be_answered_before_the_error_for_the_bad() {
    let bundle = msg(PCREQ, &[rp(1, 0, &[]), ends(), rp(2, 0, &[])]);
    let entries =
        Lab::plain().pcc(bundle).pce(reply(1, &[])).pce(msg(PCERR, &[error(6, 3)])).check();
    let names: Vec<_> = entries.iter().map(|entry| entry.finding.rule.name).collect();
    assert!(
        names.contains(&"missing-endpoints") && !names.contains(&"error-not-sent"),
        "{names:?}"
    );
}

#[test]
fn a_true_error_answers_the_fault_and_is_not_called_false() {
    let lab = Lab::plain()
        .pcc(msg(PCREQ, &[rp(1, 0, &[])]))
        .pce(msg(PCERR, &[patched(rp(1, 0, &[]), 1, 0x10), error(6, 3)]))
        .idle(40);
    let entries = lab.check();
    let against = |entry: &&crate::check::Entry| {
        entry.finding.speaker.is_some_and(|(who, _)| who.to_string() == PCE)
    };
    assert_eq!(entries.iter().find(against).map(|entry| entry.finding.rule.name), None);
    let reported =
        entries.iter().find(|entry| entry.finding.rule.name == "error-reported").unwrap();
    assert_eq!(reported.finding.related, [(12, "the message that it is about")]);
}
