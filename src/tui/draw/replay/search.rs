//! A forward search's candidate list and result tree, with what the step changed.

use std::net::IpAddr;

use foldhash::{HashMap, HashSet};
use ratatui::text::{Line, Span};

use super::{Mark, Moment, Sheet, branches};
use crate::analysis::replay::{Change, Effect, Path, SearchNode, Step, show_cost};
use crate::output::table::or_dash;
use crate::pcep::Domain;
use crate::tui::draw::text::{fit, line, span};
use crate::tui::draw::theme;

const NEXT: Mark = Mark { sign: '»', style: theme::BOLD, meaning: "next" };

pub(super) fn legend() -> Vec<Mark> {
    let expanded = Effect::Expanded(Domain::As(0));
    let effects = [Effect::Added, Effect::Improved, expanded, Effect::Grafted, Effect::Raised];
    effects.iter().map(mark).chain([NEXT, Mark::FINAL]).collect()
}

/// The columns that a node's row in the tree should have beside its address.
const TREE_DETAILS: usize = 16;

/// The most telling change to each node.
fn changes(step: &Step) -> HashMap<IpAddr, &Change> {
    let mut changes: Vec<_> = step.changes.iter().collect();
    changes.sort_by_key(|change| match &change.effect {
        Effect::Expanded(_) => 0,
        Effect::Grafted => 2,
        effect if effect.is_fault() => 3,
        _ => 1,
    });
    changes.into_iter().map(|change| (change.node.address, change)).collect()
}

/// The signs are those of `pcepscope replay`.
fn mark(effect: &Effect) -> Mark {
    let (style, meaning) = match effect {
        Effect::Added => (theme::ACCENT, "added"),
        Effect::Improved | Effect::Rerouted => (theme::CHANGED, "improved"),
        Effect::Expanded(_) => (theme::ACCENT, "expanded"),
        Effect::Grafted => (theme::ACCENT, "grafted"),
        Effect::Dropped | Effect::Raised | Effect::Altered | Effect::Ungrafted => {
            (theme::BAD, "wrong")
        }
    };
    Mark { sign: effect.sign(), style, meaning }
}

fn mark_of(change: Option<&Change>) -> Mark {
    change.map_or(Mark::NONE, |change| mark(&change.effect))
}

fn is_fault(change: Option<&Change>) -> bool {
    change.is_some_and(|change| change.effect.is_fault())
}

/// What a mark alone does not tell: the node's former cost and predecessor.
fn former(change: &Change) -> Option<String> {
    let old = change.old.as_ref()?;
    let via = old.previous.map(|previous| format!(" via {previous}")).unwrap_or_default();
    match change.effect {
        Effect::Added | Effect::Grafted | Effect::Expanded(_) => None,
        Effect::Dropped => Some("dropped from the lists".to_owned()),
        Effect::Ungrafted => Some("was on the tree".to_owned()),
        _ => Some(format!("was {}{via}", show_cost(old.cost))),
    }
}

fn cost(node: &SearchNode) -> String {
    if node.cost == Some(f32::INFINITY) {
        "∞".to_owned()
    } else {
        show_cost(node.cost).to_string()
    }
}

fn end(node: &SearchNode) -> &'static str {
    match (node.is_source, node.is_destination) {
        (true, _) => "source",
        (_, true) => "destination",
        _ => "",
    }
}

/// `brief` leaves out the domains that are done with the node.
fn columns(node: &SearchNode, brief: bool) -> [String; 7] {
    let domains = node
        .domains
        .iter()
        .filter(|member| !(brief && member.expanded))
        .map(|member| format!("{}{}", member.domain, if member.expanded { "✓" } else { "" }));
    [
        node.address.to_string(),
        cost(node),
        or_dash(node.previous),
        domains.collect::<Vec<_>>().join(" "),
        or_dash(node.hop_count),
        or_dash(node.added_by),
        end(node).to_owned(),
    ]
}

pub(super) fn candidates(Moment { step, .. }: Moment<'_>, width: usize) -> Sheet {
    let changes = changes(step);
    let dropped = step.changes.iter().filter(|change| change.effect == Effect::Dropped);
    let nodes: Vec<_> = step.lists.candidates.iter().chain(dropped.map(|c| &c.node)).collect();
    let titles = ["Node", "Cost", "Via", "Domains", "Hops", "Added by", ""].map(str::to_owned);
    let table = |brief| {
        let rows: Vec<_> = nodes.iter().map(|node| columns(node, brief)).collect();
        let widths: [usize; 7] = std::array::from_fn(|column| {
            rows.iter().chain([&titles]).map(|row| row[column].chars().count()).max().unwrap_or(0)
        });
        // Half an address misleads, so a column is shown whole or not at all.
        let fits = |count: &usize| widths[..*count].iter().sum::<usize>() + count + 2 <= width;
        ((2..=widths.len()).take_while(fits).last().unwrap_or(2), widths, rows)
    };
    let (shown, widths, rows) =
        Some(table(false)).filter(|table| table.0 >= 4).unwrap_or_else(|| table(true));
    let join = |row: &[String; 7]| {
        let cell = |column: usize| match column {
            1 | 4 => format!("{:>1$}", row[column], widths[column]),
            _ => fit(&row[column], widths[column]),
        };
        (0..shown).map(cell).collect::<Vec<_>>().join(" ").trim_end().to_owned()
    };
    let mut sheet = Sheet::new(format!("Candidates ({})", step.lists.candidates.len()));
    sheet.heading = Some(line(format_args!("   {}", join(&titles)), theme::DIM));
    let next = step.lists.cheapest().filter(|_| step.answer.is_none()).map(|node| node.address);
    for (node, row) in nodes.iter().zip(&rows) {
        let change = changes.get(&node.address).copied();
        let (mark, turn) =
            (mark_of(change), if next == Some(node.address) { NEXT } else { Mark::NONE });
        let text = span(format_args!(" {}", join(row)), mark.style.not_bold());
        if is_fault(change) {
            sheet.highlight = sheet.lines.len();
        }
        sheet.lines.push(Line::from(vec![turn.span(), mark.span(), text]));
        let former = change.and_then(former);
        sheet
            .lines
            .extend(former.map(|was| line(format_args!("     {was}"), mark.style.not_bold())));
    }
    let not_yet = step.lists.is_empty();
    sheet.or_say(if not_yet { "The search has no lists yet." } else { "No candidate is left." })
}

pub(super) fn tree(moment: Moment<'_>, width: usize) -> Sheet {
    let (step, changes) = (moment.step, changes(moment.step));
    // A border router can have successors on the tree while it is still a candidate.
    let predecessors: HashSet<_> =
        step.lists.tree.iter().filter_map(|node| node.previous).collect();
    let mut nodes: Vec<_> = step.lists.nodes().collect();
    nodes.retain(|node| node.on_tree || predecessors.contains(&node.address));
    let places: HashMap<_, _> = nodes.iter().map(|node| node.address).zip(0..).collect();
    let parents: Vec<_> = nodes.iter().map(|node| places.get(&node.previous?).copied()).collect();
    let paths = moment.computation.paths().filter(|_| moment.is_decided());
    let on_path: HashSet<_> = paths.flat_map(Path::addresses).collect();
    let addresses = nodes.iter().map(|node| node.address.to_string().len()).max().unwrap_or(0);
    let branches = branches::lay_out(&parents, width.saturating_sub(addresses + TREE_DETAILS));
    let indent = branches.iter().map(|branch| branch.prefix.chars().count()).max().unwrap_or(0);
    let costs = nodes.iter().map(|node| cost(node).chars().count()).max().unwrap_or(0);

    let deduced = if step.is_deduced() { ", the end deduced" } else { "" };
    let mut sheet = Sheet::new(format!("Result tree ({}{deduced})", step.lists.tree.len()));
    let mut highlight = None;
    for branches::Branch { node: place, prefix } in branches {
        let node = nodes[place];
        let change = changes.get(&node.address).copied();
        let is_final = !is_fault(change) && on_path.contains(&node.address);
        let mark = if is_final { Mark::FINAL } else { mark_of(change) };
        if mark == Mark::FINAL || (mark != Mark::NONE && highlight.is_none()) {
            highlight = Some(sheet.lines.len());
        }
        let name = fit(node.address, addresses + indent - prefix.chars().count());
        let orphan = node.previous.filter(|_| parents[place].is_none());
        let details = [
            node.home().map(ToString::to_string),
            change.and_then(former),
            orphan.map(|previous| format!("via {previous}")),
            (!node.on_tree).then(|| "still a candidate".to_owned()),
            Some(end(node).to_owned()).filter(|end| !end.is_empty()),
            node.hop_count.map(|hops| format!("hop {hops}")),
            node.added_by.map(|pce| format!("by {pce}")),
        ];
        let details: Vec<_> = details.into_iter().flatten().collect();
        sheet.lines.push(Line::from(vec![
            mark.span(),
            span(format_args!(" {prefix}"), theme::DIM),
            span(format_args!("{name} {:>costs$} ", cost(node)), mark.style),
            Span::styled(
                whole_ones(&details, width.saturating_sub(indent + addresses + costs + 4)),
                theme::DIM,
            ),
        ]));
    }
    sheet.highlight = highlight.unwrap_or(0);
    sheet.or_say("Nothing is on the tree yet.")
}

/// The first of the details, and as many more as fit whole.
fn whole_ones(details: &[String], room: usize) -> String {
    let fits = |count: &usize| details[..*count].join(", ").len() <= room;
    details[..(2..=details.len()).take_while(fits).last().unwrap_or(details.len().min(1))]
        .join(", ")
}
