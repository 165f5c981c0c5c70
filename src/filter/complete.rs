//! Completes the name of a field, or of a value, at the cursor.

use std::ops::Range;

use super::catalog::{Name, names};
use super::lexer::{Token, is_word_character, tokens};
use super::parser::RELATIONS;
use super::select::as_word;
use super::subject::Type;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Completions {
    /// The bytes of the filter that a candidate replaces.
    pub(crate) span: Range<usize>,
    /// The best come first.
    pub(crate) candidates: Vec<Candidate>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub(crate) text: String,
    pub(crate) label: &'static str,
}

/// `cursor` is a byte offset into `filter`.
pub(crate) fn complete(filter: &str, cursor: usize) -> Completions {
    let (before, after) = filter.split_at(filter.floor_char_boundary(cursor));
    let start = before.trim_end_matches(is_word_character).len();
    let end = filter.len() - after.trim_start_matches(is_word_character).len();
    let typed = before[start..].to_ascii_lowercase();
    let candidates = match tokens(&before[..start]).as_deref() {
        Ok([earlier @ .., _end]) => match compared_field(earlier) {
            Some(field) => values(field, &typed),
            None if expects_field(earlier) => fields(&typed),
            None => Vec::new(),
        },
        _ => Vec::new(),
    };
    Completions { span: start..end, candidates }
}

fn expects_field(earlier: &[Token<'_>]) -> bool {
    const BEFORE_FIELD: &[&str] =
        &["(", "and", "&&", "or", "||", "xor", "^^", "not", "!", "any", "all"];
    earlier.last().is_none_or(|last| last.is(BEFORE_FIELD))
}

/// The field whose value comes next: after a comparison, or inside a set.
fn compared_field(earlier: &[Token<'_>]) -> Option<&'static Name> {
    let mut back = earlier.iter().rev();
    if !RELATIONS.iter().any(|(spellings, ..)| earlier.last().is_some_and(|t| t.is(spellings))) {
        back.find(|token| token.is(&["{", "}"])).filter(|brace| brace.is(&["{"]))?;
    }
    Name::get(back.skip(1).find(|token| !token.is(&["not"]))?.text)
}

/// Names that begin as typed, then those that hold it; in each group ours before Wireshark's.
fn fields(typed: &str) -> Vec<Candidate> {
    let place = |name: &'static Name| Some((name.name.to_ascii_lowercase().find(typed)?, name));
    let mut found: Vec<_> = names().filter_map(place).collect();
    found.sort_by_key(|&(place, name)| (place > 0, name.own().is_some()));
    let candidate = |name: &Name| Candidate { text: name.name.to_owned(), label: name.label() };
    found.into_iter().map(|(_, name)| candidate(name)).collect()
}

fn values(field: &Name, typed: &str) -> Vec<Candidate> {
    let mut words: Vec<_> = match field.kind {
        Type::Flag | Type::Condition => vec!["true", "false"],
        _ => field.values().iter().map(|value| value.name).collect(),
    };
    let mut seen = foldhash::HashSet::default();
    words.retain(|word| word.to_ascii_lowercase().starts_with(typed) && seen.insert(*word));
    words.into_iter().map(|word| Candidate { text: as_word(word), label: field.label() }).collect()
}
