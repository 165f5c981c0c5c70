//! The descriptors keep the promises that JSON and the filter rest on.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;

use super::descendants;
use crate::pcep::header::message::PADDING;
use crate::pcep::table::{Row, Space};
use crate::pcep::{Field, Kind, Level, Node, Tree, names, registry, samples};

/// A field and its parts.
fn with_parts(field: &'static Field) -> Vec<&'static Field> {
    std::iter::once(field).chain(field.parts.iter().flat_map(|part| with_parts(part))).collect()
}

/// The keys that JSON gives an element of this level besides those of its fields.
fn taken_keys(level: Level) -> Vec<&'static str> {
    let own: &[_] = match level {
        Level::Object => &["processing_rule", "ignore", "header_reserved"],
        Level::Tlv => &["type"],
        Level::Subobject | Level::Shared => &["type", "loose", "desired"],
        _ => &[],
    };
    let common = "name group item part class object_type length tlvs subobjects dialect \
                  dialect_note data";
    common.split(' ').chain(own.iter().copied()).collect()
}

fn is_framing(element: &Field) -> bool {
    element.parts.first().is_some_and(|first| first.key == "header")
}

/// The JSON writer relies on a figure's names depending on its own bytes alone.
#[test]
fn a_value_is_named_by_a_byte_of_its_own_figure() {
    let named =
        registry::fields().into_iter().filter(|field| matches!(field.kind, Kind::SubNamed(_)));
    let places: Vec<_> = named.map(|field| field.place.map_or(0, |place| place.offset)).collect();
    assert!(!places.is_empty() && places.iter().all(|&offset| offset >= 8), "{places:?}");
}

#[test]
fn keys_are_clear_of_those_that_json_adds() {
    for element in registry::elements().into_iter().filter(|element| !is_framing(element)) {
        let fields = &with_parts(element)[1..];
        let taken = taken_keys(element.level().unwrap());
        for field in fields {
            assert!(!taken.contains(&field.key), "{field:?}");
            let stem = ["_name", "_bps", "_hex"].iter().find_map(|end| field.key.strip_suffix(end));
            assert!(fields.iter().all(|other| Some(other.key) != stem), "{field:?}");
        }
    }
}

#[test]
fn descriptors_with_one_name_have_one_type() {
    let mut by_name = HashMap::new();
    for field in registry::fields() {
        let shape = (discriminant(&field.kind), field.repeats);
        assert_eq!(*by_name.entry(field.name).or_insert(shape), shape, "{field:?}");
    }
    let mut prefixes = HashSet::new();
    for element in registry::elements().into_iter().filter(|element| !is_framing(element)) {
        assert!(prefixes.insert(element.name), "{element:?}");
    }
}

/// The keys of an element in order, a list's once for each run of its members.
fn keys(element: Node<'_>) -> Vec<&'static str> {
    let (mut keys, mut open) = (Vec::new(), None);
    for child in element.children().filter(|child| !child.is(&PADDING)) {
        let field = child.field();
        let list = match field.level() {
            Some(Level::Item(key)) => Some(key),
            Some(Level::Tlv) => Some("tlvs"),
            Some(_) => Some("subobjects"),
            None => field.repeats.then_some(field.key),
        };
        match list {
            Some(_) if list == open => {}
            Some(key) => keys.push(key),
            None => keys.extend(with_parts(field).iter().map(|field| field.key)),
        }
        open = list;
    }
    keys
}

#[test]
fn no_element_has_a_key_twice_or_splits_a_list() {
    let mut tree = Tree::default();
    for case in samples::cases() {
        let objects = tree.dissect(&case.bytes, true).objects();
        for element in objects.flat_map(descendants).filter(|node| node.level().is_some()) {
            let keys = keys(element);
            let distinct: HashSet<_> = keys.iter().collect();
            assert_eq!(distinct.len(), keys.len(), "{}: {keys:?}", case.place);
        }
    }
}

#[test]
fn filter_names_are_regular_and_short() {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_lowercase())
            && word.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'))
    };
    for field in registry::fields() {
        let words: Vec<_> = field.name.split('.').collect();
        let most = if field.level().is_some() { 2 } else { 3 };
        assert!(words[0] == "pcep" && words.len() <= most && words.iter().all(|w| is_word(w)));
        assert!(field.name.len() <= 48, "{field:?}");
        // JSON writes an element's label without escaping it.
        assert!(field.label.chars().all(|c| matches!(c, ' '..='~') && !"\"\\".contains(c)));
    }
}

#[test]
fn numbers_fit_in_64_bits_and_addresses_are_whole() {
    for field in registry::fields() {
        let Some(place) = field.place else { continue };
        assert!(place.offset % 8 + place.bits <= 64, "{field:?}");
        if matches!(field.kind, Kind::Address | Kind::Float | Kind::Bandwidth) {
            assert_eq!((place.offset % 8, place.bits), (0, 32), "{field:?}");
        }
    }
}

#[test]
fn every_named_class_and_type_has_a_row() {
    let objects = || registry::rows().filter(|row| row.element.level() == Some(Level::Object));
    for &(class, name) in names::CLASSES {
        let row = objects().find(|row| u32::from(row.code) == class << 4 | 1);
        assert_eq!(row.map(|row| row.element.label), Some(name));
    }
    for &(class, kind, _) in names::OBJECT_TYPES {
        assert!(objects().any(|row| row.code == u16::from(class) << 4 | u16::from(kind)));
    }
}

#[test]
fn every_assigned_tlv_has_a_row() {
    for code in (1..=76).filter(|code| ![22, 25, 27, 53].contains(code)) {
        let is_plain = |row: &Row| row.spaces == [Space::Tlv] && !row.is_conditional();
        assert!(registry::rows().any(|row| row.code == code && is_plain(row)), "{code}");
    }
}

/// The names that Wireshark has too, for the same thing. Where its values differ, the filter's
/// catalog gives the name to Wireshark and the descriptor another.
const SHARED_WITH_WIRESHARK: &[&str] = &[
    "pcep.association.flags",
    "pcep.association.id",
    "pcep.association.reserved",
    "pcep.association.type",
    "pcep.bandwidth",
    "pcep.error.type",
    "pcep.error.value",
    "pcep.flags",
    "pcep.msg",
    "pcep.notification.type",
    "pcep.object",
    "pcep.tlv.length",
    "pcep.tlv.type",
    "pcep.unknown_object",
    "pcep.version",
];

#[test]
#[ignore = "needs tshark"]
fn no_name_means_something_else_in_wireshark() {
    let output = std::process::Command::new("tshark").args(["-G", "fields"]).output().unwrap();
    let listing = String::from_utf8_lossy(&output.stdout);
    let fields = listing.lines().filter(|line| line.starts_with('F'));
    let theirs: HashSet<_> = fields.filter_map(|line| line.split('\t').nth(2)).collect();
    assert!(theirs.contains("pcep.msg"));
    let mut ours: Vec<_> = registry::fields().iter().map(|field| field.name).collect();
    ours.retain(|name| theirs.contains(name) && !SHARED_WITH_WIRESHARK.contains(name));
    assert!(ours.is_empty(), "{ours:?}");
}
