//! Cuts a message into objects, TLVs and subobjects, and gives each decoder its own bounded slice.

use nom::Parser;
use nom::number::complete::{be_u8, be_u16};

use super::codes::{Class, MessageType};
use super::dissector::{Dissector, Scope, Step};
use super::elements::exclusion::excluded_lsp;
use super::elements::{fspc, vendor};
use super::field::{Field, Figure};
use super::grammar::{Grammar, Upcoming};
use super::header::{self, unknown_object, unknown_subobject, unknown_tlv};
use super::message::Message;
use super::registry::INDEX;
use super::remark::Flaw;
use super::table::{Row, Space, object_code};
use super::tree::Tree;

/// The size of the common header, of an object's header and of a TLV's.
const HEADER: usize = 4;

type Parsed<'a, T> = nom::IResult<&'a [u8], T, ()>;

/// Two bytes and a 16-bit length: the shape of a message's header and of an object's.
fn header_word(input: &[u8]) -> Parsed<'_, (u8, u8, u16)> {
    (be_u8, be_u8, be_u16).parse(input)
}

fn tlv_header(input: &[u8]) -> Parsed<'_, (u16, u16)> {
    (be_u16, be_u16).parse(input)
}

fn subobject_header(input: &[u8]) -> Parsed<'_, (u8, u8)> {
    (be_u8, be_u8).parse(input)
}

impl Tree {
    /// Dissects one message. `complete` is false if the capture lacks the rest of its bytes.
    pub(crate) fn dissect<'a>(&'a mut self, bytes: &'a [u8], complete: bool) -> Message<'a> {
        self.clear();
        self.append(bytes, complete);
        self.message(0, bytes)
    }

    /// The message that was appended as this `number`, from 0, with these bytes.
    #[inline]
    pub(crate) fn message<'a>(&'a self, number: usize, bytes: &'a [u8]) -> Message<'a> {
        let first = self.roots[number];
        Message { tree: self, bytes, first, end: self.entries[first as usize].next }
    }

    /// Dissects one more message, and keeps those before it.
    pub(crate) fn append(&mut self, bytes: &[u8], complete: bool) {
        let header = header_word(bytes).ok().map(|(_, (_, kind, length))| (kind, length.into()));
        let declared = header.map(|(_, length)| length);
        let found = bytes.len();
        self.run(bytes, declared.unwrap_or(0).max(found), |d| {
            if declared.is_none_or(|declared| declared > found) {
                let flaw = match complete {
                    true => Flaw::Cut { declared, found },
                    false => Flaw::NotCaptured { declared, captured: found },
                };
                d.problem(flaw, if complete { 2..HEADER } else { found..found });
            }
            let Some((kind, declared)) = header else { return d.opaque() };
            d.figure(&header::message::HEADER)?;
            if declared < HEADER {
                d.problem(Flaw::LengthTooSmall { declared, minimum: HEADER }, 2..HEADER);
                return d.opaque();
            }
            if let Some((_, dialect)) = vendor::MESSAGES.iter().find(|(own, _)| own.0 == kind) {
                d.dialect(dialect);
            }
            let end = std::mem::replace(&mut d.scope.end, declared);
            let result = d.objects(Grammar::of(MessageType(kind)));
            d.scope.end = end;
            result
        });
    }

    /// Dissects objects that have no common header before them.
    pub(crate) fn dissect_objects<'a>(&'a mut self, bytes: &'a [u8]) -> Message<'a> {
        self.clear();
        self.run(bytes, bytes.len(), |d| d.objects(Grammar::flat()));
        self.message(0, bytes)
    }

    fn run(&mut self, bytes: &[u8], end: usize, decode: impl FnOnce(&mut Dissector<'_>) -> Step) {
        let (entry, element) = (self.entries.len() as u32, &header::message::ELEMENT);
        let (problems, dialects) = (self.problems.len(), self.dialects.len());
        self.roots.push(entry);
        let scope = Scope { entry, element, end, misframed: false, depth: 0 };
        let mut d = Dissector { bytes, tree: self, index: &INDEX, at: 0, scope };
        let outer = d.enter(element, end);
        d.body(decode);
        d.leave(outer);
        // An element's own remark can come after those of its contents; readers search by entry.
        self.problems[problems..].sort_by_key(|&(entry, _)| entry);
        self.dialects[dialects..].sort_by_key(|&(entry, _)| entry);
    }
}

/// One object, TLV or subobject as its header announces it.
#[derive(Clone, Copy)]
struct Frame {
    header: &'static Figure,
    /// The length field, and whether it counts the header.
    declared: usize,
    counts_header: bool,
    row: Option<&'static Row>,
    unknown: &'static Field,
}

impl Dissector<'_> {
    /// RFC 5440 §7.2
    fn objects(&mut self, mut grammar: Grammar) -> Step {
        let mut open = [None; 2];
        let (mut result, mut after_route) = (Ok(()), false);
        while self.remaining() > 0 {
            let Ok((rest, (class, second, length))) = header_word(self.peek()) else {
                self.close_groups(&mut open, 0);
                result = Err(self.short("An object header", HEADER));
                break;
            };
            let (kind, declared) = (second >> 4, usize::from(length));
            let body = &rest[..declared.saturating_sub(HEADER).min(rest.len())];
            let upcoming = self.upcoming(Class(class), &rest[body.len()..]);
            if let Some((depth, groups)) = grammar.advance(upcoming) {
                self.close_groups(&mut open, depth);
                for (slot, group) in open[depth..].iter_mut().zip(groups) {
                    *slot = group.map(|group| self.enter(group, self.scope.end));
                }
            }
            // Other experiments may use NODE-FLAGS' code point; a search has EROs before it.
            after_route |= Class(class) == Class::ERO;
            let node_flags = fspc::object_row(self.code_points(), class, kind);
            let row = node_flags
                .filter(|_| after_route || fspc::has_node_tlv(self.code_points(), body))
                .or_else(|| {
                    self.index.find(
                        Space::Object,
                        object_code(class, kind),
                        self.scope.element,
                        body,
                    )
                });
            let (header, unknown) = (&header::object::HEADER, &unknown_object::ELEMENT);
            self.framed(&Frame { header, declared, counts_header: true, row, unknown });
        }
        self.close_groups(&mut open, 0);
        result
    }

    #[inline]
    fn upcoming(&self, class: Class, after: &[u8]) -> Upcoming {
        match after {
            &[next, second, _, _, ref body @ ..]
                if class == Class::ERO
                    && fspc::object_row(self.code_points(), next, second >> 4).is_some() =>
            {
                Upcoming::Node { on_tree: fspc::is_on_tree(body) }
            }
            _ => Upcoming::Object(class),
        }
    }

    fn close_groups(&mut self, open: &mut [Option<Scope>; 2], depth: usize) {
        for outer in open[depth..].iter_mut().rev().filter_map(Option::take) {
            self.leave(outer);
        }
    }

    /// Reads TLVs up to the end of the element (RFC 5440 §7.1).
    #[inline]
    pub(crate) fn tlvs(&mut self) -> Step {
        self.tlvs_in(Space::Tlv)
    }

    /// Reads TLVs whose numbers are the element's own.
    pub(crate) fn sub_tlvs(&mut self) -> Step {
        self.tlvs_in(Space::SubTlv)
    }

    pub(crate) fn tlvs_in(&mut self, space: Space) -> Step {
        while self.remaining() > 0 {
            let Ok((rest, (code, length))) = tlv_header(self.peek()) else {
                return Err(self.short("A TLV header", HEADER));
            };
            let declared = usize::from(length);
            let (container, body) = (self.scope.element, &rest[..declared.min(rest.len())]);
            let row = fspc::tlv_row(self.code_points(), container, code)
                .or_else(|| self.index.find(space, code, container, body));
            let (header, unknown) = (&header::tlv::HEADER, &unknown_tlv::ELEMENT);
            self.framed(&Frame { header, declared, counts_header: false, row, unknown });
        }
        Ok(())
    }

    /// Reads subobjects up to the end of the element (RFC 3209 §4.3.3 and §4.4.1).
    pub(crate) fn subobjects(&mut self, space: Space) -> Step {
        match space {
            Space::Recorded => self.subobjects_with(space, &header::recorded::HEADER, 0xff),
            Space::Excluded => self.subobjects_with(space, &header::excluded::HEADER, 0x7f),
            _ => self.subobjects_with(space, &header::explicit::HEADER, 0x7f),
        }
    }

    /// Inlined, so that each header's layout is a constant.
    #[inline(always)]
    fn subobjects_with(&mut self, space: Space, header: &'static Figure, type_mask: u8) -> Step {
        while self.remaining() > 0 {
            let Ok((rest, (first, length))) = subobject_header(self.peek()) else {
                return Err(self.short("A subobject header", header.bytes));
            };
            let declared = usize::from(length);
            let body = &rest[..declared.saturating_sub(header.bytes).min(rest.len())];
            let row = self.index.find(space, (first & type_mask).into(), self.scope.element, body);
            let unknown = &unknown_subobject::ELEMENT;
            self.framed(&Frame { header, declared, counts_header: true, row, unknown });
        }
        Ok(())
    }

    /// Reads one element. If its length is unusable, it takes all that is left of its container,
    /// since nothing then tells where the next one begins.
    #[inline(always)]
    fn framed(&mut self, frame: &Frame) {
        let &Frame { header, declared, counts_header, row, unknown } = frame;
        let size = if counts_header { declared } else { header.bytes + declared };
        let container_end = self.scope.end;
        let sound =
            size >= HEADER && size <= self.peek().len() && !(counts_header && size % 4 != 0);
        let outer = self.enter(row.map_or(unknown, |row| row.element), self.at + size);
        let flaw = if sound { None } else { self.misframed(*frame, outer.end, outer.misframed) };
        let _ = self.figure(header);
        match row {
            Some(row) if sound || !matches!(flaw, Some(Flaw::LengthTooSmall { .. })) => {
                // A row's test of the body proves nothing unless it saw exactly that body.
                if let Some(dialect) = row.dialect
                    && !(self.scope.misframed && row.when.is_some())
                {
                    self.dialect(dialect);
                }
                self.body(row.decode);
            }
            Some(_) => self.body(Dissector::opaque),
            None => {
                self.tree.unknown.push((self.scope.entry, ()));
                self.body(Dissector::opaque);
            }
        }
        if !counts_header && flaw.is_none() {
            self.scope.end = container_end;
            self.padding(declared);
        }
        self.leave(outer);
    }

    /// The element just entered has a wrong length, or was not all captured. Gives the flaw if the
    /// length cannot be used. In a container that is itself misframed, it is `excused`.
    #[cold]
    fn misframed(&mut self, frame: Frame, container_end: usize, excused: bool) -> Option<Flaw> {
        let Frame { header, declared, counts_header, .. } = frame;
        let room = container_end - self.at - if counts_header { 0 } else { header.bytes };
        let unusable = if counts_header && declared < HEADER {
            Some(Flaw::LengthTooSmall { declared, minimum: HEADER })
        } else {
            (declared > room).then_some(Flaw::Overrun { declared, room })
        };
        if unusable.is_some() {
            self.scope.end = container_end;
        }
        // RFC 9504 §6.2.2 does not say that its subobject is padded.
        let unaligned =
            counts_header && declared % 4 != 0 && !self.scope.element.is(&excluded_lsp::ELEMENT);
        let flaw = unusable.or(unaligned.then_some(Flaw::Unaligned { declared }));
        if let Some(flaw) = flaw.filter(|_| !excused) {
            self.problem(flaw, self.at + header.bytes / 2..self.at + header.bytes);
        }
        self.scope.misframed = flaw.is_some() || self.scope.end > self.bytes.len();
        unusable
    }
}
