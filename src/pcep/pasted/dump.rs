//! Dumps with an offset before each row, as xxd, hexdump, od, tcpdump and Wireshark write them.

use super::line::{Line, Word, swapped};
use super::{MAX_INPUT, Remark, Run, cut, packet, too_large};

pub(super) struct Dump<'t> {
    run: Run,
    /// The first offset, and the index of that word in its line.
    origin: Word<'t>,
    index: usize,
    /// The ways of counting that fit the offsets so far, the likeliest first.
    radixes: Vec<u32>,
    /// How many bytes its words have.
    group: usize,
    /// Where the last row begins, and whether a `*` has said that it repeats.
    last_row: usize,
    repeats: bool,
    /// How many bytes at its end only fill the last word.
    filling: usize,
}

fn digits<'w>(word: &'w Word<'_>) -> Option<&'w str> {
    let text = word.bare().trim_end_matches([':', ']']);
    let digits = text.strip_prefix("0x").or(text.strip_suffix('h')).unwrap_or(text);
    let is_number = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    (is_number && (2..=16).contains(&digits.len())).then_some(digits)
}

fn is_zero(digits: &str) -> bool {
    digits.bytes().all(|digit| digit == b'0')
}

/// Whether this word cannot be taken for data: it has a colon, or is a column of another width.
pub(super) fn is_set_off(line: &Line<'_>, index: usize) -> bool {
    let (word, Some(next)) = (&line.words[index], line.words.get(index + 1)) else { return false };
    digits(word).is_some_and(|digits| {
        word.text.ends_with(':')
            || digits.len() >= 4
                && digits.len() != next.text.len()
                && (next.is_apart || digits.len() % 2 == 1 || next.text.len() == 2)
                && !word.hex().is_some_and(|bytes| cut::is_typed(&bytes))
    })
}

impl<'t> Dump<'t> {
    /// The dump whose first offset is this word, if it is one. Its row is yet to be taken.
    pub(super) fn begin(line: &Line<'t>, index: usize) -> Option<Dump<'t>> {
        let origin = line.words[index];
        let (digits, group) = (digits(&origin)?, line.hex(index + 1)?.len());
        let is_offset = if is_set_off(line, index) {
            is_zero(digits) || index == 0 && line.row(1).end == line.words.len()
        } else {
            // An Ethernet address can begin with zeros too.
            let stands_out = line.words[index + 1].is_apart
                || digits.len() > group * 2
                || cut::is_typed(&line.peek(index + 1));
            is_zero(digits) && digits.len() >= 4 && stands_out
        };
        is_offset.then(|| Dump {
            run: Run { bytes: Vec::new(), place: Some(line.place(index)) },
            origin,
            index,
            // od counts in octal, with seven digits, and some routers count in decimal.
            radixes: if digits.len() == 7 && group == 1 {
                vec![8, 16, 10]
            } else {
                vec![16, 8, 10]
            },
            group,
            last_row: 0,
            repeats: false,
            filling: 0,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.run.bytes.len()
    }

    /// How many bytes come before the row with this offset.
    fn distance(&self, word: &Word<'_>, radix: u32) -> Option<usize> {
        let number = |word| u64::from_str_radix(digits(word)?, radix).ok();
        number(word)?.checked_sub(number(&self.origin)?)?.try_into().ok()
    }

    fn distances(&self, word: &Word<'_>) -> impl Iterator<Item = usize> {
        self.radixes.iter().filter_map(move |&radix| self.distance(word, radix))
    }

    /// Takes the line if it belongs to this dump.
    pub(super) fn take(&mut self, line: &Line<'_>) -> Result<bool, Remark> {
        if line.words.last().is_some_and(|word| word.text == "*")
            && line.words.len() == self.index + 1
        {
            self.repeats = true;
            return Ok(true);
        }
        let is_offset = |index: &usize| {
            let word =
                line.words.get(*index).filter(|word| word.text.len() == self.origin.text.len());
            word.is_some_and(|word| {
                digits(word).is_some()
                    && word.text.ends_with(':') == self.origin.text.ends_with(':')
            })
        };
        let follows =
            |index: &usize| self.distances(&line.words[*index]).any(|at| at == self.len());
        // A log's prefix need not have the same number of words on every line.
        let others =
            (0..line.words.len()).filter(|&index| self.index > 0 && line.hex(index + 1).is_some());
        let index = match [self.index].into_iter().chain(others).filter(is_offset).find(follows) {
            Some(index) => index,
            None if is_offset(&self.index) && self.leap(line)? => self.index,
            None => return Ok(false),
        };
        let row = line.row(index + 1);
        if row.end < line.words.len() {
            return Err(line.fault(row.end));
        }
        let end = Some(self.len() - self.filling);
        let fits = |&radix: &u32| self.distance(&line.words[index], radix) == end;
        self.radixes = self.radixes.iter().copied().filter(fits).collect();
        (self.last_row, self.repeats) = (self.len(), false);
        self.run.bytes.extend(row.bytes);
        Ok(true)
    }

    /// Deals with an offset that does not follow on, and tells whether its row is of this dump.
    fn leap(&mut self, line: &Line<'_>) -> Result<bool, Remark> {
        let (word, place) = (&line.words[self.index], line.place(self.index));
        let (length, is_end) = (self.len(), line.words.len() == self.index + 1);
        if self.repeats && self.last_row < length {
            let fits = |&at: &usize| at > length && (at - length) % (length - self.last_row) == 0;
            let end = self.distances(word).find(fits);
            if let Some(end) = end {
                if end > MAX_INPUT {
                    return Err(too_large(Some(place)));
                }
                while self.len() < end {
                    self.run.bytes.extend_from_within(self.last_row..length);
                }
                return Ok(true);
            }
        }
        let filling = self
            .distances(word)
            .find_map(|end| length.checked_sub(end).filter(|&n| n < self.group));
        if let Some(filling) = filling.filter(|_| is_end) {
            self.filling = filling;
            return Ok(true);
        }
        let is_another = digits(word).is_some_and(is_zero)
            || cut::begins_message(&line.peek(self.index + 1))
            || cut::begins_message(&line.peek(self.index));
        if is_another || !is_end && line.hex(self.index + 1).is_none() {
            return Ok(false);
        }
        let offset = digits(word).unwrap_or_default();
        let text = format!(
            "offset {offset} does not follow the {length} bytes before it; a row is missing or damaged"
        );
        Err(Remark::new(place, text))
    }

    /// Plain `hexdump`, `od -x` and `xxd -e` print words as a little-endian machine reads them.
    pub(super) fn finish(mut self, notes: &mut Vec<Remark>) -> Run {
        let is_known = |bytes: &[u8]| {
            cut::begins_message(bytes) || cut::is_framed(bytes) || packet::is_packet(bytes)
        };
        if self.group > 1 && !is_known(&self.run.bytes) {
            let swapped = swapped(&self.run.bytes, self.group);
            if is_known(&swapped) {
                self.run.bytes = swapped;
                let text =
                    format!("the dump is read as little-endian words of {} bytes", self.group);
                notes.push(Remark::new(self.run.place, text));
            }
        }
        self.run.bytes.truncate(self.len() - self.filling);
        self.run
    }
}
