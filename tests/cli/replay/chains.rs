//! H-PCE (RFC 8685) and BRPC (RFC 5441).

use serde_json::json;

use super::forward::{DESTINATION, ONE, SOURCE, THREE, TWO};
use super::lab::{Asked, Lab, TE, VSPT, assert_holds, column, items};
use crate::support::wire::{self, Bytes, be32, endpoints, tlv};

pub(super) const PARENT: &str = "192.0.2.100";

/// OF codes.
pub(super) const MCP: u16 = 1;
pub(super) const MTD: u16 = 12;

/// A parent with the children ONE, TWO and THREE, for AS 1, 2 and 3.
pub(super) fn hierarchy() -> Lab {
    let mut lab = Lab::new();
    for (child, number) in [ONE, TWO, THREE].into_iter().zip(1..) {
        let domain = tlv(14, &[vec![2, 0, 0, 0], be32(number)].concat());
        lab.open(child, PARENT, [&[tlv(13, &be32(1)), domain], &[tlv(13, &be32(0))]]);
    }
    lab
}

/// A child's request to the parent.
pub(super) fn ask_parent(lab: &mut Lab, child: &str, objects: &[Bytes]) -> Asked {
    lab.ask_with(child, PARENT, 0, &[tlv(15, &be32(0))], objects)
}

pub(super) fn costed(hops: &[&str], cost: f32) -> Bytes {
    [wire::path(hops), wire::metric(TE, cost)].concat()
}

/// The parent asks for a segment and gets these hops.
fn segment(lab: &mut Lab, child: &str, hops: [&str; 2]) {
    let asked = lab.ask(PARENT, child, 0, &[endpoints(hops[0], hops[1])]);
    lab.answer(&asked, 0, &[costed(&hops, 10.0)]);
}

#[test]
fn the_segments_that_made_the_path_are_told_from_the_others() {
    let mut lab = hierarchy();
    let first = lab.ask(SOURCE, ONE, 0, &[endpoints(SOURCE, DESTINATION)]);
    let up = ask_parent(&mut lab, ONE, &[endpoints(SOURCE, DESTINATION)]);
    segment(&mut lab, THREE, ["10.3.0.1", DESTINATION]);
    segment(&mut lab, TWO, ["10.2.0.1", "10.2.0.2"]);
    segment(&mut lab, ONE, [SOURCE, "10.1.0.2"]);
    let path = [SOURCE, "10.1.0.2", "10.3.0.1", DESTINATION];
    lab.answer(&up, 0, &[costed(&path, 25.0)]);
    lab.answer(&first, 0, &[costed(&path, 25.0)]);
    let computation = lab.computation();
    let expected = json!({ "kind": "hpce", "paths": [path], "domain_sequence": ["AS1", "AS3"] });
    assert_holds(&computation, &expected);
    assert_eq!(column(&computation["segments"], "used"), json!([true, false, true]));
    assert_eq!(computation["steps"][0]["frame"], first.frame);
}

#[test]
fn a_segment_that_fits_two_computations_is_a_guess() {
    let mut lab = hierarchy();
    ask_parent(&mut lab, ONE, &[endpoints(SOURCE, DESTINATION)]);
    ask_parent(&mut lab, THREE, &[endpoints("10.3.0.7", "10.1.0.7")]);
    segment(&mut lab, ONE, [SOURCE, "10.1.0.2"]);
    segment(&mut lab, TWO, ["10.2.0.1", "10.2.0.2"]);
    segment(&mut lab, THREE, ["10.3.0.1", DESTINATION]);
    segment(&mut lab, THREE, ["10.3.0.7", "10.3.0.1"]);
    segment(&mut lab, TWO, ["10.2.0.2", "10.2.0.1"]);
    segment(&mut lab, ONE, ["10.1.0.2", "10.1.0.7"]);
    let computations = lab.computations();
    assert_eq!(computations.len(), 2);
    for computation in computations {
        let guesses = json!([false, false, false, true, true, false, false]);
        assert_eq!(column(&computation["steps"], "guess"), guesses);
    }
}

#[test]
fn a_child_that_answers_too_late_is_still_part_of_it() {
    let mut lab = hierarchy();
    let up = ask_parent(&mut lab, ONE, &[endpoints(SOURCE, DESTINATION)]);
    let down = lab.ask(PARENT, TWO, 0, &[endpoints("10.2.0.1", "10.2.0.2")]);
    lab.answer(&up, 0, &[wire::no_path(&[21])]);
    let late = lab.answer(&down, 0, &[costed(&["10.2.0.1", "10.2.0.2"], 10.0)]);
    let segments = json!([{ "reply_frame": late, "used": false }]);
    assert_holds(&lab.computation(), &json!({ "outcome": "no-path", "segments": segments }));
}

#[test]
fn a_refused_child_is_counted_as_unauthorized() {
    let mut lab = hierarchy();
    let up = ask_parent(&mut lab, TWO, &[endpoints(SOURCE, DESTINATION)]);
    lab.refuse(&up, 28, 2);
    let replay = lab.json("replay", &[]);
    assert_eq!(replay["computations"][0]["outcome"], "error");
    assert_eq!(column(&replay["hierarchy"][0]["children"], "unauthorized"), json!([0, 1, 0]));
}

#[test]
fn the_fan_out_is_kept_when_the_request_to_the_parent_is_lost() {
    let mut lab = hierarchy();
    let ends = [endpoints(SOURCE, DESTINATION)];
    let first = lab.ask_with(SOURCE, ONE, 0, &[tlv(15, &be32(0))], &ends);
    lab.lose = true;
    let up = ask_parent(&mut lab, ONE, &ends);
    segment(&mut lab, THREE, ["10.3.0.1", DESTINATION]);
    for asked in [up, first] {
        lab.answer(&asked, 0, &[costed(&[SOURCE, "10.3.0.1", DESTINATION], 25.0)]);
    }
    let computation = lab.computation();
    assert_eq!(column(&computation["steps"], "gap"), json!([false, true, false, false, false]));
    assert_eq!(computation["cost"], 25);
}

#[test]
fn a_child_is_not_called_silent_for_what_the_capture_lost() {
    for lose_request in [true, false] {
        let mut lab = hierarchy();
        let up = ask_parent(&mut lab, ONE, &[endpoints(SOURCE, DESTINATION)]);
        lab.lose = lose_request;
        let down = lab.ask(PARENT, THREE, 0, &[endpoints("10.3.0.1", DESTINATION)]);
        lab.lose = !lose_request;
        lab.answer(&down, 0, &[costed(&["10.3.0.1", DESTINATION], 10.0)]);
        lab.answer(&up, 0, &[costed(&[SOURCE, "10.3.0.1", DESTINATION], 25.0)]);
        let computation = lab.computation();
        let segments = json!([{ "child": THREE, "source": "10.3.0.1", "used": lose_request }]);
        assert_holds(&computation, &json!({ "gaps": 1, "segments": segments }));
        assert!(!computation.to_string().contains("had not answered"));
    }
}

/// The requests of a BRPC chain. The PCC's own has these flags.
pub(super) fn chain(lab: &mut Lab, flags: u32) -> [Asked; 3] {
    let hops = [(SOURCE, ONE, flags), (ONE, TWO, VSPT), (TWO, THREE, VSPT)];
    hops.map(|(from, to, flags)| lab.ask(from, to, flags, &[endpoints(SOURCE, DESTINATION)]))
}

fn grow_backwards(lab: &mut Lab, asked: &[Asked; 3]) {
    let branches =
        [costed(&["10.3.0.1", DESTINATION], 5.0), costed(&["10.3.0.2", DESTINATION], 7.0)];
    lab.answer(&asked[2], VSPT, &branches);
    lab.answer(&asked[1], VSPT, &[costed(&["10.2.0.1", "10.3.0.2", DESTINATION], 17.0)]);
    lab.answer(&asked[0], 0, &[costed(&[SOURCE, "10.2.0.1", "10.3.0.2", DESTINATION], 20.0)]);
}

#[test]
fn the_vspt_grows_backwards_along_the_chain() {
    for flags in [0, VSPT] {
        let mut lab = Lab::new();
        let asked = chain(&mut lab, flags);
        grow_backwards(&mut lab, &asked);
        let computation = lab.computation();
        assert_holds(
            &computation,
            &json!({ "kind": "brpc", "outcome": "path", "cost": 20, "gaps": 0 }),
        );
        let actions = json!(["ask", "forward", "forward", "vspt", "vspt", "answer"]);
        assert_eq!(column(&computation["steps"], "action"), actions);
        assert_eq!(computation["steps"][3]["answer"]["path_costs"], json!([5, 7]));
    }
}

#[test]
fn a_chain_stays_whole_without_its_middle_session() {
    let mut lab = Lab::new();
    lab.hide(ONE, TWO);
    let asked = chain(&mut lab, VSPT);
    grow_backwards(&mut lab, &asked);
    let computation = lab.computation();
    assert_eq!(column(&computation["steps"], "gap"), json!([false, true, false, true]));
    assert_eq!(computation["cost"], 20);
}

#[test]
fn a_vspt_is_not_taken_for_the_result() {
    let mut lab = Lab::new();
    lab.hide(SOURCE, ONE);
    let asked = chain(&mut lab, VSPT);
    grow_backwards(&mut lab, &asked);
    let computation = lab.computation();
    assert_holds(&computation, &json!({ "outcome": "incomplete", "paths": [] }));
    assert_eq!(items(&computation["steps"]).len(), 4);
}
