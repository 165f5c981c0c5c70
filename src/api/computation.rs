//! A replayed computation.

use std::net::IpAddr;
use std::sync::Arc;

use crate::analysis::replay;

/// The procedure that a [`Computation`] follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ComputationKind {
    /// A forward search for a point-to-point path.
    FspcP2p,
    /// A forward search for a point-to-multipoint tree.
    FspcP2mp,
    /// Hierarchical PCE (RFC 8685).
    Hpce,
    /// Backward-recursive computation (RFC 5441).
    Brpc,
}

/// How a [`Computation`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// With a path, a tree or a sequence of domains.
    Path,
    /// With a NO-PATH object.
    NoPath,
    /// With a PCErr.
    Error,
    /// The capture holds no result.
    Incomplete,
}

/// One request for a path across domains, with all that it set off.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Computation {
    /// The procedure that it follows.
    pub kind: ComputationKind,
    /// `None` if the capture lacks the request.
    pub source: Option<IpAddr>,
    /// One, or the leaves of a tree.
    pub destinations: Vec<IpAddr>,
    /// How it ended.
    pub outcome: Outcome,
    /// The hops of each resulting path: addresses, labels or domains, as text.
    pub paths: Vec<Vec<String>>,
    /// The cost that the result states.
    pub cost: Option<f32>,
    /// The domains that the result crosses, such as `AS64501`.
    pub domain_sequence: Vec<String>,
    /// Its messages, in order.
    pub steps: Vec<Step>,
}

/// One message of a [`Computation`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The frame that completed the message.
    pub frame: u64,
    /// Its sender.
    pub from: IpAddr,
    /// Its receiver.
    pub to: IpAddr,
    /// What happened, in words. The wording may change between releases.
    pub sentence: String,
    /// Whether the capture lacks messages before this one.
    pub after_gap: bool,
    /// A forward search's candidate node list, as this message carried it.
    pub candidates: Vec<SearchNode>,
    /// A forward search's result tree, as this message carried it.
    pub tree: Vec<SearchNode>,
}

/// A node in the lists of a forward search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchNode {
    /// The node itself.
    pub node: IpAddr,
    /// Its cost from the source; `None` for infinity.
    pub cost: Option<f32>,
    /// Its predecessor; the source has none.
    pub previous: Option<IpAddr>,
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

impl Computation {
    pub(super) fn of(computation: &replay::Computation) -> Computation {
        Computation {
            kind: match computation.kind {
                replay::Kind::FspcP2p => ComputationKind::FspcP2p,
                replay::Kind::FspcP2mp => ComputationKind::FspcP2mp,
                replay::Kind::Hpce => ComputationKind::Hpce,
                replay::Kind::Brpc => ComputationKind::Brpc,
            },
            source: computation.ends.source,
            destinations: computation.ends.destinations.clone(),
            outcome: match computation.outcome() {
                replay::Outcome::Path => Outcome::Path,
                replay::Outcome::NoPath => Outcome::NoPath,
                replay::Outcome::Error => Outcome::Error,
                replay::Outcome::Incomplete => Outcome::Incomplete,
            },
            paths: computation.paths().map(|path| texts(&path.hops)).collect(),
            cost: computation.cost(),
            domain_sequence: texts(&computation.domain_sequence()),
            steps: computation.steps.iter().map(Step::of).collect(),
        }
    }
}

impl Step {
    fn of(step: &replay::Step) -> Step {
        let nodes = |list: fn(&replay::Lists) -> &[Arc<replay::SearchNode>]| {
            let nodes = step.carried.as_deref().map(list).unwrap_or_default().iter();
            nodes
                .map(|node| SearchNode {
                    node: node.address,
                    cost: node.finite_cost(),
                    previous: node.previous,
                })
                .collect()
        };
        Step {
            frame: step.at.frame,
            from: step.from,
            to: step.to,
            sentence: step.sentence.clone(),
            after_gap: step.is_gap(),
            candidates: nodes(|lists| &lists.candidates),
            tree: nodes(|lists| &lists.tree),
        }
    }
}
