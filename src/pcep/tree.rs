//! The flat, reusable store of dissected messages.

use std::ops::Range;

use super::code_points::CodePoints;
use super::field::{Field, Figure};
use super::remark::{Dialect, Problem};

#[derive(Clone, Copy)]
pub(super) enum Stored {
    Object(&'static Field),
    /// Any other element.
    Element(&'static Field),
    Field(&'static Field),
    Figure(&'static Figure),
}

/// One stored node. Entries are in wire order, each element before its contents.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) what: Stored,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) parent: u32,
    /// The index just past this entry's last descendant.
    pub(super) next: u32,
}

impl Entry {
    pub(super) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether `field` is this entry, or lies wholly within the bytes that it has.
    #[inline(always)]
    pub(super) fn holds(&self, field: &Field) -> bool {
        match (self.what, field.place) {
            (Stored::Object(stored) | Stored::Element(stored) | Stored::Field(stored), None) => {
                stored.is(field)
            }
            (Stored::Figure(stored), Some(place)) => {
                std::ptr::eq(stored, place.figure)
                    && u32::from(place.offset + place.bits) <= (self.end - self.start) * 8
            }
            _ => false,
        }
    }
}

/// The remarks on these entries, from a list in the order of their entries.
#[inline]
pub(super) fn remarks_in<T>(remarks: &[(u32, T)], entries: Range<u32>) -> &[(u32, T)] {
    if remarks.is_empty() {
        return remarks;
    }
    let rest = &remarks[remarks.partition_point(|&(entry, _)| entry < entries.start)..];
    &rest[..rest.partition_point(|&(entry, _)| entry < entries.end)]
}

/// Dissects messages, one at a time or a batch of them. Once its vectors have grown, it allocates
/// nothing.
#[derive(Default)]
pub(crate) struct Tree {
    pub(super) entries: Vec<Entry>,
    /// The first entry of each message.
    pub(super) roots: Vec<u32>,
    pub(super) problems: Vec<(u32, Problem)>,
    pub(super) dialects: Vec<(u32, &'static Dialect)>,
    /// The entries that no row describes.
    pub(super) unknown: Vec<(u32, ())>,
    /// The figures with a reserved bit or a flag without a fixed meaning set.
    pub(super) spare_bits_set: Vec<(u32, &'static Figure)>,
    pub(super) code_points: CodePoints,
}

impl Tree {
    pub(crate) fn new(code_points: CodePoints) -> Tree {
        Tree { code_points, ..Tree::default() }
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.roots.clear();
        self.problems.clear();
        self.dialects.clear();
        self.unknown.clear();
        self.spare_bits_set.clear();
    }
}
