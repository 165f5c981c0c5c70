//! The list of messages.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::panel::{Canvas, Panel};
use super::text::{count, digits, fit, line, span};
use super::theme;
use crate::capture::Time;
use crate::check::Severity;
use crate::output::Shown;
use crate::output::list::TimeFormat;
use crate::tui::keys::{Action, key_of};
use crate::tui::model::Reading;
use crate::tui::state::{App, Pane};

/// The columns that begin a row of the list and of the ladder: mark, frame and time.
pub(super) struct Lead {
    frame: usize,
    time: usize,
}

impl Lead {
    pub(super) fn of(app: &App) -> Lead {
        let (stats, origin) = (&app.capture.stats, app.capture.store.origin());
        let widest = app.time.show(stats.last.unwrap_or(origin), origin, Some(origin));
        Lead { frame: digits(stats.frames).max(3), time: widest.to_string().len() }
    }

    pub(super) fn width(&self) -> usize {
        self.frame + self.time + 4
    }

    pub(super) fn heading(&self, app: &App) -> String {
        let time = match app.time {
            TimeFormat::Delta => "Delta",
            TimeFormat::Clock | TimeFormat::Date => "UTC",
            TimeFormat::Relative | TimeFormat::Epoch => "Time",
        };
        format!("  {:>2$} {:>3$} ", "No.", time, self.frame, self.time)
    }

    pub(super) fn spans(
        &self,
        app: &App,
        position: usize,
        shown: &Shown<'_>,
    ) -> Vec<Span<'static>> {
        let time_at = |position: usize| -> Option<Time> {
            Some(app.capture.store.rows()[app.listing.get(position)?].at.time)
        };
        let envelope = shown.envelope;
        let previous = position.checked_sub(1).and_then(time_at);
        let time = app.time.show(envelope.at.time, envelope.origin, previous).to_string();
        let worst = shown.notes.findings.iter().map(|finding| finding.severity()).max();
        let malformed = shown.message.is_malformed().then_some(Severity::Error);
        vec![
            theme::mark(worst.max(malformed)),
            span(format_args!(" {:>1$} ", envelope.at.frame, self.frame), theme::PLAIN),
            span(format_args!("{time:>0$} ", self.time), theme::DIM),
        ]
    }
}

/// The summary, with the message's type in its colour.
pub(super) fn summary(shown: &Shown<'_>) -> [Span<'static>; 2] {
    let mut kind = shown.summary().to_string();
    let rest = kind.split_off(kind.find(' ').unwrap_or(kind.len()));
    [Span::styled(kind, theme::message(shown.message.kind())), Span::raw(rest)]
}

/// Draws the title. Where there are no rows, it says why and gives no panel.
pub(super) fn open(canvas: &mut Canvas<'_>, pane: Pane, area: Rect, title: &str) -> Option<Panel> {
    let app = canvas.app;
    let panel = canvas.panel(pane, area, title);
    if app.listing.is_empty() {
        canvas.placeholder(panel, why_empty(app));
        return None;
    }
    let (shown, all) = (app.listing.len(), app.capture.store.len());
    let place = format!("{} of {shown}", app.position() + 1);
    match app.listing.criteria.admits_all() {
        true => canvas.corner(&panel, place),
        false => canvas.corner(&panel, format_args!("{place}, filtered from {all}")),
    }
    Some(panel)
}

/// The positions that are in view.
pub(super) fn window(canvas: &Canvas<'_>, panel: &Panel) -> Range<usize> {
    let listing = &canvas.app.listing;
    let top = canvas.scroll(panel, listing.len(), canvas.app.position(), |_| 1);
    top..listing.len().min(top + panel.height())
}

fn why_empty(app: &App) -> String {
    let capture = &app.capture;
    let sessions = capture.census.sessions.len();
    match capture.reading {
        _ if app.is_filtering() => "No match so far".to_owned(),
        _ if capture.store.len() > 0 => format!(
            "None of the {} matches. {} edits the filter, and {} shows all again.",
            count(capture.store.len(), "message"),
            key_of(Action::Filter),
            key_of(Action::Back)
        ),
        Reading::Going | Reading::Stopped => {
            format!("No PCEP messages so far, in {}", count(capture.stats.frames as usize, "frame"))
        }
        Reading::Done if sessions > 0 => format!(
            "No PCEP messages could be read, but the capture has {} on a PCEP port. {} shows what \
             became of them.",
            count(sessions, "TCP connection"),
            key_of(Action::Show(crate::tui::state::View::Sessions))
        ),
        Reading::Done if capture.stats.frames == 0 => "The capture has no packets.".to_owned(),
        Reading::Done => format!(
            "No PCEP messages in {}: {}. For a session caught mid-stream on another port, give \
             --port.",
            count(capture.stats.frames as usize, "frame"),
            capture.stats.other_traffic()
        ),
    }
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let Some(mut panel) = open(canvas, Pane::List, area, "Messages") else { return };
    let lead = Lead::of(app);
    let width = app.capture.census.address_width.min(panel.width() / 5).max(6);
    let heading =
        format!("{}{}   {} Info", lead.heading(app), fit("From", width), fit("To", width));
    canvas.heading(&mut panel, line(heading, theme::DIM));
    canvas.lines(panel, app.listing.len(), app.position(), |position| {
        let Some(index) = app.listing.get(position) else { return Line::default() };
        app.capture.with(index, |shown| {
            let [from, to] =
                [shown.envelope.src, shown.envelope.dst].map(|end| tail(end.ip(), width));
            let mut spans = lead.spans(app, position, shown);
            spans.extend([Span::raw(from), span(" → ", theme::DIM), Span::raw(to + " ")]);
            spans.extend(summary(shown));
            spans.into()
        })
    });
}

/// An address in `width` columns. If it is too long, its end is what tells it from others.
pub(super) fn tail(address: std::net::IpAddr, width: usize) -> String {
    let text = address.to_string();
    match text.len().checked_sub(width) {
        Some(excess @ 1..) => format!("…{}", text.get(excess + 1..).unwrap_or_default()),
        _ => fit(text, width),
    }
}
