//! Display filters in Wireshark's syntax, and the names by which they read a message.

mod catalog;
mod complete;
mod context;
mod error;
mod expression;
mod lexer;
mod literal;
mod parser;
mod select;
mod subject;
#[cfg(test)]
mod tests;
mod wireshark;

pub(crate) use catalog::{Name, ValueName, names};
pub(crate) use complete::{Candidate, Completions, complete};
pub(crate) use error::FilterError;
pub(crate) use select::expression_for;
pub(crate) use subject::{Conversation, Datum, FindingView, Found, Spelling, Subject, Type};

use expression::Test;

/// A parsed display filter. The empty filter, which is the default, matches every message.
#[derive(Default)]
pub(crate) struct Filter {
    test: Option<Test>,
    needs_findings: bool,
}

impl Filter {
    pub(crate) fn parse(text: &str) -> Result<Filter, FilterError> {
        parser::parse(text).map_err(|error| error.within(text))
    }

    #[inline]
    pub(crate) fn matches(&self, subject: &Subject<'_>) -> bool {
        self.test.as_ref().is_none_or(|test| test.holds(subject))
    }

    /// Whether it reads [`Subject::notes`]. If not, the conversation need not be followed.
    pub(crate) fn needs_findings(&self) -> bool {
        self.needs_findings
    }
}
