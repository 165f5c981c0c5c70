//! The LSP database, and one LSP's history.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::list::tail;
use super::panel::Canvas;
use super::text::{count, digits, fit, hanging, line, span};
use super::theme;
use crate::analysis::{Happening, LspRecord};
use crate::pcep::{BitRate, Escaped};
use crate::tui::state::Pane;

fn name(lsp: &LspRecord) -> String {
    Escaped(lsp.name.as_deref().unwrap_or_default()).to_string()
}

pub(super) fn table(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let (records, cursor) = (&app.capture.history.records, app.place.rows[Pane::Lsps]);
    let mut panel = canvas.panel(Pane::Lsps, area, "LSPs");
    if records.is_empty() {
        return canvas.placeholder(panel, "No LSP has been reported in this capture.");
    }
    canvas.corner(&panel, format_args!("{} of {}", cursor + 1, records.len()));
    let address = app.capture.census.address_width.min(panel.width() / 5).max(3);
    // The names nearby decide the width, as there may be millions.
    let nearby = records.iter().skip((cursor / 256 * 256).saturating_sub(256)).take(768);
    let longest = nearby.map(|lsp| name(lsp).chars().count()).max().unwrap_or(0);
    let names = longest.min(panel.width() / 4).max(4);
    let (pcc, title) = (fit("PCC", address), fit("Name", names));
    let heading = format!("{pcc}    ID {title} State      Control Moves Path");
    canvas.heading(&mut panel, line(heading, theme::DIM));
    canvas.lines(panel, records.len(), cursor, |row| {
        let lsp = &records[row];
        let state = match (lsp.removed, lsp.status.state) {
            (Some(_), _) => Span::styled(fit("removed", 10), theme::DIM),
            (None, state) if state.is_up() => Span::styled(fit(state, 10), theme::GOOD),
            (None, state) => Span::styled(fit(state, 10), theme::CHANGED.not_bold()),
        };
        let control = if lsp.status.delegated { "PCE" } else { "PCC" };
        let path = lsp.status.path.as_ref().map(ToString::to_string).unwrap_or_default();
        Line::from(vec![
            Span::raw(format!("{} {:>5} ", tail(lsp.pcc, address), lsp.plsp_id)),
            Span::styled(fit(name(lsp), names) + " ", theme::BOLD),
            state,
            Span::raw(format!(" {control:<7} {:>5} {path}", lsp.path_changes)),
        ])
    });
}

/// What the table has no room for.
fn particulars(lsp: &LspRecord) -> String {
    let facts = [
        lsp.ends.map(|(from, to)| format!("{from} → {to}")),
        Some(lsp.setup_type.to_string()),
        lsp.bandwidth.map(|bandwidth| BitRate(bandwidth).to_string()),
        lsp.created_by_pce.then(|| "flagged as created by a PCE".to_owned()),
        Some(format!("session {} with {}", lsp.session.0, lsp.pce)),
        lsp.session_ended.map(|at| format!("which ended in frame {}", at.frame)),
        lsp.actual_path.as_ref().map(|path| format!("actual path {path}")),
        (lsp.earlier_events > 0)
            .then(|| format!("{} not kept", count(lsp.earlier_events as usize, "earlier event"))),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub(super) fn history(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let Some(lsp) = app.lsp() else { return };
    let title = format!("History of LSP {} {}", lsp.plsp_id, name(lsp));
    let mut panel = canvas.panel(Pane::History, area, title.trim_end());
    let (cursor, width) = (app.place.rows[Pane::History], panel.width());
    canvas.corner(&panel, count(lsp.events.len(), "event"));
    for line in hanging(Vec::new(), particulars(lsp), theme::DIM, width).into_iter().take(2) {
        canvas.heading(&mut panel, line);
    }
    let story: Vec<_> = lsp.story().collect();
    let (origin, frames) = (app.capture.store.origin(), digits(app.capture.stats.frames));
    let time = |row: usize| {
        let previous = row.checked_sub(1).map(|before| story[before].0.at.time);
        app.time.show(story[row].0.at.time, origin, previous).to_string()
    };
    let times = (0..story.len()).map(|row| time(row).len()).max().unwrap_or(0);
    canvas.rows(panel, story.len(), cursor, |row| {
        let (event, sentence) = &story[row];
        let path = |event: &crate::analysis::LspEvent| match &event.what {
            Happening::Reported { status, .. } => status.path.clone(),
            _ => None,
        };
        let before = story[..row].iter().rev().find_map(|(earlier, _)| path(earlier));
        let (mark, style) = match &event.what {
            Happening::Refused(_) => ("✗", theme::BAD),
            Happening::Asked { .. } => ("?", theme::ACCENT.not_bold()),
            _ if before.zip(path(event)).is_some_and(|(old, new)| old != new) => {
                ("~", theme::CHANGED)
            }
            _ => (" ", theme::PLAIN),
        };
        let lead = vec![
            Span::raw(format!("{:>frames$} ", event.at.frame)),
            span(format_args!("{:>times$} ", time(row)), theme::DIM),
            span(format_args!("{mark} "), style),
        ];
        match event.srp_id {
            0 => hanging(lead, sentence, style.not_bold(), width),
            id => hanging(lead, format_args!("{sentence} (srp {id})"), style.not_bold(), width),
        }
    });
}
