//! A mistake in a filter, with its place and the nearest name.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::catalog::names;

/// How many characters are shown on each side of a mistake, and of the mistake itself.
const SHOWN: usize = 60;

/// Names that people bring from Wireshark, with what does their job here.
const INSTEAD: &[(&str, &str)] = &[
    ("tcp.stream", "pcep.session"),
    ("frame.len", "pcep.length"),
    ("tcp.len", "pcep.length"),
    ("frame.time_delta", "pcep.response_time"),
    ("_ws.expert", "pcep.finding"),
    ("pcep.type", "pcep.msg"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FilterError {
    /// The bytes of the filter that are at fault; empty where something is missing.
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) nearest: Option<&'static str>,
    filter: String,
}

impl FilterError {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> FilterError {
        FilterError { span, message: message.into(), nearest: None, filter: String::new() }
    }

    pub(super) fn unknown_field(name: &str, span: Range<usize>) -> FilterError {
        let instead = INSTEAD.iter().find(|&&(known, _)| known == name).map(|&(_, ours)| ours);
        let error = FilterError::new(span, format!("no field is named {}", quoted(name)));
        error.suggest(instead.or_else(|| nearest_field(name)))
    }

    pub(super) fn suggest(self, nearest: Option<&'static str>) -> FilterError {
        FilterError { nearest, ..self }
    }

    pub(super) fn within(self, filter: &str) -> FilterError {
        FilterError { filter: filter.to_owned(), ..self }
    }

    /// The message and the suggestion, on one line.
    pub(crate) fn sentence(&self) -> String {
        match self.nearest {
            Some(nearest) => format!("{}; did you mean `{nearest}`?", self.message),
            None => self.message.clone(),
        }
    }
}

/// The sentence, then the filter with a caret under the mistake.
impl fmt::Display for FilterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence())?;
        let Some(fault) = self.filter.get(self.span.clone()).filter(|_| !self.filter.is_empty())
        else {
            return Ok(());
        };
        let before = &self.filter[..self.span.start];
        let before = match before.char_indices().rev().nth(SHOWN) {
            Some((start, _)) => format!("...{}", harmless(&before[start..])),
            None => harmless(before),
        };
        let (fault, after) = (clipped(fault), clipped(&self.filter[self.span.end..]));
        let carets = "^".repeat(fault.width().max(1));
        write!(f, "\n    {before}{fault}{after}\n    {:1$}{carets}", "", before.width())
    }
}

impl std::error::Error for FilterError {}

fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}...", harmless(&text[..end])),
        None => harmless(text),
    }
}

/// A piece of the filter, for a message.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text))
}

/// The candidate that `word` is most likely a misspelling of.
pub(super) fn nearest(
    word: &str,
    candidates: impl Iterator<Item = &'static str>,
) -> Option<&'static str> {
    let word = clipped(word).to_lowercase();
    let scored =
        candidates.map(|name| (strsim::damerau_levenshtein(&word, &name.to_lowercase()), name));
    let close = |&(distance, _): &(usize, &str)| distance <= (word.len() / 3).max(1);
    scored.filter(close).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

fn nearest_field(word: &str) -> Option<&'static str> {
    let all = names().map(|name| name.name);
    let misspelled = nearest(word, all.clone());
    if misspelled.is_some_and(|name| strsim::damerau_levenshtein(word, name) <= 1) {
        return misspelled;
    }
    // Else the name may lack a part, as `plsp_id` and `pcep.plsp_id` do.
    let tail = format!(".{}", word.strip_prefix("pcep.").unwrap_or(word).to_lowercase());
    all.filter(|name| name.ends_with(&tail)).min_by_key(|name| name.len()).or(misspelled)
}
