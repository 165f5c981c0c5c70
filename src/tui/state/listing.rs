//! Which messages the list and the ladder show.

use std::rc::Rc;

use crate::check::Notes;
use crate::filter::Filter;
use crate::output::Shown;
use crate::stream::SessionId;
use crate::tui::model::Capture;

/// What a message must satisfy.
#[derive(Clone, Default)]
pub(in crate::tui) struct Criteria {
    /// With its text.
    pub(in crate::tui) filter: Option<Rc<(String, Filter)>>,
    pub(in crate::tui) session: Option<SessionId>,
}

impl Criteria {
    pub(in crate::tui) fn text(&self) -> &str {
        self.filter.as_ref().map_or("", |filter| &filter.0)
    }

    pub(in crate::tui) fn admits_all(&self) -> bool {
        self.filter.is_none() && self.session.is_none()
    }

    pub(in crate::tui) fn admits(&self, capture: &Capture, index: usize) -> bool {
        if self.session.is_some_and(|session| session != capture.store.rows()[index].session) {
            return false;
        }
        let Some((_, filter)) = self.filter.as_deref() else { return true };
        let test = |shown: &Shown<'_>| filter.matches(&shown.subject());
        if filter.needs_findings() {
            capture.with(index, test)
        } else {
            capture.with_notes(index, &Notes::default(), test)
        }
    }
}

/// The messages that satisfy the criteria, as far as they have been tested.
#[derive(Default)]
pub(in crate::tui) struct Listing {
    pub(in crate::tui) criteria: Criteria,
    /// Ascending.
    messages: Vec<u32>,
    pub(in crate::tui) tested: usize,
    /// A message that fails the criteria and is listed because the user went to it.
    pub(in crate::tui) guest: Option<usize>,
}

impl Listing {
    pub(in crate::tui) fn new(criteria: Criteria) -> Listing {
        Listing { criteria, ..Listing::default() }
    }

    pub(in crate::tui) fn len(&self) -> usize {
        self.messages.len()
    }

    pub(in crate::tui) fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    pub(in crate::tui) fn get(&self, position: usize) -> Option<usize> {
        self.messages.get(position).map(|&index| index as usize)
    }

    /// The position of a message, or else of the next that is listed, or else of the last.
    pub(in crate::tui) fn position(&self, index: usize) -> usize {
        self.find(index).unwrap_or_else(|next| next.min(self.len().saturating_sub(1)))
    }

    /// The messages that satisfy the criteria.
    pub(in crate::tui) fn matches(&self) -> impl Iterator<Item = usize> {
        self.messages.iter().map(|&index| index as usize).filter(|&index| Some(index) != self.guest)
    }

    fn find(&self, index: usize) -> Result<usize, usize> {
        self.messages.binary_search_by(|&listed| (listed as usize).cmp(&index))
    }

    /// Tests the next few messages: few enough to take no time worth noticing.
    pub(in crate::tui) fn advance(&mut self, capture: &Capture) {
        let count = if self.criteria.filter.is_some() { 16 } else { 16_384 };
        let end = capture.store.len().min(self.tested + count);
        for index in std::mem::replace(&mut self.tested, end)..end {
            if self.criteria.admits(capture, index) {
                self.set(index, true);
            }
        }
    }

    /// Tests a message again, as more is known about it.
    pub(in crate::tui) fn revise(&mut self, capture: &Capture, index: usize) {
        if index < self.tested {
            let admitted = self.criteria.admits(capture, index);
            self.guest = self.guest.filter(|&guest| guest != index || !admitted);
            self.set(index, admitted || self.guest == Some(index));
        }
    }

    /// Lists a message whether or not it satisfies the criteria.
    pub(in crate::tui) fn invite(&mut self, capture: &Capture, index: usize) {
        if let Some(earlier) = self.guest.take() {
            self.set(earlier, false);
        }
        self.guest = Some(index).filter(|_| !self.criteria.admits(capture, index));
        self.set(index, true);
    }

    fn set(&mut self, index: usize, listed: bool) {
        let is_next = self.messages.last().is_none_or(|&last| (last as usize) < index);
        match (if is_next { Err(self.len()) } else { self.find(index) }, listed) {
            (Err(position), true) => self.messages.insert(position, index as u32),
            (Ok(position), false) => drop(self.messages.remove(position)),
            _ => {}
        }
    }
}
