//! What a PCE did to the lists between receiving and sending them.

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::answer::Path;
use super::lists::{Lists, Membership, NodeIndex, SearchNode};
use crate::pcep::Domain;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Added,
    /// Its cost fell.
    Improved,
    /// It has another predecessor at the same cost.
    Rerouted,
    Expanded(Domain),
    Grafted,
    /// It is in neither list any more.
    Dropped,
    /// A candidate's cost rose.
    Raised,
    /// The cost or predecessor of a node on the tree changed.
    Altered,
    /// It went from the tree back among the candidates.
    Ungrafted,
}

impl Effect {
    /// As JSON names it.
    pub(crate) fn as_str(&self) -> &'static str {
        match self {
            Effect::Added => "added",
            Effect::Improved => "improved",
            Effect::Rerouted => "rerouted",
            Effect::Expanded(_) => "expanded",
            Effect::Grafted => "grafted",
            Effect::Dropped => "dropped",
            Effect::Raised => "raised",
            Effect::Altered => "altered",
            Effect::Ungrafted => "ungrafted",
        }
    }

    /// Marks it where colour cannot.
    pub(crate) fn sign(&self) -> char {
        match self {
            Effect::Added => '+',
            Effect::Improved | Effect::Rerouted => '~',
            Effect::Expanded(_) => '>',
            Effect::Grafted => '*',
            Effect::Dropped => '-',
            Effect::Raised | Effect::Altered | Effect::Ungrafted => '!',
        }
    }

    /// Whether a correct search never does this.
    pub(crate) fn is_fault(&self) -> bool {
        matches!(self, Effect::Dropped | Effect::Raised | Effect::Altered | Effect::Ungrafted)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub(crate) effect: Effect,
    /// The node after the step; a dropped one as it last was.
    pub(crate) node: Arc<SearchNode>,
    /// The node before the step, if it was listed.
    pub(crate) old: Option<Arc<SearchNode>>,
}

/// Such as `improved 10.4.0.3 from 86 via 10.3.0.2 to 76 via 10.4.0.2`.
impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.effect.as_str(), self.node.address)?;
        match (&self.effect, &self.old) {
            (Effect::Expanded(domain), _) => write!(f, " in {domain}"),
            (Effect::Improved | Effect::Rerouted | Effect::Raised | Effect::Altered, Some(old)) => {
                write!(f, " from {} to {}", old.reach(), self.node.reach())
            }
            _ => write!(f, " at {}", self.node.reach()),
        }
    }
}

/// How a listed node's cost, predecessor or list changed, grafting aside. `frontier` is the cost
/// of the cheapest candidate before.
fn effect_on(old: &SearchNode, new: Option<&SearchNode>, frontier: Option<f32>) -> Option<Effect> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let Some(new) = new else { return Some(Effect::Dropped) };
    let order = new.cost.zip(old.cost).and_then(|(new, old)| new.partial_cmp(&old));
    let moved = new.previous.zip(old.previous).is_some_and(|(new, old)| new != old);
    // Section 8 lets a PCE work ahead of turn, and what it did there is not final yet.
    let early = old.cost.zip(frontier).is_some_and(|(cost, frontier)| cost > frontier);
    match order.unwrap_or(Equal) {
        Less if early || !old.on_tree => Some(Effect::Improved),
        _ if old.on_tree && !new.on_tree => Some(Effect::Ungrafted),
        Less | Greater if old.on_tree => Some(Effect::Altered),
        Less | Greater => Some(Effect::Raised),
        Equal if moved && old.on_tree => Some(Effect::Altered),
        Equal => moved.then_some(Effect::Rerouted),
    }
}

/// How far some lists are from earlier ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    /// How many nodes changed as no correct search changes them.
    pub(super) faults: usize,
    /// How many other nodes are new or changed.
    pub(super) moves: usize,
}

pub(super) fn distance(before: &Lists, after: &NodeIndex<'_>) -> Distance {
    let frontier = before.cheapest().and_then(|node| node.cost);
    let (mut faults, mut same) = (0, 0);
    for old in before.nodes() {
        let new = after.get(&old.address).map(|&node| &**node);
        faults += usize::from(effect_on(old, new, frontier).is_some_and(|e| e.is_fault()));
        same += usize::from(new == Some(old));
    }
    Distance { faults, moves: after.len().saturating_sub(same + faults) }
}

/// The wire does not give the order of the changes, so they come as Dijkstra's algorithm would
/// make them: nodes take their turn by cost, and each turn reaches its successors.
pub(super) fn between(before: &Lists, after: &Lists) -> Vec<Change> {
    let (old_nodes, new_nodes) = (before.index(), after.index());
    let frontier = before.cheapest().and_then(|node| node.cost);
    let is_first = |index: &NodeIndex<'_>, node| Arc::ptr_eq(index[&address(node)], node);
    let mut changes = Vec::new();
    for node in after.nodes().filter(|node| is_first(&new_nodes, node)) {
        let old = old_nodes.get(&node.address).copied();
        if old.is_some_and(|old| old == node) {
            continue;
        }
        let effect = old.map_or(Some(Effect::Added), |old| effect_on(old, Some(node), frontier));
        let reached = matches!(effect, Some(Effect::Added | Effect::Improved | Effect::Rerouted));
        let done: HashSet<_> = (old.iter().flat_map(|old| &old.domains))
            .filter_map(|member| member.expanded.then_some(&member.domain))
            .collect();
        // A PCE marks a border node as done in its own domain just by reaching it.
        let is_news = |member: &&Membership| {
            let by_reaching = reached && member.added && node.domains.len() > 1;
            member.expanded && !by_reaching && !done.contains(&member.domain)
        };
        let expanded = node.domains.iter().filter(is_news);
        let grafted = node.on_tree && old.is_none_or(|old| !old.on_tree);
        let effects = (effect.into_iter())
            .chain(expanded.map(|member| Effect::Expanded(member.domain.clone())))
            .chain(grafted.then_some(Effect::Grafted));
        let change = |effect| Change { effect, node: node.clone(), old: old.cloned() };
        changes.extend(effects.map(change));
    }
    let gone = before.nodes().filter(|node| !new_nodes.contains_key(&node.address));
    changes.extend(gone.filter(|node| is_first(&old_nodes, node)).map(|node| Change {
        effect: Effect::Dropped,
        node: node.clone(),
        old: Some(node.clone()),
    }));
    sort_by_turn(&mut changes, after);
    changes
}

fn address(node: &Arc<SearchNode>) -> IpAddr {
    node.address
}

fn sort_by_turn(changes: &mut [Change], lists: &Lists) {
    if changes.len() < 2 {
        return;
    }
    let mut nodes: Vec<_> = lists.nodes().collect();
    let cost = |node: &SearchNode| node.cost.unwrap_or(f32::INFINITY);
    nodes.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let turns: HashMap<_, _> = nodes.into_iter().map(address).zip(1..).collect();
    let turn = |node: Option<IpAddr>| node.and_then(|node| turns.get(&node)).map_or(0, |&n| n);
    changes.sort_by_cached_key(|change| {
        let own = turn(Some(change.node.address));
        match &change.effect {
            effect if effect.is_fault() => (usize::MAX, 0, own),
            Effect::Expanded(_) => (own, 0, 0),
            Effect::Grafted => (own, 2, 0),
            _ => (turn(change.node.previous).min(own.saturating_sub(1)), 1, own),
        }
    });
}

/// The last PCE sends no lists. These are `lists` with the moves that its `paths` imply: their
/// hops past the tree are grafted, and those that were not listed lie in `domain`.
pub(super) fn concluded(
    lists: &Lists,
    paths: &[Path],
    pce: Option<IpAddr>,
    domain: Option<&Domain>,
) -> Lists {
    let listed = lists.index();
    let mut result = lists.clone();
    let mut grafted: HashSet<_> = lists.tree.iter().map(address).collect();
    for path in paths {
        let hops: Vec<_> = path.addresses().collect();
        let known = hops.iter().rposition(|hop| grafted.contains(hop)).map_or(0, |last| last + 1);
        for (place, &hop) in hops.iter().enumerate().skip(known) {
            let old = listed.get(&hop);
            let is_destination = place + 1 == hops.len();
            let previous = place.checked_sub(1).map(|before| hops[before]);
            let cost = path.cost.filter(|_| is_destination);
            let as_listed = |old: &&&Arc<SearchNode>| {
                (previous.is_none() || old.previous == previous)
                    && cost.is_none_or(|c| old.cost == Some(c))
            };
            let node = match old.filter(as_listed) {
                Some(old) => SearchNode { on_tree: true, ..SearchNode::clone(old) },
                None => SearchNode {
                    address: hop,
                    previous,
                    cost,
                    hop_count: None,
                    domains: reached_in(old.map_or(&[], |old| &old.domains), domain),
                    added_by: pce,
                    is_source: false,
                    is_destination,
                    on_tree: true,
                },
            };
            if grafted.insert(hop) {
                result.tree.push(Arc::new(node));
            }
        }
    }
    result.candidates.retain(|node| !grafted.contains(&node.address));
    result
}

/// A node's domains once `domain` has found a better way to it.
fn reached_in(old: &[Membership], domain: Option<&Domain>) -> Box<[Membership]> {
    let Some(domain) = domain else { return old.into() };
    let others = old.iter().filter(|member| !member.added && member.domain != *domain).cloned();
    others.chain([Membership { domain: domain.clone(), added: true, expanded: false }]).collect()
}
