//! One line of text: its words, which of them are hex, and where an ASCII column begins.

use std::sync::LazyLock;

use regex::Regex;

use super::{Place, Remark};

/// No dump has an ASCII column beside more bytes than this.
const WIDEST_ROW: usize = 64;

/// What may stand around hex in source code and in logs.
const OPENERS: [char; 6] = ['{', '[', '(', '"', '\'', '`'];
const CLOSERS: [char; 8] = ['}', ']', ')', '"', '\'', '`', '+', '\\'];

/// Words, between what counts as space: also colour codes, C's comments and Java's casts.
static WORDS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let space = r"\x1b\[[0-9;]*[A-Za-z]|/\*.{0,80}?\*/|\(byte\)";
    Regex::new(&format!(r"{space}|[^\s\x00-\x1f,;|\u{{feff}}\u{{200b}}]+")).ok()
});

#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub(super) text: &'t str,
    /// Its byte offset in the line.
    start: usize,
    /// Whether more than one space is before it, as before a column.
    pub(super) is_apart: bool,
}

pub(super) struct Line<'t> {
    number: usize,
    text: &'t str,
    pub(super) words: Vec<Word<'t>>,
}

/// The hex words from some place in a line on.
#[derive(Default)]
pub(super) struct Row {
    pub(super) bytes: Vec<u8>,
    /// The index of the first word that is neither hex nor ASCII column nor comment.
    pub(super) end: usize,
}

impl Word<'_> {
    /// The word without brackets and quotes around it.
    pub(super) fn bare(&self) -> &str {
        self.text.trim_start_matches(OPENERS).trim_end_matches(CLOSERS)
    }

    /// `2002`, `0x20`, `0x2`, `\x20\x02`, `20:02` or `20-02`.
    pub(super) fn hex(&self) -> Option<Vec<u8>> {
        let text = self.bare();
        let text = text.strip_suffix('.').unwrap_or(text);
        let pairs = |groups: Vec<&str>| {
            groups
                .iter()
                .all(|group| group.len() == 2)
                .then(|| hex::decode(groups.concat()).ok())?
        };
        let bytes = if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            hex::decode(format!("{digits:0>2}")).ok().filter(|_| !digits.is_empty())
        } else if let Some(escapes) = text.strip_prefix(r"\x") {
            pairs(escapes.split(r"\x").collect())
        } else if text.contains([':', '-']) {
            let groups: Vec<_> = text.trim_matches([':', '-']).split([':', '-']).collect();
            (groups.len() > 1).then(|| pairs(groups))?
        } else {
            hex::decode(text).ok()
        };
        bytes.filter(|bytes| !bytes.is_empty())
    }

    /// `12:00:05` and `24-05-01` are hex too, but not in a line with other words.
    fn is_time(&self) -> bool {
        let text = self.bare().trim_end_matches(':');
        let fits = |(at, byte): (usize, u8)| match at % 3 {
            2 => matches!(byte, b':' | b'-'),
            _ => byte.is_ascii_digit(),
        };
        text.len() == 8 && text.bytes().enumerate().all(fits)
    }

    pub(super) fn is_comment(&self) -> bool {
        self.text.starts_with('#') || self.text.starts_with("//")
    }

    /// Whether both would be the same but for their numbers, as a log's prefixes are.
    pub(super) fn is_like(&self, other: &Word<'_>) -> bool {
        let outline = |c: &char| !c.is_ascii_digit();
        self.text.chars().filter(outline).eq(other.text.chars().filter(outline))
    }

    /// Where the hex begins in a word such as `data=20020004`.
    fn glued_hex(&self) -> Option<usize> {
        let joints = self.text.match_indices(['=', ':', '>', '[', '(', '{', '"', '\'']).take(16);
        let is_data = |&at: &usize| {
            let bytes = Word { text: &self.text[at..], ..*self }.hex();
            bytes.is_some_and(|bytes| bytes[0] == 0x20 || bytes.len() >= 4)
        };
        joints
            .map(|(at, _)| at + 1)
            .find(is_data)
            .filter(|_| self.hex().is_none() && !self.is_time())
    }
}

impl<'t> Line<'t> {
    pub(super) fn new(number: usize, text: &'t str) -> Line<'t> {
        let (mut words, mut end) = (Vec::new(), 0);
        for found in WORDS.iter().flat_map(|words| words.find_iter(text)) {
            let is_apart = !matches!(&text[end..found.start()], " " | "," | ", " | "\u{a0}");
            let word = Word { text: found.as_str(), start: found.start(), is_apart };
            let is_space = word.text.starts_with('\x1b')
                || word.text.starts_with("/*") && word.text.ends_with("*/")
                || matches!(word.bare(), "" | "byte");
            end = found.end();
            match word.glued_hex() {
                _ if is_space => {}
                Some(at) => words.extend([
                    Word { text: &word.text[..at], ..word },
                    Word { text: &word.text[at..], start: word.start + at, is_apart: false },
                ]),
                None => words.push(word),
            }
        }
        Line { number, text, words }
    }

    pub(super) fn hex(&self, index: usize) -> Option<Vec<u8>> {
        self.words.get(index).filter(|word| self.words.len() == 1 || !word.is_time())?.hex()
    }

    /// The first bytes of the hex from this word on: enough to tell a header.
    pub(super) fn peek(&self, index: usize) -> Vec<u8> {
        (index..).map_while(|index| self.hex(index)).flatten().take(8).collect()
    }

    pub(super) fn row(&self, first: usize) -> Row {
        let (mut row, all) = (Row { bytes: Vec::new(), end: first }, self.words.len());
        // How many bytes came before the last place where an ASCII column may begin.
        let mut before_column = None;
        while let Some(bytes) = self.hex(row.end) {
            let group = bytes.len();
            row.bytes.extend(bytes);
            let last = self.words[row.end];
            row.end += 1;
            let Some(next) = self.words.get(row.end) else { return row };
            if next.is_comment() {
                return Row { end: all, ..row };
            }
            let rest = &self.text[last.start + last.text.len()..];
            if row.bytes.len() > WIDEST_ROW || rest.len() > 8 * WIDEST_ROW {
                before_column = None;
            } else if (next.is_apart || self.hex(row.end).is_none())
                && (is_ascii_of(&row.bytes, rest)
                    || group > 1 && is_ascii_of(&swapped(&row.bytes, group), rest))
            {
                return Row { end: all, ..row };
            } else if next.is_apart && rest.contains('.') && is_as_wide(&row.bytes, rest) {
                // The column of a dump whose hex was edited.
                before_column = Some(row.bytes.len());
            }
        }
        if let Some(length) = before_column {
            row.bytes.truncate(length);
            row.end = all;
        }
        row
    }

    /// The bytes of a Python literal such as `b' \x02\x00\x04'`.
    pub(super) fn python_bytes(&self) -> Option<Vec<u8>> {
        let mut starts = self.words.iter().filter_map(|word| {
            let at = word.text.find("b'").or_else(|| word.text.find("b\""))?;
            (!word.text[..at].ends_with(char::is_alphanumeric)).then_some(word.start + at + 1)
        });
        let (&quote, mut rest) = self.text.as_bytes()[starts.next()?..].split_first()?;
        let mut bytes = Vec::new();
        loop {
            let (byte, length) = match *rest {
                [end, ..] if end == quote => return self.text.contains(r"\x").then_some(bytes),
                [b'\\', b'x', high, low, ..] => (hex::decode([high, low]).ok()?[0], 4),
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b'r', ..] => (b'\r', 2),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', same, ..] => (same, 2),
                _ => (*rest.first()?, 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    }

    pub(super) fn place(&self, index: usize) -> Place {
        self.place_at(self.words.get(index).map_or(0, |word| word.start))
    }

    fn place_at(&self, offset: usize) -> Place {
        Place { line: self.number, column: self.text[..offset].chars().count() + 1 }
    }

    /// Why this word, which is in the place of hex, is none.
    pub(super) fn fault(&self, index: usize) -> Remark {
        let word = self.words[index];
        let opened = word.text.trim_start_matches(OPENERS);
        let digits = ["0x", "0X"].iter().find_map(|x| opened.strip_prefix(x)).unwrap_or(opened);
        let start = word.start + word.text.len() - digits.len();
        let is_escaped = digits.starts_with(r"\x");
        let is_foreign = |&(_, c): &(usize, char)| {
            !(c.is_ascii_hexdigit()
                || matches!(c, ':' | '-')
                || is_escaped && matches!(c, '\\' | 'x'))
        };
        match digits.trim_end_matches(CLOSERS).char_indices().find(is_foreign) {
            Some((at, c)) => {
                let text = format!("`{}` is not a hex digit", c.escape_debug());
                Remark::new(self.place_at(start + at), text)
            }
            None => {
                let count = digits.bytes().filter(u8::is_ascii_hexdigit).count();
                let text = match count % 2 {
                    1 => format!("an odd number of hex digits ({count})"),
                    _ => "expected hex digits in pairs".to_owned(),
                };
                Remark::new(self.place(index), text)
            }
        }
    }
}

/// The bytes of little-endian words of this size, in the order of the wire.
pub(super) fn swapped(bytes: &[u8], group: usize) -> Vec<u8> {
    bytes.chunks(group).flat_map(|word| word.iter().rev()).copied().collect()
}

/// An ASCII column without the marks that hexdump and od put around it.
fn unframed(column: &str) -> &str {
    let column = column.trim();
    let inside = |(open, close)| column.strip_prefix(open)?.strip_suffix(close);
    [('|', '|'), ('>', '<'), ('*', '*')].into_iter().find_map(inside).unwrap_or(column)
}

fn is_as_wide(bytes: &[u8], column: &str) -> bool {
    let shown = || unframed(column).chars();
    shown().count() == bytes.len()
        || shown().filter(|&c| c != ' ').count()
            == bytes.iter().filter(|&&byte| byte != b' ').count()
}

/// Spaces are left out on both sides: they get lost in pasting, and some tools add one.
fn is_ascii_of(bytes: &[u8], column: &str) -> bool {
    let fits = |column: &str| {
        let mut shown = column.chars().filter(|c| !c.is_whitespace());
        let mut bytes = bytes.iter().filter(|&&byte| byte != b' ');
        let fits = |byte: u8, c: char| match byte {
            b'!'..=b'~' => c == char::from(byte),
            _ => !c.is_ascii_alphanumeric(),
        };
        bytes.all(|&byte| shown.next().is_some_and(|c| fits(byte, c))) && shown.next().is_none()
    };
    // tcpdump and Wireshark's stream view show a space as a dot.
    let dotted: Vec<_> = bytes.iter().map(|&byte| if byte == b' ' { 0 } else { byte }).collect();
    fits(column) || fits(unframed(column)) || bytes.contains(&b' ') && is_ascii_of(&dotted, column)
}
