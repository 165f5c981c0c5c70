//! Validates JSON against a schema. The unit tests of `output::schema` use it too.

use std::collections::BTreeSet;

use serde_json::{Value, json};

pub(super) struct Validator(boon::Schemas, boon::SchemaIndex);

impl Validator {
    pub(super) fn new(schema: Value) -> Validator {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.enable_format_assertions();
        compiler.add_resource("urn:pcepscope", schema).expect("a name that is free");
        let index = compiler.compile("urn:pcepscope", &mut schemas);
        Validator(schemas, index.unwrap_or_else(|error| panic!("{error:#}")))
    }

    /// One that also refuses keys that the schema does not describe.
    pub(super) fn strict(mut schema: Value) -> Validator {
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

        close(&mut schema);
        Validator::new(schema)
    }

    pub(super) fn accepts(&self, value: &Value) -> bool {
        self.0.validate(value, self.1).is_ok()
    }

    /// Validating is slow, so of values with the same outline only one is looked at.
    #[track_caller]
    pub(super) fn assert_accepts(&self, values: impl IntoIterator<Item = Value>) {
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
