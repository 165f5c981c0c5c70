//! Reading a dissected message: cursors over the tree, and typed access by descriptor.

use std::net::IpAddr;
use std::ops::Range;

use super::codes::{Class, MessageType};
use super::field::{Field, Kind, Level, Place, sub_name_of};
use super::remark::{Dialect, Problem};
use super::tree::{Entry, Stored, Tree};
use super::value::{Value, address, read_bits};

/// A dissected message: the tree and the bytes that it describes.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    pub(super) tree: &'a Tree,
    pub(super) bytes: &'a [u8],
}

/// An element or a field of a message.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    message: Message<'a>,
    /// The entry that is this node, or the figure that holds it.
    index: u32,
    field: &'static Field,
}

impl<'a> Message<'a> {
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    pub(crate) fn root(self) -> Node<'a> {
        Node { message: self, index: 0, field: &super::header::message::ELEMENT }
    }

    /// `None` if there is no common header to tell.
    #[inline]
    pub(crate) fn kind(self) -> Option<MessageType> {
        self.root().uint(&super::header::message::TYPE).map(|code| MessageType(code as u8))
    }

    /// The length that the header declares, or else that of the bytes at hand.
    pub(crate) fn length(self) -> usize {
        self.root().uint(&super::header::message::LENGTH).map_or(self.bytes.len(), |n| n as usize)
    }

    /// The requests, responses, reports and the like.
    pub(crate) fn groups(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.root().elements().filter(|node| node.level() == Some(Level::Group))
    }

    /// Every object in wire order, whatever group it is in.
    pub(crate) fn objects(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.root().objects()
    }

    /// Every occurrence of a field or element, in wire order.
    pub(crate) fn find(self, field: &'static Field) -> impl Iterator<Item = Node<'a>> + Clone {
        let entries = self.tree.entries.iter().zip(0..);
        entries.filter(move |(entry, _)| entry.holds(field)).map(move |(_, index)| Node {
            message: self,
            index,
            field,
        })
    }

    /// Each problem with the element that has it, in wire order.
    pub(crate) fn problems(self) -> impl Iterator<Item = (Node<'a>, &'a Problem)> + Clone {
        self.tree.problems.iter().map(move |(index, problem)| (self.element(*index), problem))
    }

    pub(crate) fn dialects(self) -> impl Iterator<Item = (Node<'a>, &'static Dialect)> + Clone {
        self.tree.dialects.iter().map(move |&(index, dialect)| (self.element(index), dialect))
    }

    /// The objects, TLVs and subobjects that no row describes.
    pub(crate) fn unknown(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.tree.unknown.iter().map(move |&index| self.element(index))
    }

    /// The reserved fields that are not zero, and the flags fields with an unassigned bit set.
    #[inline]
    pub(crate) fn stray_bits(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.tree.spare_bits_set.iter().flat_map(move |&(index, figure)| {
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

    /// Whether every byte is there and fits its layout.
    pub(crate) fn is_sound(self) -> bool {
        self.tree.problems.is_empty()
    }

    pub(crate) fn is_malformed(self) -> bool {
        self.tree.problems.iter().any(|(_, problem)| problem.flaw.is_malformed())
    }

    fn element(self, index: u32) -> Node<'a> {
        match self.tree.entries[index as usize].what {
            Stored::Element(field) | Stored::Object(field) => Node { message: self, index, field },
            Stored::Field(_) | Stored::Figure(_) => self.root(),
        }
    }
}

impl<'a> Node<'a> {
    pub(crate) fn message(self) -> Message<'a> {
        self.message
    }

    pub(crate) fn field(self) -> &'static Field {
        self.field
    }

    pub(crate) fn is(self, field: &Field) -> bool {
        self.field.is(field)
    }

    pub(crate) fn level(self) -> Option<Level> {
        self.field.level()
    }

    #[inline(always)]
    fn entry(self) -> &'a Entry {
        &self.message.tree.entries[self.index as usize]
    }

    #[inline(always)]
    fn place(self) -> Option<Place> {
        let place = self.field.place?;
        Some(match self.field.kind {
            Kind::LabFlag(bit) => {
                let word = place.offset / 32 * 32;
                Place { offset: word + u16::from(bit(&self.message.tree.code_points)), ..place }
            }
            _ => place,
        })
    }

    /// The bytes of the message that hold this node.
    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        let whole = self.entry().range();
        match self.place() {
            None => whole,
            Some(Place { offset, bits, .. }) => {
                let (first, last) = (usize::from(offset), usize::from(offset + bits));
                whole.start + first / 8..whole.end.min(whole.start + last.div_ceil(8))
            }
        }
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.message.bytes.get(self.range()).unwrap_or_default()
    }

    /// The field's bits as a number; of a field wider than 64 bits, the lowest.
    #[inline(always)]
    pub(crate) fn raw(self) -> u64 {
        let entry = self.entry();
        let (offset, bits) = match self.place() {
            Some(place) => (place.offset.into(), place.bits.into()),
            None => (0, entry.range().len() * 8),
        };
        read_bits(self.message.bytes.get(entry.start as usize..).unwrap_or_default(), offset, bits)
    }

    pub(crate) fn bit_width(self) -> usize {
        self.field.place.map_or_else(|| self.range().len() * 8, |place| place.bits.into())
    }

    #[inline]
    pub(crate) fn value(self) -> Value<'a> {
        match self.field.kind {
            Kind::Element(_) | Kind::Parts => Value::None,
            Kind::Flag | Kind::LabFlag(_) => Value::Bool(self.raw() != 0),
            Kind::Float | Kind::Bandwidth => Value::Float(f32::from_bits(self.raw() as u32)),
            Kind::Address => {
                address(self.bytes()).map_or(Value::Bytes(self.bytes()), Value::Address)
            }
            Kind::Text => Value::Text(self.bytes()),
            Kind::Bytes | Kind::IsisArea => Value::Bytes(self.bytes()),
            Kind::Int => {
                let spare = 64 - self.bit_width().clamp(1, 64);
                Value::Int((self.raw() << spare).cast_signed() >> spare)
            }
            Kind::Uint
            | Kind::Unit(_)
            | Kind::Hex
            | Kind::Flags
            | Kind::Reserved
            | Kind::Named(_)
            | Kind::SubNamed(_) => Value::Uint(self.raw()),
        }
    }

    /// What the registry calls this field's value.
    pub(crate) fn value_name(self) -> Option<&'static str> {
        match self.field.kind {
            Kind::SubNamed(names) => {
                let selector = self.message.bytes.get(self.range().start.checked_sub(1)?)?;
                sub_name_of(names, *selector, self.raw().try_into().ok()?)
            }
            _ => self.field.value_name(self.raw()),
        }
    }

    /// Of a flags field, the set bits that none of its parts claims.
    pub(crate) fn unassigned_bits(self) -> u64 {
        let (raw, Some(whole)) = (self.raw(), self.field.place) else { return 0 };
        if raw == 0 {
            return 0;
        }
        self.parts().filter_map(Node::place).fold(raw, |rest, part| {
            let shift = (whole.offset + whole.bits).saturating_sub(part.offset + part.bits);
            rest & !(u64::MAX >> (64 - part.bits.clamp(1, 64)) << shift)
        })
    }

    /// The element that holds this node; `None` for the message.
    pub(crate) fn parent(self) -> Option<Node<'a>> {
        (self.index != 0).then(|| self.message.element(self.entry().parent))
    }

    /// The indices of the entries directly under this element.
    #[inline(always)]
    fn entries(self) -> impl Iterator<Item = (u32, &'a Entry)> + Clone {
        let entries = &self.message.tree.entries[..self.entry().next as usize];
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            let entry = entries.get(index as usize)?;
            Some((std::mem::replace(&mut index, entry.next), entry))
        })
    }

    /// The bit fields inside this field.
    #[inline]
    pub(crate) fn parts(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let parts = if self.field.place.is_some() { self.field.parts } else { &[] };
        parts.iter().map(move |&field| Node { field, ..self })
    }

    /// What a tree view shows under this node: an element's fields and elements, a field's parts.
    pub(crate) fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let stored = self.entries().flat_map(move |(index, entry)| {
            let fields = match &entry.what {
                Stored::Field(field) | Stored::Element(field) | Stored::Object(field) => {
                    std::slice::from_ref(field)
                }
                Stored::Figure(figure) => figure.fields,
            };
            let present = fields.iter().take_while(move |field| entry.holds(field));
            present.map(move |&field| Node { index, field, ..self })
        });
        self.parts().chain(stored)
    }

    /// The elements directly under this one: a group's objects, an object's TLVs or subobjects.
    #[inline]
    pub(crate) fn elements(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.entries().filter_map(move |(index, entry)| match entry.what {
            Stored::Element(field) | Stored::Object(field) => Some(Node { index, field, ..self }),
            _ => None,
        })
    }

    /// The objects under this message or group, including those in its inner groups.
    #[inline]
    pub(crate) fn objects(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let entries = &self.message.tree.entries[..self.entry().next as usize];
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            loop {
                let entry = entries.get(index as usize)?;
                match entry.what {
                    Stored::Object(field) => {
                        let index = std::mem::replace(&mut index, entry.next);
                        return Some(Node { index, field, ..self });
                    }
                    _ => index += 1,
                }
            }
        })
    }

    /// Each occurrence of a field or element directly under this element.
    #[inline(always)]
    pub(crate) fn all(self, field: &'static Field) -> impl Iterator<Item = Node<'a>> + Clone {
        let found = self.entries().filter(move |(_, entry)| entry.holds(field));
        found.map(move |(index, _)| Node { index, field, ..self })
    }

    /// The first of [`Node::all`].
    #[inline(always)]
    pub(crate) fn get(self, field: &'static Field) -> Option<Node<'a>> {
        // A plain loop, so that a constant descriptor reaches the caller's read of its bits.
        let entries = &self.message.tree.entries[..self.entry().next as usize];
        let mut index = self.index + 1;
        loop {
            let entry = entries.get(index as usize)?;
            if entry.holds(field) {
                return Some(Node { index, field, ..self });
            }
            index = entry.next;
        }
    }

    #[inline(always)]
    pub(crate) fn has(self, field: &'static Field) -> bool {
        self.get(field).is_some()
    }

    /// The value of a field of at most 32 bits directly under this element.
    #[inline(always)]
    pub(crate) fn uint(self, field: &'static Field) -> Option<u32> {
        Some(self.get(field)?.raw() as u32)
    }

    /// Whether a flag directly under this element is present and set.
    #[inline(always)]
    pub(crate) fn flag(self, field: &'static Field) -> bool {
        self.uint(field).is_some_and(|bit| bit != 0)
    }

    #[inline]
    pub(crate) fn float(self, field: &'static Field) -> Option<f32> {
        self.uint(field).map(f32::from_bits)
    }

    #[inline]
    pub(crate) fn address(self, field: &'static Field) -> Option<IpAddr> {
        address(self.get(field)?.bytes())
    }

    /// The class of this object, whether or not its type is known.
    #[inline(always)]
    pub(crate) fn class(self) -> Option<Class> {
        let entry = self.entry();
        let Stored::Object(_) = entry.what else { return None };
        self.message.bytes.get(entry.start as usize).map(|&class| Class(class))
    }

    /// The problems of this element itself.
    pub(crate) fn problems(self) -> impl Iterator<Item = &'a Problem> {
        self.own(&self.message.tree.problems)
    }

    pub(crate) fn dialects(self) -> impl Iterator<Item = &'static Dialect> {
        self.own(&self.message.tree.dialects).copied()
    }

    /// Whether neither this element nor anything in it has a problem.
    pub(crate) fn is_sound(self) -> bool {
        let problems = &self.message.tree.problems;
        let first = problems.partition_point(|&(index, _)| index < self.index);
        problems.get(first).is_none_or(|&(index, _)| index >= self.entry().next)
    }

    fn own<T>(self, remarks: &'a [(u32, T)]) -> impl Iterator<Item = &'a T> {
        let first = remarks.partition_point(|&(index, _)| index < self.index);
        let own = remarks[first..].iter().take_while(move |&&(index, _)| index == self.index);
        own.map(|(_, remark)| remark)
    }
}
