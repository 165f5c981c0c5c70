//! The views, their panes, and where the user is among them.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::tui) enum View {
    #[default]
    Messages,
    Flow,
    Replay,
    Lsps,
    Findings,
    Sessions,
}

impl View {
    pub(in crate::tui) const ALL: [View; 6] =
        [View::Messages, View::Flow, View::Replay, View::Lsps, View::Findings, View::Sessions];

    pub(in crate::tui) fn name(self) -> &'static str {
        match self {
            View::Messages => "Messages",
            View::Flow => "Flow",
            View::Replay => "Replay",
            View::Lsps => "LSPs",
            View::Findings => "Findings",
            View::Sessions => "Sessions",
        }
    }

    /// In the order of the Tab key. The first has the focus at the start.
    pub(in crate::tui) fn panes(self) -> &'static [Pane] {
        match self {
            View::Messages => &[Pane::List, Pane::Tree, Pane::Hex, Pane::Scope],
            View::Flow => &[Pane::Ladder],
            View::Replay => {
                &[Pane::Steps, Pane::Candidates, Pane::Result, Pane::Domains, Pane::Computations]
            }
            View::Lsps => &[Pane::Lsps, Pane::History],
            View::Findings => &[Pane::Findings, Pane::Evidence],
            View::Sessions => &[Pane::Sessions, Pane::Summary],
        }
    }

    /// Whether the display filter decides what it shows.
    pub(in crate::tui) fn is_filtered(self) -> bool {
        matches!(self, View::Messages | View::Flow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Pane {
    /// The sessions above the list: all of them, or the one to show.
    Scope,
    List,
    Tree,
    Hex,
    Ladder,
    Computations,
    Steps,
    Candidates,
    Result,
    Domains,
    Lsps,
    History,
    Findings,
    Evidence,
    Sessions,
    Summary,
    Help,
}

impl Pane {
    /// Whether it has no cursor, so that its position is that of its first line.
    pub(in crate::tui) fn is_text(self) -> bool {
        use Pane::{Candidates, Domains, Evidence, Help, Result, Summary};
        matches!(self, Candidates | Result | Domains | Evidence | Summary | Help)
    }

    /// The panes that show the selected row of this one, and start afresh with each.
    pub(in crate::tui) fn details(self) -> &'static [Pane] {
        match self {
            Pane::Computations => &[Pane::Steps, Pane::Candidates, Pane::Result, Pane::Domains],
            Pane::Steps => &[Pane::Candidates, Pane::Result, Pane::Domains],
            Pane::Lsps => &[Pane::History],
            Pane::Findings => &[Pane::Evidence],
            Pane::Sessions => &[Pane::Summary],
            _ => &[],
        }
    }
}

/// A value for each pane.
#[derive(Clone, Debug, Default)]
pub(in crate::tui) struct PerPane<T>([T; Pane::Help as usize + 1]);

impl<T> Index<Pane> for PerPane<T> {
    type Output = T;

    fn index(&self, pane: Pane) -> &T {
        &self.0[pane as usize]
    }
}

impl<T> IndexMut<Pane> for PerPane<T> {
    fn index_mut(&mut self, pane: Pane) -> &mut T {
        &mut self.0[pane as usize]
    }
}

/// What the back key returns to.
#[derive(Clone, Debug, Default)]
pub(in crate::tui) struct Place {
    pub(in crate::tui) view: View,
    /// By view, the position of the focus among its panes.
    focus: [usize; View::ALL.len()],
    /// The selected message. If the filter hides it, the next one stands in for it.
    pub(in crate::tui) message: usize,
    /// The selected row of each pane that does not show messages.
    pub(in crate::tui) rows: PerPane<usize>,
    /// Whether the focused pane fills the screen.
    pub(in crate::tui) zoomed: bool,
}

impl Place {
    pub(in crate::tui) fn focus(&self) -> Pane {
        self.view.panes()[self.focus[self.view as usize]]
    }

    /// Shows the pane's view and gives it the focus.
    pub(in crate::tui) fn enter(&mut self, pane: Pane) {
        for view in View::ALL {
            if let Some(position) = view.panes().iter().position(|&other| other == pane) {
                self.zoomed &= self.view == view;
                (self.view, self.focus[view as usize]) = (view, position);
            }
        }
    }

    pub(in crate::tui) fn turn_focus(&mut self, forward: bool) {
        let (focus, count) = (&mut self.focus[self.view as usize], self.view.panes().len());
        *focus = (*focus + if forward { 1 } else { count - 1 }) % count;
    }
}
