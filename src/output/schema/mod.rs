//! The JSON Schema (draft 2020-12) of each output.
//!
//! No schema forbids further keys, since later releases add some.

mod elements;
mod messages;
mod reports;
pub(crate) mod terms;
#[cfg(test)]
#[path = "../../../tests/cli/query/validator.rs"]
mod validator;

use serde_json::{Map, Value, json};

const DRAFT: &str = "https://json-schema.org/draft/2020-12/schema";

/// One kind of JSON that a command writes.
pub(crate) struct Output {
    pub(crate) name: &'static str,
    pub(crate) description: &'static str,
    body: fn() -> Value,
}

pub(crate) static OUTPUTS: &[Output] = &[
    output("message", "A line of `export`", || with_elements(messages::captured())),
    output("export", "The document of `export --format json`", || {
        with_elements(messages::document())
    }),
    output("decode", "A line of `decode --format ndjson`", || with_elements(messages::bare())),
    output("summary", "The document of `summary --format json`", reports::summary),
    output("check", "The document of `check --format json`", reports::check),
    output("lsps", "The document of `lsps --format json`", reports::lsps),
    output("replay", "The document of `replay --format json`", super::replay::schema),
    output("fields", "The document of `fields --format json`", reports::fields),
];

const fn output(name: &'static str, description: &'static str, body: fn() -> Value) -> Output {
    Output { name, description, body }
}

fn with_elements(mut body: Value) -> Value {
    body["$defs"] = elements::definitions().into();
    body
}

impl Output {
    /// A document that stands on its own.
    pub(crate) fn schema(&self) -> Value {
        let title = format!("pcepscope {}", self.name);
        let mut schema =
            json!({ "$schema": DRAFT, "title": title, "description": self.description });
        for (key, value) in (self.body)().as_object().into_iter().flatten() {
            schema[key] = value.clone();
        }
        schema
    }
}

/// One document that any output is valid against, with each under its name in `$defs`.
pub(crate) fn all() -> Value {
    let (mut outputs, mut shared) = (Map::new(), Map::new());
    for output in OUTPUTS {
        let Value::Object(mut schema) = output.schema() else { continue };
        schema.shift_remove("$schema");
        if let Some(Value::Object(definitions)) = schema.shift_remove("$defs") {
            shared.extend(definitions);
        }
        outputs.insert(output.name.to_owned(), schema.into());
    }
    let any: Vec<_> = outputs.keys().map(|name| terms::named(name)).collect();
    outputs.extend(shared);
    json!({ "$schema": DRAFT, "title": "pcepscope", "anyOf": any, "$defs": outputs })
}

#[cfg(test)]
mod tests {
    use super::validator::Validator;
    use super::*;
    use crate::output::json::Encoder;
    use crate::pcep::{Tree, samples};

    #[test]
    fn every_key_of_every_element_is_described() {
        let records = samples::messages().into_iter().map(|bytes| {
            let mut line = Vec::new();
            Encoder::default().bare_message(&mut line, Tree::default().dissect(&bytes, true), true);
            serde_json::from_slice(&line).unwrap()
        });
        let validator = Validator::strict(with_elements(messages::bare()));
        validator.assert_accepts(records);
        assert!(!validator.accepts(&json!({ "schema": 1 })));
    }

    #[test]
    fn outputs_do_not_give_one_name_to_two_definitions() {
        let all = all();
        for output in OUTPUTS {
            let schema = output.schema();
            assert_eq!(all["$defs"][output.name]["required"], schema["required"]);
            for (name, definition) in schema["$defs"].as_object().into_iter().flatten() {
                assert_eq!(&all["$defs"][name], definition, "{name}");
            }
        }
    }
}
