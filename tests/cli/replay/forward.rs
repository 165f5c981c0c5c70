//! One small forward search, and the turns that it can take.

use serde_json::json;

use super::lab::{Asked, Dialect, Entry, FSPC, Lab, Mark, P2MP, TE, assert_holds, column};
use crate::run::{pcepscope, piped};
use crate::support::pcap::Pcap;
use crate::support::wire::{self, Bytes};

pub(super) const SOURCE: &str = "10.1.0.1";
pub(super) const DESTINATION: &str = "10.3.0.9";

/// The PCEs of AS 1, 2 and 3. A router's second byte is its AS.
pub(super) const ONE: &str = "192.0.2.1";
pub(super) const TWO: &str = "192.0.2.2";
pub(super) const THREE: &str = "192.0.2.3";

/// A candidate that the PCE of `previous` added.
pub(super) fn candidate(node: &str, cost: f32, previous: &str) -> Entry {
    let domain = |router: &str| u32::from(wire::ip(router)[1]);
    let (own, adder) = (domain(node), domain(previous));
    let mut marks = vec![Mark { domain: own, added: own == adder, expanded: false }];
    marks.extend((own != adder).then_some(Mark { domain: adder, added: true, expanded: true }));
    Entry {
        node: node.to_owned(),
        previous: (node != SOURCE).then(|| previous.to_owned()),
        cost,
        marks,
        added_by: Some(format!("192.0.2.{adder}")),
        source: node == SOURCE,
        destination: node == DESTINATION,
        on_tree: false,
    }
}

pub(super) fn grafted(mut entry: Entry) -> Entry {
    entry.marks[0].expanded = true;
    Entry { on_tree: true, ..entry }
}

/// The lists after this many PCEs have worked on them. The search goes to ONE, TWO, THREE, TWO
/// and THREE.
pub(super) fn lists(turns: usize) -> Vec<Entry> {
    let nodes = [
        candidate(SOURCE, 0.0, SOURCE),
        candidate("10.2.0.1", 10.0, SOURCE),
        candidate("10.3.0.1", 20.0, SOURCE),
        candidate("10.2.0.2", 30.0, SOURCE),
        candidate(DESTINATION, 50.0, "10.3.0.1"),
    ];
    let listed = nodes.into_iter().take([1, 4, 4, 5, 5][turns]).enumerate();
    listed.map(|(place, node)| if place < turns { grafted(node) } else { node }).collect()
}

pub(super) fn request(entries: &[Entry]) -> Vec<Bytes> {
    [vec![wire::endpoints(SOURCE, DESTINATION)], Dialect::USUAL.nodes(entries)].concat()
}

pub(super) fn shortest(cost: f32) -> [Bytes; 2] {
    [wire::path(&[SOURCE, "10.3.0.1", DESTINATION]), wire::metric(TE, cost)]
}

/// Plays the first `count` of the five requests, each as `edit` makes it from its number and lists.
pub(super) fn played(
    lab: &mut Lab,
    count: usize,
    edit: impl Fn(usize, Vec<Entry>) -> Vec<Bytes>,
) -> Vec<Asked> {
    let way = [SOURCE, ONE, TWO, THREE, TWO, THREE];
    (0..count)
        .map(|turn| lab.ask(way[turn], way[turn + 1], FSPC, &edit(turn, lists(turn))))
        .collect()
}

pub(super) fn faithful(_: usize, entries: Vec<Entry>) -> Vec<Bytes> {
    request(&entries)
}

pub(super) fn unwind(lab: &mut Lab, asked: &[Asked], result: &[Bytes]) -> Vec<u64> {
    asked.iter().rev().map(|asked| lab.answer(asked, FSPC, result)).collect()
}

#[test]
fn a_capture_that_ends_mid_search_is_incomplete() {
    let mut lab = Lab::new();
    played(&mut lab, 3, faithful);
    let steps = json!([{ "holder": ONE }, { "holder": TWO }, { "holder": THREE }]);
    let expected = json!({ "outcome": "incomplete", "paths": [], "cost": null, "steps": steps });
    assert_holds(&lab.computation(), &expected);
}

#[test]
fn a_pcerr_ends_the_search_unless_another_pce_is_tried() {
    let mut lab = Lab::new();
    let asked = played(&mut lab, 2, faithful);
    lab.refuse(&asked[1], 3, 1);
    lab.refuse(&asked[0], 3, 1);
    let expected = json!({ "outcome": "error", "errors": [{ "type": 3, "value": 1 }], "gaps": 0 });
    assert_holds(&lab.computation(), &expected);

    let mut lab = Lab::new();
    let mut asked = played(&mut lab, 2, faithful);
    lab.refuse(&asked[1], 3, 1);
    asked[1] = lab.ask(ONE, "192.0.2.22", FSPC, &request(&lists(1)));
    unwind(&mut lab, &asked, &shortest(50.0));
    assert_holds(&lab.computation(), &json!({ "outcome": "path", "errors": [], "gaps": 0 }));
}

#[test]
fn a_pcerr_without_an_rp_is_a_guess() {
    let mut lab = Lab::new();
    played(&mut lab, 2, faithful);
    lab.send(TWO, ONE, &wire::msg(wire::PCERR, &[wire::error(3, 1)]));
    let steps = json!([{}, {}, { "message": "PCErr", "guess": true }]);
    assert_holds(
        &lab.computation(),
        &json!({ "outcome": "error", "delivered": false, "steps": steps }),
    );
}

#[test]
fn a_pcc_may_ask_in_the_ordinary_way() {
    let mut lab = Lab::new();
    let first = lab.ask(SOURCE, ONE, 0, &request(&[]));
    let second = lab.ask(ONE, TWO, FSPC, &request(&lists(1)));
    lab.answer(&second, FSPC, &shortest(50.0));
    lab.answer(&first, 0, &shortest(50.0));
    let computation = lab.computation();
    assert_holds(&computation, &json!({ "kind": "fspc-p2p", "delivered": true, "gaps": 0 }));
    assert_eq!(
        column(&computation["steps"], "action"),
        json!(["ask", "hand-over", "answer", "answer"])
    );
}

#[test]
fn repeats_and_cancellations_are_steps() {
    let mut lab = Lab::new();
    played(&mut lab, 2, faithful);
    let again = [vec![wire::rp(1, FSPC, &[])], request(&lists(1))].concat();
    lab.send(ONE, TWO, &wire::msg(wire::PCREQ, &again));
    let cancel = wire::msg(wire::PCNTF, &[wire::rp(1, 0, &[]), wire::obj(12, 1, &[0, 0, 1, 1])]);
    lab.send(SOURCE, ONE, &cancel);
    lab.send(ONE, TWO, &cancel);
    let computation = lab.computation();
    assert_holds(&computation, &json!({ "outcome": "incomplete", "gaps": 0 }));
    let actions = json!(["ask", "hand-over", "repeat", "cancel", "cancel"]);
    assert_eq!(column(&computation["steps"], "action"), actions);
}

#[test]
fn a_detour_that_the_capture_misses_shows_in_the_lists() {
    let mut lab = Lab::new();
    lab.hide(TWO, THREE);
    played(&mut lab, 4, faithful);
    lab.ask(TWO, ONE, FSPC, &request(&lists(4)));
    assert_eq!(column(&lab.computation()["steps"], "gap"), json!([false, false, true]));
}

#[test]
fn a_capture_that_starts_with_the_replies_has_one_computation() {
    let mut lab = Lab::new();
    let asked = played(&mut Lab::new(), 5, faithful);
    unwind(&mut lab, &asked, &shortest(50.0));
    let expected =
        json!({ "source": SOURCE, "destinations": [DESTINATION], "cost": 50, "gaps": 1 });
    assert_holds(&lab.computation(), &expected);
}

#[test]
fn a_short_snap_length_leaves_the_steps_and_accuses_nobody() {
    let mut lab = Lab::new();
    let asked = played(&mut lab, 5, faithful);
    unwind(&mut lab, &asked, &shortest(50.0));
    let (whole, mut cut) = (lab.pcap.to_bytes(), Vec::new());
    let mut rest = &whole[24..];
    while let Some((header, after)) = rest.split_first_chunk::<16>() {
        let length = u32::from_le_bytes(header[8..12].try_into().expect("a length")) as usize;
        let kept = length.min(200);
        cut.extend(
            [&header[..8], &(kept as u32).to_le_bytes(), &header[12..], &after[..kept]].concat(),
        );
        rest = &after[length..];
    }
    let cut = [&whole[..24], &cut].concat();
    let replay = piped(&["replay", "--format", "json", "-"], &cut).json();
    assert_holds(&replay, &json!({ "computations": [{ "cost": 50, "gaps": 0 }] }));
    let damaged = json!([false, true, true, true, true, false, false, false, false, false]);
    assert_eq!(column(&replay["computations"][0]["steps"], "damaged"), damaged);
    assert!(!piped(&["check", "-"], &cut).stdout.contains("fspc-"));
}

#[test]
fn a_partial_tree_names_the_leaves_that_it_misses() {
    let mut lab = Lab::new();
    let ends = wire::p2mp_endpoints(SOURCE, &[DESTINATION, "10.3.0.8", "10.9.0.9"]);
    let asked =
        lab.ask(SOURCE, ONE, FSPC | P2MP, &[ends, Dialect::USUAL.nodes(&lists(0)).concat()]);
    let reply = [
        shortest(0.0)[0].clone(),
        wire::obj(29, 1, &[wire::hop("10.3.0.1"), wire::hop("10.3.0.8")].concat()),
        wire::metric(9, 75.5),
        wire::no_path(&[24]),
        wire::obj(28, 1, &wire::ip("10.9.0.9")),
    ];
    lab.answer(&asked, FSPC | P2MP, &reply);
    let paths = json!([[SOURCE, "10.3.0.1", DESTINATION], [SOURCE, "10.3.0.1", "10.3.0.8"]]);
    assert_holds(
        &lab.computation(),
        &json!({ "paths": paths, "cost": 75.5, "unreachable": ["10.9.0.9"] }),
    );
}

/// Saves what each PCE saw in a file of its own, the last on a clock that is `slow` microseconds
/// behind, and replays them together.
fn from_each_pce(lab: &Lab, slow: u64) -> serde_json::Value {
    let folder = tempfile::tempdir().expect("a folder");
    let save = |pce: &str| {
        let mut own = Pcap::new();
        let saw = |packet: &Bytes| packet[12..20].chunks(4).any(|end| end == wire::ip(pce));
        own.packets.extend(lab.pcap.packets.iter().filter(|(_, packet)| saw(packet)).cloned());
        own.packets.iter_mut().filter(|_| pce == THREE).for_each(|(time, _)| *time -= slow);
        let path = folder.path().join(pce);
        std::fs::write(&path, own.to_bytes()).expect("the file is written");
        path.display().to_string()
    };
    let [one, two, three] = [ONE, TWO, THREE].map(save);
    pcepscope(&["replay", "--format", "json", &one, &two, &three]).json()
}

#[test]
fn captures_from_each_pce_make_one_computation() {
    let mut lab = Lab::new();
    lab.open(TWO, THREE, [&[], &[]]);
    lab.open(ONE, TWO, [&[], &[]]);
    let asked = played(&mut lab, 5, faithful);
    unwind(&mut lab, &asked, &shortest(50.0));
    for slow in [0, 300, 1500] {
        let replay = from_each_pce(&lab, slow);
        assert_holds(&replay, &json!({ "computations": [{ "cost": 50, "delivered": true }] }));
        assert_eq!(super::lab::items(&replay["computations"][0]["steps"]).len(), 10, "{slow}");
    }
}

#[test]
fn a_hand_over_that_the_clocks_put_too_late_stays_with_its_search() {
    let mut lab = Lab::new();
    let mut asked = played(&mut lab, 1, faithful);
    let third = lab.ask(TWO, THREE, FSPC, &request(&lists(2)));
    asked.extend([lab.ask(ONE, TWO, FSPC, &request(&lists(1))), third]);
    unwind(&mut lab, &asked, &shortest(50.0));
    let actions = json!(["ask", "hand-over", "late", "answer", "answer", "answer"]);
    assert_eq!(column(&lab.computation()["steps"], "action"), actions);
    assert_eq!(lab.findings(), []);
}

#[test]
fn a_reply_to_a_lost_request_goes_to_the_search_that_is_returning() {
    let mut lab = Lab::new();
    let wide = |turn, entries| [faithful(turn, entries), vec![wire::bandwidth(1e6)]].concat();
    let mut asked = played(&mut lab, 1, faithful);
    lab.lose = true;
    asked.push(lab.ask(ONE, TWO, FSPC, &request(&lists(1))));
    asked.push(lab.ask(TWO, THREE, FSPC, &request(&lists(2))));
    played(&mut lab, 2, wide);
    unwind(&mut lab, &asked, &shortest(50.0));
    assert_eq!(column(&lab.computations().into(), "outcome"), json!(["path", "incomplete"]));
}

#[test]
fn computations_come_in_order_of_first_frame_however_they_end() {
    let mut lab = Lab::new();
    let slow = lab.ask("10.1.0.7", ONE, 0, &[wire::endpoints("10.1.0.7", DESTINATION)]);
    let quick = played(&mut lab, 1, faithful);
    unwind(&mut lab, &quick, &shortest(50.0));
    lab.ask(ONE, TWO, super::lab::VSPT, &[wire::endpoints("10.1.0.7", DESTINATION)]);
    lab.answer(&slow, 0, &[wire::no_path(&[])]);
    assert_eq!(column(&lab.computations().into(), "kind"), json!(["brpc", "fspc-p2p"]));
}
