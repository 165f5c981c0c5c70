//! `summary` and `lsps`, against FRR's own view of the same run.

use serde_json::{Value, json};

use crate::run::{pcepscope, piped, root};
use crate::support::pcap::Pcap;
use crate::support::wire::*;

const FRR: &str = "captures/frr/frr-sr-policies.pcap";

fn frr_view() -> String {
    std::fs::read_to_string(root().join("captures/frr/frr-sr-policies.show.txt")).unwrap()
}

fn lsps(args: &[&str]) -> Vec<Value> {
    pcepscope(&[&["lsps", "--format", "json", FRR], args].concat()).json()["lsps"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_counts_are_those_that_frr_kept() {
    let summary = pcepscope(&["summary", "--format", "json", FRR]).json();
    let [pcc, pce] = [0, 1].map(|side| &summary["sessions"][0]["speakers"][side]);
    assert_eq!([&pcc["role"], &pce["role"]], ["pcc", "pce"]);
    let view = frr_view();
    let kinds = [
        ("KeepAlive", "Keepalive"),
        ("PcReq", "PCReq"),
        ("PcRep", "PCRep"),
        ("Report", "PCRpt"),
        ("Update", "PCUpd"),
    ];
    for (theirs, ours) in kinds {
        let line = view.lines().find(|line| line.contains(&format!("Message {theirs}:"))).unwrap();
        let kept: Vec<u64> = line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        assert_eq!(
            [pcc, pce].map(|speaker| speaker["sent"][ours].as_u64().unwrap_or(0)),
            kept[..],
            "{ours}"
        );
    }
    assert_eq!(pcc["open"]["sr"]["msd"], 8);
    assert_eq!(summary["sessions"][0]["ending"]["by"], "192.0.2.100");
}

#[test]
fn the_lsps_are_the_paths_that_frr_shows() {
    let (view, mut policy, mut shown) = (frr_view(), Vec::new(), Vec::new());
    for line in view.lines() {
        let words: Vec<_> = line.split_whitespace().filter(|&word| word != "*").collect();
        match words[..] {
            ["Endpoint:", endpoint, _, _, _, name, _, binding, ..] => {
                policy = vec![endpoint, name, binding]
            }
            // FRR reports no path that has no segments.
            ["Preference:", _, _, path, _, kind, ..] if !line.contains("(undefined)") => {
                let initiated = line.ends_with("PCEP");
                let name =
                    if initiated { path.to_owned() } else { format!("{}-{path}", policy[1]) };
                shown.push(
                    json!([name, policy[0], policy[2], kind == "dynamic", initiated]).to_string(),
                );
            }
            _ => {}
        }
    }
    let row = |lsp: &Value| {
        let binding = lsp["binding"].as_str().unwrap_or("-");
        json!([lsp["name"], lsp["destination"], binding, lsp["delegated"], lsp["initiated"]])
            .to_string()
    };
    let mut ours: Vec<_> = lsps(&[]).iter().map(row).collect();
    ours.sort();
    shown.sort();
    assert_eq!((ours.len(), ours), (7, shown));
}

#[test]
fn at_shows_the_database_as_it_stood() {
    let path = |at: &str| {
        lsps(&["--at", at])
            .iter()
            .find(|lsp| lsp["name"] == "P1-dyn")
            .map(|lsp| lsp["path"].clone())
    };
    assert_eq!(path("51"), None);
    assert_eq!(path("59"), Some(json!(["16010", "16020"])));
    assert_eq!(path("60"), Some(json!(["16030", "16040", "16020"])));
}

#[test]
fn a_removed_lsp_shows_only_in_the_history() {
    let mut pcap = Pcap::new();
    let mut conn = pcap.session("192.0.2.1", "192.0.2.100", [&[stateful(1)], &[stateful(1)]]);
    for (id, flags) in [(1, UP), (2, UP), (1, REMOVE)] {
        pcap.send(
            &mut conn,
            0,
            &msg(PCRPT, &[lsp(id, flags, &[name(&format!("n{id}"))]), ero(&[])]),
        );
    }
    let live = piped(&["lsps", "-"], &pcap.to_bytes()).ok();
    assert!(live.contains("n2") && !live.contains("n1"), "{live}");
    let all = piped(&["lsps", "--history", "--format", "json", "-"], &pcap.to_bytes()).json();
    assert_eq!(
        [&all["lsps"][0]["removed_frame"], &all["lsps"][0]["history"][1]["text"]],
        [&json!(16), &json!("removed")]
    );
}

#[test]
fn a_capability_that_one_side_lacks_is_marked() {
    let text = pcepscope(&["summary", "captures/faults/initiate-without-capability.pcap"]).ok();
    let marked: Vec<_> = text.lines().filter(|line| line.ends_with("<- mismatch")).collect();
    assert!(matches!(marked[..], [line] if line.contains("I (LSP instantiation)")), "{text}");
}

#[test]
fn signed_and_skipped_traffic_is_named() {
    assert!(
        pcepscope(&["summary", "captures/transport/md5-option.pcap"])
            .ok()
            .contains("Signed with TCP-MD5")
    );
    let summary =
        pcepscope(&["summary", "--format", "json", "captures/transport/other-traffic.pcap"]).json();
    let skipped: u64 =
        summary["skipped"].as_object().unwrap().values().filter_map(Value::as_u64).sum();
    assert!(skipped > 0);
    assert_eq!(summary["frames"], skipped + summary["pcep_frames"].as_u64().unwrap());
}
