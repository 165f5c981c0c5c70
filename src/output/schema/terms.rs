//! The few terms of JSON Schema in which the outputs are described.

use serde_json::{Map, Value, json};

use crate::output::SCHEMA;

/// A property: its key, its schema and what it means.
pub(crate) type Property = (&'static str, Value, &'static str);

/// An object that always has the `required` properties. Later versions may add more.
pub(crate) fn object(required: Vec<Property>, optional: Vec<Property>) -> Value {
    let names: Vec<_> = required.iter().map(|&(key, ..)| key).collect();
    let described = required.into_iter().chain(optional).map(|(key, mut schema, meaning)| {
        schema["description"] = meaning.into();
        (key.to_owned(), schema)
    });
    json!({ "type": "object", "required": names, "properties": Map::from_iter(described) })
}

/// The first property of every record and document.
pub(crate) fn version() -> Property {
    ("schema", json!({ "const": SCHEMA }), "The version of this format.")
}

pub(crate) fn of(kind: &str) -> Value {
    json!({ "type": kind })
}

pub(crate) fn or_null(kind: &str) -> Value {
    json!({ "type": [kind, "null"] })
}

pub(crate) fn nullable(schema: Value) -> Value {
    json!({ "anyOf": [schema, of("null")] })
}

pub(crate) fn list(item: Value) -> Value {
    json!({ "type": "array", "items": item })
}

/// An object whose keys are data.
pub(crate) fn counts() -> Value {
    json!({ "type": "object", "additionalProperties": of("integer") })
}

pub(crate) fn named(name: &str) -> Value {
    json!({ "$ref": format!("#/$defs/{name}") })
}

pub(crate) fn strings() -> Value {
    list(of("string"))
}

pub(crate) fn hex() -> Value {
    json!({ "type": "string", "pattern": "^([0-9a-f]{2})*$" })
}

pub(crate) fn time() -> Value {
    json!({ "type": "string", "format": "date-time" })
}

/// An Error-Type and an Error-value.
pub(crate) fn error_code() -> Value {
    let code = vec![
        ("type", of("integer"), "The Error-Type."),
        ("value", of("integer"), "The Error-value."),
        ("name", or_null("string"), "What IANA calls it."),
    ];
    object(code, vec![])
}
