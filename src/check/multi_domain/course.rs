//! Where a forward search goes, and how it ends.

use std::collections::BTreeSet;
use std::net::IpAddr;

use foldhash::{HashMap, HashSet};

use crate::analysis::Session;
use crate::analysis::replay::{Action, Advance, Answer, Kind, NodeIndex, Path, Search, show_cost};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::Domain;
use crate::stream::{SessionId, Side};

rules! {
    "Forward search: its course and its result";

    /// A PCE worked on a search and then sent it elsewhere than to the PCE of the cheapest
    /// candidate, although it has a session with that PCE or is that PCE itself. The rule knows
    /// who serves a domain only from earlier steps of the same search. It is silent for a PCE that
    /// only passes the lists on, and once a PCE has refused the search.
    WRONG_PCE: Warning, "fspc-wrong-pce", "FSPC P2P draft §5.3", "handed a search to the wrong PCE";

    /// The path that ends a search reaches a node of the result tree from another node than the
    /// tree says, so it is not the path that the search found. Hops that the lists do not name,
    /// such as those inside a domain, may lie between.
    PATH_OFF_TREE: Error, "fspc-path-off-tree", "FSPC P2P draft §5.2", "returned a path that does not follow the result tree";

    /// The cost of the path that ends a search contradicts the lists that the last PCE received:
    /// it is above the destination's cost there, differs from it although the path is the same, or
    /// is below that of the cheapest candidate. Only a METRIC of the lists' own type
    /// is compared.
    COST_OFF_TREE: Error, "fspc-cost-off-tree", "FSPC P2P draft §5.2", "returned a cost that does not follow from the lists";

    /// A PCE passed a search's result back with another cost or another route than it received.
    /// Filling in or hiding the hops inside a domain is no change.
    RESULT_CHANGED: Warning, "fspc-result-changed", "FSPC P2P draft §5.3", "changed a result on its way back";
}

/// The open sessions that have carried a search, by their two addresses.
#[derive(Default)]
pub(super) struct Mesh(BTreeSet<([IpAddr; 2], SessionId)>);

fn pair(a: IpAddr, b: IpAddr) -> [IpAddr; 2] {
    [a.min(b), a.max(b)]
}

impl Mesh {
    fn entry(session: &Session) -> ([IpAddr; 2], SessionId) {
        (pair(session[Side::A].address(), session[Side::B].address()), session.id)
    }

    pub(super) fn note(&mut self, session: &Session) {
        self.0.insert(Mesh::entry(session));
    }

    pub(super) fn forget(&mut self, session: &Session) {
        self.0.remove(&Mesh::entry(session));
    }

    fn joins(&self, a: IpAddr, b: IpAddr) -> bool {
        let ends = pair(a, b);
        self.0.range((ends, SessionId(0))..=(ends, SessionId(u32::MAX))).next().is_some()
    }
}

/// The step is witnessed, and the search has had no fault so far.
pub(super) fn judge(case: &mut Case<'_, '_>, advance: &Advance<'_>, mesh: &Mesh) {
    let Advance { search, step, .. } = advance;
    match (&step.action, step.answer.as_deref(), search.answer.as_deref()) {
        (Action::HandOver, ..) if !step.changes.is_empty() && !search.rebuffed => {
            hand_over(case, advance, mesh);
        }
        (Action::Answer, Some(answer), None) => ending(case, search, answer),
        (Action::Answer, Some(sent), Some(received)) => relay(case, search, received, sent),
        _ => {}
    }
}

fn hand_over(case: &mut Case<'_, '_>, Advance { search, step, .. }: &Advance<'_>, mesh: &Mesh) {
    let Some(next) = step.lists.cheapest() else { return };
    // A PCE that seems to serve several domains may only have hidden the work of another.
    let mut served: HashMap<IpAddr, usize> = HashMap::default();
    search.servers.values().for_each(|&pce| *served.entry(pce).or_default() += 1);
    let passed_over = |domain: &Domain| {
        let pce = *search.servers.get(domain)?;
        let in_reach = pce == step.from || mesh.joins(step.from, pce);
        (pce != step.to && in_reach && served[&pce] == 1).then_some(pce)
    };
    let mut tied = step.lists.candidates.iter().filter(|node| node.cost == next.cost);
    let wrong = served.contains_key(&step.to)
        && tied
            .all(|n| n.waiting().next().is_some() && n.waiting().all(|d| passed_over(d).is_some()));
    if let Some((domain, pce)) =
        next.waiting().find_map(|d| Some((d, passed_over(d)?))).filter(|_| wrong)
    {
        let whose = match pce == step.from {
            true => "which it serves itself".to_owned(),
            false => format!("whose PCE {pce} it has a session with"),
        };
        case.fault(&WRONG_PCE).say(format_args!(
            "the search went to {}, but the cheapest candidate, {} at {}, is in {domain}, {whose}",
            step.to,
            next.address,
            show_cost(next.cost),
        ));
    }
}

/// Whether `a` is above `b` by more than the rounding of 32-bit sums explains.
fn exceeds(a: f32, b: f32) -> bool {
    a - b > b.abs() * 1e-4
}

fn ending(case: &mut Case<'_, '_>, search: &Search, answer: &Answer) {
    let Answer::Paths { paths, metric, .. } = answer else { return };
    let nodes = search.lists.index();
    let off_tree = paths.iter().find_map(|path| path_conflict(search, &nodes, path));
    let off_cost = || {
        let (_, cost) = metric.filter(|&(kind, _)| {
            Some(kind) == search.lists.metric && search.kind == Kind::FspcP2p
        })?;
        let conflict = cost_conflict(search, &nodes, &paths[0], cost)?;
        Some((
            &COST_OFF_TREE,
            format!("the path is said to cost {}, but {conflict}", show_cost(Some(cost))),
        ))
    };
    if let Some((rule, sentence)) = off_tree.map(|text| (&PATH_OFF_TREE, text)).or_else(off_cost) {
        case.fault(rule)
            .related(search.arrival.frame(), "the lists as it received them")
            .say(sentence);
    }
}

/// Where `path` leaves the result tree.
fn path_conflict(search: &Search, nodes: &NodeIndex<'_>, path: &Path) -> Option<String> {
    let hops: Vec<_> = path.addresses().collect();
    let mut passed: HashSet<_> = search.ends.source.into_iter().collect();
    for (place, &[last, hop]) in hops.array_windows().enumerate() {
        passed.insert(last);
        let Some(node) = nodes.get(&hop).filter(|node| node.on_tree) else { continue };
        let Some(previous) = node.previous.filter(|&previous| previous != last) else { continue };
        let strays = match nodes.get(&last) {
            // The link from the predecessor may run through another border node of its domain.
            Some(between) if passed.contains(&previous) => {
                let abroad = between
                    .home()
                    .zip(node.added_in())
                    .is_some_and(|(home, link)| matches!(home, Domain::As(_)) && home != link);
                abroad || (between.on_tree && between.cost > node.cost)
            }
            Some(_) => true,
            // An ERO of interface addresses names no listed node but at its ends.
            None => !passed.contains(&previous) && place + 2 < hops.len(),
        };
        if strays {
            return Some(format!(
                "the path reaches {hop} from {last}, but the result tree reaches it from {previous}"
            ));
        }
    }
    None
}

/// What in the lists speaks against `path` costing `cost`.
fn cost_conflict(search: &Search, nodes: &NodeIndex<'_>, path: &Path, cost: f32) -> Option<String> {
    let destination = search.ends.destinations.first().and_then(|address| nodes.get(address));
    if let Some((node, listed)) = destination.and_then(|node| Some((node, node.finite_cost()?))) {
        let before = path.addresses().rev().nth(1).and_then(|hop| nodes.get(&hop));
        let same_way = before.is_some_and(|n| n.on_tree && Some(n.address) == node.previous);
        if exceeds(cost, listed) || (same_way && exceeds(listed, cost)) {
            return Some(format!("the lists already reach {} at {}", node.address, node.reach()));
        }
    }
    // Whatever is reached from now on costs at least as much as the cheapest candidate.
    let next = search.lists.cheapest().filter(|_| destination.is_none_or(|node| !node.on_tree))?;
    let least = next.finite_cost().filter(|&least| exceeds(least, cost))?;
    Some(format!(
        "the cheapest candidate, {}, already costs {}",
        next.address,
        show_cost(Some(least))
    ))
}

fn relay(case: &mut Case<'_, '_>, search: &Search, received: &Answer, sent: &Answer) {
    let (
        Answer::Paths { paths: old, metric: was, .. },
        Answer::Paths { paths: new, metric: is, .. },
    ) = (received, sent)
    else {
        return;
    };
    let hops = |paths: &[Path]| paths.iter().flat_map(Path::addresses).collect::<HashSet<_>>();
    let (old_hops, new_hops, listed) = (hops(old), hops(new), search.lists.index());
    let only_in = |paths: &[Path], others: &HashSet<IpAddr>| {
        let mut hops = paths.iter().flat_map(Path::addresses);
        hops.find(|hop| listed.contains_key(hop) && !others.contains(hop))
    };
    let sentence = match (was.zip(*is), only_in(old, &new_hops).zip(only_in(new, &old_hops))) {
        (Some(((kind, was), (same, is))), _)
            if kind == same && (exceeds(was, is) || exceeds(is, was)) =>
        {
            format!(
                "the result came at cost {} and went on at {}",
                show_cost(Some(was)),
                show_cost(Some(is))
            )
        }
        (_, Some((lost, gained))) => {
            format!("the result came by way of {lost} and went on by way of {gained}")
        }
        _ => return,
    };
    case.fault(&RESULT_CHANGED)
        .related(search.arrival.frame(), "the result as it received it")
        .say(sentence);
}
