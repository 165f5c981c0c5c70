//! What a rule is.

use std::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A dialect, a deviation that receivers must ignore, or a SHOULD that is routinely skipped.
    Note,
    /// A broken SHOULD, or a likely cause of failure.
    Warning,
    /// A broken MUST.
    Error,
}

impl Severity {
    /// From the worst down.
    pub(crate) const ALL: [Severity; 3] = [Severity::Error, Severity::Warning, Severity::Note];

    /// `note`, `warning` or `error`.
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// A rule, defined with [`rules!`] beside the code that applies it. Its address is its identity.
#[derive(Debug)]
pub(crate) struct Rule {
    /// Stable across releases.
    pub(crate) name: &'static str,
    pub(crate) severity: Severity,
    /// Its main source. A finding may cite a more exact one.
    pub(crate) reference: &'static str,
    /// What the speaker did, worded to follow "the PCE" or "the PCC".
    pub(crate) deed: &'static str,
    /// The lines of its doc comment.
    pub(in crate::check) text: &'static [&'static str],
}

impl Rule {
    /// The reference of a rule that no RFC has: one about the capture.
    pub(crate) const OWN: &str = "pcepscope";

    /// When it fires, why that matters, and when it stays silent.
    pub(crate) fn explanation(&self) -> String {
        self.text.concat().trim().to_owned()
    }

    pub(crate) fn is(&self, other: &Rule) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The rules of one file.
pub(crate) struct Topic {
    pub(crate) title: &'static str,
    pub(crate) rules: &'static [&'static Rule],
}

/// Defines a file's rules and its `TOPIC`. Each rule's doc comment is its explanation for users.
macro_rules! rules {
    (
        $title:literal;
        $($(#[doc = $text:literal])+
        $id:ident: $severity:ident, $name:literal, $reference:literal, $deed:literal;)*
    ) => {
        $(pub(super) static $id: $crate::check::Rule = $crate::check::Rule {
            name: $name,
            severity: $crate::check::Severity::$severity,
            reference: $reference,
            deed: $deed,
            text: &[$($text),+],
        };)*

        pub(super) static TOPIC: $crate::check::Topic =
            $crate::check::Topic { title: $title, rules: &[$(&$id),*] };
    };
}

pub(super) use rules;
