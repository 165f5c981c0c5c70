//! The TOML file of `--code-points`.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{CodePoints, Key, TAKEN_BITS, is_taken};
use crate::pcep::{Class, Escaped};

const TABLE: &str = "fspc";

/// How much of a line an error quotes.
const QUOTED: usize = 80;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}\n  {line} | {quote}")]
pub(crate) struct FileError {
    pub(super) line: usize,
    pub(super) cause: String,
    quote: String,
}

/// The bytes of the text that are at fault, and why.
type Trouble = (Range<usize>, String);

impl CodePoints {
    /// Reads a file's bytes. A key that is left out keeps its default.
    pub(crate) fn parse(bytes: &[u8]) -> Result<CodePoints, FileError> {
        let text = decode(bytes);
        read(&text).map_err(|(span, cause)| {
            let before = &text.as_bytes()[..span.start.min(text.trim_end().len())];
            let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
            let quote: String =
                text.lines().nth(line - 1).unwrap_or("").chars().take(QUOTED).collect();
            FileError { line, cause, quote: Escaped(quote.as_bytes()).to_string() }
        })
    }
}

/// Windows PowerShell's `>` writes UTF-16. Only comments can have bytes that are not ASCII, so
/// their encoding does not matter.
fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = rest.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn read(text: &str) -> Result<CodePoints, Trouble> {
    if text.trim().is_empty() {
        return Err((0..0, format!("the file is empty; a table `[{TABLE}]` is expected")));
    }
    if text.contains('\0') {
        return Err((0..0, "this is not a text file in UTF-8; a TOML file is expected".to_owned()));
    }
    let document = DeTable::parse(text).map_err(|error| {
        (error.span().unwrap_or(0..0), format!("not valid TOML: {}", error.message()))
    })?;
    let mut entries = Vec::new();
    for (name, value) in document.get_ref() {
        let shown = Escaped(name.get_ref().as_bytes());
        let cause = match value.get_ref() {
            DeValue::Table(table) if name.get_ref() == TABLE => {
                entries.extend(table);
                continue;
            }
            _ if key_named(name.get_ref()).is_ok() => {
                format!("`{shown}` must come under a line `[{TABLE}]`")
            }
            _ => format!("`{shown}` is not expected here; the file has one table, `[{TABLE}]`"),
        };
        return Err((name.span(), cause));
    }
    entries.sort_by_key(|(name, _)| name.span().start);
    let mut known: Vec<(Key, u16)> = Vec::new();
    for (name, value) in entries {
        let key = key_named(name.get_ref()).map_err(|cause| (name.span(), cause))?;
        let number = number(key, value).map_err(|cause| (value.span(), cause))?;
        if let Some(other) = key.rivals().find(|&other| known.contains(&(other, number))) {
            let cause = format!(
                "`{}` and `{}` are both {number}; they must differ",
                other.name(),
                key.name()
            );
            return Err((value.span(), cause));
        }
        known.push((key, number));
    }
    Ok(CodePoints::with(known.into_iter()))
}

fn key_named(name: &str) -> Result<Key, String> {
    Key::ALL.into_iter().find(|key| key.name() == name).ok_or_else(|| {
        let distance = |key: &Key| strsim::levenshtein(key.name(), &name.to_lowercase());
        let advice =
            match Key::ALL.into_iter().filter(|key| distance(key) <= 4).min_by_key(distance) {
                Some(key) => format!("did you mean `{}`?", key.name()),
                None => format!("the keys are {}", Key::ALL.map(Key::name).join(", ")),
            };
        format!("unknown key `{}`; {advice}", Escaped(name.as_bytes()))
    })
}

fn number(key: Key, value: &Spanned<DeValue<'_>>) -> Result<u16, String> {
    let name = key.name();
    let (range, what) = match key {
        Key::FspcBit | Key::TransferBit => (0..=31, "a bit number (0 is the most significant)"),
        Key::Class => (1..=255, "an Object-Class"),
        Key::Type => (0..=15, "an Object-Type"),
        Key::PreviousNode | Key::DomainId | Key::PceId => (0..=u16::MAX, "a TLV type"),
    };
    let integer = match value.get_ref() {
        DeValue::Integer(integer) => integer,
        DeValue::String(_) => return Err(format!("`{name}` must be a number, without quotes")),
        _ => return Err(format!("`{name}` must be a whole number")),
    };
    let number = u16::from_str_radix(integer.as_str(), integer.radix()).ok();
    let Some(number) = number.filter(|number| range.contains(number)) else {
        let (least, most) = range.into_inner();
        return Err(format!("`{name}` is {integer}, but must be {what} from {least} to {most}"));
    };
    let bit = TAKEN_BITS.into_iter().find(|&(bit, _)| bit == number);
    match (key, bit) {
        (Key::FspcBit | Key::TransferBit, Some((_, flag))) => {
            Err(format!("`{name}` is {number}, which a search needs as RFC 8306's {flag} bit"))
        }
        (Key::Class, _) if is_taken(number as u8) => {
            Err(format!("`{name}` is {number}, which is the class of {}", Class(number as u8)))
        }
        _ => Ok(number),
    }
}
