//! One of Wireshark's names, and how it gets its value.

use crate::filter::catalog::within;
use crate::filter::subject::{Datum, Family, Found, Spelling, Type, Visit};
use crate::pcep::field::Names;
use crate::pcep::header::{object, tlv};
use crate::pcep::{Field, Level, Node};

pub(super) const BYTE: Type = Type::Unsigned { bits: 8 };
pub(super) const WORD: Type = Type::Unsigned { bits: 32 };

pub(super) struct Alias {
    pub(super) name: &'static str,
    pub(super) label: &'static str,
    pub(super) values: Names,
    take: Take,
    /// Our field for the same thing, where it does not read that field.
    like: Option<&'static Field>,
    /// Only these bits, moved to the right; 0 for all.
    mask: u32,
    /// The type, where it is not that of our field.
    kind: Option<Type>,
    spelling: Spelling,
    /// A test of the node that it reads.
    when: Option<fn(Node<'_>) -> bool>,
}

#[derive(Clone, Copy)]
enum Take {
    Field(&'static Field),
    /// The element itself.
    Presence,
    /// A big-endian number: its offset in the element, header included, and its size.
    Number(usize, usize),
    /// The bytes of the element from this offset up to its length.
    Rest(usize),
}

const fn new(name: &'static str, take: Take) -> Alias {
    let spelling = Spelling::Tshark;
    Alias {
        name,
        label: "",
        values: &[],
        take,
        like: None,
        mask: 0,
        kind: None,
        spelling,
        when: None,
    }
}

/// The value of one of our fields.
pub(super) const fn is(name: &'static str, field: &'static Field) -> Alias {
    new(name, Take::Field(field))
}

/// Present at its site, whether or not the element there is `like`.
pub(super) const fn present(name: &'static str, like: &'static Field) -> Alias {
    Alias { kind: Some(Type::Element), ..new(name, Take::Presence).like(like) }
}

pub(super) const fn number(name: &'static str, offset: usize, size: usize) -> Alias {
    let kind = Some(Type::Unsigned { bits: size as u16 * 8 });
    Alias { kind, ..new(name, Take::Number(offset, size)) }
}

pub(super) const fn rest(name: &'static str, offset: usize) -> Alias {
    Alias { kind: Some(Type::Bytes), ..new(name, Take::Rest(offset)) }
}

/// The Object-Type in the header.
pub(super) const fn object_type(name: &'static str, values: Names) -> Alias {
    is(name, &object::TYPE).values(values)
}

impl Alias {
    pub(super) const fn like(self, field: &'static Field) -> Alias {
        Alias { like: Some(field), ..self }
    }

    pub(super) const fn label(self, label: &'static str) -> Alias {
        Alias { label, ..self }
    }

    pub(super) const fn values(self, values: Names) -> Alias {
        Alias { values, ..self }
    }

    pub(super) const fn hex(self, digits: u8) -> Alias {
        Alias { spelling: Spelling::Hex(digits), ..self }
    }

    pub(super) const fn bits(self, mask: u32) -> Alias {
        Alias { mask, ..self }
    }

    /// A flag that is set if any of these bits is.
    pub(super) const fn any_of(self, mask: u32) -> Alias {
        self.bits(mask).typed(Type::Flag)
    }

    /// Our field's bits, read as another type.
    pub(super) const fn typed(self, kind: Type) -> Alias {
        Alias { kind: Some(kind), ..self }
    }

    pub(super) const fn ipv4(self) -> Alias {
        self.typed(Type::Address(Some(Family::V4)))
    }

    pub(super) const fn ipv6(self) -> Alias {
        self.typed(Type::Address(Some(Family::V6)))
    }

    pub(super) const fn when(self, test: fn(Node<'_>) -> bool) -> Alias {
        Alias { when: Some(test), ..self }
    }

    pub(super) fn source(&self) -> Option<&'static Field> {
        match self.take {
            Take::Field(field) => Some(field),
            _ => None,
        }
    }

    pub(super) fn counterpart(&self) -> Option<&'static Field> {
        self.like.or(self.source()).filter(|_| self.label.is_empty())
    }

    pub(super) fn kind(&self) -> Type {
        self.kind.or(self.source().map(Type::of)).unwrap_or(Type::Element)
    }

    /// Calls `visit` with each occurrence in an element at one of its sites.
    pub(super) fn any_in(&self, element: Node<'_>, visit: Visit<'_>) -> bool {
        match self.take {
            Take::Field(field) => {
                within(element, field).any(|node| self.read(node).is_some_and(&mut *visit))
            }
            // A record has its container's site, but not its bytes.
            _ if matches!(element.level(), Some(Level::Item(_))) => false,
            _ => self.read(element).is_some_and(visit),
        }
    }

    /// `node` is its source, or else the element at its site.
    #[inline]
    pub(super) fn read<'a>(&self, node: Node<'a>) -> Option<Found<'a>> {
        if self.when.is_some_and(|test| !test(node)) {
            return None;
        }
        let datum = match (self.take, self.kind) {
            (Take::Field(_), Some(Type::Unsigned { .. })) => Datum::Integer(node.raw().into()),
            (Take::Field(_), Some(Type::Bytes)) => Datum::Bytes(node.bytes()),
            (Take::Field(_), _) => Datum::of(node),
            (Take::Presence, _) => Datum::Element(node.bytes()),
            (Take::Number(offset, size), _) => {
                let bytes = unpadded(node)?.get(offset..offset + size)?;
                Datum::Integer(bytes.iter().fold(0, |number, &byte| number << 8 | i128::from(byte)))
            }
            (Take::Rest(offset), _) => Datum::Bytes(unpadded(node)?.get(offset..)?),
        };
        let datum = match (datum, self.kind) {
            (Datum::Integer(number), kind) if self.mask != 0 => {
                let bits = (number & i128::from(self.mask)) >> self.mask.trailing_zeros();
                Datum::Integer(if kind == Some(Type::Flag) { bits.min(1) } else { bits })
            }
            (Datum::Integer(bits), Some(Type::Float)) => Datum::Float(f32::from_bits(bits as u32)),
            (Datum::Address(address), Some(Type::Address(Some(family)))) => {
                (Family::of(address) == family).then_some(datum)?
            }
            // Wireshark's strings end at a NUL.
            (Datum::Text(text), _) | (Datum::Bytes(text), Some(Type::Text)) => {
                Datum::Text(text.split(|&byte| byte == 0).next()?)
            }
            _ => datum,
        };
        Some(Found { datum, spelling: self.spelling, node: Some(node) })
    }
}

/// The bytes of an element, without the padding that follows a TLV.
pub(super) fn unpadded(element: Node<'_>) -> Option<&[u8]> {
    match element.uint(&tlv::LENGTH) {
        Some(length) => element.bytes().get(..tlv::HEADER.bytes + length as usize),
        None => Some(element.bytes()),
    }
}
