//! Each rule that follows a computation: a case that breaks it, and a near miss that does not.

use super::chains::{MCP, MTD, PARENT, ask_parent, chain, costed, hierarchy};
use super::forward::{
    DESTINATION, ONE, SOURCE, THREE, TWO, candidate, faithful, grafted, lists, played, request,
    shortest, unwind,
};
use super::lab::{Dialect, Entry, FSPC, Lab, TE, TRANSFER, VSPT, column, items};
use crate::support::wire::{self, Bytes, endpoints, of};

fn only(rule: &str, frame: u64, speaker: &str) -> Vec<(String, u64, String)> {
    vec![(rule.to_owned(), frame, speaker.to_owned())]
}

/// A search in which TWO sends THREE these objects in place of the third request's.
fn with_third(objects: &[Bytes]) -> (Lab, u64) {
    let mut lab = Lab::new();
    played(&mut lab, 2, faithful);
    let frame = lab.ask(TWO, THREE, FSPC, objects).frame;
    // THREE passes on what it got.
    lab.ask(THREE, "192.0.2.4", FSPC | TRANSFER, objects);
    (lab, frame)
}

/// The third request with its lists edited: the source and 10.2.0.1 on the tree, then the
/// candidates 10.3.0.1 at 20 and 10.2.0.2 at 30.
fn edited(edit: impl Fn(&mut Vec<Entry>)) -> Vec<Bytes> {
    let mut entries = lists(2);
    edit(&mut entries);
    request(&entries)
}

#[track_caller]
fn fires(rule: &str, objects: &[Bytes]) {
    let (lab, frame) = with_third(objects);
    assert_eq!(lab.findings(), only(rule, frame, TWO));
}

#[track_caller]
fn passes(objects: &[Bytes]) {
    assert_eq!(with_third(objects).0.findings(), []);
}

#[test]
fn candidates_are_sorted_but_ties_come_in_any_order() {
    fires("fspc-candidates-unsorted", &edited(|nodes| nodes.swap(2, 3)));
    passes(&edited(|nodes| nodes.insert(2, candidate("10.3.0.2", 20.0, "10.2.0.1"))));
    passes(&edited(|nodes| nodes.swap(1, 2)));
}

#[test]
fn a_cost_may_fall_but_not_rise() {
    fires("fspc-cost-raised", &edited(|nodes| nodes[3].cost = 31.0));
    passes(&edited(|nodes| nodes[3] = candidate("10.2.0.2", 29.0, "10.2.0.1")));
}

#[test]
fn the_tree_is_final_except_for_what_was_grafted_ahead_of_turn() {
    let fourth = |edit: fn(&mut Vec<Entry>)| {
        let mut lab = Lab::new();
        let asked = played(&mut lab, 4, |turn, mut entries| {
            if turn == 3 {
                edit(&mut entries);
            }
            request(&entries)
        });
        assert_eq!(lab.findings(), only("fspc-tree-changed", asked[3].frame, THREE));
    };
    fourth(|nodes| nodes[1].cost = 9.0);
    fourth(|nodes| nodes[1].on_tree = false);
    fourth(|nodes| drop(nodes.remove(1)));

    let mut lab = Lab::new();
    played(&mut lab, 4, |turn, mut entries| {
        match turn {
            2 => entries[3] = grafted(entries[3].clone()),
            3 => entries[3] = candidate("10.2.0.2", 25.0, "10.3.0.1"),
            _ => {}
        }
        request(&entries)
    });
    assert_eq!(lab.findings(), []);
}

#[test]
fn a_candidate_leaves_its_list_only_for_the_tree() {
    fires("fspc-candidate-dropped", &edited(|nodes| drop(nodes.pop())));
    passes(&edited(|nodes| nodes[3] = grafted(nodes[3].clone())));
}

#[test]
fn a_predecessor_is_listed_if_only_as_a_candidate() {
    let added = |previous| edited(|nodes| nodes.push(candidate("10.2.0.3", 40.0, previous)));
    fires("fspc-unknown-previous-node", &added("10.2.0.99"));
    fires("fspc-unknown-previous-node", &edited(|nodes| nodes[3].previous = None));
    passes(&added("10.2.0.2"));

    let [_, flags, metric] = Dialect { previous_node_tlv: false, ..Dialect::USUAL }
        .objects(&candidate("10.2.0.3", 40.0, "10.2.0.1"));
    let spelled_out = wire::path(&["10.2.0.1", "10.2.0.99", "10.2.0.3"]);
    passes(&[request(&lists(2)), vec![spelled_out, flags, metric]].concat());
}

#[test]
fn a_node_costs_at_least_as_much_as_its_predecessor() {
    let added =
        |cost| edited(|nodes| nodes.insert(2, grafted(candidate("10.2.0.3", cost, "10.2.0.1"))));
    fires("fspc-cost-below-previous", &added(4.0));
    passes(&added(10.0));
}

#[test]
fn a_node_is_listed_once() {
    let added = |node| edited(|nodes| nodes.push(candidate(node, 40.0, "10.2.0.1")));
    fires("fspc-duplicate-node", &added("10.2.0.2"));
    passes(&added("10.2.0.3"));
}

#[test]
fn a_node_has_an_ero_and_a_cost() {
    let [ero, flags, metric] = Dialect::USUAL.objects(&lists(2)[3]);
    let ending = |last: &[&Bytes]| {
        [request(&lists(2)[..3]), last.iter().copied().cloned().collect()].concat()
    };
    fires("fspc-malformed-node", &ending(&[&ero, &flags]));
    fires("fspc-malformed-node", &ending(&[&ero, &flags, &wire::metric(TE, f32::NAN)]));
    fires("fspc-malformed-node", &ending(&[&flags, &metric]));
    fires("fspc-malformed-node", &ending(&[&wire::ero(&[]), &flags, &metric]));
    passes(&ending(&[&ero, &flags, &wire::metric(3, 1.0), &metric]));
}

#[test]
fn what_the_capture_missed_is_nobodys_fault() {
    let raised = |turn, mut entries: Vec<Entry>| {
        if turn >= 2 {
            entries[3].cost = 31.0;
        }
        request(&entries)
    };
    let mut lab = Lab::new();
    played(&mut lab, 2, raised);
    lab.lose = true;
    lab.ask(TWO, THREE, FSPC, &raised(2, lists(2)));
    lab.ask(THREE, TWO, FSPC, &raised(3, lists(3)));
    assert_eq!(lab.findings(), []);
    assert_eq!(lab.computation()["gaps"], 1);

    let mut lab = Lab::new();
    lab.hide(TWO, THREE);
    played(&mut lab, 2, faithful);
    lab.ask(TWO, ONE, FSPC, &raised(4, lists(4)));
    assert_eq!(lab.findings(), []);
}

#[test]
fn a_second_search_on_the_same_course_is_no_step_back() {
    let mut lab = Lab::new();
    lab.hide(SOURCE, ONE);
    played(&mut lab, 2, faithful);
    lab.ask(TWO, ONE, FSPC | TRANSFER, &request(&lists(2)));
    lab.ask(ONE, TWO, FSPC, &request(&lists(1)));
    assert_eq!(lab.findings(), []);
    assert_eq!(lab.computations().len(), 2);
}

#[test]
fn a_search_goes_to_the_cheapest_candidates_pce_if_there_is_a_session() {
    let fourth_to_one = |session_with_two: bool| {
        let mut lab = Lab::new();
        played(&mut lab, 2, faithful);
        let mut from = TWO;
        if !session_with_two {
            lab.ask(TWO, ONE, FSPC | TRANSFER, &request(&lists(2)));
            from = ONE;
        }
        lab.ask(from, THREE, FSPC, &request(&lists(2)));
        let frame = lab.ask(THREE, ONE, FSPC | TRANSFER, &request(&lists(3))).frame;
        (lab.findings(), frame)
    };
    let (findings, frame) = fourth_to_one(true);
    assert_eq!(findings, only("fspc-wrong-pce", frame, THREE));
    assert_eq!(fourth_to_one(false).0, []);
}

/// The findings of a search that ends with `result` after `requests`, and the frame that ends it.
fn ending(requests: usize, result: &[Bytes]) -> (Vec<(String, u64, String)>, u64) {
    let mut lab = Lab::new();
    let asked = played(&mut lab, requests, faithful);
    let frames = unwind(&mut lab, &asked, result);
    (lab.findings(), frames[0])
}

#[test]
fn the_path_follows_the_tree_with_any_hops_between() {
    let (findings, frame) =
        ending(5, &[costed(&[SOURCE, "10.2.0.1", "10.2.0.2", "10.3.0.1", DESTINATION], 50.0)]);
    assert_eq!(findings, only("fspc-path-off-tree", frame, THREE));
    assert_eq!(
        ending(5, &[costed(&["10.1.0.77", "10.3.0.1", "10.3.0.77", DESTINATION], 50.0)]).0,
        []
    );
}

#[test]
fn the_cost_follows_from_the_lists() {
    for (requests, cost) in [(5, 51.0), (5, 49.0), (3, 19.0)] {
        let (findings, frame) = ending(requests, &shortest(cost));
        assert_eq!(findings, only("fspc-cost-off-tree", frame, THREE));
    }
    assert_eq!(ending(3, &shortest(25.0)).0, []);
    assert_eq!(ending(5, &[shortest(50.0)[0].clone(), wire::metric(1, 7.0)]).0, []);
}

#[test]
fn a_result_goes_back_as_it_came_but_for_inner_hops() {
    let relayed_as = |result: &[Bytes]| {
        let mut lab = Lab::new();
        let asked = played(&mut lab, 5, faithful);
        unwind(&mut lab, &asked[1..], &shortest(50.0));
        let frame = lab.answer(&asked[0], FSPC, result);
        (lab.findings(), frame)
    };
    for changed in [shortest(51.0).concat(), costed(&[SOURCE, "10.2.0.1", DESTINATION], 50.0)] {
        let (findings, frame) = relayed_as(&[changed]);
        assert_eq!(findings, only("fspc-result-changed", frame, ONE));
    }
    assert_eq!(relayed_as(&[costed(&[SOURCE, "10.1.0.77", "10.3.0.1", DESTINATION], 50.0)]).0, []);
}

#[test]
fn a_parent_passes_the_inner_objective_on() {
    let asks_child = |objective: &[Bytes], busy: bool| {
        let mut lab = hierarchy();
        ask_parent(&mut lab, ONE, &[endpoints(SOURCE, DESTINATION), of(MTD, &[MCP, 2])]);
        if busy {
            ask_parent(&mut lab, TWO, &[endpoints("10.2.0.7", DESTINATION)]);
        }
        let segment = [endpoints("10.3.0.1", DESTINATION), objective.concat()];
        let frame = lab.ask(PARENT, THREE, 0, &segment).frame;
        (lab.findings(), frame)
    };
    for objective in [vec![of(2, &[])], vec![]] {
        let (findings, frame) = asks_child(&objective, false);
        assert_eq!(findings, only("hpce-inner-of-not-passed", frame, PARENT));
        assert_eq!(asks_child(&objective, true).0, []);
    }
    assert_eq!(asks_child(&[of(MCP, &[])], false).0, []);
}

#[test]
fn each_branch_of_a_vspt_has_its_cost() {
    let mut lab = Lab::new();
    let asked = chain(&mut lab, VSPT);
    lab.answer(&asked[2], VSPT, &[costed(&["10.3.0.1", DESTINATION], 5.0)]);
    let frame = lab.answer(&asked[1], VSPT, &[wire::path(&["10.2.0.1", DESTINATION])]);
    // The final path is no branch.
    lab.answer(&asked[0], VSPT, &[wire::path(&[SOURCE, "10.2.0.1", DESTINATION])]);
    assert_eq!(lab.findings(), only("brpc-branch-without-cost", frame, TWO));
}

#[test]
fn a_brpc_failure_is_relayed() {
    let answered_with_no_path = |error_type| {
        let mut lab = Lab::new();
        let asked = chain(&mut lab, VSPT);
        lab.refuse(&asked[2], error_type, 1);
        lab.refuse(&asked[1], error_type, 1);
        let frame = lab.answer(&asked[0], 0, &[wire::no_path(&[])]);
        (lab.findings(), frame)
    };
    let (findings, frame) = answered_with_no_path(13);
    assert_eq!(findings, only("brpc-error-not-relayed", frame, ONE));
    assert_eq!(answered_with_no_path(5).0, []);
}

#[test]
fn searches_that_never_end_are_let_go_with_a_note() {
    let noted = |count: usize| {
        let mut lab = Lab::new();
        for _ in 0..count {
            lab.ask(SOURCE, ONE, FSPC, &request(&lists(0)));
        }
        let rules = column(&lab.json("check", &[])["findings"], "rule");
        items(&rules).contains(&"too-many-computations".into())
    };
    assert!(noted(10_000));
    assert!(!noted(1_000));
}
