//! The filter line, the other prompts, and the completions.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::panel::{Canvas, cells, take_left, take_top};
use super::text::{fit, line, span};
use super::{bars, theme};
use crate::filter::Completions;
use crate::tui::keys::{Action, key_of};
use crate::tui::state::{Prompt, Purpose, Target};

const MAX_OFFERS: u16 = 8;

/// Draws the filter line and the status line, and over `body` the completions. Returns where the
/// terminal's cursor belongs.
pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    filter: Rect,
    body: Rect,
    status: Rect,
) -> Option<Position> {
    let prompt = canvas.app.prompt.as_ref();
    if let Some(prompt) = prompt.filter(|prompt| prompt.purpose == Purpose::Filter) {
        offers(canvas, prompt, body);
        return editing(canvas, prompt, filter, status);
    }
    applied(canvas, filter);
    let Some(prompt) = prompt else {
        bars::status(canvas, status);
        return None;
    };
    let label = match prompt.purpose {
        Purpose::Filter | Purpose::Search => " Search: ",
        Purpose::Frame => " Go to frame: ",
        Purpose::Save => " Save the filtered messages as: ",
        Purpose::Overwrite => {
            let question = format!(" Overwrite? y/n: {} exists", prompt.input.value());
            canvas.put(status, line(question, theme::BAD));
            return None;
        }
    };
    let text = line(prompt.input.value(), theme::PLAIN);
    input(canvas, status, span(label, theme::ACCENT), prompt, text)
}

fn applied(canvas: &mut Canvas<'_>, area: Rect) {
    let criteria = &canvas.app.listing.criteria;
    let mut spans = vec![span(" Filter: ", theme::BOLD)];
    spans.extend(criteria.session.map(|id| span(format_args!("[session {}] ", id.0), theme::GOOD)));
    spans.push(match criteria.text() {
        "" => {
            let key = key_of(Action::Filter);
            span(format_args!("press {key} and type, such as pcep.msg == PCErr"), theme::DIM)
        }
        text => span(text, theme::GOOD),
    });
    canvas.put(area, spans.into());
    canvas.target(area, Target::Action(Action::Filter));
}

fn editing(canvas: &mut Canvas<'_>, prompt: &Prompt, area: Rect, status: Rect) -> Option<Position> {
    let text = prompt.input.value();
    let Some(error) = &prompt.error else {
        let verdict = if text.trim().is_empty() { " No filter: all messages" } else { " Valid" };
        canvas.put(status, line(verdict, theme::GOOD));
        let label = span(" Filter ✓ ", theme::GOOD.reversed());
        return input(canvas, area, label, prompt, line(text, theme::GOOD));
    };
    // A name that is still being typed is no mistake to correct.
    let is_unfinished = prompt.completions.as_ref().is_some_and(|offers| offers.span == error.span);
    let verdict = match is_unfinished {
        true => line(
            format_args!(" {} completes the name", key_of(Action::Complete(true))),
            theme::PLAIN,
        ),
        false => line(format_args!(" {}", error.sentence()), theme::BAD.not_bold()),
    };
    canvas.put(status, verdict);
    let part = |text: Option<&str>, style: Style| span(text.unwrap_or_default(), style);
    let (start, end) = (error.span.start.min(text.len()), error.span.end.min(text.len()));
    let parts = vec![
        part(text.get(..start), theme::PLAIN),
        part(text.get(start..end), theme::BAD.underlined()),
        part(text.get(end..), theme::PLAIN),
    ];
    input(canvas, area, span(" Filter ✗ ", theme::BAD.reversed()), prompt, parts.into())
}

fn input(
    canvas: &mut Canvas<'_>,
    mut area: Rect,
    label: Span<'static>,
    prompt: &Prompt,
    text: Line<'static>,
) -> Option<Position> {
    let gap = usize::from(prompt.purpose == Purpose::Filter);
    canvas.put(take_left(&mut area, cells(label.width() + gap)), label.into());
    let pan = prompt.input.visual_scroll(area.width.saturating_sub(2).into());
    canvas.put_panned(area, text, pan);
    let column = cells(prompt.input.visual_cursor().saturating_sub(pan));
    Some(Position::new(area.x.saturating_add(column), area.y)).filter(|&at| area.contains(at))
}

fn offers(canvas: &mut Canvas<'_>, prompt: &Prompt, mut body: Rect) {
    let Some(Completions { candidates, .. }) = &prompt.completions else { return };
    let height = cells(candidates.len()).min(MAX_OFFERS);
    let first = prompt.chosen.map_or(0, |chosen| (chosen + 1).saturating_sub(height.into()));
    let shown = &candidates[first..first + usize::from(height)];
    let names = shown.iter().map(|offer| offer.text.width()).max().unwrap_or(0);
    let labels = shown.iter().map(|offer| offer.label.width()).max().unwrap_or(0);
    take_left(&mut body, 9);
    let mut area = take_left(&mut body, cells(names + labels + 6).max(24));
    let more = match candidates.len() - first - shown.len() {
        0 => String::new(),
        more => format!(" {more} more "),
    };
    let frame = ratatui::widgets::Block::bordered().title_bottom(more).border_style(theme::DIM);
    let area = take_top(&mut area, height + 2);
    let mut inside = frame.inner(area);
    Clear.render(area, canvas.buffer);
    frame.render(area, canvas.buffer);
    for (index, offer) in (first..).zip(shown) {
        let place = take_top(&mut inside, 1);
        let name = span(format_args!(" {}", fit(&offer.text, names + 2)), theme::PLAIN);
        canvas.put(place, vec![name, span(offer.label, theme::DIM)].into());
        if prompt.chosen == Some(index) {
            canvas.buffer.set_style(place, theme::SELECTED);
        }
    }
}
