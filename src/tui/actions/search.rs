//! Text search, without regard to case.

use std::fmt::{self, Write};

use super::Job;
use crate::pcep::{Escaped, Node};
use crate::tui::state::{App, Pane, Purpose};

pub(in crate::tui) struct Searching {
    pane: Pane,
    needle: String,
    from: usize,
    forward: bool,
    pub(super) tried: usize,
    pub(super) rows: usize,
    /// The row in hand as text. It is kept for its memory.
    text: String,
}

impl App {
    /// Looks for the latest search text in the view's main pane, once around from the selection.
    pub(super) fn search(&mut self, forward: bool) {
        let Some(needle) = self.entered.of(Purpose::Search).last() else {
            return self.ask(Purpose::Search);
        };
        if matches!(self.job, Some(Job::Save(_))) {
            return self.complain("Wait until the messages are saved");
        }
        let (pane, needle) = (self.place.view.panes()[0], needle.to_ascii_lowercase());
        let (from, rows, text) = (self.row(pane), self.records(pane), String::new());
        let search = Searching { pane, needle, from, forward, tried: 0, rows, text };
        self.job = Some(Job::Search(search));
    }

    /// Tries one more row, and hands the search back unless it is over.
    pub(super) fn search_on(&mut self, mut search: Searching) -> Option<Searching> {
        let Searching { pane, from, forward, tried, .. } = search;
        search.rows = self.records(pane);
        if tried >= search.rows {
            let hidden = matches!(pane, Pane::List | Pane::Ladder)
                && search.rows < self.capture.store.rows().len();
            let scope = if hidden { " (among the filtered messages)" } else { "" };
            self.complain(format!("Not found: {}{scope}", search.needle));
            return None;
        }
        search.tried += 1;
        let distance = if forward { search.tried } else { search.rows - search.tried };
        let row = (from + distance) % search.rows;
        search.text.clear();
        // Writing to a string cannot fail.
        let _ = self.write_row(pane, row, &mut search.text);
        search.text.make_ascii_lowercase();
        if !search.text.contains(&search.needle) {
            return Some(search);
        }
        self.select_record(pane, row);
        if pane == Pane::List {
            self.select_match(&search.needle);
        }
        if row == from || forward == (row < from) {
            self.inform(if row == from { "The only match" } else { "The search wrapped around" });
        }
        None
    }

    /// Selects the innermost item of the first that has the text.
    fn select_match(&mut self, needle: &str) {
        self.change_tree(|outline, tree| {
            let has_it = |&item: &usize| {
                outline.text(item).to_string().to_ascii_lowercase().contains(needle)
            };
            let first = (0..outline.items.len()).find(has_it);
            let inward = std::iter::successors(first, |&i| outline.children(Some(i)).find(has_it));
            inward.last().into_iter().for_each(|item| tree.select(outline, item));
        });
    }

    fn write_row(&self, pane: Pane, row: usize, out: &mut String) -> Option<fmt::Result> {
        let capture = &self.capture;
        Some(match pane {
            Pane::List | Pane::Ladder => capture.with(self.listing.get(row)?, |shown| {
                writeln!(out, "{} {} {}", shown.envelope.src, shown.envelope.dst, shown.summary())?;
                for finding in &shown.notes.findings {
                    writeln!(out, "{} {}", finding.rule.name, finding.text)?;
                }
                write_tree(shown.message.root(), out)
            }),
            Pane::Steps => out.write_str(&self.computation()?.steps.get(row)?.sentence),
            Pane::Lsps => {
                let lsp = capture.history.records.get(row)?;
                let name = Escaped(lsp.name.as_deref().unwrap_or_default());
                write!(out, "{} {} {name} {}", lsp.pcc, lsp.plsp_id, lsp.status.state)
                    .and(lsp.ends.map_or(Ok(()), |(from, to)| write!(out, " {from} {to}")))
                    .and(lsp.status.path.as_ref().map_or(Ok(()), |path| write!(out, " {path}")))
            }
            Pane::Findings => {
                let finding = &capture.entry(row)?.finding;
                write!(out, "{} {} {}", finding.severity(), finding.rule.name, finding.text)
                    .and(finding.speaker.map_or(Ok(()), |(address, _)| write!(out, " {address}")))
            }
            Pane::Sessions => {
                let session = capture.overview(row)?;
                let [a, b] = &session.speakers;
                write!(out, "{} {} {}", a.end, b.end, session.ending())
            }
            _ => return None,
        })
    }
}

/// Headers and single flags are left out: their labels are in every message, and they are most of
/// the work.
fn write_tree(node: Node<'_>, out: &mut String) -> fmt::Result {
    node.children().filter(|child| !child.is_header()).try_for_each(|child| match child.level() {
        Some(_) => writeln!(out, "{}", child.field().label).and_then(|()| write_tree(child, out)),
        None => std::iter::once(child)
            .chain(child.parts().filter(|part| part.raw() != 0))
            .try_for_each(|field| writeln!(out, "{}", field.heading())),
    })
}
