//! Draws the state. A file per pane; only the rows in view are dissected.

mod bars;
mod findings;
mod help;
mod hex;
mod ladder;
mod list;
mod lsps;
mod panel;
mod prompt;
mod replay;
mod sessions;
mod text;
mod theme;
mod tree;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::state::{App, Pane, Screen, View};
use panel::{Canvas, cells, take_bottom, take_top};

/// From this width on, panes that would be stacked go side by side.
const WIDE: u16 = 160;

pub(super) fn frame(frame: &mut Frame<'_>, app: &App, screen: &mut Screen) {
    screen.targets.clear();
    screen.selection.clear();
    let mut area = frame.area();
    let canvas = &mut Canvas { buffer: frame.buffer_mut(), app, screen };
    let tabs = take_top(&mut area, 1);
    let (hints, status) = (take_bottom(&mut area, 1), take_bottom(&mut area, 1));
    let has_filter = app.place.view.is_filtered() && !app.help;
    let filter = take_top(&mut area, has_filter.into());
    bars::tabs(canvas, tabs);
    bars::hints(canvas, hints);
    bars::banner(canvas, &mut area);
    if app.help || app.place.zoomed {
        pane(canvas, app.focus(), area);
    } else {
        view(canvas, area);
    }
    let cursor = prompt::draw(canvas, filter, area, status);
    if !app.colored {
        canvas.buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
    if let Some(cursor) = cursor {
        frame.set_cursor_position(cursor);
    }
}

fn view(canvas: &mut Canvas<'_>, mut area: Rect) {
    let capture = &canvas.app.capture;
    let (rows, [main, detail]) = match canvas.app.place.view {
        View::Messages => return messages(canvas, area),
        View::Flow => return pane(canvas, Pane::Ladder, area),
        View::Replay => return replay::view(canvas, area),
        View::Lsps => (capture.history.records.len(), [Pane::Lsps, Pane::History]),
        View::Findings => (capture.entries().len(), [Pane::Findings, Pane::Evidence]),
        View::Sessions => (capture.census.sessions.len(), [Pane::Sessions, Pane::Summary]),
    };
    if rows == 0 {
        return pane(canvas, main, area);
    }
    let share = if main == Pane::Sessions { area.height / 3 } else { area.height / 2 };
    let top = take_top(&mut area, cells(rows + 2).min(share));
    pane(canvas, main, top);
    pane(canvas, detail, area);
}

fn messages(canvas: &mut Canvas<'_>, mut area: Rect) {
    let app = canvas.app;
    let sessions = cells(app.capture.census.sessions.len() + 2);
    let scope = match area.height {
        height if app.focus() == Pane::Scope => sessions.min(height / 3).max(2),
        height @ 32.. if sessions > 3 => sessions.min(height / 5),
        _ => 2,
    };
    pane(canvas, Pane::Scope, take_top(&mut area, scope));
    let half = area.height / 2;
    pane(canvas, Pane::List, take_top(&mut area, half));
    let width = area.width.saturating_sub(hex::width_beside_tree(area.width) + 1);
    let tree = canvas.column(&mut area, width);
    pane(canvas, Pane::Tree, tree);
    pane(canvas, Pane::Hex, area);
}

fn pane(canvas: &mut Canvas<'_>, pane: Pane, area: Rect) {
    let draw = match pane {
        Pane::Scope => sessions::scope,
        Pane::List => list::draw,
        Pane::Tree => tree::draw,
        Pane::Hex => hex::draw,
        Pane::Ladder => ladder::draw,
        Pane::Computations | Pane::Steps | Pane::Candidates | Pane::Result | Pane::Domains => {
            return replay::pane(canvas, pane, area);
        }
        Pane::Lsps => lsps::table,
        Pane::History => lsps::history,
        Pane::Findings => findings::table,
        Pane::Evidence => findings::evidence,
        Pane::Sessions => sessions::table,
        Pane::Summary => sessions::summary,
        Pane::Help => help::draw,
    };
    draw(canvas, area);
}
