//! The keys, from the key table.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::panel::Canvas;
use super::text::{fit, line, span};
use super::theme;
use crate::output::table::joined;
use crate::tui::keys::{GROUPS, Group};
use crate::tui::state::Pane;

const KEYS: usize = 19;
const COLUMN: usize = 76;

const MARKS: &[(&str, &str)] = &[
    ("E W n", "The message has an error, a warning or a note"),
    ("underlined bytes", "What a finding is about"),
    ("? ~ ✗", "In an LSP's history: asked for, path changed, refused"),
    ("✓", "In the replay: expanded in that domain"),
    ("mouse", "Click and wheel; hold Shift to select text"),
];

fn section(title: &str, rows: impl Iterator<Item = (String, &'static str)>) -> Vec<Line<'static>> {
    let rows = rows.map(|(keys, help)| {
        let keys = span(format_args!("  {}", fit(keys, KEYS)), theme::ACCENT);
        Line::from(vec![keys, span(help, theme::PLAIN)])
    });
    std::iter::once(line(title, theme::BOLD)).chain(rows).collect()
}

fn keys(group: &Group) -> Vec<Line<'static>> {
    let rows = group.bindings.iter().map(|binding| (joined(binding.keys, " "), binding.help));
    section(group.title, rows)
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect) {
    let panel = canvas.panel(Pane::Help, area, "Keys");
    let marks = section("Marks", MARKS.iter().map(|&(mark, help)| (mark.to_owned(), help)));
    let sections: Vec<_> = GROUPS.iter().map(keys).chain([marks]).collect();
    let columns = (panel.width() / COLUMN).max(1);
    let height = sections.iter().map(|section| section.len() + 1).sum::<usize>().div_ceil(columns);
    let (mut lines, mut column, mut row) = (Vec::<Line<'_>>::new(), 0, 0);
    for section in sections {
        if row + section.len() / 2 > height && column + 1 < columns {
            (column, row) = (column + 1, 0);
        }
        lines.resize(lines.len().max(row + section.len()), Line::default());
        for part in section {
            let gap = (column * COLUMN).saturating_sub(lines[row].width());
            lines[row].push_span(" ".repeat(gap));
            lines[row].extend(part.spans);
            row += 1;
        }
        row += 1;
    }
    canvas.text(panel, &lines);
}
