//! A picture of the domains: who holds the computation, and the way that it has come.

use std::net::IpAddr;

use foldhash::{HashMap, HashSet};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{Moment, Sheet};
use crate::analysis::replay::{Action, Kind, Step};
use crate::tui::draw::text::{fit, span};
use crate::tui::draw::theme;

const BOX_HEIGHT: usize = 3;
/// How many columns lie between two boxes at the most.
const MAX_GAP: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Holds,
    Visited,
    Ahead,
}

/// A speaker with its domains, or a domain whose PCE the capture does not show.
struct Site {
    address: Option<IpAddr>,
    name: String,
    standing: Standing,
}

impl Site {
    fn style(&self) -> Style {
        match self.standing {
            Standing::Holds => theme::ACCENT,
            Standing::Visited => theme::PLAIN,
            Standing::Ahead => theme::DIM,
        }
    }

    fn address(&self) -> String {
        self.address.map_or("?".to_owned(), |address| address.to_string())
    }

    /// The lines of its box, with `inner` columns inside. Arrows meet it at its `lane`.
    fn boxed(&self, inner: usize, lane: bool) -> [String; BOX_HEIGHT] {
        let [a, b, c, d, across, side, foot] = match self.standing {
            Standing::Holds => ["┏", "┓", "┗", "┛", "━", "┃", "┯"],
            Standing::Visited => ["┌", "┐", "└", "┘", "─", "│", "┬"],
            Standing::Ahead => ["┌", "┐", "└", "┘", "┄", "┆", "┄"],
        };
        let around = |text: &str| {
            let spare = inner.saturating_sub(text.chars().count());
            format!("{}{text}{}", across.repeat(spare / 2), across.repeat(spare.div_ceil(2)))
        };
        [
            format!("{a}{}{b}", around(&self.name)),
            format!("{side}{:^inner$}{side}", self.address()),
            format!("{c}{}{d}", around(if lane { foot } else { "" })),
        ]
    }
}

fn sites(Moment { computation, position, step }: Moment<'_>) -> Vec<Site> {
    let so_far = &computation.steps[..=position];
    let visited: HashSet<_> = so_far.iter().flat_map(|step| [step.from, step.to]).collect();
    let mut served: HashMap<_, Vec<_>> = HashMap::default();
    for (domain, pce) in &computation.servers {
        served.entry(pce).or_default().push(domain);
    }
    let to_parent = computation.steps.iter().find(|step| step.action == Action::Forward);
    let parent = to_parent.filter(|_| computation.kind == Kind::Hpce).map(|step| step.to);
    let asker = computation.asker();
    let speaker = |address| {
        let name = match served.get(&address).map_or(&[][..], Vec::as_slice) {
            _ if Some(address) == parent => "parent".to_owned(),
            [] if Some(address) == asker => "PCC".to_owned(),
            [] => String::new(),
            [only] => only.to_string(),
            [first, others @ ..] => format!("{first}+{}", others.len()),
        };
        let standing = match address {
            _ if address == step.holder => Standing::Holds,
            _ if visited.contains(&address) => Standing::Visited,
            _ => Standing::Ahead,
        };
        Site { address: Some(address), name, standing }
    };
    let unserved =
        computation.domains().into_iter().filter(|d| !computation.servers.contains_key(d));
    let unserved =
        unserved.map(|d| Site { address: None, name: d.to_string(), standing: Standing::Ahead });
    computation.speakers().into_iter().map(speaker).chain(unserved).collect()
}

/// How the sites are drawn: the first of these that fits.
enum Plan {
    /// One row of boxes, above arrows for the latest steps.
    Boxes { inner: usize, pitch: usize },
    /// Several rows of boxes.
    Tiles { inner: usize, columns: usize },
    /// Names only.
    Grid { cell: usize, columns: usize },
}

impl Plan {
    fn of(sites: &[Site], width: usize, height: usize) -> Plan {
        let widest =
            |text: fn(&Site) -> String| sites.iter().map(|s| text(s).len()).max().unwrap_or(0);
        let inner = widest(|site| site.name.clone()).max(widest(Site::address));
        let pitch = width / sites.len().max(1);
        if pitch >= inner + 2 {
            let inner = if pitch >= inner + 5 { inner + 2 } else { inner };
            return Plan::Boxes { inner, pitch: pitch.min(inner + 2 + MAX_GAP) };
        }
        let columns = width / (inner + 3);
        if columns > 0 && sites.len().div_ceil(columns) * BOX_HEIGHT < height {
            return Plan::Tiles { inner, columns };
        }
        let cell = widest(short_name) + 3;
        Plan::Grid { cell, columns: (width / cell).max(1) }
    }
}

fn short_name(site: &Site) -> String {
    if site.name.is_empty() { site.address() } else { site.name.clone() }
}

/// How many lines it takes in a pane this wide. It is the same at every step.
pub(super) fn height(moment: Moment<'_>, width: usize, most: usize) -> usize {
    let sites = sites(moment);
    let wanted = match Plan::of(&sites, width.saturating_sub(1), most) {
        Plan::Tiles { columns, .. } => sites.len().div_ceil(columns) * BOX_HEIGHT + 1,
        Plan::Boxes { .. } => BOX_HEIGHT + moment.computation.steps.len(),
        Plan::Grid { columns, .. } => sites.len().div_ceil(columns) + 1,
    };
    wanted.min(most)
}

pub(super) fn sheet(moment: Moment<'_>, width: usize, height: usize) -> Sheet {
    let sites = sites(moment);
    let places: HashMap<_, _> = sites.iter().map(|site| site.address).zip(0..).collect();
    let place = |address| places.get(&Some(address)).copied().unwrap_or(0);
    let so_far = &moment.computation.steps[..=moment.position];
    let holder = place(moment.step.holder);
    let mut sheet = Sheet::new(format!("Domains: now at {}", short_name(&sites[holder])));
    let way = || way(so_far, |address| short_name(&sites[place(address)]), width);
    match Plan::of(&sites, width, height) {
        Plan::Boxes { inner, pitch } => {
            sheet.lines.extend(boxes(&sites, inner, pitch, true));
            let lane = |address| place(address) * pitch + inner.div_ceil(2);
            let first = so_far.len().saturating_sub(height.saturating_sub(BOX_HEIGHT).max(1));
            for (position, step) in so_far.iter().enumerate().skip(first) {
                let style = if position == moment.position { theme::ACCENT } else { theme::DIM };
                let arrow = arrow(step, position, lane(step.from), lane(step.to));
                sheet.lines.push(Span::styled(arrow, style).into());
            }
        }
        Plan::Tiles { inner, columns } => {
            sheet.heading = Some(way());
            sheet
                .lines
                .extend(sites.chunks(columns).flat_map(|row| boxes(row, inner, inner + 3, false)));
        }
        Plan::Grid { cell, columns } => {
            let name = |site: &Site| {
                let [left, right] = match site.standing {
                    Standing::Holds => ["[", "]"],
                    Standing::Visited => ["•", " "],
                    Standing::Ahead => [" ", " "],
                };
                span(fit(format_args!("{left}{}{right}", short_name(site)), cell), site.style())
            };
            sheet.heading = Some(way());
            sheet.lines = sites.chunks(columns).map(|row| row.iter().map(name).collect()).collect();
            sheet.highlight = holder / columns;
        }
    }
    sheet
}

fn boxes(sites: &[Site], inner: usize, pitch: usize, lanes: bool) -> [Line<'static>; BOX_HEIGHT] {
    std::array::from_fn(|row| {
        let part = |site: &Site| span(fit(&site.boxed(inner, lanes)[row], pitch), site.style());
        sites.iter().map(part).collect()
    })
}

/// A step as an arrow between two columns, with its number and, where it fits, its message.
fn arrow(step: &Step, position: usize, from: usize, to: usize) -> String {
    let shaft = from.abs_diff(to).saturating_sub(1);
    let labels = [format!(" {} {} ", position + 1, step.message), format!(" {} ", position + 1)];
    let label = labels.into_iter().find(|label| label.len() < shaft).unwrap_or_default();
    let (left, right) = if from < to { ("╰", "▶") } else { ("◀", "╯") };
    format!("{}{left}{label:─^shaft$}{right}", " ".repeat(from.min(to)))
}

/// The latest holders, as many as fit.
fn way(steps: &[Step], name: impl Fn(IpAddr) -> String, width: usize) -> Line<'static> {
    const ARROW: &str = " → ";
    let mut holders: Vec<_> = steps.iter().take(1).map(|step| step.from).collect();
    holders.extend(steps.iter().map(|step| step.holder));
    holders.dedup();
    let mut used = 1;
    let names = holders.iter().rev().map(|&holder| name(holder)).take_while(|name| {
        used += name.len() + ARROW.chars().count();
        used <= width
    });
    let mut names: Vec<_> = names.collect();
    names.extend((names.len() < holders.len()).then(|| "…".to_owned()));
    let latest = if names.is_empty() { String::new() } else { names.remove(0) };
    let earlier: String = names.iter().rev().flat_map(|name| [name, ARROW]).collect();
    vec![Span::raw(earlier), Span::styled(latest, theme::ACCENT)].into()
}
