//! Gives each message its links and findings, for outputs that show them beside it.

use std::collections::VecDeque;

use super::checker::Checker;
use super::finding::Finding;
use crate::analysis::{Links, Observer, Seen, Session, Sessions};
use crate::pcep::CodePoints;
use crate::stream::{Batch, Event, RawMessage, Warning};

/// Some findings come late: that an update was never answered shows only when its session ends.
/// This many bytes of messages are held back so that such a finding can still join its message.
const HELD_BYTES: usize = 4 << 20;

/// How many findings one message carries at the most.
const MAX_FINDINGS: usize = 100;

/// What the conversation says about one message.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) links: Links,
    /// A finding that came too late for its own message is with a later one; its frame tells.
    pub(crate) findings: Vec<Finding>,
}

/// A batch of events, with the notes on its messages.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    pub(crate) batch: Batch,
    /// Empty if the conversation was not followed.
    notes: Vec<Notes>,
    /// [`Seen::index`] of its first message.
    first: u64,
    /// The limits of the analysis that were reached in it.
    pub(crate) warnings: Vec<Warning>,
}

static NO_NOTES: Notes = Notes {
    links: Links { answers: Vec::new(), lacks_id: false, names: Vec::new() },
    findings: Vec::new(),
};

impl Chunk {
    /// A batch whose messages have no notes.
    pub(crate) fn bare(batch: Batch) -> Chunk {
        Chunk { batch, ..Chunk::default() }
    }

    pub(crate) fn messages(&self) -> impl Iterator<Item = (RawMessage<'_>, &Notes)> {
        let messages = self.batch.iter().filter_map(|event| match event {
            Event::Message(raw) => Some(raw),
            _ => None,
        });
        messages.zip(self.notes.iter().chain(std::iter::repeat(&NO_NOTES)))
    }
}

impl Observer for Chunk {
    fn applied(&mut self, _: &Session, seen: &Seen<'_>, links: &Links) {
        self.notes.resize_with((seen.index - self.first) as usize, Notes::default);
        self.notes.push(Notes { links: links.clone(), findings: Vec::new() });
    }

    fn warning(&mut self, warning: &Warning) {
        self.warnings.push(warning.clone());
    }
}

pub(crate) struct Annotator {
    sessions: Sessions,
    checker: Checker,
    held: VecDeque<Chunk>,
    held_bytes: usize,
    limit: usize,
    /// Findings that wait for a message to carry them.
    homeless: Vec<Finding>,
}

impl Annotator {
    /// With `live` input nothing is held back.
    pub(crate) fn new(code_points: CodePoints, live: bool) -> Annotator {
        Annotator {
            sessions: Sessions::new(code_points),
            checker: Checker::itemizing(),
            held: VecDeque::new(),
            held_bytes: 0,
            limit: if live { 0 } else { HELD_BYTES },
            homeless: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, batch: Batch) {
        let mut chunk = Chunk { first: self.sessions.messages(), ..Chunk::default() };
        for event in batch.iter().filter(|event| !matches!(event, Event::Warning(_))) {
            self.sessions.feed(event, &mut (&mut self.checker, &mut chunk));
        }
        self.held_bytes += batch.size();
        chunk.batch = batch;
        self.held.push_back(chunk);
        let findings: Vec<_> = self.homeless.drain(..).chain(self.checker.fresh()).collect();
        findings.into_iter().for_each(|finding| self.place(finding));
    }

    /// The oldest chunk, if it need wait no longer or the input has `ended`.
    pub(crate) fn pop(&mut self, ended: bool) -> Option<Chunk> {
        let chunk =
            self.held.pop_front_if(|_| ended || self.limit == 0 || self.held_bytes > self.limit)?;
        self.held_bytes -= chunk.batch.size();
        Some(chunk)
    }

    fn place(&mut self, finding: Finding) {
        let Some(index) = finding.message else { return };
        let own = self.held.partition_point(|chunk| chunk.first <= index).checked_sub(1);
        let own = own
            .filter(|&chunk| index - self.held[chunk].first < self.held[chunk].notes.len() as u64);
        let notes = match own {
            Some(chunk) => {
                let chunk = &mut self.held[chunk];
                chunk.notes.get_mut((index - chunk.first) as usize)
            }
            None => self.held.iter_mut().rev().find_map(|chunk| chunk.notes.last_mut()),
        };
        let findings = notes.map_or(&mut self.homeless, |notes| &mut notes.findings);
        if findings.len() < MAX_FINDINGS {
            findings.push(finding);
        }
    }
}
