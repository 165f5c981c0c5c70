//! The rows that tie a code point to its element and its decoder.

use super::dissector::{Dissector, Step};
use super::field::Field;
use super::remark::Dialect;

/// A registry of type numbers. The same number means different things in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    /// By class and type.
    Object,
    /// The PCEP TLV Type Indicators.
    Tlv,
    /// The TLVs of an SR Policy association. Numbers with no row here are those of [`Space::Tlv`].
    SrPolicy,
    /// The TLVs of Juniper's SR policy association, likewise.
    JuniperPolicy,
    /// Subobjects of an ERO or SERO.
    Explicit,
    /// Subobjects of an IRO or BNC.
    Included,
    /// Subobjects of an RRO or SRRO.
    Recorded,
    /// Subobjects of an XRO or EXRS.
    Excluded,
    /// Sub-TLVs with numbers of their own. Each row names its container with [`Row::within`].
    SubTlv,
}

/// Reads an element's body, after its header.
pub(crate) type Decode = fn(&mut Dissector<'_>) -> Step;

/// One code point. Of several rows with one number, the first whose conditions hold is taken, and
/// rows with conditions are tried before those without.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) spaces: &'static [Space],
    /// For an object, the class times 16 plus the type.
    pub(crate) code: u16,
    pub(crate) element: &'static Field,
    pub(crate) decode: Decode,
    /// The containers in which the number has this meaning; empty for any.
    pub(crate) within: &'static [&'static Field],
    /// A test of the body, where the container is not enough to tell two meanings apart.
    pub(crate) when: Option<fn(&[u8]) -> bool>,
    pub(crate) dialect: Option<&'static Dialect>,
}

impl Row {
    pub(crate) const fn new(
        spaces: &'static [Space],
        code: u16,
        element: &'static Field,
        decode: Decode,
    ) -> Row {
        Row { spaces, code, element, decode, within: &[], when: None, dialect: None }
    }

    pub(crate) const fn object(
        class: u8,
        kind: u8,
        element: &'static Field,
        decode: Decode,
    ) -> Row {
        Row::new(&[Space::Object], object_code(class, kind), element, decode)
    }

    pub(crate) const fn tlv(code: u16, element: &'static Field, decode: Decode) -> Row {
        Row::new(&[Space::Tlv], code, element, decode)
    }

    pub(crate) const fn sub_tlv(
        within: &'static [&'static Field],
        code: u16,
        element: &'static Field,
        decode: Decode,
    ) -> Row {
        Row::new(&[Space::SubTlv], code, element, decode).within(within)
    }

    pub(crate) const fn within(self, within: &'static [&'static Field]) -> Row {
        Row { within, ..self }
    }

    pub(crate) const fn when(self, test: fn(&[u8]) -> bool) -> Row {
        Row { when: Some(test), ..self }
    }

    pub(crate) const fn dialect(self, dialect: &'static Dialect) -> Row {
        Row { dialect: Some(dialect), ..self }
    }

    pub(super) fn is_conditional(&self) -> bool {
        !self.within.is_empty() || self.when.is_some()
    }

    #[inline]
    pub(super) fn applies(&self, container: &Field, body: &[u8]) -> bool {
        (self.within.is_empty() || self.within.iter().any(|field| field.is(container)))
            && self.when.is_none_or(|test| test(body))
    }
}

pub(super) const fn object_code(class: u8, kind: u8) -> u16 {
    (class as u16) << 4 | kind as u16
}

/// The elements of one file.
pub(crate) struct Area {
    pub(crate) rows: &'static [Row],
    /// Elements that no row names: items, shared fields, and those with a lab's own code points.
    pub(crate) others: &'static [&'static Field],
}
