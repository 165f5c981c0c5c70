//! FSPC's candidate node list and result path tree (FSPC P2P draft §7.3, §7.4).

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::net::IpAddr;
use std::sync::Arc;

use foldhash::HashMap;

use super::answer::{HOP_COUNT, cost_metric};
use crate::pcep::elements::computation::metric;
use crate::pcep::elements::fspc::{node_domain, node_flags, node_pce, previous_node};
use crate::pcep::elements::route::ero;
use crate::pcep::{Domain, Node, Number};

/// A DOMAIN-ID TLV of a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Membership {
    pub(crate) domain: Domain,
    /// C: this domain added the node.
    pub(crate) added: bool,
    /// V: the node has been expanded in this domain.
    pub(crate) expanded: bool,
}

/// A node of a forward search. Steps share it for as long as it does not change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SearchNode {
    pub(crate) address: IpAddr,
    pub(crate) previous: Option<IpAddr>,
    /// May be infinite. `None` if the node has no usable METRIC.
    pub(crate) cost: Option<f32>,
    pub(crate) hop_count: Option<u32>,
    pub(crate) domains: Box<[Membership]>,
    /// Its PCE-ID TLV.
    pub(crate) added_by: Option<IpAddr>,
    pub(crate) is_source: bool,
    pub(crate) is_destination: bool,
    pub(crate) on_tree: bool,
}

impl SearchNode {
    /// Reads a node's group of objects. `None` if its ERO does not end in an address.
    pub(crate) fn of(group: Node<'_>) -> Option<SearchNode> {
        let flags = group.get(&node_flags::ELEMENT)?;
        let (before, last) = (group.get(&ero::ELEMENT)?.hops())
            .fold((None, None), |(before, last), hop| (last.or(before), hop.address()));
        let address = last?;
        let named = flags.get(&previous_node::ELEMENT);
        let named = named.and_then(|tlv| tlv.address(&previous_node::ADDRESS));
        let is_source = flags.flag(&node_flags::SOURCE);
        let mut metrics = group.all(&metric::ELEMENT);
        let hops = metrics.find(|metric| metric.uint(&metric::TYPE) == Some(HOP_COUNT));
        let membership = |tlv| {
            Some(Membership {
                domain: Domain::of(tlv)?,
                added: tlv.flag(&node_domain::ADDED),
                expanded: tlv.flag(&node_domain::EXPANDED),
            })
        };
        Some(SearchNode {
            address,
            // Where there is no predecessor, a sender may fill the place with zeros or the node.
            previous: (named.or(before))
                .filter(|&p| !is_source && p != address && !p.is_unspecified()),
            cost: cost_metric(group).map(|(_, value)| value),
            hop_count: hops.and_then(|metric| metric.float(&metric::VALUE)).map(|n| n as u32),
            domains: flags.all(&node_domain::ELEMENT).filter_map(membership).collect(),
            added_by: flags.get(&node_pce::ELEMENT).and_then(|tlv| tlv.address(&node_pce::ADDRESS)),
            is_source,
            is_destination: flags.flag(&node_flags::DESTINATION),
            on_tree: flags.flag(&node_flags::ON_TREE),
        })
    }

    /// The one domain to draw it in. A border router that a neighbour added belongs to the domain
    /// that it leads into.
    pub(crate) fn home(&self) -> Option<&Domain> {
        let entered = self.domains.iter().find(|member| !member.added);
        entered.or(self.domains.first()).map(|member| &member.domain)
    }

    /// The domain that computed the link to it.
    pub(crate) fn added_in(&self) -> Option<&Domain> {
        self.domains.iter().find(|member| member.added).map(|member| &member.domain)
    }

    /// The domains that have yet to expand it.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Domain> + Clone {
        self.domains.iter().filter(|member| !member.expanded).map(|member| &member.domain)
    }

    /// Its cost and predecessor, such as `55 via 10.1.0.2`.
    pub(crate) fn reach(&self) -> String {
        match self.previous {
            Some(previous) => format!("{} via {previous}", show_cost(self.cost)),
            None => show_cost(self.cost).to_string(),
        }
    }

    /// Its cost, unless that is infinite or unknown.
    pub(crate) fn finite_cost(&self) -> Option<f32> {
        self.cost.filter(|cost| cost.is_finite())
    }
}

/// A cost in words: `140`, `infinity`, or `?` where it is unknown.
pub(crate) fn show_cost(cost: Option<f32>) -> impl Display {
    fmt::from_fn(move |f| f.pad(&cost.map_or("?".to_owned(), |cost| Number(cost).to_string())))
}

/// The state of a forward search, each list in wire order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lists {
    pub(crate) candidates: Vec<Arc<SearchNode>>,
    pub(crate) tree: Vec<Arc<SearchNode>>,
    /// The METRIC type that gives the costs.
    pub(crate) metric: Option<u32>,
}

pub(crate) type NodeIndex<'a> = HashMap<IpAddr, &'a Arc<SearchNode>>;

impl Lists {
    /// Takes in a node's group of objects; false if it cannot be read.
    pub(super) fn read(&mut self, group: Node<'_>) -> bool {
        let Some(node) = SearchNode::of(group) else { return false };
        self.metric = self.metric.or_else(|| cost_metric(group).map(|(kind, _)| kind));
        if node.on_tree { &mut self.tree } else { &mut self.candidates }.push(Arc::new(node));
        true
    }

    /// The tree's nodes, then the candidates.
    pub(crate) fn nodes(&self) -> impl DoubleEndedIterator<Item = &Arc<SearchNode>> + Clone {
        self.tree.iter().chain(&self.candidates)
    }

    pub(crate) fn len(&self) -> usize {
        self.tree.len() + self.candidates.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The nodes by address. Of a repeated one the first counts.
    pub(crate) fn index(&self) -> NodeIndex<'_> {
        self.nodes().rev().map(|node| (node.address, node)).collect()
    }

    /// The candidate whose turn it is: the first of those with the least finite cost.
    pub(crate) fn cheapest(&self) -> Option<&Arc<SearchNode>> {
        let costed = self.candidates.iter().filter_map(|node| Some((node.finite_cost()?, node)));
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, node)| node)
    }

    /// Whether no PCE has worked on them yet.
    pub(crate) fn is_initial(&self) -> bool {
        let untouched = |node: &Arc<SearchNode>| {
            node.previous.is_none() && node.domains.iter().all(|member| !member.expanded)
        };
        self.tree.is_empty() && self.candidates.iter().all(untouched)
    }

    /// Uses `earlier`'s copy of each node that has not changed.
    pub(super) fn share_with(&mut self, earlier: &Lists) {
        let index = earlier.index();
        for node in self.tree.iter_mut().chain(&mut self.candidates) {
            if let Some(&old) = index.get(&node.address).filter(|&&old| old == node) {
                *node = Arc::clone(old);
            }
        }
    }
}

impl Hash for Lists {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for node in self.nodes() {
            (node.address, node.previous, node.cost.map(f32::to_bits), node.on_tree).hash(state);
            node.domains.hash(state);
        }
    }
}
