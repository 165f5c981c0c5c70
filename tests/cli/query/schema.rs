use serde_json::{Value, json};

use super::validator::Validator;
use super::{FRR, all_captures, synthetic};
use crate::run::{pcepscope, piped};

fn strict(output: &str) -> Validator {
    Validator::strict(pcepscope(&["schema", output]).json())
}

fn published(arguments: &[&str]) -> Validator {
    Validator::new(pcepscope(arguments).json())
}

fn documents(command: &[&str]) -> impl Iterator<Item = Value> {
    let arguments = [command, &["--format", "json"]].concat();
    all_captures()
        .into_iter()
        .map(move |file| pcepscope(&[&arguments[..], &[&file]].concat()).json())
}

#[test]
fn messages_have_only_keys_that_their_schema_describes() {
    let validator = strict("message");
    validator.assert_accepts(
        all_captures().iter().flat_map(|file| pcepscope(&["export", file]).ndjson()),
    );
    let merged =
        ["export", "--raw", "captures/frr/frr-unknown-lsp.pcap", "captures/transport/ipv6.pcap"];
    validator.assert_accepts(pcepscope(&merged).ndjson());
    let document = pcepscope(&["export", "--format", "json", "captures/faults/false-error.pcap"]);
    strict("export").assert_accepts([document.json()]);
}

#[test]
fn decoded_messages_have_only_keys_that_their_schema_describes() {
    let mut lines: Vec<_> = synthetic::messages().iter().map(hex::encode).collect();
    lines.extend(["07100004", "20020004", "2001000c0110", "20020004", "2001"].map(String::from));
    let decoded = piped(&["decode", "--format", "ndjson"], lines.join("\n").as_bytes()).ndjson();
    assert_eq!(decoded.len(), lines.len());
    strict("decode").assert_accepts(decoded);
}

#[test]
fn documents_have_only_keys_that_their_schema_describes() {
    for command in [&["summary"][..], &["check"], &["lsps", "--history"], &["replay"]] {
        strict(command[0]).assert_accepts(documents(command));
    }
    strict("fields").assert_accepts([pcepscope(&["fields", "--format", "json"]).json()]);
}

#[test]
fn published_schemas_allow_new_keys_but_no_wrong_types() {
    let report = pcepscope(&["export", "-Y", "pcep.lsp", FRR]).ndjson().remove(0);
    let lsp =
        report["objects"].as_array().unwrap().iter().position(|o| o["name"] == "LSP").unwrap();
    for validator in [published(&["schema", "message"]), published(&["schema"])] {
        let mut changed = report.clone();
        changed["new"] = true.into();
        changed["objects"][lsp]["new"] = true.into();
        assert!(validator.accepts(&changed));
        changed["objects"][lsp]["plsp_id"] = "1".into();
        assert!(!validator.accepts(&changed));
        assert!(!validator.accepts(&json!({ "schema": 1 })));
    }
    let mut changed = report;
    changed["objects"][lsp]["srp_id"] = 1.into();
    assert!(!strict("message").accepts(&changed));
    let commands = ["summary", "check", "lsps", "replay"];
    let documents = commands.map(|command| pcepscope(&[command, "--format", "json", FRR]).json());
    published(&["schema"]).assert_accepts(documents);
}
