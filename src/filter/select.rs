//! Writes the filter that selects messages like the one at hand.

use std::fmt::Write;

use super::Filter;
use super::catalog::{Name, names, own_name};
use super::lexer::is_word_character;
use super::subject::{Datum, Found, Spelling};
use crate::pcep::{Kind, Node, Number};

/// A filter for this field's value, or for the presence of this element. It matches the message
/// that the node is in.
pub(crate) fn expression_for(node: Node<'_>) -> String {
    let Some(name) = name_for(node) else {
        return node.parent().map_or_else(|| "pcep".to_owned(), expression_for);
    };
    let found = Found::of(node);
    let value = match (found.datum, found.spelling) {
        (Datum::Integer(number), Spelling::Hex(_)) => format!("{number:#x}"),
        (Datum::Integer(number), _) => value_name(name, node).unwrap_or_else(|| number.to_string()),
        (Datum::Float(number), _) if !number.is_nan() => Number(number).to_string(),
        (Datum::Address(address), _) => address.to_string(),
        (Datum::Text(text), _) => as_string(text),
        (Datum::Bytes(bytes), _) if !bytes.is_empty() => {
            bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(":")
        }
        _ => return name.name.to_owned(),
    };
    let exact = format!("{} == {value}", name.name);
    // A malformed field can have bytes that are no value of its type.
    if Filter::parse(&exact).is_ok() { exact } else { name.name.to_owned() }
}

/// The field's own name; or, if that means something else in Wireshark, an alias that reads it.
fn name_for(node: Node<'_>) -> Option<&'static Name> {
    let own = Name::get(own_name(node.field()))?;
    let wanted = Datum::of(node);
    let reads_it = |name: &&Name| {
        name.any_in_tree(node.message(), &mut |found| {
            found.datum == wanted && found.node.is_some_and(|read| read.range() == node.range())
        })
    };
    if !own.is_alias || reads_it(&own) {
        return Some(own);
    }
    names().filter(|name| name.is_alias).find(reads_it)
}

fn value_name(name: &Name, node: Node<'_>) -> Option<String> {
    let word = node.value_name().filter(|_| matches!(node.field().kind, Kind::Named(_)))?;
    let mut alike = name.values().into_iter().filter(|value| value.name == word);
    alike.all(|value| u64::from(value.number) == node.raw()).then(|| as_word(word))
}

/// A value's name, in quotes only if it needs them.
pub(super) fn as_word(name: &str) -> String {
    let is_bare = name.starts_with(char::is_alphabetic) && name.chars().all(is_word_character);
    if is_bare { name.to_owned() } else { as_string(name.as_bytes()) }
}

fn as_string(text: &[u8]) -> String {
    let mut string = String::from('"');
    for &byte in text {
        let _ = match byte {
            b'"' | b'\\' => write!(string, "\\{}", char::from(byte)),
            b' '..=b'~' => string.write_char(byte.into()),
            _ => write!(string, "\\x{byte:02x}"),
        };
    }
    string + "\""
}
