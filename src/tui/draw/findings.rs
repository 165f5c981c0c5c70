//! The findings, and the evidence for one.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::list::tail;
use super::panel::Canvas;
use super::text::{digits, fit, hanging, line, span, wrapped};
use super::theme;
use crate::check::{Entry, Rule, Severity};
use crate::tui::state::Pane;

pub(super) fn table(canvas: &mut Canvas<'_>, area: Rect) {
    let (capture, cursor) = (&canvas.app.capture, canvas.app.place.rows[Pane::Findings]);
    let mut panel = canvas.panel(Pane::Findings, area, "Findings");
    let entries = capture.entries().len();
    if entries == 0 {
        return canvas.placeholder(panel, "No speaker broke a rule in what has been read.");
    }
    canvas.corner(&panel, format_args!("{} of {entries}", cursor + 1));
    let frames = digits(capture.stats.frames).max(5);
    let address = capture.census.address_width.min(panel.width() / 5).max(8);
    let rules = capture.entries().map(|entry| entry.finding.rule.name.len()).max().unwrap_or(0);
    let counts = digits(capture.entries().map(|entry| entry.count).max().unwrap_or(0)).max(5);
    let (speaker, rule) = (fit("Speaker", address), fit("Rule", rules));
    let heading =
        format!("        {:>frames$} {:>counts$} {speaker} {rule} What", "Frame", "Count");
    canvas.heading(&mut panel, line(heading, theme::DIM));
    canvas.lines(panel, entries, cursor, |row| {
        let Some(Entry { finding, count, .. }) = capture.entry(row) else { return Line::default() };
        let speaker = finding.speaker.map_or(fit("-", address), |(ip, _)| tail(ip, address));
        Line::from(vec![
            Span::styled(fit(finding.severity(), 8), theme::severity(finding.severity())),
            Span::raw(format!("{:>frames$} {count:>counts$} {speaker} ", finding.at.frame)),
            Span::styled(fit(finding.rule.name, rules + 1), theme::BOLD),
            Span::raw(finding.text.clone()),
        ])
    });
}

pub(super) fn evidence(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let Some(entry) = app.capture.entry(app.place.rows[Pane::Findings]) else { return };
    let finding = &entry.finding;
    let title = format_args!("{}[{}]", finding.severity(), finding.rule.name);
    let panel = canvas.panel(Pane::Evidence, area, title);
    let width = panel.width();
    let mut lines = wrapped(&finding.text, theme::BOLD, width);
    let mut fact = |name: &str, text: String| {
        lines.extend(hanging(vec![span(fit(name, 11), theme::DIM)], text, theme::PLAIN, width));
    };
    if let Some((address, role_then)) = finding.speaker {
        // Later messages can show that a speaker who asked is a PCE too.
        let overview = finding.session.and_then(|id| app.capture.overview_of(id));
        let speakers = overview.iter().flat_map(|overview| &overview.speakers);
        let roles = speakers.filter(|speaker| speaker.end.ip() == address);
        let role = roles.map(|speaker| speaker.role).fold(role_then, Ord::max);
        fact(
            if finding.severity() == Severity::Note { "Speaker" } else { "At fault" },
            format!("{role} {address}"),
        );
    }
    let session = finding.session.map(|id| format!(", session {}", id.0)).unwrap_or_default();
    fact("Where", format!("frame {}{session}", finding.at.frame));
    for (frame, shows) in &finding.related {
        fact("See also", format!("frame {frame}: {shows}"));
    }
    if entry.count > 1 {
        fact("Repeats", repeats(entry));
    }
    if let Some(code) = finding.expected_error {
        fact("Calls for", format!("PCErr {code}"));
    }
    if finding.reference != Rule::OWN {
        fact("Reference", finding.reference.to_owned());
    }
    lines.push(Line::default());
    lines.extend(wrapped(finding.rule.explanation(), theme::PLAIN, width));
    canvas.text(panel, &lines);
}

fn repeats(entry: &Entry) -> String {
    let mut frames: Vec<_> = entry.repeats.iter().map(u64::to_string).collect();
    match entry.repeats.last() {
        None => return format!("{} times in that frame", entry.count),
        Some(&last) if last < entry.last_frame => frames.push(format!("… {}", entry.last_frame)),
        Some(_) => {}
    }
    format!("{} times in all; again in frame {}", entry.count, frames.join(", "))
}
