//! Cursors over a dissected message, and typed access by descriptor.

use std::net::IpAddr;
use std::ops::Range;

use super::codes::Class;
use super::dissector::Read;
use super::field::{Field, Figure, Kind, Level, Place, sub_name_of};
use super::message::Message;
use super::remark::{Dialect, Problem};
use super::tree::{Entry, Stored, remarks_in};
use super::value::{Value, address, read_bits};

/// An element or a field of a message.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(super) message: Message<'a>,
    /// The entry that is this node, or the figure that holds it.
    pub(super) index: u32,
    pub(super) field: &'static Field,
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
        (self.index != self.message.first).then(|| self.message.element(self.entry().parent))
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
        self.parts().chain(self.runs().flat_map(Run::nodes))
    }

    /// An element's children, with those of each figure together.
    #[inline]
    pub(crate) fn runs(self) -> impl Iterator<Item = Run<'a>> + Clone {
        self.entries().map(move |(index, entry)| Run { message: self.message, index, entry })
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

    /// A figure directly under this element, if all of it is there.
    #[inline(always)]
    pub(crate) fn read(self, figure: &'static Figure) -> Option<Read<'a>> {
        let last = self.get(figure.fields.last()?)?;
        self.message.bytes.get(last.entry().start as usize..)?.get(..figure.bytes).map(Read)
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

    #[inline(always)]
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

    fn own<T>(self, remarks: &'a [(u32, T)]) -> impl Iterator<Item = &'a T> {
        remarks_in(remarks, self.index..self.index + 1).iter().map(|(_, remark)| remark)
    }

    /// Whether neither this element nor anything in it has a problem.
    pub(crate) fn is_sound(self) -> bool {
        remarks_in(&self.message.tree.problems, self.index..self.entry().next).is_empty()
    }
}

/// The fields of one figure, or else a single field or element.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    message: Message<'a>,
    index: u32,
    entry: &'a Entry,
}

impl<'a> Run<'a> {
    /// Of a figure or a field that does not repeat: a number that tells it from all others, and its
    /// bytes. Its values and their names depend on nothing else.
    #[inline]
    pub(crate) fn content(self) -> Option<(usize, &'a [u8])> {
        let identity = match self.entry.what {
            Stored::Figure(figure) => std::ptr::from_ref(figure).addr(),
            Stored::Field(field) if !field.repeats => std::ptr::from_ref(field).addr(),
            _ => return None,
        };
        Some((identity, self.message.bytes.get(self.entry.range())?))
    }

    #[inline]
    pub(crate) fn nodes(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let Run { message, index, entry } = self;
        let fields = match &entry.what {
            Stored::Field(field) | Stored::Element(field) | Stored::Object(field) => {
                std::slice::from_ref(field)
            }
            Stored::Figure(figure) => figure.fields,
        };
        let present = fields.iter().take_while(move |field| entry.holds(field));
        present.map(move |&field| Node { message, index, field })
    }
}
