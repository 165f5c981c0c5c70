//! Chosen fields as columns, laid out and spelled as `tshark -T fields` does.

use std::io::{self, Write};
use std::net::IpAddr;

use super::Shown;
use crate::capture::Time;
use crate::check::Notes;
use crate::filter::{Conversation, Datum, FindingView, Found, Name, Spelling, Subject};
use crate::pcep::{Escaped, IsisArea, Number};
use crate::stream::Stamp;

/// Which values of a field that occurs several times are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    All,
    First,
    Last,
}

/// A row per message and a column per name.
pub(crate) struct Columns {
    pub(crate) names: Vec<&'static Name>,
    pub(crate) header: bool,
    pub(crate) separator: String,
    /// What goes between the values in one column.
    pub(crate) aggregator: String,
    pub(crate) occurrence: Occurrence,
    pub(crate) quote: Option<u8>,
}

impl Columns {
    pub(crate) fn new(names: Vec<&'static Name>) -> Columns {
        Columns {
            names,
            header: false,
            separator: "\t".to_owned(),
            aggregator: ",".to_owned(),
            occurrence: Occurrence::All,
            quote: None,
        }
    }

    pub(crate) fn needs_notes(&self) -> bool {
        self.names.iter().any(|name| name.needs_notes())
    }

    pub(crate) fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        let names: Vec<_> = self.names.iter().map(|name| name.name).collect();
        if self.header { writeln!(out, "{}", names.join(&self.separator)) } else { Ok(()) }
    }

    pub(crate) fn row(&self, out: &mut Vec<u8>, subject: &Subject<'_>) {
        for (index, name) in self.names.iter().enumerate() {
            if index > 0 {
                out.extend(self.separator.as_bytes());
            }
            self.cell(out, name, subject);
        }
        out.push(b'\n');
    }

    fn cell(&self, out: &mut Vec<u8>, name: &Name, subject: &Subject<'_>) {
        let (start, mut is_present) = (out.len(), false);
        name.any(subject, &mut |found| {
            match (std::mem::replace(&mut is_present, true), self.occurrence) {
                (true, Occurrence::All) => out.extend(self.aggregator.as_bytes()),
                _ => out.truncate(start),
            }
            // Writing to a vector cannot fail.
            let _ = spell(out, found);
            self.occurrence == Occurrence::First
        });
        if let Some(quote) = self.quote.filter(|_| is_present) {
            let cell = out.split_off(start);
            out.push(quote);
            for byte in cell {
                out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == quote)));
            }
            out.push(quote);
        }
    }
}

fn spell(out: &mut Vec<u8>, found: Found<'_>) -> io::Result<()> {
    match (found.datum, found.spelling) {
        (_, Spelling::Word(word)) => out.write_all(word.as_bytes()),
        (Datum::Element(_), _) => out.write_all(b"1"),
        (Datum::Integer(number), Spelling::Hex(digits)) => {
            write!(out, "0x{number:00$x}", usize::from(digits))
        }
        (Datum::Integer(number), _) => match u64::try_from(number) {
            Ok(number) => out.write_all(itoa::Buffer::new().format(number).as_bytes()),
            Err(_) => write!(out, "{number}"),
        },
        (Datum::Float(number), Spelling::Tshark) => out.write_all(six_digits(number).as_bytes()),
        (Datum::Float(number), _) => write!(out, "{}", Number(number)),
        (Datum::Nanoseconds(time), Spelling::Date) => {
            write!(out, "{}", Time(time).timestamp().strftime("%b %e, %Y %H:%M:%S%.9f UTC"))
        }
        (Datum::Nanoseconds(time), _) => {
            let (sign, size) = (if time < 0 { "-" } else { "" }, time.unsigned_abs());
            write!(out, "{sign}{}.{:09}", size / 1_000_000_000, size % 1_000_000_000)
        }
        // tshark keeps the old notation for an IPv4-compatible address.
        (Datum::Address(IpAddr::V6(address)), Spelling::Tshark)
            if let ([0, 0, 0, 0, 0, 0, 1..=u16::MAX, _], Some(v4)) =
                (address.segments(), address.to_ipv4()) =>
        {
            write!(out, "::{v4}")
        }
        (Datum::Address(address), _) => write!(out, "{address}"),
        (Datum::Text(text), Spelling::Verbatim) => out.write_all(text),
        (Datum::Text(text), _) => write!(out, "{}", Escaped(text)),
        (Datum::Bytes(area), Spelling::IsisArea) => write!(out, "{}", IsisArea(area)),
        (Datum::Bytes([]), Spelling::Tshark) => out.write_all(b"<MISSING>"),
        (Datum::Bytes(bytes), _) => out.write_all(hex::encode(bytes).as_bytes()),
    }
}

/// C's `%g`.
fn six_digits(number: f32) -> String {
    let scientific = format!("{number:.5e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        let sign = if number.is_sign_negative() { "-" } else { "" };
        return format!("{sign}{}", if number.is_nan() { "nan" } else { "inf" });
    };
    let trimmed = |digits: &str| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    match exponent.parse::<i32>().unwrap_or(0) {
        5 => format!("{number:.0}"),
        exponent @ -4..5 => trimmed(&format!("{number:.0$}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

impl<'a> Shown<'a> {
    /// What filters and columns read.
    pub(crate) fn subject(&self) -> Subject<'a> {
        Subject { envelope: self.envelope, message: self.message, notes: self.notes }
    }
}

impl Conversation for Notes {
    fn finding(&self, index: usize) -> Option<FindingView<'_>> {
        self.findings.get(index).map(|finding| FindingView {
            rule: finding.rule.name,
            severity: finding.severity().as_str(),
            text: &finding.text,
        })
    }

    fn answered(&self, index: usize) -> Option<Stamp> {
        self.links.answers.get(index).map(|asked| asked.at)
    }

    fn lsp_name(&self, plsp_id: u32) -> Option<&[u8]> {
        self.links.name(plsp_id)
    }
}

#[cfg(test)]
mod tests {
    use super::six_digits;

    #[test]
    fn floats_are_written_as_printf_writes_them() {
        let cases = [
            (0.0, "0"),
            (30.0, "30"),
            (0.1, "0.1"),
            (125_000.0, "125000"),
            (999_999.6, "1e+06"),
            (1_250_000.0, "1.25e+06"),
            (12_345_678.0, "1.23457e+07"),
            (0.0001, "0.0001"),
            (-0.000_012_5, "-1.25e-05"),
            (f32::INFINITY, "inf"),
            (f32::NAN, "nan"),
        ];
        for (number, expected) in cases {
            assert_eq!(six_digits(number), expected);
        }
    }
}
