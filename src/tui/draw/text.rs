//! Fitting text into columns.

use std::fmt::Display;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(super) fn span(text: impl Display, style: Style) -> Span<'static> {
    Span::styled(text.to_string(), style)
}

pub(super) fn line(text: impl Display, style: Style) -> Line<'static> {
    span(text, style).into()
}

/// Exactly `width` columns: padded, or cut with an ellipsis.
pub(super) fn fit(text: impl Display, width: usize) -> String {
    let mut text = text.to_string();
    if text.width() > width {
        let mut used = 0;
        text.retain(|c| {
            used += c.width().unwrap_or(0);
            used < width
        });
        text.extend((width > 0).then_some('…'));
    }
    text.extend(std::iter::repeat_n(' ', width.saturating_sub(text.width())));
    text
}

/// `text` in as many lines as it needs, the first after `lead` and the others below it.
pub(super) fn hanging(
    lead: Vec<Span<'static>>,
    text: impl Display,
    style: Style,
    width: usize,
) -> Vec<Line<'static>> {
    let indent: usize = lead.iter().map(Span::width).sum();
    let options = textwrap::Options::new(width.saturating_sub(indent).max(16))
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    let mut lead = Some(lead);
    let place = |part| {
        let mut spans = lead.take().unwrap_or_else(|| vec![Span::raw(" ".repeat(indent))]);
        spans.push(span(part, style));
        Line::from(spans)
    };
    textwrap::wrap(&text.to_string(), options).into_iter().map(place).collect()
}

pub(super) fn wrapped(text: impl Display, style: Style, width: usize) -> Vec<Line<'static>> {
    hanging(Vec::new(), text, style, width)
}

/// `1 session`, `2 sessions`
pub(super) fn count(number: usize, noun: &str) -> String {
    crate::output::table::count(number as u64, noun)
}

pub(super) fn digits(number: u64) -> usize {
    number.max(1).ilog10() as usize + 1
}
