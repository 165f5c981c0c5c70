//! Findings, and the ledger in which rules write them.

use std::fmt::{self, Display};
use std::net::IpAddr;
use std::ops::Range;
use std::time::Duration;

use foldhash::HashMap;

use super::rule::{Rule, Severity};
use crate::analysis::{Mark, Role, Seen, Session, Speaker};
use crate::pcep::{ErrorCode, MessageType, Node};
use crate::stream::{SessionId, Side, Stamp};

/// Past this many entries, further ones are told apart by their rule alone.
const MAX_ENTRIES: usize = 10_000;

/// How many frames of its repeats an entry lists, and how many findings one message can have.
const LISTED_REPEATS: usize = 10;
const MAX_FRESH: usize = 64;

/// How long a speaker may take to act on a message that it has received.
const REACTION: Duration = Duration::from_secs(1);

/// One broken rule, with its evidence.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) rule: &'static Rule,
    pub(crate) at: Stamp,
    /// [`Seen::index`] of the message that it is about, or else of the nearest on its session.
    pub(crate) message: Option<u64>,
    pub(crate) session: Option<SessionId>,
    /// Who is at fault; `None` for the capture's own problems and for what is nobody's fault.
    pub(crate) speaker: Option<(IpAddr, Role)>,
    pub(crate) reference: &'static str,
    /// The PCErr that the peer should answer with.
    pub(crate) expected_error: Option<ErrorCode>,
    /// A sentence with the actual values. Captured text in it is escaped.
    pub(crate) text: String,
    /// Other frames that are part of the evidence, each with what it shows.
    pub(crate) related: Vec<(u64, &'static str)>,
    /// The bytes of the message that are at fault.
    pub(crate) bytes: Option<Range<usize>>,
    /// Whether the same speaker broke the same rule before.
    pub(crate) repeat: bool,
}

impl Finding {
    pub(crate) fn severity(&self) -> Severity {
        self.rule.severity
    }
}

/// A finding that stands for all its repeats by one speaker.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// The earliest of them.
    pub(crate) finding: Finding,
    pub(crate) count: u64,
    /// The frames of the first few repeats.
    pub(crate) repeats: Vec<u64>,
    pub(crate) last_frame: u64,
}

/// An error that a speaker just made, for the rules about what its peer does next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offence {
    pub(super) rule: &'static Rule,
    pub(super) reference: &'static str,
    pub(super) mark: Mark,
    /// The PCErr that the peer is bound to answer with.
    pub(super) demanded: Option<ErrorCode>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rule: &'static str,
    speaker: Option<IpAddr>,
    expected_error: Option<ErrorCode>,
    variant: u64,
}

#[derive(Default)]
pub(crate) struct Ledger {
    entries: Vec<Entry>,
    index: HashMap<Key, usize>,
    /// Whether each repeat is also wanted as a finding of its own, in `fresh`.
    pub(super) itemize: bool,
    pub(super) fresh: Vec<Finding>,
    pub(super) offences: Vec<Offence>,
}

impl Ledger {
    /// In the order in which they were first found.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// By frame, and the worst first within one.
    pub(super) fn into_sorted(mut self) -> Vec<Entry> {
        self.entries.sort_by_key(|e| (e.finding.at.frame, std::cmp::Reverse(e.finding.severity())));
        self.entries
    }

    /// Begins a finding about the capture itself.
    pub(super) fn remark(&mut self, rule: &'static Rule, at: Stamp) -> Draft<'_> {
        let finding = Finding {
            rule,
            at,
            message: None,
            session: None,
            speaker: None,
            reference: rule.reference,
            expected_error: None,
            text: String::new(),
            related: Vec::new(),
            bytes: None,
            repeat: false,
        };
        Draft { ledger: self, finding, culprit: None, demanded: false, variant: 0 }
    }

    /// Begins a finding about a session that is nobody's fault.
    pub(super) fn observe(
        &mut self,
        rule: &'static Rule,
        session: &Session,
        at: Stamp,
    ) -> Draft<'_> {
        let mut draft = self.remark(rule, at);
        draft.finding.session = Some(session.id);
        let last = Side::BOTH.into_iter().filter_map(|side| session[side].last);
        draft.finding.message = last.map(|mark| mark.index).max();
        draft
    }

    /// Begins a finding against `side` that is not about any one message.
    pub(super) fn blame_at(
        &mut self,
        rule: &'static Rule,
        session: &Session,
        side: Side,
        at: Stamp,
    ) -> Draft<'_> {
        let mut draft = self.observe(rule, session, at);
        draft.finding.speaker = Some((session[side].address(), session.role(side)));
        draft
    }

    /// Begins a finding against `side` about the message at `mark`, which may be its peer's.
    pub(super) fn blame(
        &mut self,
        rule: &'static Rule,
        session: &Session,
        side: Side,
        mark: Mark,
    ) -> Draft<'_> {
        let mut draft = self.blame_at(rule, session, side, mark.at);
        draft.finding.message = Some(mark.index);
        draft
    }
}

/// A finding being written. Nothing is recorded until [`Draft::say`].
#[must_use]
pub(super) struct Draft<'a> {
    ledger: &'a mut Ledger,
    finding: Finding,
    /// Set if the message in hand is itself the fault.
    culprit: Option<Mark>,
    demanded: bool,
    variant: u64,
}

impl Draft<'_> {
    /// The PCErr that the peer MUST send whatever it supports: its silence is a fault of its own.
    pub(super) fn demands(mut self, kind: u8, value: u8) -> Self {
        self.demanded = true;
        self.expects(kind, value)
    }

    /// [`Draft::demands`] if the peer is `bound` by the RFC in question, else [`Draft::expects`].
    pub(super) fn demands_if(self, bound: bool, kind: u8, value: u8) -> Self {
        if bound { self.demands(kind, value) } else { self.expects(kind, value) }
    }

    /// The PCErr that the RFC has for this fault.
    pub(super) fn expects(self, kind: u8, value: u8) -> Self {
        self.expecting(Some(ErrorCode(kind, value)))
    }

    pub(super) fn expecting(mut self, code: Option<ErrorCode>) -> Self {
        self.finding.expected_error = code;
        self
    }

    /// The message that the finding is about.
    pub(super) fn about(mut self, mark: Mark) -> Self {
        self.finding.message = Some(mark.index);
        self
    }

    /// For a finding about another session than the one that gave the proof.
    pub(super) fn session(mut self, session: SessionId) -> Self {
        self.finding.session = Some(session);
        self
    }

    pub(super) fn cite(mut self, reference: &'static str) -> Self {
        self.finding.reference = reference;
        self
    }

    pub(super) fn related(mut self, frame: u64, shows: &'static str) -> Self {
        self.finding.related.push((frame, shows));
        self
    }

    pub(super) fn bytes(mut self, range: Range<usize>) -> Self {
        self.finding.bytes = Some(range);
        self
    }

    /// Marks this node's bytes as the ones at fault.
    pub(super) fn at<'n>(self, node: impl Into<Option<Node<'n>>>) -> Self {
        match node.into() {
            Some(node) => self.bytes(node.range()),
            None => self,
        }
    }

    /// Keeps this finding apart from those of the same rule with another `variant`.
    pub(super) fn variant(mut self, variant: impl std::hash::Hash) -> Self {
        use std::hash::BuildHasher;
        self.variant = foldhash::fast::FixedState::default().hash_one(variant);
        self
    }

    /// [`Draft::say`], with the speaker at fault as the subject of the sentence.
    pub(super) fn did(self, predicate: impl Display) {
        match self.finding.speaker {
            Some((speaker, _)) => self.say(format_args!("{speaker} {predicate}")),
            None => self.say(predicate),
        }
    }

    /// Records the finding. A repeat is only counted, and its sentence is never formatted.
    pub(super) fn say(self, sentence: impl Display) {
        let Draft { ledger, mut finding, culprit, demanded, variant } = self;
        let Finding { rule, reference, expected_error, at, .. } = finding;
        if let Some(mark) = culprit.filter(|_| rule.severity > Severity::Note)
            && ledger.offences.len() < MAX_FRESH
        {
            let demanded = expected_error.filter(|_| demanded);
            ledger.offences.push(Offence { rule, reference, mark, demanded });
        }
        let speaker = finding.speaker.map(|(address, _)| address);
        let mut key = Key { rule: rule.name, speaker, expected_error, variant };
        if ledger.entries.len() >= MAX_ENTRIES && !ledger.index.contains_key(&key) {
            key = Key { rule: rule.name, speaker: None, expected_error: None, variant: u64::MAX };
        }
        let same = |other: &Finding| {
            other.rule.is(rule) && other.message == finding.message && other.at == at
        };
        let itemize = ledger.itemize
            && ledger
                .fresh
                .iter()
                .rev()
                .take_while(|other| other.at == at)
                .filter(|other| same(other))
                .count()
                < LISTED_REPEATS;
        let known = ledger.index.get(&key).copied();
        finding.repeat = known.is_some();
        if itemize || known.is_none() {
            finding.text = sentence.to_string();
        }
        if itemize {
            ledger.fresh.push(finding.clone());
        }
        match known {
            Some(index) => ledger.entries[index].repeat(at.frame),
            None => {
                if key.variant == u64::MAX {
                    finding.speaker = None;
                    finding.text.push_str(" (the count also covers other speakers)");
                }
                ledger.index.insert(key, ledger.entries.len());
                ledger.entries.push(Entry {
                    finding,
                    count: 1,
                    repeats: Vec::new(),
                    last_frame: at.frame,
                });
            }
        }
    }
}

impl Entry {
    fn repeat(&mut self, frame: u64) {
        self.count += 1;
        if self.repeats.len() < LISTED_REPEATS && frame != self.last_frame {
            self.repeats.push(frame);
        }
        self.last_frame = self.last_frame.max(frame);
    }
}

/// A message under judgement, with its session as it stood just before.
pub(super) struct Case<'a, 'm> {
    pub(super) session: &'a Session,
    pub(super) seen: &'a Seen<'m>,
    pub(super) ledger: &'a mut Ledger,
}

impl<'a> Case<'a, '_> {
    /// Begins a finding against the message's sender.
    #[cold]
    pub(super) fn fault(&mut self, rule: &'static Rule) -> Draft<'_> {
        let (side, mark) = (self.seen.from(), self.seen.mark());
        let mut draft = self.ledger.blame(rule, self.session, side, mark);
        draft.finding.speaker =
            Some((self.seen.envelope.src.ip(), self.session.role_given(self.seen)));
        draft.culprit = Some(mark);
        draft
    }

    pub(super) fn is(&self, kind: MessageType) -> bool {
        self.seen.kind == Some(kind)
    }

    /// The message's type, for sentences.
    pub(super) fn kind(&self) -> MessageType {
        self.seen.kind.unwrap_or(MessageType(0))
    }

    /// Whether the sender had time to act on `earlier`, a message of its peer. TCP acknowledges
    /// what the application has yet to read, so an acknowledgement alone does not show that.
    pub(super) fn knew_of(&self, earlier: Mark) -> bool {
        self.seen.had_received(earlier)
            && self.seen.envelope.at.time.since(earlier.time()) >= REACTION
    }

    pub(super) fn sender(&self) -> &'a Speaker {
        &self.session[self.seen.from()]
    }

    pub(super) fn receiver(&self) -> &'a Speaker {
        &self.session[self.seen.from().peer()]
    }
}

/// A duration as people say it: `3 ms`, `1.5 s`, `200 s`.
pub(crate) fn elapsed(time: Duration) -> impl Display {
    fmt::from_fn(move |f| {
        let (value, unit) = match time.as_micros() {
            micros @ 0..1_000_000 => (micros as f64 / 1e3, "ms"),
            _ => (time.as_secs_f64(), "s"),
        };
        let scale = if value < 10.0 {
            100.0
        } else if value < 100.0 {
            10.0
        } else {
            1.0
        };
        f.pad(&format!("{} {unit}", (value * scale).round() / scale))
    })
}
