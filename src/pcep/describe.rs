//! Nodes in words: the rows of a tree view. No text exists until one of these is displayed.

use std::fmt::{self, Display, Formatter, from_fn};

use super::codes::ErrorCode;
use super::elements::session::error;
use super::field::{Kind, Level};
use super::gist;
use super::header;
use super::node::Node;
use super::summary;
use super::value::{BitRate, Escaped, IsisArea, Number, Value};

/// How many fields or bytes a heading shows before it leaves the rest to the rows below.
const HEADING_FIELDS: usize = 8;
const HEADING_BYTES: usize = 16;

impl<'a> Node<'a> {
    /// A field's value with its name or unit: `1 (UP)`, `30 s`, `0x089 (C, A, D)`.
    pub(crate) fn display_value(self) -> impl Display + 'a {
        from_fn(move |f| match (self.field().kind, self.value()) {
            (Kind::Parts, _) => self.header_parts(f),
            (Kind::Flags, Value::Uint(raw)) => {
                write!(f, "{raw:#0width$x}", width = 2 + self.bit_width().div_ceil(4))?;
                let mut set = self.set_parts().peekable();
                if set.peek().is_some() {
                    write!(
                        f,
                        " ({})",
                        from_fn(|f| separated(f, set.clone().map(Node::brief_flag)))
                    )?;
                }
                Ok(())
            }
            (Kind::Bandwidth, Value::Float(raw)) => {
                write!(f, "{} ({} bytes/s)", BitRate(raw), Number(raw))
            }
            (_, Value::Uint(raw)) if self.value_name().is_some() => {
                write!(f, "{raw} ({})", self.brief_value())
            }
            (Kind::Bytes, Value::Bytes(bytes)) => f.write_str(&hex::encode(bytes)),
            _ => self.brief_value().fmt(f),
        })
    }

    /// The shortest form of a field's value: its name alone, if it has one.
    pub(crate) fn brief_value(self) -> impl Display + 'a {
        from_fn(move |f| match (self.field().kind, self.value()) {
            (_, Value::None) => Ok(()),
            (_, Value::Bool(set)) => f.write_str(if set { "set" } else { "clear" }),
            (Kind::Hex | Kind::Flags, Value::Uint(raw)) => {
                write!(f, "{raw:#0width$x}", width = 2 + self.bit_width().div_ceil(4))
            }
            (Kind::Unit(unit), Value::Uint(raw)) => write!(f, "{raw} {unit}"),
            (_, Value::Uint(raw)) => match self.value_name() {
                Some(name) => f.write_str(name),
                None => raw.fmt(f),
            },
            (_, Value::Int(raw)) => raw.fmt(f),
            (Kind::Bandwidth, Value::Float(raw)) => BitRate(raw).fmt(f),
            (_, Value::Float(raw)) => Number(raw).fmt(f),
            (_, Value::Address(address)) => address.fmt(f),
            (_, Value::Text(text)) => write!(f, "\"{}\"", Escaped(text)),
            (Kind::IsisArea, Value::Bytes(area)) => IsisArea(area).fmt(f),
            (_, Value::Bytes(bytes)) if bytes.len() > HEADING_BYTES => {
                write!(f, "{} bytes", bytes.len())
            }
            (_, Value::Bytes(bytes)) => f.write_str(&hex::encode(bytes)),
        })
    }

    /// What to call this element in a sentence: `LSP object`, `TLV 99`.
    pub(crate) fn title(self) -> impl Display + 'a {
        from_fn(move |f| {
            let label = self.field().label;
            match self.level() {
                Some(Level::Message) => match self.message().kind() {
                    Some(kind) => write!(f, "{kind} message"),
                    None => f.write_str("message"),
                },
                _ if self.is_unknown() => self.unknown_title(f),
                Some(Level::Object) => write!(f, "{label} object"),
                Some(Level::Tlv) => write!(f, "{label} TLV"),
                Some(Level::Subobject) => write!(f, "{label} subobject"),
                _ => f.write_str(label),
            }
        })
    }

    /// The node's row in a tree view: an element's name and gist, or a field's label and value.
    pub(crate) fn heading(self) -> impl Display + 'a {
        from_fn(move |f| {
            let label = self.field().label;
            match self.level() {
                None => return write!(f, "{label}: {}", self.display_value()),
                Some(Level::Message) => return self.message().summary().fmt(f),
                Some(Level::Group) => return write!(f, "{label}: {}", summary::group(self)),
                _ if self.is_unknown() => write!(f, "Unknown {}", self.title())?,
                _ => f.write_str(label)?,
            }
            let gist = self.gist().to_string();
            if !gist.is_empty() {
                write!(f, ": {gist}")?;
            }
            self.dialects().try_for_each(|dialect| write!(f, " [{}]", dialect.origin.as_str()))
        })
    }

    /// Whether this is an object, TLV or subobject that no row describes.
    pub(crate) fn is_unknown(self) -> bool {
        self.is(&header::unknown_object::ELEMENT)
            || self.is(&header::unknown_tlv::ELEMENT)
            || self.is(&header::unknown_subobject::ELEMENT)
    }

    /// Whether this row is framing that a tree view should leave folded.
    pub(crate) fn is_header(self) -> bool {
        matches!(self.field().kind, Kind::Parts) && self.field().key == "header"
    }

    /// The type number in this TLV's or subobject's header.
    pub(crate) fn type_code(self) -> Option<u32> {
        use header::{excluded, explicit, recorded, tlv};
        let fields = [&tlv::TYPE, &explicit::TYPE, &recorded::TYPE, &excluded::TYPE];
        fields.into_iter().find_map(|field| self.uint(field))
    }

    fn unknown_title(self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.class(), self.level()) {
            (Some(class), _) => {
                write!(
                    f,
                    "{class} object of type {}",
                    self.uint(&header::object::TYPE).unwrap_or(0)
                )
            }
            (_, Some(Level::Tlv)) => write!(f, "TLV {}", self.type_code().unwrap_or(0)),
            _ => write!(f, "subobject {}", self.type_code().unwrap_or(0)),
        }
    }

    /// What an object, TLV or subobject says, in a few words.
    pub(crate) fn gist(self) -> impl Display + 'a {
        from_fn(move |f| gist::write(f, self).unwrap_or_else(|| self.field_gist(f)))
    }

    /// The code in this PCEP-ERROR object.
    pub(crate) fn error_code(self) -> Option<ErrorCode> {
        Some(ErrorCode(self.uint(&error::TYPE)? as u8, self.uint(&error::VALUE)? as u8))
    }

    /// Whether this is an object whose content is subobjects.
    pub(crate) fn is_route(self) -> bool {
        self.class().is_some_and(|class| class.has_subobjects()) && !self.is_unknown()
    }

    fn field_gist(self, f: &mut Formatter<'_>) -> fmt::Result {
        let telling = self.children().filter(|node| match node.field().kind {
            Kind::Element(_) | Kind::Parts | Kind::Reserved => false,
            Kind::Hex | Kind::Flag => node.raw() != 0,
            Kind::Flags => node.set_parts().next().is_some(),
            _ => !node.is(&header::message::PADDING),
        });
        let alone = telling.clone().nth(1).is_none();
        let mut previous = None;
        for (index, node) in telling.enumerate() {
            let repeated = previous.replace(node).is_some_and(|last| last.is(node.field()));
            match index {
                0 => {}
                HEADING_FIELDS => return f.write_str(" ..."),
                _ => f.write_str(if repeated { " " } else { ", " })?,
            }
            match node.field().kind {
                Kind::Flags => separated(f, node.set_parts().map(Node::brief_flag))?,
                Kind::Flag => node.brief_flag().fmt(f)?,
                _ if alone || repeated => node.brief_value().fmt(f)?,
                _ => write!(f, "{} {}", node.field().label, node.brief_value())?,
            }
        }
        Ok(())
    }

    fn set_parts(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.parts().filter(|part| part.raw() != 0)
    }

    /// A set flag by its letter, where the RFC gives it one.
    fn brief_flag(self) -> impl Display + 'a {
        from_fn(move |f| {
            let label = self.field().label;
            let letter = label.split_once(" (").map_or(label, |(letter, _)| letter);
            match self.value() {
                Value::Bool(_) => f.write_str(letter),
                _ => write!(f, "{letter}={}", self.brief_value()),
            }
        })
    }

    fn header_parts(self, f: &mut Formatter<'_>) -> fmt::Result {
        let telling = self.parts().filter(|part| match part.field().kind {
            Kind::Flag | Kind::Flags | Kind::Reserved => part.raw() != 0,
            _ => true,
        });
        let shown = telling.map(|part| {
            from_fn(move |f| match part.value() {
                Value::Bool(_) => part.brief_flag().fmt(f),
                _ => write!(f, "{} {}", part.field().label.to_lowercase(), part.raw()),
            })
        });
        separated(f, shown)
    }
}

fn separated(f: &mut Formatter<'_>, items: impl Iterator<Item = impl Display>) -> fmt::Result {
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    Ok(())
}
