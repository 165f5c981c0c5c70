use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{FRR, all_captures, synthetic};
use crate::run::{pcepscope, piped};

struct Validator(boon::Schemas, boon::SchemaIndex);

impl Validator {
    fn new(schema: Value) -> Validator {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.enable_format_assertions();
        compiler.add_resource("urn:pcepscope", schema).expect("a name that is free");
        let index = compiler.compile("urn:pcepscope", &mut schemas);
        Validator(schemas, index.unwrap_or_else(|error| panic!("{error:#}")))
    }

    fn published(arguments: &[&str]) -> Validator {
        Validator::new(pcepscope(arguments).json())
    }

    /// The published schema, but one that refuses keys that it does not describe.
    fn strict(output: &str) -> Validator {
        fn close(schema: &mut Value) {
            match schema {
                Value::Array(schemas) => schemas.iter_mut().for_each(close),
                Value::Object(keywords) => {
                    keywords.values_mut().for_each(close);
                    if keywords.get("type") == Some(&json!("object")) {
                        keywords.insert("unevaluatedProperties".to_owned(), false.into());
                    }
                }
                _ => {}
            }
        }
        let mut schema = pcepscope(&["schema", output]).json();
        close(&mut schema);
        Validator::new(schema)
    }

    fn accepts(&self, value: &Value) -> bool {
        self.0.validate(value, self.1).is_ok()
    }

    /// Validating is slow, so of values with the same outline only one is looked at.
    #[track_caller]
    fn assert_accepts(&self, values: impl IntoIterator<Item = Value>) {
        let mut seen = BTreeSet::new();
        for value in values.into_iter().filter(|value| seen.insert(outline(value))) {
            if let Err(error) = self.0.validate(&value, self.1) {
                panic!("{error:#}\n{value}");
            }
        }
        assert!(!seen.is_empty());
    }
}

/// The keys, the types of the values and the names of the elements.
fn outline(value: &Value) -> String {
    match value {
        Value::Object(members) => {
            let name = members.get("name").filter(|_| members.contains_key("length"));
            let members = members.iter().map(|(key, value)| format!("{key}:{},", outline(value)));
            format!("{name:?}{{{}}}", members.collect::<String>())
        }
        Value::Array(items) => {
            format!("[{}]", String::from_iter(BTreeSet::from_iter(items.iter().map(outline))))
        }
        Value::Number(number) => if number.is_f64() { "float" } else { "integer" }.to_owned(),
        Value::String(_) => "string".to_owned(),
        Value::Bool(_) => "boolean".to_owned(),
        Value::Null => "null".to_owned(),
    }
}

fn documents(command: &[&str]) -> impl Iterator<Item = Value> {
    let arguments = [command, &["--format", "json"]].concat();
    all_captures()
        .into_iter()
        .map(move |file| pcepscope(&[&arguments[..], &[&file]].concat()).json())
}

#[test]
fn messages_have_only_keys_that_their_schema_describes() {
    let validator = Validator::strict("message");
    validator.assert_accepts(
        all_captures().iter().flat_map(|file| pcepscope(&["export", file]).ndjson()),
    );
    let merged =
        ["export", "--raw", "captures/frr/frr-unknown-lsp.pcap", "captures/transport/ipv6.pcap"];
    validator.assert_accepts(pcepscope(&merged).ndjson());
    let document = pcepscope(&["export", "--format", "json", "captures/faults/false-error.pcap"]);
    Validator::strict("export").assert_accepts([document.json()]);
}

#[test]
fn decoded_messages_have_only_keys_that_their_schema_describes() {
    let mut lines: Vec<_> = synthetic::messages().iter().map(hex::encode).collect();
    lines.extend(["07100004", "20020004", "2001000c0110", "20020004", "2001"].map(String::from));
    let decoded = piped(&["decode", "--format", "ndjson"], lines.join("\n").as_bytes()).ndjson();
    assert_eq!(decoded.len(), lines.len());
    Validator::strict("decode").assert_accepts(decoded);
}

#[test]
fn documents_have_only_keys_that_their_schema_describes() {
    for command in [&["summary"][..], &["check"], &["lsps", "--history"], &["replay"]] {
        Validator::strict(command[0]).assert_accepts(documents(command));
    }
    Validator::strict("fields").assert_accepts([pcepscope(&["fields", "--format", "json"]).json()]);
}

#[test]
fn published_schemas_allow_new_keys_but_no_wrong_types() {
    let report = pcepscope(&["export", "-Y", "pcep.lsp", FRR]).ndjson().remove(0);
    let lsp =
        report["objects"].as_array().unwrap().iter().position(|o| o["name"] == "LSP").unwrap();
    for validator in
        [Validator::published(&["schema", "message"]), Validator::published(&["schema"])]
    {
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
    assert!(!Validator::strict("message").accepts(&changed));
    let commands = ["summary", "check", "lsps", "replay"];
    let documents = commands.map(|command| pcepscope(&[command, "--format", "json", FRR]).json());
    Validator::published(&["schema"]).assert_accepts(documents);
}
