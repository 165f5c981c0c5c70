//! Finds what looks like FSPC's nodes in a message, whatever their code points.
//!
//! It reads the bytes itself, since the dissector would need the code points, and since it has to
//! be nearly free for the ordinary messages that it sees.

use std::iter::from_fn;

use super::is_taken;
use crate::pcep::{Class, MessageType};

/// The flags of NODE-FLAGS' first byte.
const SOURCE: u8 = 0x40;
const ON_TREE: u8 = 0x20;
const UNDEFINED: u8 = 0x1f;

#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    class: Class,
    kind: u8,
    body: &'a [u8],
}

/// The objects up to the first that does not fit.
fn objects(mut rest: &[u8]) -> impl Iterator<Item = Object<'_>> + Clone {
    from_fn(move || {
        let &[class, second, high, low] = rest.first_chunk()?;
        let (object, after) = rest.split_at_checked(u16::from_be_bytes([high, low]).into())?;
        let body = object.get(4..)?;
        rest = after;
        Some(Object { class: Class(class), kind: second >> 4, body })
    })
}

/// A request or a response.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    /// The flags of its RP.
    pub(super) flags: u32,
    rest: &'a [u8],
}

pub(super) fn groups(message: &[u8]) -> impl Iterator<Item = Group<'_>> {
    let mut rest = match message {
        [_, kind, _, _, rest @ ..]
            if [MessageType::PCREQ.0, MessageType::PCREP.0].contains(kind) =>
        {
            rest
        }
        _ => &[],
    };
    from_fn(move || {
        loop {
            let object = objects(rest).next()?;
            rest = &rest[object.body.len() + 4..];
            if object.class == Class::RP {
                return Some(Group {
                    flags: u32::from_be_bytes(*object.body.first_chunk()?),
                    rest,
                });
            }
        }
    })
}

/// An ERO, an object that is laid out as NODE-FLAGS is, and a METRIC.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    /// The class and type of that object.
    pub(super) code: (u8, u8),
    flags: u8,
    tlvs: &'a [u8],
    /// The last hop of the ERO, and the one before.
    pub(super) address: &'a [u8],
    pub(super) before: Option<&'a [u8]>,
    costs_nothing: bool,
}

impl<'a> Shape<'a> {
    fn of([route, object, metric]: [Object<'a>; 3]) -> Option<Shape<'a>> {
        if route.class != Class::ERO || metric.class != Class::METRIC || is_taken(object.class.0) {
            return None;
        }
        let &[flags, 0, 0, 0, ref tlvs @ ..] = object.body else { return None };
        let (before, last) = hops(route.body).fold((None, None), |(_, last), hop| (last, hop));
        let shape = Shape {
            code: (object.class.0, object.kind),
            flags,
            tlvs,
            address: last?,
            before,
            costs_nothing: metric.body.get(4..) == Some(&[0; 4]),
        };
        let size: usize = shape.tlvs().map(|(_, value)| 4 + value.len().next_multiple_of(4)).sum();
        (flags & UNDEFINED == 0 && size == tlvs.len()).then_some(shape)
    }

    pub(super) fn is_source(&self) -> bool {
        self.flags & SOURCE != 0
    }

    pub(super) fn is_on_tree(&self) -> bool {
        self.flags & ON_TREE != 0
    }

    pub(super) fn tlvs(&self) -> impl Iterator<Item = (u16, &'a [u8])> + use<'a> {
        let mut rest = self.tlvs;
        from_fn(move || {
            let (&[a, b, high, low], after) = rest.split_first_chunk()?;
            let length = usize::from(u16::from_be_bytes([high, low]));
            rest = after.get(length.next_multiple_of(4)..)?;
            Some((u16::from_be_bytes([a, b]), &after[..length]))
        })
    }
}

/// The address of each subobject that has one: a prefix or an unnumbered interface.
fn hops(mut rest: &[u8]) -> impl Iterator<Item = Option<&[u8]>> {
    from_fn(move || {
        let &[kind, length] = rest.first_chunk().filter(|&&[_, length]| length >= 2)?;
        let hop;
        (hop, rest) = rest.split_at_checked(length.into())?;
        Some(match (kind & 0x7f, length) {
            (1, 8) | (2, 20) => Some(&hop[2..hop.len() - 2]),
            (4, 12) => Some(&hop[4..8]),
            _ => None,
        })
    })
}

impl<'a> Group<'a> {
    fn objects(self) -> impl Iterator<Item = Object<'a>> + Clone {
        objects(self.rest).take_while(|object| object.class != Class::RP)
    }

    pub(super) fn nodes(self) -> impl Iterator<Item = Shape<'a>> + Clone {
        let window = self.objects().scan([None; 2], |earlier, third| {
            let [first, second] = std::mem::replace(earlier, [earlier[1], Some(third)]);
            Some(first.zip(second).and_then(|(first, second)| Shape::of([first, second, third])))
        });
        window.flatten()
    }

    /// The class and type of its NODE-FLAGS, if it carries a search's lists. All lists have the
    /// source, at no cost, and that is what no other use of an unknown object has by chance.
    pub(super) fn node_flags(self) -> Option<(u8, u8)> {
        let source = self.nodes().find(|node| node.is_source() && node.costs_nothing)?;
        let confirmed = match self.objects().find(|object| object.class == Class::END_POINTS) {
            // The P2MP types begin with a leaf type.
            Some(Object { kind: 3 | 4, body, .. }) => body.get(4..)?.starts_with(source.address),
            Some(Object { body, .. }) => body.starts_with(source.address),
            None => {
                source.is_on_tree() && self.nodes().filter(|n| n.code == source.code).count() > 1
            }
        };
        confirmed.then_some(source.code)
    }
}
