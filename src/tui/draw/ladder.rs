//! The messages as arrows between the speakers' lanes.

use std::net::{IpAddr, SocketAddr};
use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::list::{self, Lead};
use super::panel::{Canvas, take_top};
use super::text::{line, span};
use super::theme;
use crate::check::elapsed;
use crate::output::Shown;
use crate::tui::state::{App, Pane};

/// How far lanes are apart at the most: enough for the longest type on an arrow.
const MAX_PITCH: usize = 16;
/// From this pitch on the types fit their arrows, so the text beside them need not repeat them.
const TELLING_PITCH: usize = 12;
/// The columns for a response time, such as `+12.5 ms`.
const RESPONSE: usize = 9;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lane {
    /// With the port where both ends of a session are on one address.
    Speaker(IpAddr, Option<u16>),
    /// All those for which there is no room.
    Others,
}

impl Lane {
    fn pair(src: SocketAddr, dst: SocketAddr) -> [Lane; 2] {
        [src, dst].map(|end| Lane::Speaker(end.ip(), (src.ip() == dst.ip()).then_some(end.port())))
    }

    fn label(self) -> String {
        match self {
            Lane::Speaker(address, None) => address.to_string(),
            Lane::Speaker(address, Some(port)) => SocketAddr::new(address, port).to_string(),
            Lane::Others => "others".to_owned(),
        }
    }
}

struct Lanes {
    lanes: Vec<Lane>,
    pitch: usize,
}

impl Lanes {
    /// A lane for every speaker if there is room, so that none moves while the user scrolls. Else
    /// for those in view, the nearest to the selection first.
    fn choose(app: &App, window: Range<usize>, room: usize, least_pitch: usize) -> Lanes {
        let capacity = (room.saturating_sub(1) / least_pitch + 1).max(3);
        let mut positions: Vec<_> = window.collect();
        positions.sort_by_key(|position| position.abs_diff(app.position()));
        let in_view = positions.iter().filter_map(|&position| app.listing.get(position));
        let in_view = in_view.map(|index| app.capture.store.envelope(index));
        let mut lanes = Vec::new();
        for lane in in_view.flat_map(|envelope| Lane::pair(envelope.src, envelope.dst)) {
            lanes.extend((!lanes.contains(&lane)).then_some(lane));
        }
        let speakers = &app.capture.census.speakers;
        let by_port = lanes.iter().any(|lane| matches!(lane, Lane::Speaker(_, Some(_))));
        if speakers.len() <= capacity && !by_port {
            lanes = speakers.iter().map(|&address| Lane::Speaker(address, None)).collect();
        } else if lanes.len() > capacity {
            lanes.truncate(capacity - 1);
            lanes.push(Lane::Others);
        }
        lanes.sort_by_cached_key(|&lane| match lane {
            Lane::Speaker(address, port) => (speakers.iter().position(|&s| s == address), port),
            Lane::Others => (Some(usize::MAX), None),
        });
        let pitch =
            (room.saturating_sub(1) / lanes.len().saturating_sub(1).max(1)).clamp(2, MAX_PITCH);
        Lanes { lanes, pitch }
    }

    fn width(&self) -> usize {
        self.lanes.len().saturating_sub(1) * self.pitch + 1
    }

    fn column(&self, lane: Lane) -> usize {
        let position = self.lanes.iter().position(|&other| other == lane);
        position.unwrap_or(self.lanes.len().saturating_sub(1)) * self.pitch
    }

    fn rails(&self, columns: Range<usize>) -> String {
        columns.map(|column| if column % self.pitch == 0 { '│' } else { ' ' }).collect()
    }

    /// The labels in `height` lines, staggered, each beginning above its lane.
    fn labels(&self, height: usize) -> Vec<String> {
        let mut lines = vec![String::new(); height];
        for (index, lane) in self.lanes.iter().enumerate() {
            for (row, line) in lines.iter_mut().enumerate().skip(index % height) {
                if let Some(gap) = (index * self.pitch).checked_sub(line.chars().count()) {
                    line.push_str(&" ".repeat(gap));
                    line.push_str(&if row == index % height { lane.label() } else { "╷".into() });
                }
            }
        }
        lines
    }

    fn arrow(&self, shown: &Shown<'_>) -> [Span<'static>; 3] {
        let [from, to] = Lane::pair(shown.envelope.src, shown.envelope.dst).map(|l| self.column(l));
        let (left, right) = (from.min(to), from.max(to));
        let shaft = (right - left).saturating_sub(2);
        let name = shown.message.kind().and_then(|kind| kind.name());
        let name = name.filter(|name| name.len() <= shaft).unwrap_or_default();
        let arrow = match from.cmp(&to) {
            std::cmp::Ordering::Less => format!("├{name:─^shaft$}▶│"),
            std::cmp::Ordering::Greater => format!("│◀{name:─^shaft$}┤"),
            std::cmp::Ordering::Equal => "○".to_owned(),
        };
        [
            Span::styled(self.rails(0..left), theme::DIM),
            Span::styled(arrow, theme::message(shown.message.kind())),
            Span::styled(self.rails(right + 1..self.width()), theme::DIM),
        ]
    }
}

pub(super) fn draw(canvas: &mut Canvas<'_>, area: Rect) {
    let app = canvas.app;
    let Some(mut panel) = list::open(canvas, Pane::Ladder, area, "Flow") else { return };
    let lead = Lead::of(app);
    let room = panel.width().saturating_sub(lead.width() + RESPONSE) * 3 / 5;
    let (label, speakers) = (app.capture.census.address_width + 1, &app.capture.census.speakers);
    let roomy_pitch = (room / speakers.len().saturating_sub(1).max(1)).clamp(1, MAX_PITCH);
    let tiers = label.div_ceil(roomy_pitch).clamp(1, 3);
    let mut top = take_top(&mut panel.area, tiers as u16);
    let window = list::window(canvas, &panel);
    let lanes = Lanes::choose(app, window.clone(), room, label.div_ceil(tiers).max(4));
    std::mem::swap(&mut panel.area, &mut top);
    for (tier, labels) in lanes.labels(tiers).into_iter().enumerate() {
        let heading = if tier + 1 == tiers { lead.heading(app) } else { " ".repeat(lead.width()) };
        let mut heading = line(heading, theme::DIM);
        heading.push_span(Span::styled(labels, theme::BOLD));
        canvas.heading(&mut panel, heading);
    }
    panel.area = top;
    canvas.rows_from(panel, window, Some(app.position()), |position| {
        let Some(index) = app.listing.get(position) else { return vec![Line::default()] };
        app.capture.with(index, |shown| {
            let asked = shown.notes.links.answers.first();
            let response = asked.map_or_else(String::new, |asked| {
                format!("+{}", elapsed(shown.envelope.at.time.since(asked.time())))
            });
            let mut spans = lead.spans(app, position, shown);
            let ([kind, rest], arrow) = (list::summary(shown), lanes.arrow(shown));
            let is_named =
                lanes.pitch >= TELLING_PITCH && arrow[1].content.contains(&*kind.content);
            spans.extend(arrow);
            spans.push(span(format_args!("{response:>RESPONSE$} "), theme::BOLD));
            match is_named {
                true => spans.push(span(rest.content.trim_start(), theme::PLAIN)),
                false => spans.extend([kind, rest]),
            }
            vec![spans.into()]
        })
    });
}
