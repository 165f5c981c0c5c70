//! The sessions: as a choice above the list, as a table, and one in full.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::list::tail;
use super::panel::Canvas;
use super::text::{count, digits, fit, line, span, wrapped};
use super::{bars, theme};
use crate::analysis::{Death, Overview, Role};
use crate::output::opens::{self, Comparison};
use crate::output::summary;
use crate::stream::Ending;
use crate::tui::model::Capture;
use crate::tui::state::Pane;

/// The widths of the columns of a session's row.
struct Columns {
    id: usize,
    address: usize,
    messages: usize,
}

impl Columns {
    fn of(capture: &Capture, width: usize) -> Columns {
        Columns {
            id: digits(capture.census.sessions.len() as u64),
            address: capture.census.address_width.min(width / 5).max(4),
            messages: digits(capture.store.len() as u64),
        }
    }

    fn row(&self, session: Option<Overview>) -> Line<'static> {
        let Some(session) = session else { return Line::default() };
        let [a, b] = session.speakers.each_ref().map(|speaker| {
            let role = match speaker.role {
                Role::Unknown => "",
                Role::Pcc => "PCC",
                Role::Pce => "PCE",
                Role::ChildPce => "child",
                Role::ParentPce => "parent",
            };
            [
                Span::raw(tail(speaker.end.ip(), self.address)),
                span(fit(format_args!(" {role}"), 7), theme::DIM),
            ]
        });
        let style = match session.death {
            Death::Tcp(Ending::CaptureEnded) => theme::GOOD,
            Death::Close(_, 1) => theme::PLAIN,
            _ => theme::CHANGED.not_bold(),
        };
        let mut spans = vec![span(format_args!("{:>1$} ", session.id.0, self.id), theme::BOLD)];
        spans.extend(a.into_iter().chain([Span::raw(" ↔ ")]).chain(b));
        spans.push(Span::raw(format!(" {:>1$} msgs, ", session.messages, self.messages)));
        spans.extend(session.encrypted.then(|| Span::raw("TLS, ")));
        spans.push(span(session.ending(), style));
        spans.into()
    }
}

fn totals(capture: &Capture) -> String {
    let census = &capture.census;
    format!(
        "{} between {}, {} in {}",
        count(census.sessions.len(), "session"),
        count(census.speakers.len(), "speaker"),
        count(capture.store.len(), "message"),
        count(capture.stats.frames as usize, "frame"),
    )
}

pub(super) fn scope(canvas: &mut Canvas<'_>, area: Rect) {
    let (capture, cursor) = (&canvas.app.capture, canvas.app.place.rows[Pane::Scope]);
    let panel =
        canvas.panel(Pane::Scope, area, format_args!("Sessions in {}", bars::source(capture)));
    let columns = Columns::of(capture, panel.width());
    canvas.lines(panel, capture.census.sessions.len() + 1, cursor, |row| match row {
        0 => format!("All: {}", totals(capture)).into(),
        _ => columns.row(capture.overview(row - 1)),
    });
}

pub(super) fn table(canvas: &mut Canvas<'_>, area: Rect) {
    let (capture, cursor) = (&canvas.app.capture, canvas.app.place.rows[Pane::Sessions]);
    let mut panel = canvas.panel(Pane::Sessions, area, "Sessions");
    let mut totals = totals(capture);
    if capture.stats.skipped().next().is_some() {
        totals = format!("{totals}; not PCEP: {}", capture.stats.other_traffic());
    }
    canvas.heading(&mut panel, line(totals, theme::DIM));
    let columns = Columns::of(capture, panel.width());
    let sessions = capture.census.sessions.len();
    canvas.lines(panel, sessions, cursor, |row| columns.row(capture.overview(row)));
}

pub(super) fn summary(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let Some(session) = app.capture.overview(app.place.rows[Pane::Sessions]) else { return };
    let panel = canvas.panel(Pane::Summary, area, format_args!("Session {}", session.id.0));
    let width = panel.width();
    let facts = summary::facts(&session);
    let mut lines = wrapped(facts.join(". ") + ".", theme::PLAIN, width);
    let tables = [("Open", opens::compare(&session)), ("Activity", summary::activity(&session))];
    let rows = || tables.iter().flat_map(|(_, rows)| rows);
    let ends = session.speakers.each_ref().map(|speaker| match speaker.role {
        Role::Unknown => speaker.end.to_string(),
        role => format!("{role} {}", speaker.end),
    });
    let labels =
        rows().map(|row| row.label.width() + 3).max().unwrap_or(0).clamp(10, width.max(30) / 3);
    let widest = rows().map(|row| &row.values[0]).chain(&ends).map(|text| text.width() + 2).max();
    let column = widest.unwrap_or(0).min(width.saturating_sub(labels) / 2);
    for (title, rows) in tables.iter().filter(|(_, rows)| !rows.is_empty()) {
        let heading = format!("{}{}{}", fit(title, labels), fit(&ends[0], column), ends[1]);
        lines.extend([Line::default(), line(heading, theme::BOLD)]);
        lines.extend(rows.iter().flat_map(|row| comparison(row, labels, column, width)));
    }
    canvas.text(panel, &lines);
}

/// A label and two values, each wrapped within its column.
fn comparison(row: &Comparison, labels: usize, column: usize, width: usize) -> Vec<Line<'static>> {
    let (mark, style) = if row.mismatch { ("≠", theme::CHANGED) } else { (" ", theme::PLAIN) };
    let widths = [labels - 2, column, width.saturating_sub(labels + column) + 1];
    let texts = [&row.label, &row.values[0], &row.values[1]];
    let cells = [0, 1, 2].map(|n| wrapped(texts[n], style, widths[n].saturating_sub(1)));
    let part = |index: usize| {
        let cell = |n: usize| fit(cells[n].get(index).cloned().unwrap_or_default(), widths[n]);
        let mark = if index == 0 { mark } else { " " };
        line(format!("{mark} {}{}{}", cell(0), cell(1), cell(2)).trim_end(), style)
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(part).collect()
}
