//! The line in which the user types.

use tui_input::Input;

use crate::filter::{self, Completions, Filter, FilterError};

/// How many earlier entries each kind of prompt remembers.
const MAX_HISTORY: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Purpose {
    Filter,
    Search,
    Frame,
    Save,
    /// Asks whether the file named in the input may be replaced.
    Overwrite,
}

/// What was entered before, by purpose and oldest first.
#[derive(Default)]
pub(in crate::tui) struct Entered([Vec<String>; Purpose::Overwrite as usize + 1]);

impl Entered {
    pub(in crate::tui) fn of(&self, purpose: Purpose) -> &[String] {
        &self.0[purpose as usize]
    }

    pub(in crate::tui) fn add(&mut self, purpose: Purpose, text: &str) {
        let entries = &mut self.0[purpose as usize];
        entries.retain(|entry| entry != text);
        entries.extend((!text.is_empty()).then(|| text.to_owned()));
        entries.drain(..entries.len().saturating_sub(MAX_HISTORY));
    }
}

pub(in crate::tui) struct Prompt {
    pub(in crate::tui) purpose: Purpose,
    pub(in crate::tui) input: Input,
    /// What is wrong with a filter as it stands.
    pub(in crate::tui) error: Option<FilterError>,
    pub(in crate::tui) completions: Option<Completions>,
    /// The completion that is in the input now.
    pub(in crate::tui) chosen: Option<usize>,
    /// How far back in the history the input is, and what was typed before going there.
    recalled: Option<(usize, String)>,
}

impl Prompt {
    pub(in crate::tui) fn new(purpose: Purpose, text: &str) -> Prompt {
        let (error, completions, chosen, recalled) = Default::default();
        let mut prompt =
            Prompt { purpose, input: text.into(), error, completions, chosen, recalled };
        prompt.validate();
        prompt
    }

    fn validate(&mut self) {
        if self.purpose == Purpose::Filter {
            self.error = Filter::parse(self.input.value()).err();
        }
    }

    /// Follows a change that the user made to the input.
    pub(in crate::tui) fn edited(&mut self) {
        self.validate();
        (self.chosen, self.recalled) = (None, None);
        // Offers would hide the messages before there is anything to go by.
        self.completions = self.offers().filter(|offers| !offers.span.is_empty());
    }

    fn offers(&self) -> Option<Completions> {
        let text = self.input.value();
        let cursor = text.chars().take(self.input.cursor()).map(char::len_utf8).sum();
        let offers = (self.purpose == Purpose::Filter).then(|| filter::complete(text, cursor))?;
        let is_news =
            |offer: &filter::Candidate| text.get(offers.span.clone()) != Some(&offer.text);
        offers.candidates.iter().any(is_news).then_some(offers)
    }

    /// Puts the next or the previous completion in the input.
    pub(in crate::tui) fn complete(&mut self, forward: bool) {
        self.completions = self.completions.take().or_else(|| self.offers());
        let Some(Completions { span, candidates }) = &mut self.completions else { return };
        let count = candidates.len();
        let chosen = match (self.chosen, forward) {
            (None, true) => 0,
            (Some(chosen), true) => (chosen + 1) % count,
            (chosen, false) => (chosen.unwrap_or(0) + count - 1) % count,
        };
        let mut text = self.input.value().to_owned();
        text.replace_range(span.clone(), &candidates[chosen].text);
        span.end = span.start + candidates[chosen].text.len();
        let cursor = text[..span.end].chars().count();
        (self.input, self.chosen) = (Input::new(text).with_cursor(cursor), Some(chosen));
        self.validate();
        if count == 1 {
            self.edited();
        }
    }

    /// Goes one entry back or forward in the history.
    pub(in crate::tui) fn recall(&mut self, history: &[String], older: bool) {
        let (depth, draft) = self.recalled.take().unwrap_or((0, self.input.value().to_owned()));
        // The prompt may have opened on the latest entry, which is then no step back.
        let history = history.strip_suffix(std::slice::from_ref(&draft)).unwrap_or(history);
        let depth = if older { (depth + 1).min(history.len()) } else { depth.saturating_sub(1) };
        let text = history.get(history.len() - depth).unwrap_or(&draft);
        *self = Prompt::new(self.purpose, text);
        self.recalled = Some((depth, draft));
    }
}
