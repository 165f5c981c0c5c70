//! Whatever the bytes, the tree accounts for each of them once and can be shown.

use super::descendants;
use crate::pcep::{Kind, Message, Node, Tree, samples};

/// The fields of an element, with those of its inner elements, but not the parts of fields.
fn leaves<'a>(node: Node<'a>, found: &mut Vec<Node<'a>>) {
    for child in node.children() {
        if child.level().is_some() {
            let (outer, inner) = (node.range(), child.range());
            assert!(outer.start <= inner.start && inner.end <= outer.end, "{:?}", child.field());
            leaves(child, found);
        } else {
            found.push(child);
        }
    }
}

#[track_caller]
fn assert_each_bit_is_covered_once(message: Message<'_>) {
    let (mut found, mut bit) = (Vec::new(), 0);
    leaves(message.root(), &mut found);
    for leaf in found {
        let spare = leaf.field().place.map_or(0, |place| usize::from(place.offset) % 8);
        let start = leaf.range().start * 8 + spare;
        assert_eq!(start, bit, "{:?} in {}", leaf.field(), hex::encode(message.bytes()));
        bit += leaf.bit_width();
    }
    assert_eq!(bit, message.bytes().len() * 8, "{}", hex::encode(message.bytes()));
}

fn assert_showable(message: Message<'_>) {
    for element in descendants(message.root()).into_iter().filter(|node| node.level().is_some()) {
        assert!(!element.heading().to_string().contains(char::is_control));
    }
    assert!(message.problems().all(|(_, problem)| problem.range.end <= message.bytes().len()));
}

fn assert_shortcuts_agree_with_a_walk(message: Message<'_>) {
    let all = descendants(message.root());
    let place = |node: Node<'_>| (node.field().name, node.range());
    let stray = all.iter().copied().filter(|node| match node.field().kind {
        Kind::Reserved => node.raw() != 0,
        Kind::Flags => node.unassigned_bits() != 0,
        _ => false,
    });
    assert!(message.stray_bits().map(place).eq(stray.map(place)));
    assert!(message.unknown().map(place).eq(all.into_iter().filter(|n| n.is_unknown()).map(place)));
}

#[test]
fn leaves_cover_each_sample() {
    let mut tree = Tree::default();
    for case in samples::cases() {
        assert_each_bit_is_covered_once(tree.dissect(&case.bytes, true));
    }
}

#[test]
fn a_cut_is_the_senders_fault_only_if_the_capture_is_whole() {
    let mut tree = Tree::default();
    for bytes in samples::messages() {
        let labels: Vec<_> =
            tree.dissect(&bytes, true).dialects().map(|(n, _)| n.range().start).collect();
        for length in 0..bytes.len() {
            assert!(tree.dissect(&bytes[..length], true).is_malformed());
            let message = tree.dissect(&bytes[..length], false);
            assert!(!message.is_sound() && !message.is_malformed(), "{}", message.summary());
            assert!(message.dialects().all(|(node, _)| labels.contains(&node.range().start)));
            assert_each_bit_is_covered_once(message);
            assert_showable(message);
        }
    }
}

#[test]
fn no_changed_byte_loses_a_byte() {
    let mut tree = Tree::default();
    for case in samples::cases() {
        for (at, &byte) in case.bytes.iter().enumerate() {
            let mut bytes = case.bytes.clone();
            for changed in [0, 0xff, byte.wrapping_add(1), byte.wrapping_sub(4), byte ^ 0x10] {
                bytes[at] = changed;
                assert_each_bit_is_covered_once(tree.dissect(&bytes, true));
            }
            let message = tree.dissect(&bytes, true);
            assert_showable(message);
            assert_shortcuts_agree_with_a_walk(message);
        }
    }
}

#[test]
fn bare_objects_have_no_message_type() {
    let (mut tree, bytes) = (Tree::default(), samples::encode("o15.1( 00000001 ) o7.1( )"));
    let message = tree.dissect_objects(&bytes);
    assert_eq!((message.kind(), message.objects().count(), message.is_sound()), (None, 2, true));
}
