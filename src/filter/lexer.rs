//! Cuts a filter into words, strings and symbols.

use std::ops::Range;

use super::error::{FilterError, quoted};

/// Longer ones come first.
const SYMBOLS: &[&str] = &[
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "^^", "~=", "..", "<", ">", "!", "~", "&",
    "(", ")", "{", "}", "[", "]", ",",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    /// A name, a keyword or a value without quotes.
    Word,
    Symbol,
    /// A string, with its escapes resolved.
    Quoted(Vec<u8>),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'t> {
    pub(super) lexeme: Lexeme,
    pub(super) text: &'t str,
    pub(super) span: Range<usize>,
}

impl Token<'_> {
    /// Whether it is one of these symbols or keywords. A string never is: it has its quotes.
    pub(super) fn is(&self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.text.eq_ignore_ascii_case(spelling))
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self.lexeme, Lexeme::Word | Lexeme::Quoted(_))
    }

    pub(super) fn error(&self, message: impl Into<String>) -> FilterError {
        FilterError::new(self.span.clone(), message)
    }

    pub(super) fn unexpected(&self, expected: &str) -> FilterError {
        self.error(match self.lexeme {
            Lexeme::End => format!("expected {expected}, but the filter ends"),
            _ => format!("expected {expected}, found {}", quoted(self.text)),
        })
    }
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '+' | '.' | ':' | '/')
}

/// The last token is always [`Lexeme::End`].
pub(super) fn tokens(filter: &str) -> Result<Vec<Token<'_>>, FilterError> {
    let mut tokens = Vec::new();
    let mut rest = filter.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = filter.len() - rest.len();
        let unprefixed = rest.strip_prefix(['r', 'R']).unwrap_or(rest);
        let (lexeme, length) = if unprefixed.starts_with(['"', '\'']) {
            let unclosed = || FilterError::new(start..filter.len(), "this string is never closed");
            string(rest).ok_or_else(unclosed)?
        } else if let Some(symbol) = SYMBOLS.iter().find(|&&symbol| rest.starts_with(symbol)) {
            (Lexeme::Symbol, symbol.len())
        } else if is_word_character(first) {
            let word = rest.split(|c| !is_word_character(c)).next().unwrap_or(rest);
            (Lexeme::Word, word.find("..").unwrap_or(word.len()))
        } else {
            return Err(stray(first, start));
        };
        tokens.push(Token { lexeme, text: &rest[..length], span: start..start + length });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { lexeme: Lexeme::End, text: "", span: filter.len()..filter.len() });
    Ok(tokens)
}

fn stray(c: char, start: usize) -> FilterError {
    let instead = match c {
        '=' => Some("=="),
        '|' => Some("||"),
        '“' | '”' | '‘' | '’' => Some("\""),
        _ => None,
    };
    let message = format!("{} has no meaning here", quoted(&c.escape_debug().to_string()));
    FilterError::new(start..start + c.len_utf8(), message).suggest(instead)
}

/// The string that `text` begins with, and its length there. `r"..."` has no escapes.
fn string(text: &str) -> Option<(Lexeme, usize)> {
    let is_raw = text.starts_with(['r', 'R']);
    let (&quote, mut rest) = text.as_bytes()[usize::from(is_raw)..].split_first()?;
    let mut bytes = Vec::new();
    loop {
        rest = match *rest {
            [] => return None,
            [end, ..] if end == quote => {
                return Some((Lexeme::Quoted(bytes), text.len() - rest.len() + 1));
            }
            [b'\\', next, ref after @ ..] if is_raw => {
                bytes.extend([b'\\', next]);
                after
            }
            [b'\\', ref after @ ..] => &after[escape(after, &mut bytes)..],
            [byte, ref after @ ..] => {
                bytes.push(byte);
                after
            }
        };
    }
}

/// Appends what follows a backslash, and tells how many bytes that took. An escape that C does not
/// have keeps its backslash, so that `"\d+"` is the regular expression that it looks like.
fn escape(after: &[u8], bytes: &mut Vec<u8>) -> usize {
    let number = |from: usize, most: usize, radix: u32| {
        let digits = after.iter().skip(from).take(most);
        let digits = digits.map_while(|&digit| char::from(digit).to_digit(radix));
        digits.fold((0, from), |(value, end), digit| (value * radix + digit, end + 1))
    };
    let (byte, length) = match after.first() {
        Some(&same @ (b'\\' | b'"' | b'\'')) => (same, 1),
        Some(b'n') => (b'\n', 1),
        Some(b'r') => (b'\r', 1),
        Some(b't') => (b'\t', 1),
        Some(b'x') if let (value, end @ 2..) = number(1, 2, 16) => (value as u8, end),
        Some(b'0'..=b'7') if let (value @ ..=255, end) = number(0, 3, 8) => (value as u8, end),
        Some(b'u')
            if let (value, 5) = number(1, 4, 16)
                && let Some(c) = char::from_u32(value) =>
        {
            bytes.extend(c.to_string().as_bytes());
            return 5;
        }
        _ => (b'\\', 0),
    };
    bytes.push(byte);
    length
}
