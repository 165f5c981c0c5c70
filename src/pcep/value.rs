//! Field values, and how they read to an engineer.

use std::fmt::{self, Write};
use std::net::IpAddr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    /// An element, which is only present or absent.
    None,
    Bool(bool),
    Uint(u64),
    Int(i64),
    Float(f32),
    Address(IpAddr),
    /// Captured text: any bytes at all. Show it through [`Escaped`].
    Text(&'a [u8]),
    Bytes(&'a [u8]),
}

/// `bits` bits from bit `offset` of `bytes`, most significant first. Absent bits read as zero.
#[inline(always)]
pub(super) fn read_bits(bytes: &[u8], offset: usize, bits: usize) -> u64 {
    // One load does for nearly every field. With a constant layout, all but the load folds away.
    let (rest, skipped) = (bytes.get(offset / 8..).unwrap_or_default(), offset % 8);
    match (bits + skipped, rest) {
        (1..=8, &[byte, ..]) => u64::from(byte << skipped >> (8 - bits)),
        (9..=16, &[a, b, ..]) => u64::from(u16::from_be_bytes([a, b]) << skipped >> (16 - bits)),
        (17..=32, &[a, b, c, d, ..]) => {
            u64::from(u32::from_be_bytes([a, b, c, d]) << skipped >> (32 - bits))
        }
        _ => read_any_bits(bytes, offset, bits),
    }
}

fn read_any_bits(bytes: &[u8], offset: usize, bits: usize) -> u64 {
    let end = offset + bits;
    let Some(span) = bytes.get(offset / 8..end.div_ceil(8)) else { return 0 };
    let word = span.iter().fold(0u64, |word, &byte| word << 8 | u64::from(byte));
    let aligned = word >> (end.next_multiple_of(8) - end);
    if bits < 64 { aligned & ((1 << bits) - 1) } else { aligned }
}

pub(crate) fn address(bytes: &[u8]) -> Option<IpAddr> {
    let v4 = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
    v4.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

/// Captured text made safe for a terminal and for one cell of a table: control characters,
/// characters that reorder or hide text, backslashes and invalid UTF-8 become escapes.
#[derive(Clone, Copy)]
pub(crate) struct Escaped<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                match c {
                    ' '..='~' if c != '\\' => f.write_char(c)?,
                    '\0'..='\x7f' if !matches!(c, '\\' | '\t' | '\n' | '\r') => {
                        write!(f, "\\x{:02x}", c as u8)?;
                    }
                    _ => write!(f, "{}", c.escape_debug())?,
                }
            }
            for byte in chunk.invalid() {
                write!(f, "\\x{byte:02x}")?;
            }
        }
        Ok(())
    }
}

/// A float as an engineer writes it: `140`, `0.5`, `infinity`.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub(crate) f32);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            f32::INFINITY => f.pad("infinity"),
            f32::NEG_INFINITY => f.pad("-infinity"),
            x if x != 0.0 && !(1e-6..1e15).contains(&x.abs()) => fmt::LowerExp::fmt(&x, f),
            x => fmt::Display::fmt(&x, f),
        }
    }
}

/// A bandwidth, given in bytes per second as on the wire, shown in bit/s.
#[derive(Clone, Copy)]
pub(crate) struct BitRate(pub(crate) f32);

impl fmt::Display for BitRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = self.0 * 8.0;
        if !(0.0..1e15).contains(&bits) {
            return write!(f, "{} bit/s", Number(bits));
        }
        let scales = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
        let (scale, prefix) = scales.into_iter().find(|&(s, _)| bits >= s).unwrap_or((1.0, ""));
        let scaled = (f64::from(bits) / f64::from(scale) * 1e3).round() / 1e3;
        write!(f, "{scaled} {prefix}bit/s")
    }
}

/// An IS-IS area address, dotted as routers print it: `49.0001`.
#[derive(Clone, Copy)]
pub(crate) struct IsisArea<'a>(pub(crate) &'a [u8]);

impl fmt::Display for IsisArea<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, byte) in self.0.iter().enumerate() {
            write!(f, "{}{byte:02x}", if index % 2 == 1 { "." } else { "" })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_read_across_bytes() {
        let word = [0x12, 0x34, 0x56, 0x78];
        assert_eq!(read_bits(&word, 0, 20), 0x12345);
        assert_eq!(read_bits(&word, 20, 12), 0x678);
        assert_eq!(read_bits(&word, 3, 1), 1);
        assert_eq!(read_bits(&[0xff; 8], 0, 64), u64::MAX);
    }

    #[test]
    fn captured_text_cannot_steer_a_terminal() {
        let text = "a\x1b[2J\0\t\\\"é\u{202e}\u{9b}".as_bytes();
        assert_eq!(Escaped(text).to_string(), r#"a\x1b[2J\x00\t\\"é\u{202e}\u{9b}"#);
        assert_eq!(Escaped(b"\xff").to_string(), r"\xff");
    }

    #[test]
    fn numbers_read_as_engineers_write_them() {
        assert_eq!(BitRate(1_250_000.0).to_string(), "10 Mbit/s");
        assert_eq!(BitRate(12.5e9).to_string(), "100 Gbit/s");
        assert_eq!(BitRate(0.0).to_string(), "0 bit/s");
        assert_eq!(Number(f32::INFINITY).to_string(), "infinity");
        assert_eq!(Number(140.0).to_string(), "140");
        assert_eq!(IsisArea(&[0x49, 0, 1]).to_string(), "49.0001");
    }
}
