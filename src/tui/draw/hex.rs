//! The selected message's bytes.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::panel::{Canvas, cells, take_left, take_top};
use super::text::{count, span};
use super::theme;
use crate::check::Severity;
use crate::output::list::printable;
use crate::tui::state::{Pane, Target};

/// The columns of the offset, with the pane's gutter.
const OFFSET: usize = 5;

#[derive(Clone, Copy)]
struct Shape {
    bytes: usize,
    ascii: bool,
}

/// From the widest down, each with the width of the screen from which it is used beside the tree.
const SHAPES: [(u16, Shape); 4] = [
    (150, Shape { bytes: 16, ascii: true }),
    (110, Shape { bytes: 8, ascii: true }),
    (76, Shape { bytes: 8, ascii: false }),
    (0, Shape { bytes: 4, ascii: false }),
];

impl Shape {
    fn width(self) -> u16 {
        cells(OFFSET + self.bytes * 3 + if self.ascii { self.bytes + 2 } else { 0 })
    }
}

fn first_shape(fits: impl Fn(u16, Shape) -> bool) -> Shape {
    SHAPES.into_iter().find(|&(from, shape)| fits(from, shape)).unwrap_or(SHAPES[3]).1
}

pub(super) fn width_beside_tree(screen: u16) -> u16 {
    first_shape(|from, _| screen >= from).width()
}

/// Which bytes stand out.
struct Marks {
    field: Range<usize>,
    cursor: Option<usize>,
    bad: Vec<(Range<usize>, Severity)>,
}

impl Marks {
    fn style(&self, byte: usize) -> Style {
        let bad = self.bad.iter().filter(|(range, _)| range.contains(&byte)).map(|bad| bad.1).max();
        let style = bad.map_or(theme::PLAIN, |bad| theme::severity(bad).not_dim().underlined());
        match (self.cursor == Some(byte), self.field.contains(&byte)) {
            (true, _) => style.reversed().bold(),
            (false, true) if self.cursor.is_some() => theme::ACCENT.patch(style).bold(),
            (false, true) => style.reversed(),
            (false, false) => style,
        }
    }

    fn line(&self, bytes: &[u8], shape: Shape, row: usize) -> Line<'static> {
        let range = row * shape.bytes..bytes.len().min((row + 1) * shape.bytes);
        let mut spans = vec![span(format_args!("{:04x}", range.start), theme::DIM)];
        for at in range.clone() {
            let joined = at > range.start && self.style(at - 1) == self.style(at);
            spans.push(Span::styled(" ", if joined { self.style(at) } else { theme::PLAIN }));
            spans.push(span(format_args!("{:02x}", bytes[at]), self.style(at)));
        }
        if shape.ascii {
            spans.push(Span::raw(" ".repeat((shape.bytes - range.len()) * 3 + 2)));
            spans.extend(range.map(|at| span(printable(bytes[at]), self.style(at))));
        }
        spans.into()
    }
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let panel = canvas.panel(Pane::Hex, area, "Hex");
    let shape = first_shape(|_, shape| shape.width() <= area.width);
    canvas.screen.bytes_per_row = shape.bytes;
    app.with_outline(|outline, tree| {
        let bytes = outline.shown.message.bytes();
        let bad = outline.items.iter().filter_map(|item| Some((item.range(), item.severity()?)));
        let chosen = tree.has_choice() || matches!(app.focus(), Pane::Tree | Pane::Hex);
        let marks = Marks {
            field: if chosen { outline.items[tree.item].range() } else { 0..0 },
            cursor: (app.focus() == Pane::Hex).then_some(tree.byte),
            bad: bad.collect(),
        };
        canvas.corner(&panel, count(bytes.len(), "byte"));
        let (rows, mut area) = (bytes.len().div_ceil(shape.bytes), panel.area);
        let first = tree.byte / shape.bytes;
        let last = marks.cursor.unwrap_or(marks.field.end.saturating_sub(1)) / shape.bytes;
        // The end of the field is brought into view, but not at the cost of its start.
        let top = canvas.scroll(&panel, rows, last.max(first), |_| 1).min(first);
        canvas.rows_from(panel, top..rows, None, |row| vec![marks.line(bytes, shape, row)]);
        for row in (top..rows).take(area.height.into()) {
            let mut line = take_top(&mut area, 1);
            let targets = (0..shape.bytes).map(|n| Target::Row(Pane::Hex, row * shape.bytes + n));
            for (gap, width) in [(OFFSET, 3), (2, 1)] {
                take_left(&mut line, cells(gap));
                targets.clone().for_each(|byte| canvas.target(take_left(&mut line, width), byte));
            }
        }
    });
}
