//! Work that takes longer than a frame, done in slices between keys.

use std::time::Instant;

use super::save::Saving;
use super::search::Searching;
use crate::tui::loader::Delivery;
use crate::tui::state::{App, Criteria, Listing, Pane};

pub(in crate::tui) enum Job {
    Search(Searching),
    Save(Saving),
}

impl Job {
    /// What it is doing, and how many of how many rows are done.
    pub(in crate::tui) fn progress(&self) -> (&'static str, usize, usize) {
        match self {
            Job::Search(search) => ("Searching", search.tried, search.rows),
            Job::Save(save) => ("Saving", save.written, save.messages.len()),
        }
    }
}

impl App {
    pub(in crate::tui) fn take_in(&mut self, delivery: &Delivery) {
        let selected = self.capture.entry(self.place.rows[Pane::Findings]).map(identity);
        for index in self.capture.take_in(delivery) {
            for listing in std::iter::once(&mut self.listing).chain(&mut self.former_listing) {
                listing.revise(&self.capture, index);
            }
        }
        // A worse finding goes above the one that the user is reading.
        if self.place.rows[Pane::Findings] > 0 {
            let position = self.capture.entries().position(|e| Some(identity(e)) == selected);
            self.place.rows[Pane::Findings] = position.unwrap_or(0);
        }
        self.advice = delivery.advice.clone().or(self.advice.take());
        if self.listing.criteria.filter.is_none() {
            self.listing.advance(&self.capture);
        }
        self.settle();
    }

    /// Goes on with what is running until it is done or the time is up.
    pub(in crate::tui) fn work(&mut self, until: Instant) {
        if !self.has_work() {
            return;
        }
        loop {
            if self.is_filtering() {
                self.listing.advance(&self.capture);
            } else {
                self.job = match self.job.take() {
                    Some(Job::Search(search)) => self.search_on(search).map(Job::Search),
                    Some(Job::Save(save)) => self.save_on(save).map(Job::Save),
                    None => None,
                };
            }
            if !self.is_filtering() {
                self.former_listing = None;
            }
            if !self.has_work() || Instant::now() >= until {
                return self.settle();
            }
        }
    }

    /// Begins to list the messages that satisfy other criteria.
    pub(super) fn list(&mut self, criteria: Criteria) {
        self.place.message = self.message().unwrap_or(self.place.message);
        let former = std::mem::replace(&mut self.listing, Listing::new(criteria));
        self.former_listing = self.former_listing.take().or(Some(former));
        self.former_listing.take_if(|_| self.capture.store.len() == 0);
        self.job.take_if(|job| matches!(job, Job::Search(_)));
        self.show_session_choice();
    }

    fn show_session_choice(&mut self) {
        let mut sessions = self.capture.census.sessions.iter();
        let position = sessions.position(|&id| Some(id) == self.listing.criteria.session);
        self.place.rows[Pane::Scope] = position.map_or(0, |position| position + 1);
    }

    /// Stops the latest thing that the user started. Tells whether there was any.
    pub(super) fn cancel_work(&mut self) -> bool {
        if let Some(job) = self.job.take() {
            self.inform(format!("{} cancelled", job.progress().0));
        } else if let Some(former) = self.former_listing.take() {
            self.listing = former;
            self.show_session_choice();
            self.inform("Filtering cancelled");
        } else {
            return false;
        }
        true
    }
}

fn identity(entry: &crate::check::Entry) -> (&'static str, u64) {
    (entry.finding.rule.name, entry.finding.at.frame)
}
