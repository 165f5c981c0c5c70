//! What a name is read from, and what reading it gives.

use std::net::IpAddr;

use crate::pcep::{Kind, Message, Node, Value};
use crate::stream::{Envelope, Stamp};

/// A message with all that a filter can ask about it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) envelope: &'a Envelope,
    pub(crate) message: Message<'a>,
    pub(crate) notes: &'a dyn Conversation,
}

/// What the conversation says about one message. Indices run from 0 up to the first `None`.
pub(crate) trait Conversation {
    fn finding(&self, index: usize) -> Option<FindingView<'_>>;

    /// A message that this one answers.
    fn answered(&self, index: usize) -> Option<Stamp>;

    fn lsp_name(&self, plsp_id: u32) -> Option<&[u8]>;
}

#[derive(Clone, Copy)]
pub(crate) struct FindingView<'a> {
    pub(crate) rule: &'a str,
    /// `note`, `warning` or `error`.
    pub(crate) severity: &'a str,
    pub(crate) text: &'a str,
}

/// What sort of values a name has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    /// Present or absent, with bytes but no value.
    Element,
    Flag,
    /// A flag that every message has, so that its bare name asks whether it is set.
    Condition,
    Unsigned {
        bits: u16,
    },
    Signed,
    Float,
    Seconds,
    Date,
    Address(Option<Family>),
    Text,
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    V4,
    V6,
}

impl Family {
    pub(super) fn of(address: IpAddr) -> Family {
        if address.is_ipv4() { Family::V4 } else { Family::V6 }
    }
}

impl Type {
    pub(super) const NUMBER: Type = Type::Unsigned { bits: 64 };

    pub(super) fn of(field: &crate::pcep::Field) -> Type {
        match field.kind {
            Kind::Element(_) | Kind::Parts => Type::Element,
            Kind::Flag | Kind::LabFlag(_) => Type::Flag,
            Kind::Int => Type::Signed,
            Kind::Float | Kind::Bandwidth => Type::Float,
            Kind::Address => Type::Address(None),
            Kind::Text => Type::Text,
            Kind::Bytes | Kind::IsisArea => Type::Bytes,
            _ => Type::Unsigned { bits: field.place.map_or(64, |place| place.bits) },
        }
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Type::Element => "element",
            Type::Flag | Type::Condition => "flag",
            Type::Unsigned { .. } | Type::Signed => "integer",
            Type::Float => "float",
            Type::Seconds => "seconds",
            Type::Date => "date",
            Type::Address(_) => "address",
            Type::Text => "text",
            Type::Bytes => "bytes",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Datum<'a> {
    Element(&'a [u8]),
    /// Also a flag, as 0 or 1.
    Integer(i128),
    Float(f32),
    Nanoseconds(i64),
    Address(IpAddr),
    Text(&'a [u8]),
    Bytes(&'a [u8]),
}

impl<'a> Datum<'a> {
    #[inline]
    pub(super) fn of(node: Node<'a>) -> Datum<'a> {
        match node.value() {
            Value::None => Datum::Element(node.bytes()),
            Value::Bool(set) => Datum::Integer(set.into()),
            Value::Uint(number) => Datum::Integer(number.into()),
            Value::Int(number) => Datum::Integer(number.into()),
            Value::Float(number) => Datum::Float(number),
            Value::Address(address) => Datum::Address(address),
            Value::Text(text) => Datum::Text(text),
            Value::Bytes(bytes) => Datum::Bytes(bytes),
        }
    }

    pub(super) fn bytes(self) -> Option<&'a [u8]> {
        match self {
            Datum::Element(bytes) | Datum::Text(bytes) | Datum::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }
}

/// How a value is written in a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Plain,
    /// Where tshark has a way of its own with floats, addresses and bytes, that way.
    Tshark,
    /// `0x` and this many digits.
    Hex(u8),
    /// This word in place of the value.
    Word(&'static str),
    /// Text that needs no escapes, or has them already.
    Verbatim,
    IsisArea,
    Date,
}

/// One occurrence of a name in a message.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) datum: Datum<'a>,
    pub(crate) spelling: Spelling,
    /// The node that it was read from, if it is in the tree.
    pub(super) node: Option<Node<'a>>,
}

impl<'a> Found<'a> {
    pub(super) fn plain(datum: Datum<'a>) -> Found<'a> {
        Found { datum, spelling: Spelling::Plain, node: None }
    }

    #[inline]
    pub(super) fn of(node: Node<'a>) -> Found<'a> {
        let spelling = match node.field().kind {
            Kind::Hex | Kind::Flags => Spelling::Hex(node.bit_width().div_ceil(4).min(16) as u8),
            Kind::IsisArea => Spelling::IsisArea,
            _ => Spelling::Plain,
        };
        Found { datum: Datum::of(node), spelling, node: Some(node) }
    }
}

/// Is given each occurrence in turn, until it answers `true`.
pub(super) type Visit<'v> = &'v mut dyn FnMut(Found<'_>) -> bool;
