//! What follows from a computation's steps. Each call goes through them, so keep what it gives.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use foldhash::{HashMap, HashSet};

use super::{Action, Answer, Computation, Ends, Kind, Path};
use crate::pcep::Domain;

/// A PCE that took part in a computation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pce {
    pub(crate) address: IpAddr,
    pub(crate) domains: Vec<Domain>,
    /// How long the computation waited for it, from each message to it until its next one. That
    /// includes the way there and back from where the capture was taken.
    pub(crate) time: Duration,
}

/// A parent's request to one of its children.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) child: IpAddr,
    pub(crate) ends: Ends,
    /// The positions of the two steps. Where the capture lacks the request, both are the answer's.
    pub(crate) asked: usize,
    pub(crate) answered: Option<usize>,
    pub(crate) answer: Option<Arc<Answer>>,
    /// Where in the final path it begins, if it is part of that.
    pub(crate) used_at: Option<usize>,
}

impl Computation {
    pub(crate) fn duration(&self) -> Duration {
        self.last().at.time.since(self.first().at.time)
    }

    /// Whoever asked first, unless the capture lacks that request.
    pub(crate) fn asker(&self) -> Option<IpAddr> {
        let first = self.steps.iter().find(|step| step.action != Action::Fragment)?;
        (first.action == Action::Ask).then_some(first.from)
    }

    /// Everyone who sent or got a message, in order of appearance.
    pub(crate) fn speakers(&self) -> Vec<IpAddr> {
        distinct(self.steps.iter().flat_map(|step| [step.from, step.to]))
    }

    /// The speakers that were asked for something or passed the search on, in order of appearance.
    pub(crate) fn pces(&self) -> Vec<Pce> {
        let mut times: HashMap<IpAddr, Duration> = HashMap::default();
        let mut spend = |pce, time| {
            let total = times.entry(pce).or_default();
            *total = total.saturating_add(time);
        };
        // While a child works, its parent only waits.
        let mut waiting = 0_usize;
        for (step, next) in self.steps.iter().zip(&self.steps[1..]) {
            match step.action {
                Action::AskSegment { .. } => waiting += 1,
                Action::Segment => waiting = waiting.saturating_sub(1),
                Action::Answer => waiting = 0,
                _ => {}
            }
            if waiting == 0 && !next.is_gap() {
                spend(step.holder, next.at.time.since(step.at.time));
            }
        }
        let is_answer = |&position: &usize| self.steps[position].action == Action::Answer;
        let answers: Vec<_> = (0..self.steps.len()).filter(is_answer).collect();
        for segment in self.segments() {
            // A parent waits for a silent child until it answers without it.
            let gave_up = answers.get(answers.partition_point(|&answer| answer < segment.asked));
            let end = segment.answered.or(gave_up.copied()).map_or(self.last(), |p| &self.steps[p]);
            spend(segment.child, end.at.time.since(self.steps[segment.asked].at.time));
        }
        let mut domains: HashMap<IpAddr, Vec<Domain>> = HashMap::default();
        for (domain, &pce) in &self.servers {
            domains.entry(pce).or_default().push(domain.clone());
        }
        let serves = self.steps.iter().flat_map(|step| match step.action {
            Action::Ask | Action::AskSegment { .. } => [None, Some(step.to)],
            Action::HandOver | Action::Forward => [Some(step.from), Some(step.to)],
            Action::Answer | Action::Vspt => [Some(step.from), None],
            _ => [None, None],
        });
        let pce = |address| Pce {
            address,
            domains: domains.remove(&address).unwrap_or_default(),
            time: times.remove(&address).unwrap_or_default(),
        };
        distinct(serves.flatten()).into_iter().map(pce).collect()
    }

    /// Every domain that it names, in order of appearance.
    pub(crate) fn domains(&self) -> Vec<Domain> {
        let changes = self.steps.iter().flat_map(|step| &step.changes);
        let listed = changes.flat_map(|change| &change.node.domains).map(|member| &member.domain);
        let crossed = self.domain_sequence();
        distinct(listed.chain(self.servers.keys()).chain(&crossed)).into_iter().cloned().collect()
    }

    /// H-PCE: what the parent asked of its children, in that order.
    pub(crate) fn segments(&self) -> Vec<Segment> {
        let mut segments: Vec<Segment> = Vec::new();
        let mut open = HashMap::default();
        let route = self.paths().next().into_iter().flat_map(Path::addresses);
        let places: HashMap<_, _> = route.zip(0..).collect();
        for (position, step) in self.steps.iter().enumerate() {
            let key = (step.session, step.request_id);
            let asked_of = |child, ends| Segment {
                child,
                ends,
                asked: position,
                answered: None,
                answer: None,
                used_at: None,
            };
            if let Action::AskSegment { ends, .. } = &step.action {
                open.insert(key, segments.len());
                segments.push(asked_of(step.to, ends.clone()));
            } else if let (Action::Segment, Some(answer)) = (&step.action, &step.answer) {
                let place = open.remove(&key).unwrap_or_else(|| {
                    segments.push(asked_of(step.from, answer.ends()));
                    segments.len() - 1
                });
                let segment = &mut segments[place];
                segment.used_at = answer.paths().iter().find_map(|path| place_in(path, &places));
                (segment.answered, segment.answer) = (Some(position), Some(answer.clone()));
            }
        }
        segments
    }

    /// BRPC: the branches of the latest VSPT at the step in this position.
    pub(crate) fn vspt(&self, position: usize) -> &[Path] {
        let so_far = self.steps.iter().take(position.saturating_add(1));
        let latest = so_far.rev().find(|step| step.action == Action::Vspt);
        latest.and_then(|step| step.answer.as_deref()).map_or(&[], Answer::paths)
    }

    /// The domains that the result crosses, as far as the traffic shows them. Of a P2MP tree,
    /// each domain once.
    pub(crate) fn domain_sequence(&self) -> Vec<Domain> {
        let paths = self.answer.as_deref().map_or(&[][..], Answer::paths);
        let mut sequence: Vec<_> = paths.iter().take(1).flat_map(Path::domains).cloned().collect();
        if sequence.is_empty() && self.kind.is_fspc() {
            let nodes = self.last().lists.index();
            let count = if self.kind == Kind::FspcP2mp { paths.len() } else { 1 };
            let hops = paths.iter().take(count).flat_map(Path::addresses);
            let crossed = hops.filter_map(|hop| nodes.get(&hop)).flat_map(|node| {
                // A link between ASes is added by the one that it leaves.
                let entered = node.home().filter(|home| matches!(home, Domain::As(_)));
                node.added_in().into_iter().chain(entered)
            });
            sequence = crossed.cloned().collect();
        } else if sequence.is_empty() {
            sequence = self.domains_of_segments().unwrap_or_default();
        }
        sequence.dedup_by(|a, b| a == b && paths[0].domains().next().is_none());
        if self.kind == Kind::FspcP2mp { distinct(sequence.into_iter()) } else { sequence }
    }

    /// `None` unless each segment of the final path is from a child with just one domain.
    fn domains_of_segments(&self) -> Option<Vec<Domain>> {
        let mut only: HashMap<IpAddr, Option<&Domain>> = HashMap::default();
        for (domain, &pce) in &self.servers {
            only.entry(pce).and_modify(|one| *one = None).or_insert(Some(domain));
        }
        let mut used = self.segments();
        used.retain(|segment| segment.used_at.is_some());
        used.sort_by_key(|segment| segment.used_at);
        used.iter().map(|segment| only.get(&segment.child).copied()?.cloned()).collect()
    }
}

/// Where `segment` begins in a path that has all its hops, one after the other.
fn place_in(segment: &Path, places: &HashMap<IpAddr, usize>) -> Option<usize> {
    let mut hops = segment.addresses().map(|hop| places.get(&hop).copied());
    let start = hops.next()??;
    hops.zip(start + 1..).all(|(place, expected)| place == Some(expected)).then_some(start)
}

fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::default();
    items.filter(|item| seen.insert(item.clone())).collect()
}
