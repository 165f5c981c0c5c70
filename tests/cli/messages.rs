//! `list` and `export`, and what every command does with bad input.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::run::{BINARY, pcepscope, piped};
use crate::support::pcap::{ACK, Pcap, tcp_packet};
use crate::support::wire::*;

const FRR: &str = "captures/frr/frr-sr-policies.pcap";

fn conversation(messages: &[Bytes]) -> Pcap {
    let mut pcap = Pcap::new();
    let mut conn = pcap.session("192.0.2.1", "192.0.2.100", [&[stateful(1)], &[stateful(1)]]);
    for message in messages {
        pcap.send(&mut conn, 0, message);
    }
    pcap
}

#[test]
fn a_line_says_what_matters() {
    let list = pcepscope(&[FRR]).ok();
    assert!(list.contains(r#"PCUpd srp 1, LSP 5 "P1-dyn", SR 16030 16040 16020"#), "{list}");
    assert_eq!(list, pcepscope(&["list", "-r", FRR]).ok());
    assert_eq!(list.lines().count(), 41);
}

#[test]
fn the_json_document_holds_the_ndjson_records() {
    let records = pcepscope(&["export", "--raw", FRR]).ndjson();
    let document = pcepscope(&["export", "--raw", "--format", "json", FRR]).json();
    assert_eq!(document, json!({"schema": 1, "messages": records}));
    let update = records.iter().find(|record| record["type"] == "PCUpd").unwrap();
    let lsp = update["objects"]
        .as_array()
        .unwrap()
        .iter()
        .find(|object| object["name"] == "LSP")
        .unwrap();
    assert_eq!(
        [&update["frame"], &lsp["plsp_id"], &lsp["delegate"]],
        [&json!(58), &json!(5), &json!(true)]
    );
    assert_eq!(
        records.iter().find(|record| record["frame"] == 60).unwrap()["answers"],
        json!([58])
    );
}

#[test]
fn unreadable_input_gets_one_line_and_status_2() {
    let folder = tempfile::tempdir().unwrap();
    let empty = folder.path().join("empty.pcap");
    std::fs::write(&empty, "").unwrap();
    for command in ["list", "export", "summary", "check", "lsps", "replay"] {
        for file in ["missing.pcap", "Cargo.toml", "src", empty.to_str().unwrap()] {
            let run = pcepscope(&[command, file]);
            assert_eq!(
                (run.status, run.stdout.as_str(), run.stderr.lines().count()),
                (2, "", 1),
                "{command} {file}"
            );
            assert!(run.stderr.contains(file), "{}", run.stderr);
        }
    }
}

#[test]
fn a_capture_without_pcep_says_what_it_holds() {
    let mut pcap = Pcap::new();
    let [client, server] = ["192.0.2.1:50000", "192.0.2.2:443"].map(|end| end.parse().unwrap());
    pcap.add(tcp_packet(client, server, 1, 1, ACK, b"hello"));
    let run = piped(&["export", "--format", "json", "-"], &pcap.to_bytes());
    assert_eq!((run.status, run.json()["messages"].clone()), (0, json!([])));
    assert!(run.stderr.contains("no PCEP") && run.stderr.contains("443"), "{}", run.stderr);
}

#[test]
fn a_malformed_message_shows_what_decoded_and_spares_the_next() {
    let bad = msg(PCREQ, &[rp(7, 0, &[]), hex("04120000")]);
    let capture = conversation(&[[bad, keepalive()].concat()]).to_bytes();
    let records = piped(&["export", "-"], &capture).ndjson();
    let [.., bad, next] = &records[..] else { panic!("too few messages") };
    assert_eq!(
        [&bad["objects"][0]["request_id"], &bad["malformed"], &next["type"]],
        [&json!(7), &json!(true), &json!("Keepalive")]
    );
    assert!(
        piped(&["list", "-V", "-"], &capture)
            .ok()
            .contains("Malformed at byte 18: its length is 0, but must be at least 4")
    );
}

#[test]
fn captured_names_reach_no_output_as_control_characters() {
    let hostile = "\x1b]0;x\x07\t\n\u{9b}\u{202e}\"";
    let capture = conversation(&[msg(
        PCRPT,
        &[lsp(1, SYNC, &[name(hostile), tlv(24, hostile.as_bytes())]), ero(&[])],
    )])
    .to_bytes();
    let commands: [&[&str]; 8] = [
        &["list", "-V", "-x"],
        &["export"],
        &["export", "-e", "pcep.path_name.symbolic_name"],
        &["check"],
        &["check", "--format", "json"],
        &["check", "--format", "junit"],
        &["lsps", "--history"],
        &["lsps", "--format", "json"],
    ];
    for command in commands {
        let text = piped(&[command, &["-"]].concat(), &capture).stdout;
        assert!(text.contains("]0;x"), "{command:?}: {text}");
        assert!(
            !text.chars().any(|c| (c.is_control() && c != '\n') || c == '\u{202e}'),
            "{command:?}: {text:?}"
        );
    }
    let records = piped(&["export", "-"], &capture).ndjson();
    assert_eq!(records[4]["objects"][0]["tlvs"][0]["symbolic_name"], hostile);
}

#[test]
fn several_files_name_each_message() {
    let records = pcepscope(&["export", FRR, "captures/transport/plain.pcap"]).ndjson();
    assert_eq!(
        [&records[0]["file"], &records[0]["file_frame"]],
        [&json!("captures/transport/plain.pcap"), &json!(4)]
    );
    assert_eq!(
        [&records[records.len() - 1]["file"], &records[records.len() - 1]["file_frame"]],
        [&json!(FRR), &json!(100)]
    );
}

#[test]
fn two_runs_with_the_same_ports_at_the_same_time_stay_apart() {
    let files = [FRR, "captures/frr/frr-unknown-lsp.pcap"];
    let merged = pcepscope(&["export", files[0], files[1]]).ndjson();
    for file in files {
        let gist = |record: &serde_json::Value| record["summary"].clone();
        let own = merged.iter().filter(|record| record["file"] == file);
        let sessions: BTreeSet<_> = own.clone().map(|record| record["session"].as_u64()).collect();
        assert_eq!(sessions.len(), 1, "{file}");
        assert!(own.map(gist).eq(pcepscope(&["export", file]).ndjson().iter().map(gist)));
    }
    let verdict =
        pcepscope(&["check", "--format", "json", "--fail-on", "never", files[0], files[1]]);
    let findings = verdict.json()["findings"].as_array().unwrap().clone();
    let serious = findings.iter().filter(|finding| finding["severity"] != "note");
    assert_eq!(
        serious.map(|finding| finding["rule"].as_str().unwrap()).collect::<Vec<_>>(),
        ["update-unknown-lsp", "error-not-sent", "session-dropped"]
    );
}

#[test]
fn two_conversations_with_the_same_sequence_numbers_are_not_spliced() {
    let files = ["captures/replay/hpce-path.pcap", "captures/fspc-p2p-4-as.pcap"];
    let run = pcepscope(&["check", "--format", "json", files[0], files[1]]);
    assert!(run.stderr.contains("has other bytes at this place"), "{}", run.stderr);
    let findings = run.json()["findings"].as_array().unwrap().clone();
    assert!(findings.iter().all(|finding| finding["speaker"].is_null()), "{findings:?}");
}

#[test]
fn a_misplaced_word_or_a_flag_of_tshark_is_answered_with_what_to_write() {
    let cases: [(&[&str], &str); 7] = [
        (&["-Y", "pcep.msg == 11", "export", FRR], "-Y goes after `export`"),
        (&["-V", "list", FRR], "-V goes after `list`"),
        (&["-r", FRR, "check", FRR], "-r goes after `check`"),
        (&["chek", FRR], "write `pcepscope check ...`"),
        (&[FRR, "check"], "write `pcepscope check ...`"),
        (&["-r", FRR, "-T", "fields"], "`pcepscope export` writes"),
        (&["list", "--format", "json", FRR], "`pcepscope export` writes"),
    ];
    for (args, expected) in cases {
        let run = pcepscope(args);
        assert_eq!(run.status, 2, "{args:?}");
        assert!(run.stderr.contains(expected), "{args:?}: {}", run.stderr);
    }
    assert_eq!(pcepscope(&["--port", "14189", "list", FRR]).status, 0);
}

#[test]
fn live_input_shows_each_message_as_it_arrives_and_a_closed_pipe_ends_quietly() {
    for command in ["list", "export"] {
        let mut child = Command::new(BINARY);
        child
            .args([command, "-"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = child.spawn().unwrap();
        let (mut input, output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (start, whole) =
            (conversation(&[]).to_bytes(), conversation(&[end_of_sync()]).to_bytes());
        input.write_all(&start).unwrap();
        // Standard input is still open, so these lines cannot have waited for its end.
        assert_eq!(
            output.lines().take(4).filter(|line| line.as_ref().unwrap().contains("Open")).count(),
            2
        );
        input.write_all(&whole[start.len()..]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr.as_slice()), (Some(0), &[][..]));
    }
}

#[test]
fn completions_and_help_cover_the_commands() {
    let script = pcepscope(&["completions", "bash"]).ok();
    assert!(script.contains("code-points") && script.contains("update-unknown-lsp"));
    for command in [
        "list",
        "export",
        "summary",
        "check",
        "lsps",
        "replay",
        "code-points",
        "decode",
        "fields",
        "rules",
        "schema",
    ] {
        assert!(
            pcepscope(&[command, "--help"]).ok().contains(&format!("pcepscope {command}")),
            "{command}"
        );
    }
}
