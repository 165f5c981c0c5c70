//! Gathers the hex in a text into runs of bytes, and leaves out the prose and prefixes around it.
//!
//! Prose may stand between messages. Inside a message, and wherever a word is nearly hex, anything
//! but hex is an error: to skip it would shift all the bytes after it.

use super::dump::{self, Dump};
use super::line::{Line, Row, Word};
use super::{MAX_INPUT, Remark, Run, cut, packet, too_large};

/// A line of prose with so many bytes of hex in a row is not left out in silence.
const NOTABLE: usize = 8;

/// Only a line of so many digits is taken to have been wrapped in the middle of a byte.
const WRAPPED: usize = 32;

/// No log puts more words than this before its hex.
const MAX_PREFIX: usize = 64;

type Outcome<T = ()> = Result<T, Remark>;

#[derive(Default)]
struct Reader<'t> {
    runs: Vec<Run>,
    notes: Vec<Remark>,
    /// The bytes in `runs`.
    size: usize,
    dump: Option<Dump<'t>>,
    /// If the last run may go on, where in it the message that is not yet whole begins.
    unfinished: Option<usize>,
    /// The words before the last hex, such as a log's time and process.
    prefix: Vec<Word<'t>>,
    /// A digit at the end of the line before, and the error if this line does not complete it.
    half: Option<(char, Remark)>,
}

/// The runs, and the notes on them.
pub(super) fn runs(text: &str) -> Outcome<(Vec<Run>, Vec<Remark>)> {
    let lines = || text.lines().zip(1..).map(|(text, number)| Line::new(number, text));
    let mut reader = Reader::default();
    for line in lines().filter(|line| !line.words.is_empty()) {
        reader.line(&line)?;
        if reader.size + reader.dump.as_ref().map_or(0, Dump::len) > MAX_INPUT {
            return Err(too_large(Some(line.place(0))));
        }
    }
    reader.end_dump();
    if let Some((_, odd)) = reader.half {
        return Err(odd);
    }
    if reader.runs.is_empty() && reader.notes.is_empty() {
        let first = |line: Line<'_>| Some(line.fault(first_word_not_hex(&line)?));
        return Err(match lines().find_map(first) {
            Some(fault) => Remark::new(fault.place, format!("no message found: {}", fault.text)),
            None => Remark::new(None, "nothing to decode"),
        });
    }
    Ok((reader.runs, reader.notes))
}

impl<'t> Reader<'t> {
    fn line(&mut self, line: &Line<'t>) -> Outcome {
        if self.wrapped(line)? {
            return Ok(());
        }
        if let Some(dump) = &mut self.dump
            && dump.take(line)?
        {
            return Ok(());
        }
        if let Some(bytes) = line.python_bytes() {
            self.add(line, 0, bytes);
            return Ok(());
        }
        if self.unfinished.is_none() && is_ruler(line) || line.words[0].is_comment() {
            return Ok(());
        }
        let mut taken = self.continuation(line).map_or(Ok(0), |index| self.hex(line, index))?;
        while let Some(start) = search(line, taken) {
            match start {
                Start::Hex(index) => taken = self.hex(line, index)?,
                Start::Dump(mut dump) => {
                    self.end_dump();
                    dump.take(line)?;
                    (self.dump, self.unfinished) = (Some(dump), None);
                    return Ok(());
                }
            }
        }
        if taken == 0 { self.prose(line) } else { Ok(()) }
    }

    fn end_dump(&mut self) {
        if let Some(dump) = self.dump.take() {
            self.size += dump.len();
            self.runs.push(dump.finish(&mut self.notes));
        }
    }

    /// Takes a line of nothing but digits that begins or ends in the middle of a byte.
    fn wrapped(&mut self, line: &Line<'t>) -> Outcome<bool> {
        let text = line.words[0].text;
        let is_digits =
            line.words.len() == 1 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
        let mut digits = match self.half.take() {
            Some((half, _)) if is_digits && !is_nearly_a_message(text) => format!("{half}{text}"),
            Some((_, odd)) => return Err(odd),
            None if is_digits && text.len() % 2 == 1 && text.len() >= WRAPPED => text.to_owned(),
            None => return Ok(false),
        };
        if digits.len() % 2 == 1 {
            self.half = digits.pop().map(|half| (half, line.fault(0)));
        }
        self.add(line, 0, hex::decode(digits).unwrap_or_default());
        Ok(true)
    }

    /// Where the hex begins, if this line goes on with an unfinished message.
    fn continuation(&self, line: &Line<'_>) -> Option<usize> {
        self.unfinished?;
        let is_whole =
            |index: usize| line.hex(index).is_some() && line.row(index).end == line.words.len();
        let (Some(first), Some(last)) = (self.prefix.first(), self.prefix.last()) else {
            return (line.hex(0).is_some() && !dump::is_set_off(line, 0)).then_some(0);
        };
        let count = self.prefix.len();
        if line.words[0].is_like(first)
            && line.words.get(count - 1).is_some_and(|word| word.is_like(last))
        {
            return line
                .hex(count)
                .map(|_| count)
                .filter(|_| is_whole(count) || is_mostly_hex(line, count));
        }
        if is_whole(0) || line.hex(0).is_some() && !line.words[0].is_like(first) {
            return Some(0);
        }
        // The first line of a log entry often has more before its hex than the others have.
        let trailing = (0..line.words.len()).rev().take_while(|&index| line.hex(index).is_some());
        trailing.last().filter(|&index| {
            let is_prefixed =
                index > 0 && line.words[index - 1].text.ends_with([':', ']', '-', '>']);
            is_prefixed && line.words[0].is_like(first) && line.peek(index).len() >= 4
        })
    }

    /// Takes the hex from this word on, and gives the index of the word after it.
    fn hex(&mut self, line: &Line<'t>, index: usize) -> Outcome<usize> {
        let Row { bytes, end } = line.row(index);
        self.prefix = line.words[..index.min(MAX_PREFIX)].to_vec();
        self.add(line, index, bytes);
        let Some(next) = line.words.get(end) else { return Ok(end) };
        // A short word among hex, or right after it, is a slip rather than the start of prose.
        let is_stray = index == 0
            && next.text.len() <= 3
            && (end + 1 == line.words.len() || line.hex(end + 1).is_some() && next.text.len() <= 2);
        let is_junk = next.text.chars().all(char::is_alphanumeric)
            && (is_stray || next.text.contains(|c: char| c.is_ascii_digit()));
        if is_junk || is_nearly_a_message(next.bare()) || self.is_inside_message() {
            return Err(line.fault(end));
        }
        Ok(end)
    }

    fn is_inside_message(&self) -> bool {
        let rest = self.runs.last().zip(self.unfinished).map(|(run, start)| &run.bytes[start..]);
        rest.is_some_and(|rest| !cut::is_framed(rest) && !packet::is_packet(rest))
    }

    fn add(&mut self, line: &Line<'_>, index: usize, bytes: Vec<u8>) {
        self.end_dump();
        self.size += bytes.len();
        let goes_on =
            self.unfinished.filter(|_| !cut::is_message(&bytes) && !packet::is_packet(&bytes));
        if goes_on.is_none() {
            // Counting columns for each of the many messages of one line would take too long.
            let place = line.place(if index < MAX_PREFIX { index } else { 0 });
            self.runs.push(Run { bytes: Vec::new(), place: Some(place) });
        }
        let Some(run) = self.runs.last_mut() else { return };
        run.bytes.extend(bytes);
        let mut start = goes_on.unwrap_or(0);
        while let rest = &run.bytes[start..]
            && let Some(length) =
                cut::length(rest).filter(|length| (4..=rest.len()).contains(length))
            && cut::is_typed(rest)
        {
            start += length;
        }
        self.unfinished = (start < run.bytes.len()).then_some(start);
    }

    /// Leaves out a line in which no message begins or goes on, unless it looks like damaged hex.
    fn prose(&mut self, line: &Line<'_>) -> Outcome {
        let is_inside = self.is_inside_message();
        let lone_word =
            line.words.len() == 1 && line.words[0].text.chars().all(char::is_alphanumeric);
        let damaged = match first_word_not_hex(line) {
            fault if is_mostly_hex(line, 0) || is_inside && lone_word => fault,
            _ => line
                .words
                .iter()
                .position(|word| word.hex().is_none() && is_nearly_a_message(word.bare())),
        };
        if let Some(index) = damaged {
            return Err(line.fault(index));
        }
        let mut length = 0;
        let notable = (0..line.words.len()).find(|&index| {
            length = line.hex(index).map_or(0, |bytes| length + bytes.len());
            length >= NOTABLE
        });
        if is_inside {
            self.notes.push(Remark::new(line.place(0), "this line, inside a message, is left out"));
        } else if notable.is_some() {
            self.notes.push(Remark::new(line.place(0), "the hex in this line begins no message"));
        }
        Ok(())
    }
}

enum Start<'t> {
    Hex(usize),
    Dump(Dump<'t>),
}

/// The first place from this word on where a message, objects, a packet or a dump begins.
fn search<'t>(line: &Line<'t>, from: usize) -> Option<Start<'t>> {
    (from..line.words.len()).find_map(|index| {
        let is_first = index == 0 || line.hex(index - 1).is_none();
        if is_first && let Some(dump) = Dump::begin(line, index) {
            return Some(Start::Dump(dump));
        }
        let head = line.peek(index);
        // A number in prose, such as the date 20051204, can be a header by chance.
        let is_number = line.words[index].text.bytes().all(|digit| digit.is_ascii_digit());
        let is_alone = head.len() == 4 && is_number && line.hex(index + 1).is_none();
        let is_whole_row = || {
            let row = line.row(index);
            let is_announced =
                index == 0 || cut::is_typed(&head) && line.words[index - 1].text.ends_with(':');
            is_announced && row.end == line.words.len()
                || cut::is_message(&row.bytes)
                || !is_alone && cut::is_framed(&row.bytes)
                || packet::is_packet(&row.bytes)
        };
        let is_start = cut::begins_message(&head) && !is_alone
            || is_first && !head.is_empty() && is_whole_row();
        is_start.then_some(Start::Hex(index))
    })
}

fn first_word_not_hex(line: &Line<'_>) -> Option<usize> {
    (0..line.words.len()).find(|&index| line.hex(index).is_none())
}

/// Whether the words from this one on are hex with a slip in it, rather than prose with numbers.
fn is_mostly_hex(line: &Line<'_>, from: usize) -> bool {
    let words = || line.words.iter().skip(from).map(Word::bare);
    let is_plain = |word: &str| word.chars().all(char::is_alphanumeric);
    let characters = || words().flat_map(|word| word.trim_start_matches("0x").chars());
    let digits = characters().filter(char::is_ascii_hexdigit).count();
    words().all(is_plain) && digits >= 6 && digits * 4 >= characters().count() * 3
}

/// Whether a word that is not hex begins as a message does and is mostly hex.
fn is_nearly_a_message(word: &str) -> bool {
    let digits = word.trim_start_matches("0x").replace(r"\x", "").replace(':', "");
    let head = digits.get(..6).and_then(|head| hex::decode(head).ok());
    let count = digits.chars().filter(char::is_ascii_hexdigit).count();
    // No date and no time has the zero that the length of most messages begins with.
    head.is_some_and(|head| cut::is_typed(&head) && head[2] == 0)
        && digits.chars().all(char::is_alphanumeric)
        && count >= 7
        && count * 4 >= digits.len() * 3
}

/// The row of column numbers above some dumps.
fn is_ruler(line: &Line<'_>) -> bool {
    let is_own_number =
        |(word, index): (&Word<'_>, u8)| u8::from_str_radix(word.text, 16) == Ok(index);
    line.words.len() == 16 && line.words.iter().zip(0..).all(is_own_number)
}
