//! Values written in a filter. The field on the other side says how to read them.

use std::cmp::Ordering;
use std::net::IpAddr;

use ipnet::IpNet;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::catalog::{Name, ValueName};
use super::error::{FilterError, nearest, quoted};
use super::expression::order;
use super::lexer::{Lexeme, Token};
use super::subject::{Datum, Family, Found, Type};

/// Words that Wireshark puts around a value's name, as in `LSP OBJECT` and `TE Metric`.
const FILLERS: &[&str] =
    &["object", "subobject", "tlv", "metric", "association", "addresses", "id"];

#[derive(Clone)]
pub(super) enum Literal {
    Scalar(Datum<'static>),
    Network(IpNet),
    Bytes(Vec<u8>),
    /// One name, which can stand for several numbers.
    Named(Vec<ValueName>),
}

impl Literal {
    /// How `found` compares with this value.
    pub(super) fn order_of(&self, found: Found<'_>) -> Option<Ordering> {
        match (self, found.datum) {
            (Literal::Scalar(value), datum) => order(datum, *value),
            (Literal::Bytes(bytes), datum) => order(datum, Datum::Bytes(bytes)),
            (Literal::Network(net), Datum::Address(address)) if net.contains(&address) => {
                Some(Ordering::Equal)
            }
            (Literal::Network(net), datum) => order(datum, Datum::Address(net.network())),
            (Literal::Named(values), datum) => {
                let name = found.node.and_then(|node| node.value_name());
                let apt =
                    values.iter().filter(|value| value.after.is_none() || name == Some(value.name));
                let orders =
                    apt.filter_map(|value| order(datum, Datum::Integer(value.number.into())));
                orders.min_by_key(|order| order.is_ne())
            }
        }
    }

    /// Reads `token` as a value of type `kind`, or as a name for one of the values of `field`.
    pub(super) fn parse(
        token: &Token<'_>,
        kind: Type,
        field: Option<&Name>,
    ) -> Result<Literal, FilterError> {
        let bytes = match &token.lexeme {
            Lexeme::Quoted(bytes) => bytes,
            Lexeme::Word => token.text.as_bytes(),
            _ => return Err(token.unexpected("a value")),
        };
        let text = &*String::from_utf8_lossy(bytes);
        let scalar = |datum: Option<Datum<'static>>| datum.map(Literal::Scalar);
        let (literal, expected) = match kind {
            Type::Text => return Ok(Literal::Bytes(bytes.to_vec())),
            Type::Bytes | Type::Element => match token.lexeme {
                Lexeme::Word => (byte_string(text).map(Literal::Bytes), "bytes, such as 0a:1f"),
                _ => return Ok(Literal::Bytes(bytes.to_vec())),
            },
            Type::Flag | Type::Condition => (scalar(flag(text)), "1, 0, true or false"),
            Type::Unsigned { .. } | Type::Signed => return number(token, text, kind, field),
            Type::Float => {
                let float = text.parse().ok().or_else(|| Some(integer(text)? as f32));
                (scalar(float.map(Datum::Float)), "a number")
            }
            Type::Seconds => (scalar(nanoseconds(text).map(Datum::Nanoseconds)), "seconds"),
            Type::Date => (
                scalar(date(text).map(Datum::Nanoseconds)),
                "a time, such as \"2024-05-01 12:00:00\"",
            ),
            Type::Address(family) => address(text, family),
        };
        literal.ok_or_else(|| token.unexpected(expected))
    }
}

/// Decimal, `0x` hex, `0b` binary, or octal after a zero.
pub(super) fn integer(text: &str) -> Option<i128> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(|number| sign * i128::from(number))
}

fn number(
    token: &Token<'_>,
    text: &str,
    kind: Type,
    field: Option<&Name>,
) -> Result<Literal, FilterError> {
    if let Some(number) = integer(text) {
        // As in Wireshark, a field has the range of the machine integer that holds it.
        if let Type::Unsigned { bits } = kind
            && let most = (1 << bits.next_power_of_two().clamp(8, 64)) - 1
            && !(0..=most).contains(&number)
        {
            return Err(
                token.error(format!("{number} is outside this field's range of 0 to {most}"))
            );
        }
        return Ok(Literal::Scalar(Datum::Integer(number)));
    }
    let values = field.map(Name::values).unwrap_or_default();
    let Some(field) = field.filter(|_| !values.is_empty()) else {
        return Err(token.unexpected("a whole number"));
    };
    readings(text).iter().find_map(|reading| named(&values, reading)).ok_or_else(|| {
        let error = token.error(format!("{} has no value named {}", field.name, quoted(text)));
        error.suggest(nearest(text, values.iter().map(|value| value.name)))
    })
}

fn named(values: &[ValueName], reading: &str) -> Option<Literal> {
    let same = |value: &&ValueName| letters(value.name).eq(letters(reading));
    let mut same: Vec<_> = values.iter().filter(same).copied().collect();
    let is_plain = same.first()?.after.is_none();
    same.retain(|value| value.after.is_none() == is_plain);
    Some(Literal::Named(same))
}

/// Case, spaces and punctuation make no difference to a name.
fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase())
}

/// A name as written, then the parts of it that may be ours: Wireshark calls a PCRpt
/// `Path Computation LSP State Report (PCRpt)`.
fn readings(text: &str) -> Vec<&str> {
    let is_filler = |word: &str| FILLERS.iter().any(|filler| word.eq_ignore_ascii_case(filler));
    let mut readings = vec![text];
    if let Some((long, short)) = text.rsplit_once('(') {
        readings.extend([short, long]);
    }
    readings.extend(text.rsplit_once([' ', '-']).filter(|(_, last)| is_filler(last)).map(|s| s.0));
    readings.extend(text.split_once(' ').filter(|(first, _)| is_filler(first)).map(|s| s.1));
    readings
}

fn flag(text: &str) -> Option<Datum<'static>> {
    let is_set = match &*text.to_ascii_lowercase() {
        "true" | "set" | "on" => true,
        "false" | "not set" | "clear" | "off" => false,
        number => integer(number)? != 0,
    };
    Some(Datum::Integer(is_set.into()))
}

/// Exactly, as a float cannot hold the nanoseconds of a time since 1970.
fn nanoseconds(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_decimal = fraction.bytes().all(|digit| digit.is_ascii_digit())
        && text.bytes().any(|digit| digit.is_ascii_digit());
    is_decimal.then(|| format!("{whole}{fraction:0<9.9}").parse().ok())?
}

/// A time without an offset is UTC, as the times that are shown are.
fn date(text: &str) -> Option<i64> {
    let text = text.trim_end_matches("UTC").trim_end();
    let timestamp = text.parse::<jiff::Timestamp>().ok().or_else(|| {
        let civil = text.parse().or_else(|_| DateTime::strptime("%b %d, %Y %H:%M:%S%.f", text));
        TimeZone::UTC.to_timestamp(civil.ok()?).ok()
    })?;
    timestamp.as_nanosecond().try_into().ok()
}

fn address(text: &str, family: Option<Family>) -> (Option<Literal>, &'static str) {
    let network = text.parse::<IpAddr>().map(IpNet::from).or_else(|_| text.parse());
    let fits = |net: &IpNet| family.is_none_or(|family| family == Family::of(net.addr()));
    let expected = match family {
        None => "an address or a prefix",
        Some(Family::V4) => "an IPv4 address or prefix",
        Some(Family::V6) => "an IPv6 address or prefix",
    };
    (network.ok().filter(fits).map(Literal::Network), expected)
}

/// `0a:1f`, `0a-1f`, `0a.1f`, `0a1f`, `0x0a`, and the `49.0001` of an IS-IS area.
fn byte_string(text: &str) -> Option<Vec<u8>> {
    let groups = text.trim_start_matches("0x").trim_start_matches(':').split([':', '-', '.']);
    let bytes =
        groups.map(|group| hex::decode(format!("{group:0>2}")).ok().filter(|_| !group.is_empty()));
    Some(bytes.collect::<Option<Vec<_>>>()?.concat())
}
