//! The samples decode as they say, and leave no row and no field untried.

use super::descendants;
use crate::pcep::header::message::PADDING;
use crate::pcep::header::{excluded, explicit, object, recorded};
use crate::pcep::samples::{self, Case};
use crate::pcep::table::{Row, Space, object_code};
use crate::pcep::{Kind, Level, Message, Node, Sid, Tree, registry};

fn joined(words: impl Iterator<Item = String>) -> String {
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// `NAME[dialect]{key=value flag !problem}`. Framing, clear flags and zero reserved bits are left
/// out, and `flags+0x20` is a set bit that has no name.
fn values(node: Node<'_>) -> String {
    let (field, key) = (node.field(), node.field().key);
    let within = |keep: fn(&Node<'_>) -> bool| node.children().filter(keep).map(values);
    match field.kind {
        Kind::Element(_) => {
            let dialects: String =
                node.dialects().map(|dialect| format!("[{}]", dialect.origin.as_str())).collect();
            let problems = node.problems().map(|problem| format!("!{}", problem.flaw));
            format!("{}{dialects}{{{}}}", field.label, joined(within(|_| true).chain(problems)))
        }
        Kind::Parts => joined(within(|part| matches!(part.field().kind, Kind::Flag))),
        Kind::Flags => {
            let unassigned = Some(node.unassigned_bits()).filter(|&bits| bits != 0);
            let unassigned = unassigned.map(|bits| format!("{key}+{bits:#x}"));
            joined(unassigned.into_iter().chain(within(|part| part.raw() != 0)))
        }
        Kind::Flag | Kind::LabFlag(_) | Kind::Reserved if node.raw() == 0 => String::new(),
        Kind::Flag | Kind::LabFlag(_) => key.to_owned(),
        _ if node.is(&PADDING) => String::new(),
        _ => joined([format!("{key}={}", node.brief_value())].into_iter().chain(within(|_| true))),
    }
}

fn groups(node: Node<'_>) -> String {
    joined(node.elements().map(|inner| match inner.level() {
        Some(Level::Group) => format!("{}{{{}}}", inner.field().key, groups(inner)),
        _ => inner.field().label.to_owned(),
    }))
}

fn found(message: Message<'_>, kind: char, expected: &str) -> String {
    match kind {
        '=' => joined(message.objects().map(values)),
        '%' => groups(message.root()),
        '~' => message.summary().to_string(),
        '^' => {
            let elements = descendants(message.root()).into_iter().filter(|n| n.level().is_some());
            let headings: Vec<_> = elements.map(|node| node.heading().to_string()).collect();
            headings.iter().find(|&one| one == expected).cloned().unwrap_or(headings.join("\n"))
        }
        _ => panic!("no such expectation: {kind}"),
    }
}

#[test]
fn samples_decode_as_their_figures_say() {
    let (mut tree, mut failures) = (Tree::default(), Vec::new());
    for case in samples::cases() {
        let message = tree.dissect(&case.bytes, true);
        assert!(!case.expected.is_empty(), "{} expects nothing", case.place);
        for (kind, expected) in &case.expected {
            let found = found(message, *kind, expected);
            if found != *expected {
                failures.push(format!("{}\nexpected {expected}\n   found {found}", case.place));
            }
        }
        if message.is_sound() != case.is_sound() {
            failures.push(format!("{}: {}", case.place, message.summary()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// Calls `visit` with each node of each sample whose values are spelled out.
fn each_asserted_node(mut visit: impl FnMut(Node<'_>)) {
    let mut tree = Tree::default();
    let has_values = |case: &Case| case.expected.iter().any(|(kind, _)| *kind == '=');
    for case in samples::cases().into_iter().filter(has_values) {
        descendants(tree.dissect(&case.bytes, true).root()).into_iter().for_each(&mut visit);
    }
}

fn was_decoded_by(node: Node<'_>, row: &Row) -> bool {
    let in_space = |space: &Space| match space {
        Space::Explicit | Space::Included => node.has(&explicit::TYPE),
        Space::Recorded => node.has(&recorded::TYPE),
        Space::Excluded => node.has(&excluded::TYPE),
        _ => true,
    };
    let code = || match node.class() {
        Some(class) => Some(object_code(class.0, node.uint(&object::TYPE)? as u8).into()),
        None => node.type_code(),
    };
    let has_dialect = || match row.dialect {
        Some(dialect) => node.dialects().any(|found| std::ptr::eq(found, dialect)),
        None => node.dialects().next().is_none(),
    };
    node.is(row.element)
        && code() == Some(row.code.into())
        && row.spaces.iter().any(in_space)
        && has_dialect()
}

#[test]
fn every_row_has_a_sample() {
    let mut untried: Vec<_> = registry::rows().collect();
    each_asserted_node(|node| untried.retain(|row| !was_decoded_by(node, row)));
    let untried: Vec<_> = untried.iter().map(|row| (row.element, row.code)).collect();
    assert!(untried.is_empty(), "{untried:?}");
}

#[test]
fn every_field_is_in_a_sample() {
    let mut untried = registry::fields();
    untried.retain(|field| !matches!(field.level(), Some(Level::Shared | Level::Group)));
    each_asserted_node(|node| untried.retain(|field| !node.is(field)));
    assert!(untried.is_empty(), "{untried:?}");
}

#[test]
fn color_and_binding_are_read_in_every_encoding() {
    let mut tree = Tree::default();
    for (objects, color, binding) in [
        ("o32.1( 00001000 )", None, None),
        ("o32.1( 00001000 t67( 00000005 ) t55( 00000000 03a990 ) )", Some(5), Some(15001)),
        ("o32.1( 00001000 t55( 00800000 03a990 ) t55( 00000000 ) )", None, None),
        (
            "o32.1( 00001000 t65505( 0000 03a9a000 ) ) o34.1( 00000009 t1( 00000006 ) )",
            Some(6),
            Some(15002),
        ),
        (
            "o32.1( 00001000 ) o40.1( 00000000 0001 0001 0.0.0.0 t31( 00000007 0.0.0.0 ) )",
            None,
            None,
        ),
    ] {
        let bytes = samples::encode(&format!("m10( {objects} )"));
        let report = tree.dissect(&bytes, true).groups().next().unwrap();
        let lsp = report.elements().next().unwrap();
        assert_eq!(
            (report.color(), lsp.binding_sid()),
            (color, binding.map(Sid::Label)),
            "{objects}"
        );
    }
}
