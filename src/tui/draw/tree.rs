//! The selected message as a tree.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::panel::{Canvas, cells, take_left};
use super::text::{hanging, span};
use super::theme;
use crate::check::Severity;
use crate::tui::state::{Content, Outline, Pane, Target, TreeState};

const INDENT: usize = 2;

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect) {
    let panel = canvas.panel(Pane::Tree, area, "Tree");
    if let Some(row) = canvas.app.message().map(|index| &canvas.app.capture.store.rows()[index]) {
        canvas.corner(&panel, format_args!("frame {}, session {}", row.at.frame, row.session.0));
    }
    let (width, focused) = (panel.width(), canvas.app.focus() == Pane::Tree);
    canvas.app.with_outline(|outline, tree| {
        let visible = tree.visible(outline);
        let cursor = visible.partition_point(|&item| item < tree.item);
        let first_target = canvas.screen.targets.len();
        canvas.rows(panel, visible.len(), cursor, |row| {
            item(outline, tree, visible[row], width, focused && row == cursor)
        });
        for (mut area, target) in canvas.screen.targets.split_off(first_target) {
            canvas.target(area, target);
            if let Target::Row(_, row) = target {
                take_left(&mut area, cells(outline.items[visible[row]].depth * INDENT));
                canvas.target(take_left(&mut area, 3), Target::Fold(row));
            }
        }
    });
}

/// A row is cut at the edge, unless it is selected or tells of an error or a warning.
fn item(
    outline: &Outline<'_>,
    tree: &TreeState,
    position: usize,
    width: usize,
    selected: bool,
) -> Vec<Line<'static>> {
    let item = &outline.items[position];
    let mark = match (outline.has_children(position), tree.is_open(outline, position)) {
        (true, true) => span("▾", theme::DIM),
        (true, false) => span("▸", theme::DIM),
        (false, _) => theme::mark(item.severity()),
    };
    let mut lead = vec![Span::raw(" ".repeat(item.depth * INDENT)), mark, Span::raw(" ")];
    let style = match item.content {
        Content::Field(node) if node.is_header() => theme::DIM,
        Content::Frame => theme::DIM,
        Content::Question(_) | Content::Answer(_) => theme::ACCENT.not_bold(),
        _ => item.severity().map_or(theme::PLAIN, theme::severity),
    };
    let mut text = outline.text(position).to_string();
    if selected || item.severity() > Some(Severity::Note) {
        return hanging(lead, text, style, width);
    }
    if item.node().is_some_and(|node| node.level().is_some()) {
        let gist = text.split_off(text.find(':').unwrap_or(text.len()));
        let sound = item.node().is_some_and(|node| node.is_sound());
        lead.push(Span::styled(text, if sound { theme::BOLD } else { theme::BAD }));
        text = gist;
    }
    lead.push(Span::styled(text, style));
    vec![lead.into()]
}
