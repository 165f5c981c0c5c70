//! Keeps every step of every computation.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Action, Advance, Computation, Effect, Event, Hierarchy, Kind, Step, Tracker};
use super::{changes, sentence};
use crate::analysis::{Links, Observer, Seen, Session};
use crate::pcep::MessageType;
use crate::stream::{Stamp, TcpEvent};

/// About how many bytes the tracker may spend on computations under way.
const BUDGET: usize = 256 << 20;

/// An [`Observer`] that rebuilds the multi-domain computations.
pub(crate) struct Replayer {
    tracker: Tracker,
    shelf: Shelf,
}

/// The index of a computation's first message, and its id.
type Place = (u64, u64);

#[derive(Default)]
struct Shelf {
    computations: BTreeMap<Place, Arc<Computation>>,
    under_way: HashMap<u64, Place>,
    hierarchy: Arc<Hierarchy>,
}

impl Default for Replayer {
    fn default() -> Replayer {
        Replayer { tracker: Tracker::new(BUDGET), shelf: Shelf::default() }
    }
}

impl Replayer {
    /// Finished or not, in order of first frame. Cloning one is a cheap snapshot.
    pub(crate) fn computations(&self) -> impl Iterator<Item = &Arc<Computation>> {
        self.shelf.computations.values()
    }

    pub(crate) fn hierarchy(&self) -> &Arc<Hierarchy> {
        &self.shelf.hierarchy
    }

    /// How many unfinished computations were let go for lack of room.
    pub(crate) fn evicted(&self) -> u64 {
        self.tracker.evicted()
    }

    /// Takes out the first computation, if it is finished and no other can come before it.
    pub(crate) fn pop_finished(&mut self) -> Option<Arc<Computation>> {
        let first = self.shelf.computations.first_entry()?;
        let (index, id) = *first.key();
        let settled = self.tracker.undecided().is_none_or(|earliest| earliest > index);
        (settled && !self.shelf.under_way.contains_key(&id)).then(|| first.remove())
    }
}

impl Observer for Replayer {
    fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {
        self.tracker.tcp(session, at, event);
    }

    fn message(&mut self, session: &Session, seen: &Seen<'_>) {
        self.tracker.message(session, seen, &mut |event| match event {
            Event::Step(advance) => self.shelf.add(*advance),
            Event::End(id) => drop(self.shelf.under_way.remove(&id)),
        });
    }

    fn applied(&mut self, session: &Session, seen: &Seen<'_>, _: &Links) {
        let sender = session[seen.from()].open.as_ref();
        if seen.kind == Some(MessageType::OPEN) && sender.is_some_and(|o| o.wants_parent.is_some())
        {
            Arc::make_mut(&mut self.shelf.hierarchy).read(session);
        }
    }
}

impl Shelf {
    fn add(&mut self, Advance { search, mut step, delivers, .. }: Advance<'_>) {
        let place = *self.under_way.entry(search.id).or_insert((step.index, search.id));
        let computation = Arc::make_mut(self.computations.entry(place).or_insert_with(|| {
            Arc::new(Computation {
                kind: search.kind,
                ends: search.ends.clone(),
                sequence_only: false,
                steps: Vec::new(),
                answer: None,
                delivered: false,
                servers: BTreeMap::new(),
            })
        }));
        computation.ends.clone_from(&search.ends);
        computation.sequence_only = search.sequence_only;
        for (domain, &pce) in &search.servers {
            computation.servers.entry(domain.clone()).or_insert(pce);
        }
        if search.kind == Kind::Hpce {
            Arc::make_mut(&mut self.hierarchy).count(&step);
            for (parent, child) in [(step.from, step.to), (step.to, step.from)] {
                let domains =
                    self.hierarchy.child(parent, child).into_iter().flat_map(|c| &c.domains);
                computation.servers.extend(domains.map(|domain| (domain.clone(), child)));
            }
        }
        computation.complete(&mut step);
        step.sentence = sentence::of(computation, &step);
        if !computation.delivered {
            match step.action {
                Action::Answer => computation.take_answer(&step),
                // A PCE tries elsewhere after a refusal.
                Action::HandOver | Action::Forward | Action::Vspt => computation.answer = None,
                _ => {}
            }
            computation.delivered = delivers && step.action == Action::Answer;
        }
        computation.steps.push(step);
    }
}

impl Computation {
    /// A damaged copy of the result does not replace a good one.
    fn take_answer(&mut self, step: &Step) {
        if !step.damaged || self.answer.is_none() {
            self.answer.clone_from(&step.answer);
        }
    }

    /// Adds to a step what follows from the steps before it.
    fn complete(&mut self, step: &mut Step) {
        let Some(before) = self.steps.last_mut() else { return };
        if step.answer == before.answer {
            step.answer.clone_from(&before.answer);
        }
        if !self.kind.is_fspc() {
            return;
        }
        // The PCE-ID tells who served a domain where the capture lacks that PCE's messages.
        for change in step.changes.iter().filter(|_| step.is_gap()) {
            if let (Some(domain), Some(pce)) = (change.node.added_in(), change.node.added_by) {
                self.servers.entry(domain.clone()).or_insert(pce);
            }
        }
        if matches!(step.action, Action::Ask | Action::HandOver) && !step.changes.is_empty() {
            return;
        }
        let before = before.lists.clone();
        let paths = step.answer.as_deref().map_or(&[][..], super::Answer::paths);
        let is_first = self.answer.as_ref().is_none_or(|answer| answer.paths().is_empty());
        if paths.is_empty() || !is_first || before.is_empty() {
            if step.action != Action::HandOver || step.carried.is_none() {
                step.lists = before;
            }
            return;
        }
        let pce = (!step.is_gap()).then_some(step.from);
        let waiting = before.cheapest().into_iter().flat_map(|node| node.waiting());
        let own = waiting.clone().find(|domain| self.servers.get(domain).copied() == pce);
        let unclaimed = || waiting.clone().find(|domain| !self.servers.contains_key(domain));
        let domain = own.or_else(unclaimed).filter(|_| pce.is_some()).cloned();
        step.lists = Arc::new(changes::concluded(&before, paths, pce, domain.as_ref()));
        step.changes = changes::between(&before, &step.lists);
        step.changes.retain(|change| change.effect != Effect::Rerouted);
        // Their costs are not all known, so they come in the order of the paths.
        let places: HashMap<_, _> =
            step.lists.tree.iter().map(|n| n.address).zip(0_usize..).collect();
        step.changes.sort_by_key(|c| (places.get(&c.node.address), c.effect == Effect::Grafted));
        self.servers.extend(domain.zip(pce));
    }
}
