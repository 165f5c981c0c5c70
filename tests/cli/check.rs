//! `check` and `rules`, on the sample captures.

use serde_json::Value;

use crate::run::{captures, pcepscope, piped, root};
use crate::support::pcap::Pcap;
use crate::support::wire::*;

const SEVERITIES: [&str; 3] = ["note", "warning", "error"];

fn rank(severity: &Value) -> usize {
    SEVERITIES.iter().position(|known| severity == known).expect("a severity")
}

fn findings(capture: &[u8]) -> Vec<Value> {
    piped(&["check", "--format", "json", "-"], capture).json()["findings"]
        .as_array()
        .unwrap()
        .clone()
}

fn read(path: &str) -> Vec<u8> {
    std::fs::read(root().join(path)).unwrap()
}

fn accusations(capture: &[u8]) -> Vec<Value> {
    let accuses = |finding: &Value| {
        rank(&finding["severity"]) == 2
            || (rank(&finding["severity"]) == 1 && !finding["speaker"].is_null())
    };
    findings(capture).into_iter().filter(accuses).collect()
}

/// This sample's SVEC has 0x2000 where RFC 8685's O flag is 0x20.
const WRONG_BIT: &str = "captures/faults/hpce-not-domain-diverse.pcap";

fn with_the_right_bit(mut capture: Vec<u8>) -> Vec<u8> {
    let (wrong, right) = (svec(0x2000, &[4, 5]), svec(0x20, &[4, 5]));
    let at = capture.windows(wrong.len()).position(|window| window == wrong).expect("the SVEC");
    capture.splice(at..at + wrong.len(), right);
    capture
}

#[test]
fn each_planted_fault_is_found_and_no_look_alike_is_accused() {
    let expected: Value = serde_json::from_slice(&read("captures/faults/expected.json")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), captures("faults").len());
    for (name, fault) in expected.as_object().unwrap() {
        let path = format!("captures/faults/{name}");
        let found = accusations(&if path == WRONG_BIT {
            with_the_right_bit(read(&path))
        } else {
            read(&path)
        });
        let matches = |finding: &Value| {
            rank(&finding["severity"]) >= rank(&fault["at_least"])
                && ["frame", "speaker"]
                    .iter()
                    .all(|&key| fault[key].is_null() || fault[key] == finding[key])
        };
        assert!(
            if fault.is_null() { found.is_empty() } else { found.iter().any(matches) },
            "{name}: {found:#?}"
        );
    }
}

#[test]
fn a_pce_is_not_blamed_for_ignoring_an_unassigned_flag() {
    let found = accusations(&read(WRONG_BIT));
    let found: Vec<_> =
        found.iter().map(|finding| [&finding["rule"], &finding["speaker"]]).collect();
    assert_eq!(found, [["svec-diversity-bit-misplaced", "192.0.2.1"]]);
}

#[test]
fn no_speaker_is_accused_in_the_faultless_captures() {
    let real = ["captures/frr/frr-sr-policies.pcap", "captures/frr/frr-ipv6-40-policies.pcap"];
    for path in
        [captures("transport"), captures("replay"), captures(""), real.map(String::from).to_vec()]
            .concat()
    {
        assert_eq!(accusations(&read(&path)), [] as [Value; 0], "{path}");
    }
}

#[test]
fn the_frr_crash_is_explained() {
    let run = pcepscope(&["check", "captures/frr/frr-unknown-lsp.pcap"]);
    assert_eq!(run.status, 1);
    let story = "the PCE updated an LSP that was never reported, and the PCC dropped the session straight after, with no PCErr or Close";
    assert!(run.stdout.contains(story), "{}", run.stdout);
    assert!(run.stdout.contains("error[update-unknown-lsp]: the PCUpd is for PLSP-ID 999"));
    let tally: Vec<_> = run
        .stdout
        .lines()
        .rev()
        .take(2)
        .map(|line| line.split_whitespace().take(4).collect::<Vec<_>>())
        .collect();
    assert_eq!(
        tally,
        [["192.0.2.100", "(PCE)", "1", "error"], ["192.0.2.1", "(PCC)", "1", "error"]]
    );
}

#[test]
fn the_exit_status_follows_fail_on_and_allow() {
    let status = |args: &[&str]| {
        pcepscope(&[&["check", "captures/faults/reported-path-cut.pcap"], args].concat()).status
    };
    assert_eq!(status(&[]), 0);
    assert_eq!(status(&["--fail-on", "warning"]), 1);
    assert_eq!(status(&["--fail-on", "warning", "--allow", "reported-path-cut"]), 0);
    assert_eq!(status(&["--fail-on", "note", "--allow", "reported-path-cut"]), 1);
    let typo =
        pcepscope(&["check", "--allow", "reported-path-cutt", "captures/faults/version-2.pcap"]);
    assert_eq!(typo.status, 2);
    assert!(typo.stderr.contains("did you mean reported-path-cut?"), "{}", typo.stderr);
}

#[test]
fn junit_fails_what_fail_on_fails_and_escapes_captured_text() {
    let mut pcap = Pcap::new();
    let mut conn = pcap.session("192.0.2.1", "192.0.2.100", [&[stateful(1)], &[stateful(1)]]);
    pcap.send(
        &mut conn,
        0,
        &msg(
            PCRPT,
            &[lsp(1, SYNC, &[name("<a>&\x01"), lsp_ids("10.0.0.1", "10.0.0.2", 1, 1)]), ero(&[])],
        ),
    );
    let lenient = piped(&["check", "--format", "junit", "-"], &pcap.to_bytes()).ok();
    assert!(lenient.contains(r#"failures="0""#) && !lenient.contains("<failure"), "{lenient}");
    let strict =
        piped(&["check", "--format", "junit", "--fail-on", "warning", "-"], &pcap.to_bytes());
    assert_eq!((strict.status, strict.stdout.matches("<failure ").count()), (1, 1));
    assert!(strict.stdout.contains(r"&lt;a&gt;&amp;\x01"), "{}", strict.stdout);
}

#[test]
fn a_finding_that_comes_late_still_joins_its_message() {
    let messages = pcepscope(&["export", "captures/faults/update-unanswered.pcap"]).ndjson();
    let update = messages.iter().find(|message| message["type"] == "PCUpd").unwrap();
    assert_eq!(update["findings"][0]["rule"], "update-unanswered");
    let list = pcepscope(&["list", "captures/faults/update-unanswered.pcap"]).ok();
    assert!(
        list.lines()
            .any(|line| line.contains("PCUpd") && line.ends_with("[warning: update-unanswered]")),
        "{list}"
    );
}

#[test]
fn a_note_that_a_fleet_draws_is_shown_for_five_speakers() {
    let mut pcap = Pcap::new();
    for router in 1..=8 {
        let mut conn = pcap.session(&format!("10.0.0.{router}"), "192.0.2.100", [&[], &[]]);
        let request = [rp(1, 0, &[tlv(40_000, &[0; 4])]), endpoints("10.0.0.1", "10.0.0.9")];
        pcap.send(&mut conn, 0, &msg(PCREQ, &request));
    }
    let text = piped(&["check", "-"], &pcap.to_bytes()).stdout;
    assert_eq!(text.matches("note[").count(), 5, "{text}");
    assert!(text.contains("3 more notes of "), "{text}");
    assert_eq!(findings(&pcap.to_bytes()).len(), 8);
}

#[test]
fn rules_lists_and_explains() {
    assert!(pcepscope(&["rules"]).ok().contains("sid-depth-exceeded"));
    let text = pcepscope(&["rules", "sid-depth-exceeded"]).ok();
    assert!(text.contains("RFC 8664 §5.1") && text.contains("Maximum SID Depth"), "{text}");
    assert_eq!(pcepscope(&["rules", "nonsense"]).status, 2);
}
