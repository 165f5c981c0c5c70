//! The findings on each message, small enough for every message of a long capture to have some.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::rc::Rc;

use foldhash::HashSet;

use crate::check::{Finding, Severity};
use crate::stream::Stamp;

/// Past this many different sentences, a finding is worded by its rule alone.
const MAX_SENTENCES: usize = 50_000;

/// How many findings one message carries at the most.
const MAX_PER_MESSAGE: usize = 100;

/// What the repeats of a finding share. `at` is zero where it is that of the message.
struct Wording(Finding);

impl Wording {
    fn key(&self) -> impl Eq + Hash {
        let Finding { rule, at, speaker, reference, expected_error, text, related, .. } = &self.0;
        let speaker = speaker.map(|(address, role)| (address, role as u8));
        (rule.name, at.frame, speaker, reference, expected_error, text, related)
    }
}

impl PartialEq for Wording {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Wording {}

impl Hash for Wording {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// Counts from 1 in `Verdicts::occurrences`.
type Link = Option<NonZeroU32>;

struct Occurrence {
    wording: Rc<Wording>,
    /// The one before it on the same message.
    earlier: Link,
    /// The bytes at fault; empty if none are.
    bytes: (u16, u16),
}

#[derive(Default)]
pub(in crate::tui) struct Verdicts {
    wordings: HashSet<Rc<Wording>>,
    occurrences: Vec<Occurrence>,
    /// By message.
    latest: Vec<Link>,
}

impl Verdicts {
    /// Roughly how many bytes of memory it takes, beside the sentences.
    pub(super) fn size(&self) -> usize {
        size_of_val(&self.occurrences[..]) + size_of_val(&self.latest[..])
    }

    /// `own` is the place of the message at `index`.
    pub(super) fn add(&mut self, index: usize, own: Stamp, mut finding: Finding) {
        if self.on(index).count() == MAX_PER_MESSAGE {
            return;
        }
        let narrow = |offset| u16::try_from(offset).unwrap_or(u16::MAX);
        let bytes = finding.bytes.take().map_or((0, 0), |at| (narrow(at.start), narrow(at.end)));
        if finding.at == own {
            finding.at = Stamp::default();
        }
        let wording = self.share(Wording(finding));
        self.latest.resize(self.latest.len().max(index + 1), None);
        self.occurrences.push(Occurrence { wording, earlier: self.latest[index], bytes });
        self.latest[index] = NonZeroU32::new(self.occurrences.len() as u32);
    }

    fn share(&mut self, mut wording: Wording) -> Rc<Wording> {
        if self.wordings.len() >= MAX_SENTENCES && !self.wordings.contains(&wording) {
            let finding = &mut wording.0;
            finding.text = match finding.speaker {
                Some((_, role)) => format!("the {role} {}", finding.rule.deed),
                None => finding.rule.deed.to_owned(),
            };
            (finding.at, finding.related) = Default::default();
        }
        self.wordings.get(&wording).cloned().unwrap_or_else(|| {
            let shared = Rc::new(wording);
            self.wordings.insert(shared.clone());
            shared
        })
    }

    fn on(&self, index: usize) -> impl Iterator<Item = &Occurrence> {
        let follow = |link: Link| self.occurrences.get(link?.get() as usize - 1);
        let latest = follow(self.latest.get(index).copied().flatten());
        std::iter::successors(latest, move |occurrence| follow(occurrence.earlier))
    }

    pub(in crate::tui) fn worst(&self, index: usize) -> Option<Severity> {
        self.on(index).map(|occurrence| occurrence.wording.0.severity()).max()
    }

    /// The message's findings, in the order in which they were found.
    pub(super) fn of(&self, index: usize, row: &super::store::Row) -> Vec<Finding> {
        let restore = |Occurrence { wording, bytes: (start, end), .. }: &Occurrence| Finding {
            at: if wording.0.at == Stamp::default() { row.at } else { wording.0.at },
            message: Some(index as u64),
            session: Some(row.session),
            bytes: (start < end).then(|| usize::from(*start)..usize::from(*end)),
            ..wording.0.clone()
        };
        let mut findings: Vec<_> = self.on(index).map(restore).collect();
        findings.reverse();
        findings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Role;

    #[test]
    fn sentences_are_shared_and_bounded() {
        let rule = crate::check::rules().next().unwrap();
        let finding = |text: usize| Finding {
            rule,
            at: Stamp::default(),
            message: None,
            session: None,
            speaker: Some(([192, 0, 2, 1].into(), Role::Pce)),
            reference: rule.reference,
            expected_error: None,
            text: text.to_string(),
            related: Vec::new(),
            bytes: None,
            repeat: false,
        };
        let mut verdicts = Verdicts::default();
        let texts = (0..MAX_SENTENCES + 5).chain([0]);
        texts
            .enumerate()
            .for_each(|(index, text)| verdicts.add(index, Stamp::default(), finding(text)));
        let text = |index| verdicts.on(index).next().unwrap().wording.0.text.as_str();
        assert_eq!(text(MAX_SENTENCES + 4), format!("the PCE {}", rule.deed));
        assert_eq!(text(MAX_SENTENCES + 5), "0");
        assert_eq!(verdicts.wordings.len(), MAX_SENTENCES + 1);
    }
}
