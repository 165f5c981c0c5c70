//! A computation and its steps.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use super::answer::{Answer, Path};
use super::changes::Change;
use super::lists::Lists;
use crate::pcep::{Domain, MessageType};
use crate::stream::{SessionId, Stamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    FspcP2p,
    FspcP2mp,
    /// RFC 8685
    Hpce,
    /// RFC 5441
    Brpc,
}

impl Kind {
    /// As JSON names it.
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Kind::FspcP2p => "fspc-p2p",
            Kind::FspcP2mp => "fspc-p2mp",
            Kind::Hpce => "hpce",
            Kind::Brpc => "brpc",
        }
    }

    pub(crate) fn is_fspc(self) -> bool {
        matches!(self, Kind::FspcP2p | Kind::FspcP2mp)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Kind::FspcP2p => "FSPC P2P",
            Kind::FspcP2mp => "FSPC P2MP",
            Kind::Hpce => "H-PCE",
            Kind::Brpc => "BRPC",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Path,
    NoPath,
    Error,
    /// The capture holds no result.
    Incomplete,
}

impl Outcome {
    /// As JSON names it.
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Outcome::Path => "path",
            Outcome::NoPath => "no-path",
            Outcome::Error => "error",
            Outcome::Incomplete => "incomplete",
        }
    }
}

/// What a request asks a path between. Parts are missing where the capture lacks the request.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ends {
    pub(crate) source: Option<IpAddr>,
    pub(crate) destinations: Vec<IpAddr>,
}

/// Such as `10.1.0.1 to 10.4.0.5`. Many destinations are cut short.
impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source {
            Some(source) => write!(f, "{source} to ")?,
            None => f.write_str("an unknown source to ")?,
        }
        match &self.destinations[..] {
            [] => f.write_str("an unknown destination"),
            all => super::sentence::series(all).fmt(f),
        }
    }
}

/// How a step is tied to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Sure,
    /// It could as well belong to another computation that was under way.
    Guess,
    /// The capture lacks messages that came before it.
    Gap,
}

/// What a message does for its computation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// The request that starts it.
    Ask,
    /// FSPC: the lists move to another PCE.
    HandOver,
    /// H-PCE and BRPC: the request moves to the parent, or to the next PCE of the chain.
    Forward,
    /// H-PCE: the parent asks a child for a path inside its domain, with this OF code.
    AskSegment { ends: Ends, objective: Option<u32> },
    /// H-PCE: the child's answer.
    Segment,
    /// BRPC: a virtual shortest path tree goes back; its branches are the answer's paths.
    Vspt,
    /// The result, on its way to the PCC.
    Answer,
    /// A PCNtf withdraws a request.
    Cancel,
    /// A pending request is sent again.
    Repeat,
    /// An early part of a request or reply (RFC 8306 §3.13). The last part's step has the whole.
    Fragment,
    /// With several captures, a hand-over that their clocks put after a later one.
    Late,
}

/// One message of a computation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// [`crate::analysis::Seen::index`]
    pub(crate) index: u64,
    pub(crate) at: Stamp,
    pub(crate) session: SessionId,
    pub(crate) from: IpAddr,
    pub(crate) to: IpAddr,
    pub(crate) message: MessageType,
    pub(crate) request_id: u32,
    pub(crate) action: Action,
    pub(crate) link: Link,
    /// Who has the computation after this message. A parent keeps it while its children work.
    pub(crate) holder: IpAddr,
    /// FSPC's T bit of the RP.
    pub(crate) transfer: bool,
    /// Whether the message is malformed or only partly captured. Its content is then not used.
    pub(crate) damaged: bool,
    /// FSPC: the lists as the message carried them, if it did.
    pub(crate) carried: Option<Arc<Lists>>,
    /// FSPC: the search as it stands after this step, also where the message has no lists. From
    /// the final reply on, that includes the moves that its path implies.
    pub(crate) lists: Arc<Lists>,
    /// From the previous step's `lists` to these, in the order in which a search would make them.
    pub(crate) changes: Vec<Change>,
    /// What a reply or PCErr says, unless it only hands the lists back.
    pub(crate) answer: Option<Arc<Answer>>,
    pub(crate) sentence: String,
}

impl Step {
    pub(crate) fn is_gap(&self) -> bool {
        self.link == Link::Gap
    }

    /// Whether its changes follow from a final path, not from lists on the wire.
    pub(crate) fn is_deduced(&self) -> bool {
        self.carried.is_none() && !self.changes.is_empty()
    }
}

/// One request for a path across domains, with all that it set off.
#[derive(Clone, Debug)]
pub(crate) struct Computation {
    pub(crate) kind: Kind,
    pub(crate) ends: Ends,
    /// H-PCE: whether only the sequence of domains is asked for.
    pub(crate) sequence_only: bool,
    /// Never empty.
    pub(crate) steps: Vec<Step>,
    /// The result as the last speaker to pass it on gave it.
    pub(crate) answer: Option<Arc<Answer>>,
    /// Whether the capture shows the result reaching whoever asked first.
    pub(crate) delivered: bool,
    /// Which PCE serves which domain, as far as the traffic shows.
    pub(crate) servers: BTreeMap<Domain, IpAddr>,
}

impl Computation {
    pub(crate) fn outcome(&self) -> Outcome {
        self.answer.as_deref().map_or(Outcome::Incomplete, Answer::outcome)
    }

    /// The result's paths, each from the source. A bare sequence of domains is no path.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        let paths = self.answer.as_deref().map_or(&[][..], Answer::paths);
        paths.iter().filter(|path| !path.is_domain_sequence())
    }

    /// As the result gives it: of the first path, or of a whole P2MP tree.
    pub(crate) fn cost(&self) -> Option<f32> {
        self.answer.as_deref()?.cost()
    }

    /// The cost of one of its paths: as the result gives it, or else as the lists did.
    pub(crate) fn cost_of(&self, path: &Path) -> Option<f32> {
        let leaf = path.addresses().next_back();
        let mut tree = self.last().lists.tree.iter();
        path.cost.or_else(|| tree.find(|node| Some(node.address) == leaf)?.cost)
    }

    pub(crate) fn first(&self) -> &Step {
        &self.steps[0]
    }

    pub(crate) fn last(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }

    /// The position of the step that is the message with this index.
    pub(crate) fn step_of(&self, index: u64) -> Option<usize> {
        self.steps.iter().position(|step| step.index == index)
    }
}
