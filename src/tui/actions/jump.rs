//! Going from one thing to another, and back.

use crate::check::Severity;
use crate::tui::state::{App, Content, Pane, Place};

/// How many jumps can be undone.
const MAX_TRAIL: usize = 100;

/// Where Enter leads from an item of the tree.
enum Link {
    Message(usize),
    Entry(usize),
}

impl App {
    /// Notes the place for the back key.
    pub(super) fn depart(&mut self) {
        self.trail.drain(..self.trail.len().saturating_sub(MAX_TRAIL));
        self.place.message = self.message().unwrap_or(self.place.message);
        self.trail.push(self.place.clone());
    }

    pub(super) fn return_to(&mut self, mut place: Place) {
        // The choice of session belongs to the listing, which a jump leaves alone.
        place.rows[Pane::Scope] = self.place.rows[Pane::Scope];
        self.place = place;
        self.following = false;
        if self.place.view.is_filtered() && self.place.message < self.capture.store.len() {
            self.listing.invite(&self.capture, self.place.message);
        }
    }

    pub(super) fn go_to_message(&mut self, index: usize) {
        if index >= self.capture.store.len() {
            return;
        }
        self.depart();
        if !self.place.view.is_filtered() {
            self.place.enter(Pane::List);
        }
        (self.place.message, self.following) = (index, false);
        self.listing.invite(&self.capture, index);
        if self.listing.guest.is_some() {
            let frame = self.capture.frame(index);
            self.inform(format!("Frame {frame} does not match the filter, and is shown anyway"));
        }
    }

    pub(super) fn enter(&mut self) {
        let rows = &self.place.rows;
        let message = match self.focus() {
            Pane::Scope => return self.place.enter(Pane::List),
            Pane::List | Pane::Hex => return self.place.enter(Pane::Tree),
            Pane::Tree => return self.follow_link(),
            Pane::Help => return,
            Pane::Ladder => {
                self.depart();
                return self.place.enter(Pane::List);
            }
            Pane::Computations => return self.place.enter(Pane::Steps),
            Pane::Steps | Pane::Candidates | Pane::Result | Pane::Domains => {
                let step = self.computation().and_then(|it| it.steps.get(rows[Pane::Steps]));
                step.map(|step| step.index as usize)
            }
            Pane::Lsps => self.lsp().map(|lsp| lsp.last.index as usize),
            Pane::History => {
                let event = self.lsp().and_then(|lsp| lsp.events.get(rows[Pane::History]));
                event.map(|event| event.index as usize)
            }
            Pane::Findings | Pane::Evidence => return self.go_to_evidence(),
            Pane::Sessions | Pane::Summary => {
                let session = self.capture.census.sessions.get(rows[Pane::Sessions]);
                self.capture.store.rows().iter().position(|row| Some(&row.session) == session)
            }
        };
        match message {
            Some(index) => self.go_to_message(index),
            None => self.inform("There is no message to go to"),
        }
    }

    fn follow_link(&mut self) {
        let link = self.with_outline(|outline, tree| match outline.items.get(tree.item)?.content {
            Content::Question(index) | Content::Answer(index) => Some(Link::Message(index)),
            Content::Finding(own) => {
                let likeness = |position: &usize| {
                    let other = &self.capture.entry(*position)?.finding;
                    let speaker = |speaker: Option<(_, _)>| speaker.map(|(address, _)| address);
                    let same_speaker = speaker(other.speaker) == speaker(own.speaker);
                    other.rule.is(own.rule).then_some((same_speaker, other.text == own.text))
                };
                (0..self.records(Pane::Findings)).max_by_key(likeness).map(Link::Entry)
            }
            _ => None,
        });
        match link.flatten() {
            Some(Link::Message(index)) => self.go_to_message(index),
            Some(Link::Entry(position)) => {
                self.depart();
                self.place.enter(Pane::Findings);
                self.select_record(Pane::Findings, position);
            }
            None => self.fold(),
        }
    }

    /// Goes to the selected finding's message, and there to the bytes at fault.
    fn go_to_evidence(&mut self) {
        let Some(entry) = self.capture.entry(self.place.rows[Pane::Findings]) else { return };
        let (rule, frame) = (entry.finding.rule, entry.finding.at.frame);
        let own = entry.finding.message.map(|index| index as usize);
        let Some(index) = own.or_else(|| self.capture.store.near_frame(frame)) else {
            return self.inform("There is no message to go to");
        };
        self.go_to_message(index);
        self.change_tree(|outline, tree| {
            let is_it = |content| matches!(content, Content::Finding(own) if own.rule.is(rule));
            if let Some(item) = outline.items.iter().position(|item| is_it(item.content)) {
                tree.select(outline, item);
            }
        });
    }

    pub(super) fn go_to_counterpart(&mut self) {
        let store = &self.capture.store;
        let other = |index| {
            // A message that answers several leads back to the one that the user came from.
            let came_from = self.trail.last().map(|place| place.message);
            let origin = store.questions(index).find(|&asked| Some(asked) == came_from);
            origin.or_else(|| store.questions(index).next()).or_else(|| store.answer(index))
        };
        match self.message().and_then(other) {
            Some(index) => self.go_to_message(index),
            None => self.inform("This message answers none, and the capture has no answer to it"),
        }
    }

    pub(super) fn go_to_frame(&mut self, text: &str) {
        let Ok(frame) = text.parse() else {
            return self.complain(format!("{text:?} is not a frame number"));
        };
        let Some(index) = self.capture.store.near_frame(frame) else { return };
        self.go_to_message(index);
        let found = self.capture.frame(index);
        if found != frame {
            self.inform(format!("No message ends in frame {frame}; this is frame {found}"));
        }
    }

    /// Notes can be on every message, so they count only where there is nothing worse.
    pub(super) fn next_finding(&mut self, forward: bool) {
        let (count, here) = (self.listing.len(), self.position());
        let onward = (1..=count).map(|n| (here + if forward { n } else { count - n }) % count);
        let next = |least| {
            let worst = |row| self.capture.verdicts.worst(self.listing.get(row)?);
            onward.clone().find(|&row| worst(row) >= Some(least))
        };
        match next(Severity::Warning).or_else(|| next(Severity::Note)) {
            Some(row) => self.select_record(Pane::List, row),
            None => self.inform("No listed message has a finding"),
        }
    }
}
