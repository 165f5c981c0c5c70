//! The sample captures, against the answers beside them.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::lab::{assert_holds, column, items};
use crate::run::{captures, pcepscope, root};

const FOUR_AS: &str = "captures/fspc-p2p-4-as.pcap";

fn samples() -> Vec<String> {
    [captures("replay"), vec![FOUR_AS.to_owned()]].concat()
}

fn replay(format: &str, path: &str) -> String {
    pcepscope(&["replay", "--code-points", "auto", "--format", format, path]).ok()
}

fn json(path: &str) -> Value {
    serde_json::from_str(&replay("json", path)).expect("JSON")
}

#[test]
fn each_sample_gives_its_answer_with_no_gap_and_no_guess() {
    for path in samples() {
        println!("{path}");
        let expected = std::fs::read(root().join(&path).with_extension("json")).expect("an answer");
        let actual = json(&path);
        assert_holds(&actual, &serde_json::from_slice(&expected).expect("JSON"));
        for step in items(&actual["computations"]).iter().flat_map(|it| items(&it["steps"])) {
            assert_holds(step, &json!({ "gap": false, "guess": false, "damaged": false }));
        }
    }
}

#[test]
fn no_sample_draws_an_error_or_a_warning() {
    for path in samples() {
        let check = pcepscope(&["check", "--code-points", "auto", "--fail-on", "warning", &path]);
        assert_eq!(check.status, 0, "{path}: {}", check.stdout);
    }
}

#[test]
fn a_planted_fault_is_blamed_on_its_maker_alone() {
    let planted = [
        ("fspc-candidate-dropped", "fspc-candidate-dropped"),
        ("fspc-candidates-unsorted", "fspc-candidates-unsorted"),
        ("fspc-cost-raised", "fspc-cost-raised"),
        ("fspc-tree-cost-changed", "fspc-tree-changed"),
        ("fspc-unknown-previous-node", "fspc-unknown-previous-node"),
    ];
    for (name, rule) in planted {
        let path = format!("captures/faults/{name}.pcap");
        let finding = json!({ "rule": rule, "frame": 40, "speaker": "192.0.2.1", "count": 1 });
        let check = pcepscope(&["check", "--format", "json", &path]).json();
        assert_holds(&check, &json!({ "findings": [finding] }));
        assert_holds(&json(&path), &json!({ "computations": [{ "outcome": "path", "gaps": 0 }] }));
    }
}

#[test]
fn the_text_tells_the_story() {
    insta::assert_snapshot!("forward_search", replay("text", FOUR_AS));
    insta::assert_snapshot!("hierarchy", replay("text", "captures/replay/hpce-path.pcap"));
    let lists = pcepscope(&["replay", "-V", FOUR_AS]).ok();
    assert!(
        lists.contains("  10.2.0.3  96  via 10.1.0.2  (AS64502, AS64501; 2 hops; by 192.0.2.1)\n")
    );
}

#[test]
fn the_path_through_areas_crosses_those_that_computed_its_links() {
    let areas = json!(["area 0.0.0.0", "area 0.0.0.2", "area 0.0.0.4"]);
    let replay = json("captures/replay/fspc-p2p-areas.pcap");
    assert_eq!(replay["computations"][0]["domain_sequence"], areas);
}

#[test]
fn the_silent_child_is_named_and_counted() {
    let replay = json("captures/replay/hpce-unresponsive-child.pcap");
    let computation = &replay["computations"][0];
    assert_eq!(column(&computation["segments"], "reply_frame"), json!([57, null, 55]));
    assert_eq!(computation["reasons"], json!(["Unresponsive child PCE"]));
    let sentence = computation["steps"][7]["sentence"].as_str().expect("a sentence");
    assert!(sentence.ends_with("192.0.2.2 had not answered"), "{sentence}");
    let asker = json!({ "domains": ["AS64501"], "requests": 1, "successes": 0, "failures": 1 });
    assert_holds(&replay["hierarchy"][0]["children"][0], &asker);
}

#[test]
fn ordinary_requests_are_no_computation() {
    for path in captures("frr") {
        assert_eq!(json(&path)["computations"], json!([]), "{path}");
    }
    let output = pcepscope(&["replay", "captures/faults/legal-replies-out-of-order.pcap"]);
    assert!(output.stderr.contains("no FSPC, H-PCE or BRPC computation"), "{}", output.stderr);
    assert_eq!(output.ok(), "");
}

#[test]
fn one_computation_can_be_picked() {
    let pick = |number| {
        let path = "captures/replay/fspc-p2p-interleaved.pcap";
        pcepscope(&["replay", "--format", "json", "--computation", number, path])
    };
    assert_holds(&pick("2").json(), &json!({ "computations": [{ "number": 2, "cost": 148 }] }));
    let beyond = pick("4");
    assert_eq!(beyond.status, 2);
    assert!(beyond.stderr.contains("no computation 4: the capture has 3"), "{}", beyond.stderr);
}

#[test]
fn the_drawings_are_as_they_were_when_rendered() {
    insta::assert_snapshot!("dot", replay("dot", FOUR_AS));
    insta::assert_snapshot!("mermaid", replay("mermaid", "captures/replay/fspc-p2p-ipv6.pcap"));
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_draws_every_sample_without_complaint() {
    for path in samples() {
        let mut dot = Command::new("dot");
        let dot =
            dot.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut dot = dot.spawn().expect("dot is installed");
        let graph = replay("dot", &path);
        dot.stdin.take().expect("a pipe").write_all(graph.as_bytes()).expect("dot reads");
        let output = dot.wait_with_output().expect("dot ends");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{path}");
        assert!(String::from_utf8_lossy(&output.stdout).contains("Computation 1"), "{path}");
    }
}
