//! What the last frame showed where. Drawing writes it; paging and the mouse read it.

use ratatui::layout::{Position, Rect};

use super::{Pane, PerPane};
use crate::tui::keys::Action;

/// How a pane was scrolled.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tui) struct Viewport {
    pub(in crate::tui) top: usize,
    /// How many rows were shown.
    pub(in crate::tui) page: usize,
    /// The greatest `top` that still fills the pane.
    pub(in crate::tui) last_top: usize,
    /// By how many columns the widest row was too wide.
    pub(in crate::tui) overflow: usize,
}

/// What a click means.
#[derive(Clone, Copy, Debug)]
pub(in crate::tui) enum Target {
    Pane(Pane),
    Row(Pane, usize),
    /// The fold mark in a row of the tree.
    Fold(usize),
    Action(Action),
}

#[derive(Debug, Default)]
pub(in crate::tui) struct Screen {
    pub(in crate::tui) viewports: PerPane<Viewport>,
    /// Later ones lie on top.
    pub(in crate::tui) targets: Vec<(Rect, Target)>,
    pub(in crate::tui) bytes_per_row: usize,
    /// The text of the focused pane's selected row, or all its text if it has no cursor.
    pub(in crate::tui) selection: String,
}

impl Screen {
    pub(in crate::tui) fn target(&self, at: Position) -> Option<Target> {
        self.targets.iter().rev().find(|(area, _)| area.contains(at)).map(|&(_, target)| target)
    }
}
