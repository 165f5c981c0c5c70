//! The schemas of objects, TLVs and subobjects, generated from their descriptors.
//!
//! `object`, `tlv`, `subobject` and `item` have what any element of that sort can have. By its
//! `name`, each leads on to the element's own definition, such as `pcep.lsp`.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::terms::{hex, list, named, object, of, or_null};
use crate::output::json::list_key;
use crate::pcep::header::{self, message};
use crate::pcep::{Field, Kind, Level, registry};

/// A key, the schema of its value, and what it means.
type Key = (String, Value, String);

pub(super) fn definitions() -> Map<String, Value> {
    let elements = registry::elements();
    let mut definitions = Map::new();
    for sort in ["object", "tlv", "subobject", "item"] {
        definitions.insert(sort.to_owned(), any_element(sort, &elements));
    }
    definitions.insert("element".to_owned(), common(&elements));
    for element in elements.iter().filter(|element| sort_of(element).is_some()) {
        // Descriptors with one name are one element, laid out in several ways.
        let alike = elements.iter().filter(|other| other.name == element.name);
        let properties = properties(alike.flat_map(|alike| keys(alike)));
        let schema = json!({ "title": element.label, "description": element.reference, "properties": properties });
        definitions.entry(element.name).or_insert(schema);
    }
    definitions
}

fn sort_of(element: &Field) -> Option<&'static str> {
    match element.level()? {
        Level::Object => Some("object"),
        Level::Tlv => Some("tlv"),
        Level::Subobject => Some("subobject"),
        Level::Item(_) => Some("item"),
        Level::Message | Level::Group | Level::Shared => None,
    }
}

/// Whether these shared fields are the header of objects, of TLVs or of subobjects.
fn header_of(shared: &Field) -> Option<&'static str> {
    let headers = [
        (&header::object::ELEMENT, "object"),
        (&header::tlv::ELEMENT, "tlv"),
        (&header::explicit::ELEMENT, "subobject"),
    ];
    headers.into_iter().find(|(header, _)| header.name == shared.name).map(|(_, sort)| sort)
}

fn any_element(sort: &str, elements: &[&'static Field]) -> Value {
    let (required, optional) = match sort {
        "object" => (
            json!(["name", "class", "object_type"]),
            vec![
                ("group", of("string"), "What the grammar makes it part of, such as `report`."),
                ("item", of("integer"), "Which request, report or the like, from 1."),
                ("part", of("integer"), "Which path or node within that item, from 1."),
            ],
        ),
        "item" => (json!(["name"]), vec![]),
        _ => (json!(["name", "type", "length"]), vec![]),
    };
    let mut schema = object(vec![("name", of("string"), "Its name, or `UNKNOWN`.")], optional);
    schema["required"] = required;
    let headers = elements.iter().filter(|shared| header_of(shared) == Some(sort));
    for (key, value) in properties(headers.flat_map(|header| keys(header))) {
        schema["properties"][key] = value;
    }
    let mut by_label: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for element in elements.iter().filter(|element| sort_of(element) == Some(sort)) {
        by_label.entry(element.label).or_default().push(named(element.name));
    }
    let choices = by_label.into_iter().map(|(label, definitions)| {
        json!({ "if": { "properties": { "name": { "const": label } } }, "then": any_of(definitions) })
    });
    schema["allOf"] = std::iter::once(named("element")).chain(choices).collect();
    schema
}

/// The keys that belong to no one element: nested elements, and fields that several share.
fn common(elements: &[&'static Field]) -> Value {
    let note = |key: &str, meaning: &str| (key.to_owned(), of("string"), meaning.to_owned());
    let mut common = vec![
        note("dialect", "`vendor` or `pre-standard`, if it departs from the registry."),
        note("dialect_note", "What it is, and what the standard has instead."),
    ];
    add_keys(&message::DATA, &mut common);
    for element in elements {
        if let Some((key, sort)) = list_key(element).zip(sort_of(element)) {
            common.push((key.to_owned(), list(named(sort)), "In wire order.".to_owned()));
        } else if element.level() == Some(Level::Shared) && header_of(element).is_none() {
            common.extend(keys(element));
        }
    }
    // Some element may have a field of its own under the same key.
    let mut own: Vec<_> = elements.iter().flat_map(|element| keys(element)).collect();
    own.retain(|(key, ..)| common.iter().any(|(known, ..)| known == key));
    json!({ "properties": properties(common.into_iter().chain(own)) })
}

fn any_of(mut schemas: Vec<Value>) -> Value {
    schemas.sort_by_cached_key(Value::to_string);
    schemas.dedup();
    <[Value; 1]>::try_from(schemas).map_or_else(|several| json!({ "anyOf": several }), |[one]| one)
}

/// A key that comes several times may have any of its schemas, and has its first meaning.
fn properties(keys: impl Iterator<Item = Key>) -> Map<String, Value> {
    let keys: Vec<_> = keys.collect();
    let mut properties = Map::new();
    for (key, _, meaning) in &keys {
        properties.entry(key).or_insert_with(|| {
            let same = keys.iter().filter(|(other, ..)| other == key);
            let mut schema = any_of(same.map(|(_, schema, _)| schema.clone()).collect());
            schema["description"] = meaning.as_str().into();
            schema
        });
    }
    properties
}

fn keys(element: &Field) -> Vec<Key> {
    let mut keys = Vec::new();
    element.parts.iter().for_each(|field| add_keys(field, &mut keys));
    keys
}

/// The keys that `output::json` writes for a field: its own, its companions and its parts.
fn add_keys(field: &Field, keys: &mut Vec<Key>) {
    let value = match field.kind {
        Kind::Element(_) | Kind::Parts => None,
        Kind::Flag | Kind::LabFlag(_) => Some(of("boolean")),
        Kind::Float | Kind::Bandwidth => Some(or_null("number")),
        Kind::Address | Kind::IsisArea | Kind::Text => Some(of("string")),
        Kind::Bytes => Some(hex()),
        _ => Some(of("integer")),
    };
    let unit = match field.kind {
        Kind::Unit(unit) => format!(", in {unit}"),
        Kind::Bandwidth => ", in bytes per second".to_owned(),
        Kind::Reserved => ", if it is not zero".to_owned(),
        _ => String::new(),
    };
    if let Some(value) = value {
        let meaning = format!("{}{unit} ({}).", field.label, field.reference);
        keys.push((field.key.to_owned(), if field.repeats { list(value) } else { value }, meaning));
    }
    let mut companion = |suffix: &str, schema: Value, meaning: &str| {
        keys.push((format!("{}{suffix}", field.key), schema, meaning.replace('#', field.key)));
    };
    match field.kind {
        _ if field.repeats || field.is(&header::object::CLASS) => {}
        Kind::Named(_) | Kind::SubNamed(_) => {
            companion("_name", of("string"), "The name of `#`, if it has one.");
        }
        Kind::Float | Kind::Bandwidth => {
            companion("_name", of("string"), "`infinity`, `-infinity` or `NaN` if `#` is null.");
            if matches!(field.kind, Kind::Bandwidth) {
                companion("_bps", or_null("number"), "`#` in bits per second.");
            }
        }
        Kind::Text => companion("_hex", hex(), "The bytes of `#`, if they are not UTF-8."),
        _ => {}
    }
    field.parts.iter().for_each(|part| add_keys(part, keys));
}
