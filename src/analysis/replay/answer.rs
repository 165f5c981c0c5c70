//! What a reply or a PCErr says.

use std::net::IpAddr;

use foldhash::HashMap;

use super::{Ends, Outcome};
use crate::pcep::elements::computation::{metric, no_path, no_path_vector};
use crate::pcep::elements::p2mp::unreach;
use crate::pcep::{Class, Domain, ErrorCode, Hop, Node, grammar};

pub(super) const HOP_COUNT: u32 = 3;

/// The metrics of a whole P2MP tree (RFC 8306 §3.6.2).
const TREE_METRICS: std::ops::RangeInclusive<u32> = 8..=10;

/// Counts that are never a cost: SID depth (RFC 8664), domains and border nodes (RFC 8685).
const COUNTS: [u32; 3] = [11, 20, 21];

/// How many hops the SEROs of one reply may take over from the paths that they branch off.
const MAX_SHARED_HOPS: usize = 200_000;

/// The type and value of the METRIC that gives a group's cost: the hop count only if it is alone.
pub(super) fn cost_metric(group: Node<'_>) -> Option<(u32, f32)> {
    let metrics = group.all(&metric::ELEMENT).filter_map(|object| {
        let (kind, value) = (object.uint(&metric::TYPE)?, object.float(&metric::VALUE)?);
        let rank = (kind == HOP_COUNT, object.flag(&metric::BOUND));
        (!COUNTS.contains(&kind)).then_some((rank, (kind, value)))
    });
    let (_, (kind, value)) = metrics.min_by_key(|&(rank, _)| rank)?;
    (!value.is_nan()).then_some((kind, value))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Path {
    pub(crate) hops: Vec<Hop>,
    pub(crate) cost: Option<f32>,
}

impl Path {
    pub(crate) fn addresses(&self) -> impl DoubleEndedIterator<Item = IpAddr> + Clone {
        self.hops.iter().filter_map(Hop::address)
    }

    /// The hops that are domains (RFC 7897).
    pub(crate) fn domains(&self) -> impl Iterator<Item = &Domain> + Clone {
        self.hops.iter().filter_map(|hop| match hop {
            Hop::Domain(domain) => Some(domain),
            _ => None,
        })
    }

    pub(crate) fn is_domain_sequence(&self) -> bool {
        !self.hops.is_empty() && self.domains().count() == self.hops.len()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Paths {
        /// Never empty. A SERO is completed with the hops before its branch node.
        paths: Vec<Path>,
        /// The type and value of the METRIC of the first path, or of a whole P2MP tree.
        metric: Option<(u32, f32)>,
        /// The leaves that a partial P2MP tree does not reach.
        unreachable: Vec<IpAddr>,
    },
    NoPath {
        reasons: Vec<&'static str>,
        unreachable: Vec<IpAddr>,
    },
    Error(Vec<ErrorCode>),
    /// A reply that is damaged, or has neither a path nor NO-PATH.
    Unreadable,
}

impl Answer {
    pub(crate) fn paths(&self) -> &[Path] {
        match self {
            Answer::Paths { paths, .. } => paths,
            _ => &[],
        }
    }

    pub(crate) fn cost(&self) -> Option<f32> {
        match self {
            Answer::Paths { metric, .. } => metric.map(|(_, value)| value),
            _ => None,
        }
    }

    /// Where its paths begin and end.
    pub(super) fn ends(&self) -> Ends {
        let paths = self.paths();
        Ends {
            source: paths.first().and_then(|path| path.addresses().next()),
            destinations: paths.iter().filter_map(|path| path.addresses().next_back()).collect(),
        }
    }

    pub(crate) fn unreachable(&self) -> &[IpAddr] {
        match self {
            Answer::Paths { unreachable, .. } | Answer::NoPath { unreachable, .. } => unreachable,
            _ => &[],
        }
    }

    pub(crate) fn reasons(&self) -> &[&'static str] {
        match self {
            Answer::NoPath { reasons, .. } => reasons,
            _ => &[],
        }
    }

    pub(crate) fn errors(&self) -> &[ErrorCode] {
        match self {
            Answer::Error(codes) => codes,
            _ => &[],
        }
    }

    pub(crate) fn outcome(&self) -> Outcome {
        match self {
            Answer::Paths { .. } => Outcome::Path,
            Answer::NoPath { .. } => Outcome::NoPath,
            Answer::Error(_) => Outcome::Error,
            Answer::Unreadable => Outcome::Incomplete,
        }
    }

    pub(crate) fn is_failure(&self) -> bool {
        matches!(self, Answer::NoPath { .. } | Answer::Error(_))
    }
}

struct Route {
    hops: Vec<Hop>,
    secondary: bool,
    metric: Option<(u32, f32)>,
}

/// A response's result, gathered over its fragments.
#[derive(Default)]
pub(super) struct Reply {
    routes: Vec<Route>,
    /// A METRIC that follows no path.
    metric: Option<(u32, f32)>,
    no_path: Option<Vec<&'static str>>,
    unreachable: Vec<IpAddr>,
}

impl Reply {
    pub(super) fn read(&mut self, response: Node<'_>) {
        self.metric = self.metric.or_else(|| cost_metric(response));
        for path in response.all(&grammar::path::ELEMENT) {
            let is_route = |o: &Node<'_>| matches!(o.class(), Some(Class::ERO | Class::SERO));
            self.routes.extend(path.elements().find(is_route).map(|route| Route {
                hops: route.hops().collect(),
                secondary: route.class() == Some(Class::SERO),
                metric: cost_metric(path),
            }));
        }
        if let Some(object) = response.get(&no_path::ELEMENT) {
            let broken = (object.uint(&no_path::ISSUE) == Some(1)).then_some("PCE chain broken");
            let vector = object.get(&no_path_vector::ELEMENT);
            let bits = vector.and_then(|tlv| tlv.get(&no_path_vector::FLAGS));
            let set = bits.into_iter().flat_map(Node::parts).filter(|bit| bit.raw() != 0);
            self.no_path = Some(broken.into_iter().chain(set.map(|b| b.field().label)).collect());
        }
        let leaves = response.all(&unreach::ELEMENT).flat_map(|o| o.all(&unreach::DESTINATIONS));
        self.unreachable.extend(leaves.filter_map(super::track::address_of));
    }

    /// Whether it has a path or NO-PATH.
    pub(super) fn is_final(&self) -> bool {
        self.no_path.is_some() || self.routes.iter().any(|route| !route.hops.is_empty())
    }

    /// `tree`: whether the paths form a P2MP tree.
    pub(super) fn into_answer(self, tree: bool) -> Answer {
        let Reply { mut routes, metric, no_path, unreachable } = self;
        routes.retain(|route| !route.hops.is_empty());
        // RFC 8306 §3.14 lets a tree come with a NO-PATH for the leaves that it misses.
        if routes.is_empty() || (no_path.is_some() && !tree) {
            return no_path
                .map_or(Answer::Unreadable, |reasons| Answer::NoPath { reasons, unreachable });
        }
        let metric = match &mut routes[..] {
            // The attributes after the last path are those of the whole tree.
            [others @ .., last] if tree => {
                let alone = !others.is_empty() && others.iter().all(|r| r.metric.is_none());
                let whole = last.metric.take_if(|(kind, _)| alone || TREE_METRICS.contains(kind));
                whole.or(metric).or(last.metric.filter(|_| others.is_empty()))
            }
            [only] => {
                only.metric = only.metric.or(metric);
                only.metric
            }
            several => several[0].metric.or(metric),
        };
        Answer::Paths { paths: whole_paths(routes), metric, unreachable }
    }
}

/// Gives each SERO the hops that lead to its branch node (RFC 8306 §3.2).
fn whole_paths(routes: Vec<Route>) -> Vec<Path> {
    let compressed = routes.iter().any(|route| route.secondary);
    let mut places: HashMap<IpAddr, (usize, usize)> = HashMap::default();
    let mut paths: Vec<Path> = Vec::new();
    let mut room = MAX_SHARED_HOPS;
    for Route { mut hops, secondary, metric } in routes {
        let branch = hops[0].address().filter(|_| secondary).and_then(|node| places.get(&node));
        if let Some(&(path, length)) = branch.filter(|&&(_, length)| length <= room) {
            room -= length;
            hops.splice(..0, paths[path].hops[..length].iter().cloned());
        }
        for (place, hop) in hops.iter().enumerate().filter(|_| compressed) {
            if let Some(address) = hop.address() {
                places.entry(address).or_insert((paths.len(), place));
            }
        }
        paths.push(Path { hops, cost: metric.map(|(_, value)| value) });
    }
    paths
}
