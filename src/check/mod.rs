//! Rules: who broke which, with the evidence.

mod annotate;
mod checker;
mod finding;
mod multi_domain;
mod rule;
mod rules;
#[cfg(test)]
mod tests;

pub(crate) use annotate::{Annotator, Chunk, Notes};
pub(crate) use checker::{Checker, rules, topics};
pub(crate) use finding::{Entry, Finding, elapsed};
pub use rule::Severity;
pub(crate) use rule::{Rule, Topic};
