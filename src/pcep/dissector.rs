//! The cursor with which a decoder reads its element's bytes and appends nodes to the tree.

use std::mem::replace;
use std::ops::Range;

use nom::Parser;
use nom::bytes::complete::take;

use super::code_points::CodePoints;
use super::field::{Field, Figure, Kind, Level};
use super::header::message::{DATA, PADDING};
use super::registry::Index;
use super::remark::{Dialect, Flaw, Problem};
use super::tree::{Entry, Stored, Tree};
use super::value::read_bits;

/// No RFC nests elements half as deep, and the limit bounds recursion on hostile input.
const MAX_DEPTH: u8 = 16;

/// The rest of the element cannot be read. The problem, if any, is already in the tree.
pub(crate) struct Stop;

pub(crate) type Step<T = ()> = Result<T, Stop>;

/// The element being read.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) entry: u32,
    pub(super) element: &'static Field,
    /// Where it ends by its length, which may be past the bytes that were captured.
    pub(super) end: usize,
    /// Its length is already known to be wrong, or its end was not captured. Either way the bytes
    /// may be read by the wrong layout, so that they draw no complaint.
    pub(super) misframed: bool,
    pub(super) depth: u8,
}

impl Scope {
    /// Field by field: a copy of the whole would wait for the narrower stores just before it.
    #[inline(always)]
    fn swap(&mut self, other: Scope) -> Scope {
        Scope {
            entry: replace(&mut self.entry, other.entry),
            element: replace(&mut self.element, other.element),
            end: replace(&mut self.end, other.end),
            misframed: replace(&mut self.misframed, other.misframed),
            depth: replace(&mut self.depth, other.depth),
        }
    }
}

pub(crate) struct Dissector<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) tree: &'a mut Tree,
    pub(super) index: &'static Index,
    pub(super) at: usize,
    pub(super) scope: Scope,
}

/// The bytes of a figure, from which several of its fields are read at the cost of one lookup.
#[derive(Clone, Copy)]
pub(crate) struct Read<'a>(pub(super) &'a [u8]);

impl Read<'_> {
    #[inline(always)]
    pub(crate) fn uint(self, field: &Field) -> u32 {
        field.place.map_or(0, |place| read_bits(self.0, place.offset.into(), place.bits.into()))
            as u32
    }

    #[inline(always)]
    pub(crate) fn flag(self, field: &Field) -> bool {
        self.uint(field) != 0
    }
}

impl<'a> Dissector<'a> {
    /// How many bytes of the element are left, by its length.
    #[inline]
    pub(crate) fn remaining(&self) -> usize {
        self.scope.end.saturating_sub(self.at)
    }

    /// The captured bytes that are left of the element, without reading them.
    #[inline]
    pub(crate) fn peek(&self) -> &'a [u8] {
        self.bytes.get(self.at..self.scope.end.min(self.bytes.len())).unwrap_or_default()
    }

    pub(crate) fn code_points(&self) -> &CodePoints {
        &self.tree.code_points
    }

    /// Reads a figure. If the element ends inside it, the fields that fit are kept.
    #[inline(always)]
    pub(crate) fn figure(&mut self, figure: &'static Figure) -> Step<Read<'a>> {
        match take::<_, _, ()>(figure.bytes).parse(self.peek()) {
            Ok((_, bytes)) => {
                self.note_spare_bits(figure, bytes);
                self.push(Stored::Figure(figure), figure.bytes);
                Ok(Read(bytes))
            }
            Err(_) => Err(self.partial_figure(figure)),
        }
    }

    /// Reads the figure that is all of the element's body.
    #[inline(always)]
    pub(crate) fn only(&mut self, figure: &'static Figure) -> Step {
        self.figure(figure).map(drop)
    }

    /// Reads a figure and then the optional TLVs, as most objects have them.
    #[inline(always)]
    pub(crate) fn figure_and_tlvs(&mut self, figure: &'static Figure) -> Step {
        self.figure(figure)?;
        self.tlvs()
    }

    /// Reads a field of `length` bytes.
    #[inline(always)]
    pub(crate) fn field(&mut self, field: &'static Field, length: usize) -> Step<&'a [u8]> {
        // Past the captured bytes there is no place even for an empty field.
        let input = self.bytes.get(self.at..self.scope.end.min(self.bytes.len()));
        let Some(Ok((_, bytes))) = input.map(|input| take::<_, _, ()>(length).parse(input)) else {
            return Err(self.short(field.label, length));
        };
        self.push(Stored::Field(field), length);
        Ok(bytes)
    }

    /// Reads all that is left, which may be nothing, as one field.
    pub(crate) fn rest(&mut self, field: &'static Field) -> Step {
        self.field(field, self.remaining()).map(drop)
    }

    /// Reads a field of `each` bytes again and again, up to the end of the element.
    pub(crate) fn list(&mut self, field: &'static Field, each: usize) -> Step {
        while self.remaining() > 0 {
            self.field(field, each.max(1))?;
        }
        Ok(())
    }

    /// Reads the padding after `length` bytes up to a multiple of 4, as far as the element has it.
    #[inline]
    pub(crate) fn padding(&mut self, length: usize) {
        let padding = (length.next_multiple_of(4) - length).min(self.peek().len());
        if padding > 0 {
            self.push(Stored::Field(&PADDING), padding);
        }
    }

    /// Keeps the rest of the element as bytes: for content that is opaque, or has no text at hand.
    pub(crate) fn opaque(&mut self) -> Step {
        let length = self.peek().len();
        if length > 0 {
            self.push(Stored::Field(&DATA), length);
        }
        self.at = self.scope.end;
        Ok(())
    }

    /// Reads a record whose fields give its length, as an element of its own.
    pub(crate) fn item(
        &mut self,
        element: &'static Field,
        decode: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let outer = self.enter(element, self.scope.end);
        self.scope.misframed = outer.misframed;
        let result = self.check_depth().and_then(|()| decode(self));
        self.leave(outer);
        result
    }

    /// Reads records again and again, up to the end of the element. Each must take some bytes.
    pub(crate) fn items(&mut self, element: &'static Field, decode: fn(&mut Self) -> Step) -> Step {
        while self.remaining() > 0 {
            self.item(element, decode)?;
        }
        Ok(())
    }

    /// Records that the value just read is not one that the layout allows.
    #[cold]
    pub(crate) fn invalid(&mut self, field: &Field, found: u32, expected: &'static str) -> Stop {
        if self.scope.misframed {
            return Stop;
        }
        let flaw = Flaw::Invalid { field: field.label, found: found.into(), expected };
        let last = self.tree.entries[self.scope.entry as usize..]
            .iter()
            .rev()
            .find(|entry| entry.holds(field));
        let range = last.map_or(self.at..self.at, Entry::range);
        self.problem(flaw, range);
        Stop
    }

    /// Labels the element as a dialect, where only its content shows that it is one.
    pub(crate) fn dialect(&mut self, dialect: &'static Dialect) {
        self.tree.dialects.push((self.scope.entry, dialect));
    }

    #[cold]
    pub(super) fn problem(&mut self, flaw: Flaw, range: Range<usize>) {
        let captured = self.bytes.len();
        let range = range.start.min(captured)..range.end.min(captured);
        self.tree.problems.push((self.scope.entry, Problem { flaw, range }));
    }

    /// Opens an element that starts here and ends at `end`, and gives the scope to return to.
    #[inline(always)]
    pub(super) fn enter(&mut self, element: &'static Field, end: usize) -> Scope {
        let entry = self.tree.entries.len() as u32;
        let is_object = matches!(element.kind, Kind::Element(Level::Object));
        let what = if is_object { Stored::Object(element) } else { Stored::Element(element) };
        let start = self.at.min(self.bytes.len()) as u32;
        self.tree.entries.push(Entry {
            what,
            start,
            end: start,
            parent: self.scope.entry,
            next: entry + 1,
        });
        self.scope.swap(Scope {
            entry,
            element,
            end,
            misframed: false,
            depth: self.scope.depth + 1,
        })
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, outer: Scope) {
        let next = self.tree.entries.len() as u32;
        let entry = &mut self.tree.entries[self.scope.entry as usize];
        entry.end = self.at.min(self.bytes.len()) as u32;
        entry.next = next;
        self.scope.swap(outer);
    }

    /// Runs the decoder of the open element, and keeps whatever bytes it leaves.
    #[inline(always)]
    pub(super) fn body(&mut self, decode: impl FnOnce(&mut Self) -> Step) {
        let result = self.check_depth().and_then(|()| decode(self));
        let bytes = self.remaining();
        if bytes > 0 {
            if result.is_ok() && !self.scope.misframed {
                self.problem(Flaw::Excess { bytes }, self.at..self.scope.end);
            }
            let _ = self.opaque();
        }
    }

    /// Remembers the figure about to be pushed if it has a bit set that no field gives a meaning.
    #[inline(always)]
    fn note_spare_bits(&mut self, figure: &'static Figure, bytes: &[u8]) {
        let masks = figure.spare.to_be_bytes().into_iter().zip(bytes);
        if figure.spare != 0 && masks.fold(0, |set, (mask, byte)| set | mask & byte) != 0 {
            self.tree.spare_bits_set.push((self.tree.entries.len() as u32, figure));
        }
    }

    #[inline]
    fn check_depth(&mut self) -> Step {
        if self.scope.depth <= MAX_DEPTH {
            return Ok(());
        }
        self.problem(Flaw::TooDeep, self.at..self.scope.end);
        Err(Stop)
    }

    /// The `length` bytes from here must have been captured.
    #[inline(always)]
    fn push(&mut self, what: Stored, length: usize) {
        let start = self.at as u32;
        self.at += length;
        let next = self.tree.entries.len() as u32 + 1;
        let (end, parent) = (start + length as u32, self.scope.entry);
        self.tree.entries.push(Entry { what, start, end, parent, next });
    }

    /// The element has fewer than `needed` bytes for `field`, or the capture has.
    #[cold]
    pub(super) fn short(&mut self, field: &'static str, needed: usize) -> Stop {
        let found = self.remaining();
        if found < needed && !self.scope.misframed {
            // With nothing left to mark, the element's own bytes are the place.
            let start = self.tree.entries[self.scope.entry as usize].start as usize;
            let from = if found == 0 { start } else { self.at };
            self.problem(Flaw::Short { field, needed, found }, from..self.scope.end);
        }
        Stop
    }

    #[cold]
    fn partial_figure(&mut self, figure: &'static Figure) -> Stop {
        let room = self.peek().len() * 8;
        let mut fits = 0;
        for field in figure.fields {
            let Some(place) = field.place else { continue };
            let end = usize::from(place.offset + place.bits);
            if end > room {
                if fits > 0 {
                    self.note_spare_bits(figure, &self.peek()[..fits]);
                    self.push(Stored::Figure(figure), fits);
                }
                return self.short(field.label, end.div_ceil(8) - fits);
            }
            if end % 8 == 0 {
                fits = end / 8;
            }
        }
        Stop
    }
}
