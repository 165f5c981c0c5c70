//! What must stay true of a forward search's two lists.

use std::net::IpAddr;

use foldhash::HashSet;

use crate::analysis::replay::{
    Action, Advance, Change, Effect, Link, Lists, NodeIndex, SearchNode, show_cost,
};
use crate::check::Rule;
use crate::check::finding::{Case, Draft};
use crate::check::rule::rules;
use crate::pcep::elements::fspc::{node_flags, previous_node};
use crate::pcep::elements::route::ero;
use crate::pcep::{Class, Node};

rules! {
    "Forward search: the lists";

    /// A PCE sent the candidates out of cost order. The next PCE takes the first one for the
    /// cheapest, so it may graft a node too early and return a path that is not the shortest.
    /// Equal costs may come in any order, and a PCE that received an unsorted list is not blamed.
    UNSORTED: Warning, "fspc-candidates-unsorted", "FSPC P2P draft §5.2", "sent candidates out of cost order";

    /// A candidate costs more in the lists that a PCE sent than in those that it received. A
    /// candidate's cost is replaced only by a lower one, so a known path has been lost.
    COST_RAISED: Error, "fspc-cost-raised", "FSPC P2P draft §5.2", "raised a candidate's cost";

    /// A node that was on the result tree has another cost or predecessor, is a candidate again,
    /// or is gone. The tree holds final paths, and every later cost builds on them. A node that
    /// was grafted ahead of its turn (section 8) may still get cheaper.
    TREE_CHANGED: Error, "fspc-tree-changed", "FSPC P2P draft §5.2", "changed a node on the result tree";

    /// A candidate that a PCE received is in neither of the lists that it sent. A candidate leaves
    /// its list only by being grafted; if the shortest path ran through it, that path is lost.
    DROPPED: Warning, "fspc-candidate-dropped", "FSPC P2P draft §5.2", "dropped a candidate without grafting it";

    /// A node's predecessor is in neither list, or a node that has been reached names none, so no
    /// path to it can be traced back to the source. The predecessor may be a candidate: a border
    /// router stays one until all its areas have expanded it.
    UNKNOWN_PREVIOUS: Error, "fspc-unknown-previous-node", "FSPC P2P draft §7.3", "named a previous node that is in neither list";

    /// A node costs less than its predecessor, although its cost is the predecessor's plus that of
    /// the link between them. A common cause is sending the link's cost in place of the sum.
    BELOW_PREVIOUS: Error, "fspc-cost-below-previous", "FSPC P2P draft §5.2", "gave a node a lower cost than its predecessor";

    /// One node is listed twice. A new path to a listed node replaces its entry or is discarded,
    /// and a grafted node leaves the candidates. Which entry the next PCE believes is up to it.
    DUPLICATE: Warning, "fspc-duplicate-node", "FSPC P2P draft §5.2", "listed a node twice";

    /// A node is an ERO that ends in it, NODE-FLAGS and at least one METRIC. This one lacks the
    /// ERO, has an empty one, or has no METRIC with a number for its cost.
    MALFORMED: Error, "fspc-malformed-node", "FSPC P2P draft §7.4", "sent a node without its ERO or its cost";
}

/// Some lists, ready for look-ups.
struct View<'a> {
    lists: &'a Lists,
    index: NodeIndex<'a>,
    repeated: HashSet<IpAddr>,
    source: Option<IpAddr>,
}

impl<'a> View<'a> {
    fn of(lists: &'a Lists, source: Option<IpAddr>) -> View<'a> {
        let index = lists.index();
        let mut repeated = HashSet::default();
        if index.len() < lists.len() {
            let mut seen = HashSet::default();
            repeated.extend(lists.nodes().map(|node| node.address).filter(|&a| !seen.insert(a)));
        }
        View { lists, index, repeated, source }
    }

    /// What is wrong with a node, whatever came before.
    fn flaw(&self, node: &SearchNode) -> Option<&'static Rule> {
        let is_source = node.is_source || Some(node.address) == self.source;
        match node.previous.map(|previous| self.index.get(&previous)) {
            _ if self.repeated.contains(&node.address) => Some(&DUPLICATE),
            _ if node.cost.is_none() => Some(&MALFORMED),
            _ if is_source || node.finite_cost().is_none() => None,
            None | Some(None) => Some(&UNKNOWN_PREVIOUS),
            Some(Some(previous)) => (node.cost < previous.cost).then_some(&BELOW_PREVIOUS),
        }
    }

    fn is_flawed(&self, address: IpAddr) -> bool {
        self.index.get(&address).is_some_and(|node| self.flaw(node).is_some())
    }

    /// The first candidate that comes after a dearer one, with that one.
    fn disorder(&self) -> Option<(&SearchNode, &SearchNode)> {
        let costed = self.lists.candidates.iter().filter(|node| node.cost.is_some());
        let mut pairs = costed.clone().zip(costed.skip(1));
        pairs.find(|(first, second)| first.cost > second.cost).map(|(a, b)| (&**a, &**b))
    }
}

/// Judges the lists of a step. False if they, or those before them, have a fault.
pub(super) fn judge(case: &mut Case<'_, '_>, advance: &Advance<'_>) -> bool {
    let Advance { search, step, witnessed, .. } = advance;
    if step.damaged {
        if step.link == Link::Sure && !search.stale && case.seen.message.is_sound() {
            headless(case);
        }
        return false;
    }
    if !witnessed {
        return false;
    }
    let before = View::of(&search.lists, search.ends.source);
    let sound_before = before.lists.nodes().all(|node| before.flaw(node).is_none());
    if step.carried.is_none() || !matches!(step.action, Action::Ask | Action::HandOver) {
        return sound_before;
    }
    let after = View::of(&step.lists, search.ends.source);
    let mut judge = Judge { case, advance, groups: None, clean: true };
    let faulty = step.changes.iter().filter(|change| change.effect.is_fault());
    let mishandled: HashSet<_> = faulty.clone().map(|change| change.node.address).collect();
    let inherited = |address| search.disputed.contains(&address) || before.is_flawed(address);
    for change in faulty {
        let address = change.node.address;
        if !inherited(address) && !after.repeated.contains(&address) {
            judge.change(change);
        }
    }
    let excused = |address| inherited(address) || mishandled.contains(&address);
    for node in after.lists.nodes().filter(|node| !inherited(node.address)) {
        if let Some(rule) = after.flaw(node).filter(|_| !node.previous.is_some_and(excused)) {
            judge.node(rule, node, &after);
        }
    }
    if let Some((first, second)) = after.disorder().filter(|_| before.disorder().is_none())
        && !excused(first.address)
        && !excused(second.address)
    {
        judge.fault(&UNSORTED, second.address).say(format_args!(
            "the candidate {} at cost {} comes after {} at cost {}",
            second.address,
            show_cost(second.cost),
            first.address,
            show_cost(first.cost),
        ));
    }
    judge.clean && sound_before && mishandled.is_empty()
}

/// NODE-FLAGS with no ERO before it, or an empty one.
fn headless(case: &mut Case<'_, '_>) {
    let objects = case.seen.message.objects();
    let mut pairs = objects.clone().zip(objects.skip(1));
    let names_a_node = |o: Node<'_>| o.class() == Some(Class::ERO) && o.elements().next().is_some();
    if let Some((_, flags)) = pairs.find(|&(a, b)| b.is(&node_flags::ELEMENT) && !names_a_node(a)) {
        case.fault(&MALFORMED).at(flags).say("no ERO before this NODE-FLAGS object names its node");
    }
}

struct Judge<'j, 'a, 'm> {
    case: &'j mut Case<'a, 'm>,
    advance: &'j Advance<'j>,
    /// The message's nodes by address, once a finding needs them.
    groups: Option<foldhash::HashMap<IpAddr, Node<'m>>>,
    clean: bool,
}

impl<'m> Judge<'_, '_, 'm> {
    /// The objects of a node, unless an earlier fragment had them.
    fn group(&mut self, address: IpAddr) -> Option<Node<'m>> {
        let message = self.case.seen.message;
        let groups = self.groups.get_or_insert_with(|| {
            let groups = message.find(&node_flags::ELEMENT).filter_map(Node::parent);
            groups.filter_map(|group| Some((SearchNode::of(group)?.address, group))).collect()
        });
        groups.get(&address).copied()
    }

    fn fault(&mut self, rule: &'static Rule, address: IpAddr) -> Draft<'_> {
        self.clean = false;
        let (group, search) = (self.group(address), self.advance.search);
        let draft = self.case.fault(rule).at(group);
        match search.lists.is_empty() {
            true => draft,
            false => draft.related(search.arrival.frame(), "the lists as it received them"),
        }
    }

    fn change(&mut self, change: &Change) {
        let (address, Some(old)) = (change.node.address, &change.old) else { return };
        let (was, is) = (old.reach(), change.node.reach());
        let (rule, sentence) = match change.effect {
            Effect::Raised => {
                (&COST_RAISED, format!("the candidate {address} went up from {was} to {is}"))
            }
            Effect::Altered => (
                &TREE_CHANGED,
                format!("{address} was on the result tree at {was}, and is now at {is}"),
            ),
            Effect::Ungrafted => (
                &TREE_CHANGED,
                format!("{address} was on the result tree at {was}, and is a candidate again"),
            ),
            _ if old.on_tree => (
                &TREE_CHANGED,
                format!("{address} was on the result tree at {was}, and is in neither list now"),
            ),
            _ => (
                &DROPPED,
                format!("{address} was a candidate at {was}, and is in neither list now"),
            ),
        };
        self.fault(rule, address).say(sentence);
    }

    fn node(&mut self, rule: &'static Rule, node: &SearchNode, after: &View<'_>) {
        let (address, cost) = (node.address, show_cost(node.cost));
        let sentence = match node.previous.map(|previous| (previous, after.index.get(&previous))) {
            _ if rule.is(&DUPLICATE) && std::ptr::eq(&**after.index[&address], node) => return,
            _ if rule.is(&DUPLICATE) => format!("{address} is listed more than once"),
            _ if rule.is(&MALFORMED) => {
                format!("the node {address} has no METRIC that gives its cost")
            }
            None => format!("{address} is reached at cost {cost}, but names no previous node"),
            Some(_) if self.spells_out_its_link(address, after) => return,
            Some((previous, None)) => {
                format!("{address} has the previous node {previous}, which is in neither list")
            }
            Some((previous, Some(before))) => format!(
                "{address} costs {cost}, less than its previous node {previous} at {}",
                show_cost(before.cost)
            ),
        };
        self.fault(rule, address).say(sentence);
    }

    /// Whether a node has no PREVIOUS-NODE and an ERO with the hops between a listed node and it.
    fn spells_out_its_link(&mut self, address: IpAddr, after: &View<'_>) -> bool {
        let Some(group) = self.group(address) else { return true };
        let named = group.get(&node_flags::ELEMENT).is_some_and(|o| o.has(&previous_node::ELEMENT));
        let mut hops = group.get(&ero::ELEMENT).into_iter().flat_map(Node::hops);
        let first = hops.next().and_then(|hop| hop.address());
        !named && hops.count() > 1 && first.is_some_and(|hop| after.index.contains_key(&hop))
    }
}
