//! Moving within a pane.

use crate::tui::keys::Motion;
use crate::tui::state::{App, Criteria, Pane, Screen};

/// How many columns a pane scrolls sideways at a time.
const PAN_COLUMNS: usize = 20;

impl App {
    /// How many rows a pane has; for the hex, bytes. Of some only the screen knows.
    pub(super) fn rows(&self, pane: Pane, screen: &Screen) -> usize {
        match pane {
            Pane::Tree => {
                self.with_outline(|outline, tree| tree.visible(outline).len()).unwrap_or(0)
            }
            Pane::Hex => self.message().map_or(0, |index| self.capture.store.bytes(index).len()),
            _ if pane.is_text() => screen.viewports[pane].last_top + 1,
            _ => self.records(pane),
        }
    }

    /// How many rows a pane has that shows one record in each.
    pub(in crate::tui) fn records(&self, pane: Pane) -> usize {
        match pane {
            Pane::Scope => self.capture.census.sessions.len() + 1,
            Pane::List | Pane::Ladder => self.listing.len(),
            Pane::Computations => self.capture.computations().count(),
            Pane::Steps => self.computation().map_or(0, |computation| computation.steps.len()),
            Pane::Lsps => self.capture.history.records.len(),
            Pane::History => self.lsp().map_or(0, |lsp| lsp.events.len()),
            Pane::Findings => self.capture.entries().len(),
            Pane::Sessions => self.capture.census.sessions.len(),
            _ => 0,
        }
    }

    pub(super) fn row(&self, pane: Pane) -> usize {
        match pane {
            Pane::List | Pane::Ladder => self.position(),
            Pane::Tree => self
                .with_outline(|outline, tree| {
                    tree.visible(outline).partition_point(|&item| item < tree.item)
                })
                .unwrap_or(0),
            Pane::Hex => self.tree.byte,
            _ => self.place.rows[pane],
        }
    }

    pub(super) fn go(&mut self, pane: Pane, motion: Motion, screen: &Screen) {
        let last = self.rows(pane, screen).saturating_sub(1);
        let (row, viewport) = (self.row(pane).min(last), screen.viewports[pane]);
        let row =
            if pane.is_text() { self.scrolls[pane].unwrap_or(viewport.top).min(last) } else { row };
        let line = if pane == Pane::Hex { screen.bytes_per_row } else { 1 };
        let page = viewport.page.max(1) * line;
        let target = match (motion, pane) {
            (Motion::Left | Motion::Right, Pane::Tree) => {
                return self.climb(motion == Motion::Right);
            }
            (Motion::Left, Pane::Hex) => row.saturating_sub(1),
            (Motion::Right, Pane::Hex) => row + 1,
            (Motion::Left, _) => {
                return self.pans[pane] = self.pans[pane].saturating_sub(PAN_COLUMNS);
            }
            (Motion::Right, _) => {
                let panned = (self.pans[pane] + PAN_COLUMNS).min(viewport.overflow);
                return self.pans[pane] = panned.max(self.pans[pane]);
            }
            (Motion::Up, _) => row.checked_sub(line).unwrap_or(row),
            (Motion::Down, _) => row + line,
            (Motion::PageUp, _) => row.saturating_sub(page),
            (Motion::PageDown, _) => row + page,
            (Motion::First, _) => 0,
            (Motion::Last, _) => last,
        };
        self.select(pane, target, screen);
        if matches!(pane, Pane::List | Pane::Ladder) {
            self.following = target >= last
                && (self.capture.live || (motion == Motion::Last && self.wants_input()))
                && !matches!(motion, Motion::Up | Motion::PageUp | Motion::First);
        }
    }

    pub(super) fn select(&mut self, pane: Pane, row: usize, screen: &Screen) {
        let Some(last) = self.rows(pane, screen).checked_sub(1) else { return };
        let row = row.min(last);
        match pane {
            Pane::Tree => {
                self.change_tree(|outline, tree| tree.select(outline, tree.visible(outline)[row]));
            }
            Pane::Hex => {
                self.change_tree(|outline, tree| tree.select_byte(outline, row));
            }
            _ if pane.is_text() => return self.scrolls[pane] = Some(row),
            _ => return self.select_record(pane, row),
        }
        self.hold_message();
    }

    pub(super) fn select_record(&mut self, pane: Pane, row: usize) {
        if matches!(pane, Pane::List | Pane::Ladder) {
            self.place.message = self.listing.get(row).unwrap_or(self.place.message);
            self.following = false;
        } else if std::mem::replace(&mut self.place.rows[pane], row) != row {
            for &detail in pane.details() {
                (self.place.rows[detail], self.pans[detail], self.scrolls[detail]) = (0, 0, None);
            }
            if pane == Pane::Scope {
                let sessions = &self.capture.census.sessions;
                let session = row.checked_sub(1).and_then(|row| sessions.get(row)).copied();
                self.list(Criteria { session, ..self.listing.criteria.clone() });
            }
        }
        if matches!(pane, Pane::Steps | Pane::Computations) {
            self.playing = None;
        }
    }

    /// Keeps live input from replacing the message that the user is looking into.
    fn hold_message(&mut self) {
        self.select_record(Pane::List, self.position());
    }

    /// Unfolds or goes to the first child; folds or goes to the parent.
    fn climb(&mut self, inward: bool) {
        self.hold_message();
        self.change_tree(|outline, tree| {
            let item = tree.item;
            let foldable = outline.has_children(item);
            match (inward, foldable && tree.is_open(outline, item)) {
                (true, true) => tree.select(outline, item + 1),
                (true, false) if !foldable => {}
                (true, false) | (false, true) => tree.set_open(outline, item, inward),
                (false, false) => tree.select(outline, outline.items[item].parent.unwrap_or(item)),
            }
        });
    }

    pub(super) fn fold(&mut self) {
        self.hold_message();
        self.change_tree(|outline, tree| {
            if outline.has_children(tree.item) {
                tree.set_open(outline, tree.item, !tree.is_open(outline, tree.item));
            }
        });
    }

    pub(super) fn toggle_session(&mut self, screen: &Screen) {
        let own = self.message().and_then(|index| self.session_position(index));
        let row = own.filter(|_| self.listing.criteria.session.is_none()).map_or(0, |row| row + 1);
        self.select(Pane::Scope, row, screen);
    }

    /// Where a message's session is in the census.
    pub(super) fn session_position(&self, index: usize) -> Option<usize> {
        let session = self.capture.store.rows()[index].session;
        self.capture.census.sessions.iter().position(|&id| id == session)
    }
}
