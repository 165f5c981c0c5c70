//! Where the user is, and what they have asked for.

mod listing;
mod outline;
mod place;
mod prompt;
mod screen;
mod tree;

use std::time::Instant;

use super::Options;
use super::actions::Job;
use super::model::{Capture, Reading};
use crate::analysis::LspRecord;
use crate::analysis::replay::Computation;
use crate::output::list::TimeFormat;
pub(super) use listing::{Criteria, Listing};
pub(super) use outline::{Content, Outline};
pub(super) use place::{Pane, PerPane, Place, View};
pub(super) use prompt::{Entered, Prompt, Purpose};
pub(super) use screen::{Screen, Target, Viewport};
pub(super) use tree::TreeState;

/// A line for the status bar, shown until the next key.
pub(super) enum Notice {
    Info(String),
    Failure(String),
}

pub(super) struct App {
    pub(super) capture: Capture,
    pub(super) listing: Listing,
    /// What was listed before, until the new listing is complete.
    pub(super) former_listing: Option<Listing>,
    pub(super) place: Place,
    /// The places that jumps came from, the latest last.
    pub(super) trail: Vec<Place>,
    pub(super) tree: TreeState,
    /// By how many columns each pane is scrolled sideways.
    pub(super) pans: PerPane<usize>,
    /// The first line of each pane without a cursor, once the user has scrolled it.
    pub(super) scrolls: PerPane<Option<usize>>,
    pub(super) prompt: Option<Prompt>,
    pub(super) entered: Entered,
    pub(super) job: Option<Job>,
    pub(super) notice: Option<Notice>,
    /// What the reader suggests, such as other code points.
    pub(super) advice: Option<String>,
    /// How many of the capture's warnings the user has put away.
    pub(super) warnings_seen: usize,
    pub(super) replay_seen: bool,
    pub(super) help: bool,
    /// Whether the selection stays on the latest message.
    pub(super) following: bool,
    /// While a replay plays, when it takes its next step.
    pub(super) playing: Option<Instant>,
    pub(super) time: TimeFormat,
    pub(super) colored: bool,
}

impl App {
    pub(super) fn new(names: Vec<String>, live: bool, options: Options) -> App {
        let criteria = Criteria { filter: options.filter.map(Into::into), session: None };
        let mut entered = Entered::default();
        entered.add(Purpose::Filter, criteria.text());
        App {
            capture: Capture::new(names, live, options.code_points),
            listing: Listing::new(criteria),
            former_listing: None,
            place: Place::default(),
            trail: Vec::new(),
            tree: TreeState::default(),
            pans: PerPane::default(),
            scrolls: PerPane::default(),
            prompt: None,
            entered,
            job: None,
            notice: None,
            advice: None,
            warnings_seen: 0,
            replay_seen: false,
            help: false,
            following: live,
            playing: None,
            time: options.time,
            colored: options.colored,
        }
    }

    /// The pane that the keys go to.
    pub(super) fn focus(&self) -> Pane {
        if self.help { Pane::Help } else { self.place.focus() }
    }

    /// The selected row of the list and the ladder.
    pub(super) fn position(&self) -> usize {
        self.listing.position(self.place.message)
    }

    /// The selected message.
    pub(super) fn message(&self) -> Option<usize> {
        self.listing.get(self.position())
    }

    pub(super) fn with_outline<R>(
        &self,
        look: impl FnOnce(&Outline<'_>, &TreeState) -> R,
    ) -> Option<R> {
        let (index, capture) = (self.message()?, &self.capture);
        Some(capture.with(index, |shown| look(&Outline::of(capture, index, shown), &self.tree)))
    }

    pub(super) fn change_tree<R>(
        &mut self,
        change: impl FnOnce(&Outline<'_>, &mut TreeState) -> R,
    ) -> Option<R> {
        let (index, capture, tree) = (self.message()?, &self.capture, &mut self.tree);
        Some(capture.with(index, |shown| {
            let outline = Outline::of(capture, index, shown);
            tree.show(index, &outline);
            change(&outline, tree)
        }))
    }

    pub(super) fn computation(&self) -> Option<&Computation> {
        self.capture.computations().nth(self.place.rows[Pane::Computations])
    }

    pub(super) fn lsp(&self) -> Option<&LspRecord> {
        self.capture.history.records.get(self.place.rows[Pane::Lsps])
    }

    pub(super) fn wants_input(&self) -> bool {
        self.capture.reading == Reading::Going
    }

    pub(super) fn is_filtering(&self) -> bool {
        self.listing.tested < self.capture.store.len()
    }

    pub(super) fn has_work(&self) -> bool {
        self.is_filtering() || self.job.is_some()
    }

    pub(super) fn next_tick(&self) -> Option<Instant> {
        self.playing
    }

    /// What the user should know about the capture as a whole, until they put it away.
    pub(super) fn caution(&self) -> Option<&str> {
        let warning = self.capture.census.warnings.get(self.warnings_seen);
        self.advice.as_ref().or(warning).map(String::as_str)
    }

    pub(super) fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Info(text.into()));
    }

    pub(super) fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Failure(text.into()));
    }
}
