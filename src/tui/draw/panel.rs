//! What all panes share: a title, scrolling, the cursor, and where clicks land.

use std::fmt::Display;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::text::{fit, span, wrapped};
use super::theme;
use crate::tui::state::{App, Pane, Screen, Target, Viewport};

/// A frame being drawn.
pub(super) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(super) app: &'a App,
    pub(super) screen: &'a mut Screen,
}

/// The area of a pane that is still to be filled.
pub(super) struct Panel {
    pane: Pane,
    title: Rect,
    pub(super) area: Rect,
}

impl Panel {
    /// The columns that a row has, beside the one for the cursor.
    pub(super) fn width(&self) -> usize {
        usize::from(self.area.width.saturating_sub(1))
    }

    pub(super) fn height(&self) -> usize {
        self.area.height.into()
    }

    fn take_line(&mut self) -> Rect {
        take_top(&mut self.area, 1)
    }
}

/// Cuts up to `height` lines off the top of `area`.
pub(super) fn take_top(area: &mut Rect, height: u16) -> Rect {
    let top = Rect { height: height.min(area.height), ..*area };
    (area.y, area.height) = (area.y + top.height, area.height - top.height);
    top
}

pub(super) fn take_bottom(area: &mut Rect, height: u16) -> Rect {
    let rest = take_top(area, area.height.saturating_sub(height));
    std::mem::replace(area, rest)
}

pub(super) fn take_left(area: &mut Rect, width: u16) -> Rect {
    let left = Rect { width: width.min(area.width), ..*area };
    (area.x, area.width) = (area.x + left.width, area.width - left.width);
    left
}

/// A count of lines or columns as the screen takes it.
pub(super) fn cells(count: usize) -> u16 {
    u16::try_from(count).unwrap_or(u16::MAX)
}

impl Canvas<'_> {
    /// Draws a line, with an ellipsis where it does not fit.
    pub(super) fn put(&mut self, area: Rect, line: Line<'_>) {
        self.put_panned(area, line, 0);
    }

    pub(super) fn put_panned(&mut self, area: Rect, line: Line<'_>, pan: usize) {
        let too_wide = line.width() > pan + usize::from(area.width);
        Paragraph::new(line).scroll((0, cells(pan))).render(area, self.buffer);
        if too_wide && !area.is_empty() {
            self.buffer[(area.right() - 1, area.y)].set_symbol("…");
        }
    }

    pub(super) fn target(&mut self, area: Rect, target: Target) {
        self.screen.targets.push((area, target));
    }

    /// Splits off the left part of `area`, and draws a rule between the two.
    pub(super) fn column(&mut self, area: &mut Rect, width: u16) -> Rect {
        let left = take_left(area, width);
        for (row, at) in take_left(area, 1).positions().enumerate() {
            self.buffer[at].set_symbol(if row == 0 { "┬" } else { "│" }).set_style(theme::DIM);
        }
        left
    }

    /// Draws a pane's title. The focused pane has a heavy rule.
    pub(super) fn panel(&mut self, pane: Pane, mut area: Rect, title: impl Display) -> Panel {
        self.target(area, Target::Pane(pane));
        let (rule, rule_style, title_style) = match self.app.focus() == pane {
            true => ("━", theme::ACCENT, theme::ACCENT),
            false => ("─", theme::DIM, theme::BOLD),
        };
        let top = take_top(&mut area, 1);
        self.put(top, Span::styled(rule.repeat(top.width.into()), rule_style).into());
        let title = span(format_args!(" {title} "), title_style.not_dim());
        let mut place = top;
        take_left(&mut place, 1);
        self.buffer.set_style(take_left(&mut place.clone(), cells(title.width())), theme::RESET);
        self.put(place, title.into());
        Panel { pane, title: top, area }
    }

    /// Writes at the right end of a pane's title rule, if there is room.
    pub(super) fn corner(&mut self, panel: &Panel, text: impl Display) {
        let text = span(format_args!(" {text} "), theme::RESET);
        let (mut place, width) = (panel.title, cells(text.width()));
        take_left(&mut place, panel.title.width.saturating_sub(width.saturating_add(1)));
        let is_free = |at| matches!(self.buffer[at].symbol(), "─" | "━");
        if place.positions().all(is_free) {
            self.put(place, text.into());
        }
    }

    /// A line that stays above the rows, and scrolls sideways with them.
    pub(super) fn heading(&mut self, panel: &mut Panel, line: Line<'_>) {
        let mut place = panel.take_line();
        take_left(&mut place, 1);
        self.put_panned(place, line, self.app.pans[panel.pane]);
    }

    /// Says why a pane is empty.
    pub(super) fn placeholder(&mut self, mut panel: Panel, text: impl Display) {
        for line in wrapped(text, theme::DIM, panel.width()) {
            let mut place = panel.take_line();
            take_left(&mut place, 1);
            self.put(place, line);
        }
    }

    /// The first row to show, so that the cursor is in view and no room is wasted below.
    pub(super) fn scroll(
        &self,
        panel: &Panel,
        count: usize,
        cursor: usize,
        height_of: impl Fn(usize) -> usize,
    ) -> usize {
        let ending_with = |last: usize, room: usize| {
            let mut used = 0;
            let fitting = (0..=last).rev().take_while(|&row| {
                used += height_of(row);
                used <= room
            });
            fitting.last().unwrap_or(last)
        };
        let (top, room) = (self.screen.viewports[panel.pane].top, panel.height());
        let Some(last) = count.checked_sub(1) else { return 0 };
        let cursor = cursor.min(last);
        let least = ending_with(cursor, room);
        // After a jump the cursor is put in the middle, so that both sides of it show.
        let jumped = cursor + room < top || top + room < least;
        let top = if jumped { ending_with(cursor, room.div_ceil(2)) } else { top };
        top.clamp(least, cursor).min(ending_with(last, room).max(least))
    }

    /// Draws the rows around the cursor, and no others. A row may take several lines.
    pub(super) fn rows(
        &mut self,
        panel: Panel,
        count: usize,
        cursor: usize,
        row: impl Fn(usize) -> Vec<Line<'static>>,
    ) {
        let top = self.scroll(&panel, count, cursor, |index| row(index).len());
        self.rows_from(panel, top..count, Some(cursor), row);
    }

    /// The same where each row is one line.
    pub(super) fn lines(
        &mut self,
        panel: Panel,
        count: usize,
        cursor: usize,
        line: impl Fn(usize) -> Line<'static>,
    ) {
        let top = self.scroll(&panel, count, cursor, |_| 1);
        self.rows_from(panel, top..count, Some(cursor), |index| vec![line(index)]);
    }

    /// Draws a pane that has no cursor.
    pub(super) fn text(&mut self, panel: Panel, lines: &[Line<'static>]) {
        self.text_from(panel, lines, 0);
    }

    /// The same, from the line `top` until the user scrolls.
    pub(super) fn text_from(&mut self, panel: Panel, lines: &[Line<'static>], top: usize) {
        let (pane, last_top) = (panel.pane, lines.len().saturating_sub(panel.height()));
        let top = self.app.scrolls[pane].unwrap_or(top).min(last_top);
        if last_top > 0 {
            let arrows = [(top > 0, "↑"), (top < last_top, "↓")];
            let arrows: String = arrows.iter().filter(|(more, _)| *more).map(|a| a.1).collect();
            self.corner(&panel, format_args!("more {arrows}"));
        }
        if self.app.focus() == pane {
            self.screen.selection = plain(lines);
        }
        self.rows_from(panel, top..lines.len(), None, |index| vec![lines[index].clone()]);
        self.screen.viewports[pane].last_top = last_top;
    }

    pub(super) fn rows_from(
        &mut self,
        mut panel: Panel,
        rows: std::ops::Range<usize>,
        cursor: Option<usize>,
        row: impl Fn(usize) -> Vec<Line<'static>>,
    ) {
        let (pane, width) = (panel.pane, panel.width());
        let cursor = cursor.map(|cursor| cursor.min(rows.end.saturating_sub(1)));
        let mut viewport = Viewport { top: rows.start, ..Viewport::default() };
        for index in rows {
            if panel.area.height == 0 {
                break;
            }
            let (lines, selected) = (row(index), cursor == Some(index));
            let focused = selected && self.app.focus() == pane;
            if focused {
                self.screen.selection = plain(&lines);
            }
            let whole = take_top(&mut panel.area, cells(lines.len()));
            let mut rest = whole;
            let gutter = take_left(&mut rest, 1);
            for line in lines {
                viewport.overflow = viewport.overflow.max(line.width().saturating_sub(width));
                self.put_panned(take_top(&mut rest, 1), line, self.app.pans[pane]);
            }
            if selected {
                self.put(gutter, span(fit('▌', gutter.width.into()), theme::ACCENT).into());
                let text = Rect { x: gutter.right(), width: rest.width, ..whole };
                self.buffer.set_style(text, if focused { theme::SELECTED } else { theme::MARKED });
            }
            if cursor.is_some() {
                self.target(whole, Target::Row(pane, index));
            }
            viewport.page += 1;
        }
        self.screen.viewports[pane] = viewport;
    }
}

fn plain(lines: &[Line<'_>]) -> String {
    lines.iter().map(|line| line.to_string().trim_end().to_owned() + "\n").collect()
}
