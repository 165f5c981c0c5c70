//! The replay view: the computations, one's steps, and how things stand after the selected step.

mod branches;
mod domains;
mod outcome;
mod search;
mod segments;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::panel::{Canvas, cells, take_top};
use super::text::{count, digits, hanging, line, span};
use super::{WIDE, theme};
use crate::analysis::replay::{Computation, Kind, Link, Outcome, Step, show_cost};
use crate::tui::state::{App, Pane};

const NOTHING: &str = "No multi-domain path computation has been decoded: no forward search \
    (FSPC), no H-PCE and no BRPC. `pcepscope demo` has one.";

/// What a pane shows of a step, and the line that most deserves to be in view.
#[derive(Default)]
struct Sheet {
    title: String,
    heading: Option<Line<'static>>,
    lines: Vec<Line<'static>>,
    highlight: usize,
}

impl Sheet {
    fn new(title: impl Into<String>) -> Sheet {
        Sheet { title: title.into(), ..Sheet::default() }
    }

    fn or_say(mut self, why_empty: &str) -> Sheet {
        if self.lines.is_empty() {
            (self.heading, self.lines) = (None, vec![line(why_empty, theme::DIM)]);
        }
        self
    }
}

/// A computation, seen from one of its steps.
#[derive(Clone, Copy)]
struct Moment<'a> {
    computation: &'a Computation,
    position: usize,
    step: &'a Step,
}

impl Moment<'_> {
    fn of(app: &App) -> Option<Moment<'_>> {
        let computation = app.computation()?;
        let position = app.place.rows[Pane::Steps].min(computation.steps.len().checked_sub(1)?);
        Some(Moment { computation, position, step: &computation.steps[position] })
    }

    /// Whether the result is known by now, or nothing more will be.
    fn is_decided(self) -> bool {
        let has_result = self.step.answer.is_some() && self.step.answer == self.computation.answer;
        let is_answer = self.step.action == crate::analysis::replay::Action::Answer;
        (is_answer && has_result) || self.position + 1 == self.computation.steps.len()
    }
}

pub(super) fn view(canvas: &mut Canvas<'_>, mut area: Rect) {
    let app = canvas.app;
    let Some(moment) = Moment::of(app) else { return pane(canvas, Pane::Steps, area) };
    let (all, height) = (cells(app.capture.computations().count() + 1), area.height);
    let roomy = app.focus() == Pane::Computations || height >= 30;
    let choice = if roomy { all.min(height / 5).max(2) } else { 2 };
    pane(canvas, Pane::Computations, take_top(&mut area, choice));
    let steps = if area.width >= WIDE {
        let width = area.width / 3;
        canvas.column(&mut area, width)
    } else {
        take_top(&mut area, (height / 4).min(cells(moment.computation.steps.len() + 3)))
    };
    pane(canvas, Pane::Steps, steps);
    let most = (area.height / 3).max(5);
    let picture = domains::height(moment, area.width.into(), most.into());
    pane(canvas, Pane::Domains, take_top(&mut area, cells(picture + 1)));
    let width = area.width * 11 / 20;
    let left = canvas.column(&mut area, width);
    pane(canvas, Pane::Candidates, left);
    pane(canvas, Pane::Result, area);
}

pub(super) fn pane(canvas: &mut Canvas<'_>, pane: Pane, area: Rect) {
    let app = canvas.app;
    let Some(moment) = Moment::of(app) else {
        let panel = canvas.panel(pane, area, "Replay");
        return canvas.placeholder(panel, NOTHING);
    };
    let [width, height] = [area.width, area.height].map(|n| usize::from(n.saturating_sub(1)));
    let sheet = match (pane, moment.computation.kind) {
        (Pane::Computations, _) => return computations(canvas, area),
        (Pane::Steps, _) => return steps(canvas, moment, area),
        (Pane::Domains, _) => domains::sheet(moment, width, height),
        (Pane::Candidates, kind) => {
            let sheet = match kind {
                Kind::FspcP2p | Kind::FspcP2mp => search::candidates(moment, width),
                Kind::Hpce => segments::asked(moment, width),
                Kind::Brpc => segments::entries(moment, width),
            };
            if moment.is_decided() { outcome::above(sheet, moment, width) } else { sheet }
        }
        (_, Kind::FspcP2p | Kind::FspcP2mp) => search::tree(moment, width),
        (_, Kind::Hpce) => segments::hierarchy(moment, app.capture.hierarchy(), width),
        (_, Kind::Brpc) => segments::vspt(moment, width),
    };
    let mut panel = canvas.panel(pane, area, sheet.title);
    if let Some(heading) = sheet.heading {
        canvas.heading(&mut panel, heading);
    }
    let in_view = sheet.highlight < panel.height();
    let top = if in_view { 0 } else { sheet.highlight.saturating_sub(panel.height() / 3) };
    canvas.text_from(panel, &sheet.lines, top);
}

fn computations(canvas: &mut Canvas<'_>, area: Rect) {
    let (capture, cursor) = (&canvas.app.capture, canvas.app.place.rows[Pane::Computations]);
    let all: Vec<_> = capture.computations().collect();
    let panel = canvas.panel(Pane::Computations, area, "Computations");
    canvas.corner(&panel, format_args!("{} of {}", cursor + 1, all.len()));
    canvas.lines(panel, all.len(), cursor, |row| {
        let computation = all[row];
        let (outcome, style) = match (computation.outcome(), computation.cost()) {
            (Outcome::Path, None) => ("found".to_owned(), theme::GOOD),
            (Outcome::Path, cost) => (format!("cost {}", show_cost(cost)), theme::GOOD),
            (Outcome::NoPath, _) => ("no path".to_owned(), theme::CHANGED),
            (Outcome::Error, _) => ("error".to_owned(), theme::BAD),
            (Outcome::Incomplete, _) => ("incomplete".to_owned(), theme::CHANGED),
        };
        let (steps, frame) = (count(computation.steps.len(), "step"), computation.first().at.frame);
        Line::from(vec![
            span(format_args!("{} ", computation.kind), theme::BOLD),
            Span::raw(format!("{}: ", computation.ends)),
            Span::styled(outcome, style),
            span(format_args!(", {steps} from frame {frame}"), theme::DIM),
        ])
    });
}

/// The selected step has its whole sentence, and the others as much as fits a line.
fn steps(canvas: &mut Canvas<'_>, moment: Moment<'_>, area: Rect) {
    let (app, steps) = (canvas.app, &moment.computation.steps);
    let playing = if app.playing.is_some() { ", playing" } else { "" };
    let title = format_args!("Step {} of {}{playing}", moment.position + 1, steps.len());
    let panel = canvas.panel(Pane::Steps, area, title);
    canvas
        .corner(&panel, format_args!("{} in frame {}", moment.step.message, moment.step.at.frame));
    let (width, numbers) = (panel.width(), digits(steps.len() as u64));
    let is_tall = steps.len().min(8) * 3 <= panel.height();
    canvas.rows(panel, steps.len(), moment.position, |row| {
        let step = &steps[row];
        let worst = app.capture.verdicts.worst(step.index as usize);
        let mut lead =
            vec![theme::mark(worst), span(format_args!("{:>numbers$} ", row + 1), theme::DIM)];
        let caveat = match step.link {
            Link::Sure => "",
            Link::Guess => "[a guess] ",
            Link::Gap => "[after a gap] ",
        };
        let style = if row > moment.position { theme::DIM } else { theme::PLAIN };
        let text = format!("{caveat}{}", step.sentence);
        if row == moment.position || is_tall {
            return hanging(lead, text, style, width);
        }
        lead.push(Span::styled(text, style));
        vec![lead.into()]
    });
}

/// What the marks mean.
pub(super) fn legend(app: &App) -> Option<Line<'static>> {
    let marks = match Moment::of(app)?.computation.kind {
        Kind::FspcP2p | Kind::FspcP2mp => search::legend(),
        Kind::Hpce => segments::LEGEND.to_vec(),
        Kind::Brpc => segments::VSPT_LEGEND.to_vec(),
    };
    let entry = |mark: &Mark| [mark.span(), span(format_args!(" {}  ", mark.meaning), theme::DIM)];
    Some(marks.iter().flat_map(entry).collect())
}

/// A sign beside a row, so that colour is never the only one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Mark {
    sign: char,
    style: ratatui::style::Style,
    meaning: &'static str,
}

impl Mark {
    const NONE: Mark = Mark { sign: ' ', style: theme::PLAIN, meaning: "" };
    const FINAL: Mark = Mark { sign: '◆', style: theme::GOOD.bold(), meaning: "final path" };

    fn span(self) -> Span<'static> {
        span(self.sign, self.style)
    }
}
