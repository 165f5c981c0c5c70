//! A dissected message as a whole.

use super::codes::MessageType;
use super::field::{Field, Kind, Level};
use super::header::message;
use super::node::Node;
use super::remark::{Dialect, Problem};
use super::tree::{Stored, Tree, remarks_in};

/// A dissected message: its part of a tree, and the bytes that it describes.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    pub(super) tree: &'a Tree,
    pub(super) bytes: &'a [u8],
    /// Its first entry, and the one just past its last.
    pub(super) first: u32,
    pub(super) end: u32,
}

impl<'a> Message<'a> {
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    #[inline]
    pub(crate) fn root(self) -> Node<'a> {
        Node { message: self, index: self.first, field: &message::ELEMENT }
    }

    /// `None` if there is no common header to tell.
    #[inline]
    pub(crate) fn kind(self) -> Option<MessageType> {
        self.root().uint(&message::TYPE).map(|code| MessageType(code as u8))
    }

    /// The length that the header declares, or else that of the bytes at hand.
    pub(crate) fn length(self) -> usize {
        self.root().uint(&message::LENGTH).map_or(self.bytes.len(), |length| length as usize)
    }

    /// The requests, responses, reports and the like.
    #[inline]
    pub(crate) fn groups(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.root().elements().filter(|node| node.level() == Some(Level::Group))
    }

    /// Every object in wire order, whatever group it is in.
    #[inline]
    pub(crate) fn objects(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.root().objects()
    }

    /// Every occurrence of a field or element, in wire order.
    #[inline]
    pub(crate) fn find(self, field: &'static Field) -> impl Iterator<Item = Node<'a>> + Clone {
        let entries = self.tree.entries[self.first as usize..self.end as usize].iter();
        let found = entries.zip(self.first..).filter(move |(entry, _)| entry.holds(field));
        found.map(move |(_, index)| Node { message: self, index, field })
    }

    /// Each problem with the element that has it, in wire order.
    #[inline]
    pub(crate) fn problems(self) -> impl Iterator<Item = (Node<'a>, &'a Problem)> + Clone {
        self.own(&self.tree.problems)
            .iter()
            .map(move |(index, problem)| (self.element(*index), problem))
    }

    #[inline]
    pub(crate) fn dialects(self) -> impl Iterator<Item = (Node<'a>, &'static Dialect)> + Clone {
        self.own(&self.tree.dialects)
            .iter()
            .map(move |&(index, dialect)| (self.element(index), dialect))
    }

    /// The objects, TLVs and subobjects that no row describes.
    #[inline]
    pub(crate) fn unknown(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.own(&self.tree.unknown).iter().map(move |&(index, ())| self.element(index))
    }

    /// The reserved fields that are not zero, and the flags fields with an unassigned bit set.
    #[inline]
    pub(crate) fn stray_bits(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.own(&self.tree.spare_bits_set).iter().flat_map(move |&(index, figure)| {
            let present = figure
                .fields
                .iter()
                .filter(move |field| self.tree.entries[index as usize].holds(field));
            let fields = present.map(move |&field| Node { message: self, index, field });
            fields.flat_map(|node| std::iter::once(node).chain(node.parts())).filter(|node| {
                match node.field.kind {
                    Kind::Reserved => node.raw() != 0,
                    Kind::Flags => node.unassigned_bits() != 0,
                    _ => false,
                }
            })
        })
    }

    /// Whether there is anything to say about a dialect, an unknown element or a stray bit. Most
    /// messages are plain, and this tells so for less than asking for each.
    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        let Tree { dialects, unknown, spare_bits_set, .. } = self.tree;
        self.own(dialects).is_empty()
            && self.own(unknown).is_empty()
            && self.own(spare_bits_set).is_empty()
    }

    /// Whether every byte is there and fits its layout.
    #[inline]
    pub(crate) fn is_sound(self) -> bool {
        self.own(&self.tree.problems).is_empty()
    }

    pub(crate) fn is_malformed(self) -> bool {
        self.problems().any(|(_, problem)| problem.flaw.is_malformed())
    }

    #[inline]
    fn own<T>(self, remarks: &'a [(u32, T)]) -> &'a [(u32, T)] {
        remarks_in(remarks, self.first..self.end)
    }

    pub(super) fn element(self, index: u32) -> Node<'a> {
        match self.tree.entries[index as usize].what {
            Stored::Element(field) | Stored::Object(field) => Node { message: self, index, field },
            Stored::Field(_) | Stored::Figure(_) => self.root(),
        }
    }
}
