//! Field descriptors: the one definition behind the tree, the filter, JSON and `fields`.

use super::code_points::CodePoints;

/// The names of a field's values.
pub(crate) type Names = &'static [(u32, &'static str)];

/// The names of values that depend on the byte before them, as an Error-value does on its type.
pub(crate) type SubNames = &'static [(u8, u8, &'static str)];

/// How a field's bits are read and shown.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// A node with children and no value of its own.
    Element(Level),
    /// Bits that only hold their parts, such as a header.
    Parts,
    Uint,
    /// Two's complement.
    Int,
    /// A number with this unit.
    Unit(&'static str),
    Hex,
    /// Bits whose parts are flags; those that no part claims are unassigned.
    Flags,
    /// Must be zero. JSON has it only when it is not.
    Reserved,
    Flag,
    /// A flag whose bit in the 32-bit word each lab picks for itself.
    LabFlag(fn(&CodePoints) -> u8),
    Named(Names),
    SubNamed(SubNames),
    /// IEEE 754 single precision.
    Float,
    /// A float in bytes per second.
    Bandwidth,
    /// IPv4 or IPv6, by its length.
    Address,
    IsisArea,
    Text,
    Bytes,
}

/// What sort of node an element is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Message,
    /// Objects that the message grammar puts together, such as a request.
    Group,
    Object,
    Tlv,
    Subobject,
    /// A record that repeats inside an element. JSON lists the records under this key.
    Item(&'static str),
    /// Not a node: a name for fields that several elements share.
    Shared,
}

/// A field or an element, defined once with [`element!`]. Its address is its identity.
pub(crate) struct Field {
    /// The name in filters, such as `pcep.lsp.plsp_id`.
    pub(crate) name: &'static str,
    /// The JSON key: the last part of the name.
    pub(crate) key: &'static str,
    pub(crate) label: &'static str,
    pub(crate) kind: Kind,
    /// Where it is defined, such as `RFC 8231 §7.3`.
    pub(crate) reference: &'static str,
    /// Whether one element can hold it several times, which makes it an array in JSON.
    pub(crate) repeats: bool,
    /// The bit fields inside a field, or the fields of an element.
    pub(crate) parts: &'static [&'static Field],
    /// Its place in a figure. A field without one has its own node in the tree.
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) figure: &'static Figure,
    /// Bits from the start of the figure.
    pub(crate) offset: u16,
    pub(crate) bits: u16,
}

/// A run of fixed-width fields, as an RFC's figure draws it. The tree stores one node for the
/// whole run and reads its fields from the bytes on demand, which is what makes dissection cheap.
pub(crate) struct Figure {
    pub(crate) bytes: usize,
    pub(crate) fields: &'static [&'static Field],
    /// Of its first 16 bytes, the bits that are reserved or are flags with no fixed meaning.
    pub(crate) spare: u128,
}

impl Field {
    pub(crate) fn is(&self, other: &Field) -> bool {
        std::ptr::eq(self, other)
    }

    pub(crate) fn level(&self) -> Option<Level> {
        match self.kind {
            Kind::Element(level) => Some(level),
            _ => None,
        }
    }

    /// This field's bits within the value of `word`, a field of the same figure that holds it.
    #[inline]
    pub(crate) fn bits_in(&self, word: &Field, value: u32) -> u32 {
        let (Some(part), Some(word)) = (self.place, word.place) else { return 0 };
        let shift = (word.offset + word.bits).saturating_sub(part.offset + part.bits);
        value >> shift & (u32::MAX >> (32 - part.bits.clamp(1, 32)))
    }

    pub(crate) fn value_name(&self, value: u64) -> Option<&'static str> {
        match self.kind {
            Kind::Named(names) => name_of(names, value),
            _ => None,
        }
    }

    pub(crate) fn name_or_number(&self, value: u32) -> String {
        self.value_name(value.into()).map_or_else(|| value.to_string(), str::to_owned)
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

pub(crate) fn name_of(names: Names, value: u64) -> Option<&'static str> {
    names.iter().find(|&&(known, _)| u64::from(known) == value).map(|&(_, name)| name)
}

pub(crate) fn sub_name_of(names: SubNames, kind: u8, value: u8) -> Option<&'static str> {
    names.iter().find(|&&(k, v, _)| (k, v) == (kind, value)).map(|&(_, _, name)| name)
}

/// The sum of the first `count` widths.
pub(crate) const fn bits_before(widths: &[u16], count: usize) -> u16 {
    let (mut sum, mut index) = (0, 0);
    while index < count {
        sum += widths[index];
        index += 1;
    }
    sum
}

/// [`Figure::spare`] for these fields.
pub(crate) const fn spare_bits(fields: &[&Field]) -> u128 {
    const fn mask(field: &Field) -> u128 {
        let Some(Place { offset, bits, .. }) = field.place else { return 0 };
        assert!(offset + bits <= 128, "flags and reserved bits are in a figure's first 16 bytes");
        u128::MAX << (128 - bits) >> offset
    }
    let [field, rest @ ..] = fields else { return 0 };
    let mut spare = match field.kind {
        Kind::Reserved | Kind::Flags => mask(field),
        _ => spare_bits(field.parts),
    };
    if matches!(field.kind, Kind::Flags) {
        let mut parts = field.parts;
        while let [part, others @ ..] = parts {
            if !matches!(part.kind, Kind::LabFlag(_)) {
                spare &= !mask(part);
            }
            parts = others;
        }
    }
    spare | spare_bits(rest)
}

/// Defines a module with the descriptors of one element: `ELEMENT`, its figures and its fields.
///
/// A `figure` lists fields in wire order with their widths in bits. Braces hold the parts of a
/// field, by bit number as IANA counts them: 0 is the field's most significant bit. A `field` has a
/// length that the decoder gives, and a `list` is such a field that may repeat. Each line has the
/// kind, the JSON key and the label, then a reference where it differs from the element's.
macro_rules! element {
    (
        $module:ident: $level:expr, $prefix:literal, $title:literal, $reference:literal;
        $(figure $figure:ident { $(
            $id:ident: $bits:literal, $kind:expr, $key:literal, $label:literal $(, $source:literal)?
            $({ $(
                $part:ident: $first:literal $(..= $last:literal)?, $part_kind:expr,
                $part_key:literal, $part_label:literal $(, $part_source:literal)?;
            )* })?;
        )* })*
        $(field $single:ident: $single_kind:expr, $single_key:literal, $single_label:literal
            $(, $single_source:literal)?;)*
        $(list $list:ident: $list_kind:expr, $list_key:literal, $list_label:literal
            $(, $list_source:literal)?;)*
    ) => {
        pub(crate) mod $module {
            // One expansion serves elements with and without figures, parts and value names.
            #![allow(unused_imports, dead_code, non_camel_case_types, clippy::upper_case_acronyms)]
            use super::*;
            use $crate::pcep::field::{Field, Figure, Kind::*, Level::*, Place};
            use $crate::pcep::field::{bits_before, spare_bits};

            const BASE: Field = Field {
                name: $prefix,
                key: stringify!($module),
                label: $title,
                kind: Element($level),
                reference: $reference,
                repeats: false,
                parts: &[],
                place: None,
            };

            pub(crate) static ELEMENT: Field =
                Field { parts: &[$($(&$id,)*)* $(&$single,)* $(&$list,)*], ..BASE };

            $(
                #[allow(clippy::enum_variant_names)]
                enum $figure { $($id),* }

                impl $figure {
                    const WIDTHS: &[u16] = &[$($bits),*];
                }

                pub(crate) static $figure: Figure = {
                    let bits = bits_before($figure::WIDTHS, $figure::WIDTHS.len());
                    assert!(bits % 8 == 0, "a figure is a whole number of bytes");
                    let spare = spare_bits(&[$(&$id),*]);
                    Figure { bytes: bits as usize / 8, fields: &[$(&$id),*], spare }
                };

                $(
                    pub(crate) static $id: Field = Field {
                        name: concat!($prefix, ".", $key),
                        key: $key,
                        label: $label,
                        kind: $kind,
                        reference: [$($source,)? $reference][0],
                        parts: &[$($(&$part),*)?],
                        place: Some(Place {
                            figure: &$figure,
                            offset: bits_before($figure::WIDTHS, $figure::$id as usize),
                            bits: $bits,
                        }),
                        ..BASE
                    };

                    $($(pub(crate) static $part: Field = Field {
                        name: concat!($prefix, ".", $part_key),
                        key: $part_key,
                        label: $part_label,
                        kind: $part_kind,
                        reference: [$($part_source,)? $reference][0],
                        place: Some({
                            let last: u16 = [$($last,)? $first][0];
                            assert!(last < $bits, "a part lies inside its field");
                            Place {
                                figure: &$figure,
                                offset: bits_before($figure::WIDTHS, $figure::$id as usize) + $first,
                                bits: last + 1 - $first,
                            }
                        }),
                        ..BASE
                    };)*)?
                )*
            )*

            $(pub(crate) static $single: Field = Field {
                name: concat!($prefix, ".", $single_key),
                key: $single_key,
                label: $single_label,
                kind: $single_kind,
                reference: [$($single_source,)? $reference][0],
                ..BASE
            };)*

            $(pub(crate) static $list: Field = Field {
                name: concat!($prefix, ".", $list_key),
                key: $list_key,
                label: $list_label,
                kind: $list_kind,
                reference: [$($list_source,)? $reference][0],
                repeats: true,
                ..BASE
            };)*
        }
    };
}

/// Defines several elements that have the same layout: their first lines, then the layout.
macro_rules! elements {
    (
        { $($module:ident: $level:expr, $prefix:literal, $title:literal, $reference:literal;)* }
        $layout:tt
    ) => {
        $($crate::pcep::field::elements! {
            @one [$module: $level, $prefix, $title, $reference;] $layout
        })*
    };
    (@one [$($head:tt)*] { $($layout:tt)* }) => {
        $crate::pcep::field::element! { $($head)* $($layout)* }
    };
}

pub(crate) use {element, elements};
