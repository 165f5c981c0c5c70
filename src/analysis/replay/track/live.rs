//! The computations under way, indexed so that finding one never takes a scan of them all.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr};
use std::ops::Bound::{Excluded, Included};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{Asked, RequestKey};
use crate::analysis::Mark;
use crate::analysis::replay::{Answer, Ends, Kind, Lists};
use crate::pcep::Domain;

/// How many computations are weighed against each other for one message.
pub(super) const RIVALS: usize = 32;

const LOWEST: IpAddr = IpAddr::V4(Ipv4Addr::UNSPECIFIED);

/// What is kept of a computation to recognise and judge its next message.
pub(crate) struct Search {
    pub(crate) id: u64,
    pub(crate) kind: Kind,
    pub(crate) ends: Ends,
    pub(crate) sequence_only: bool,
    pub(crate) holder: IpAddr,
    /// The message that brought it to the holder, and who sent that.
    pub(crate) arrival: Mark,
    pub(crate) came_from: IpAddr,
    /// The last lists that were read in full.
    pub(crate) lists: Arc<Lists>,
    /// The result that is on its way back.
    pub(crate) answer: Option<Arc<Answer>>,
    /// Which PCE was seen to work in which domain.
    pub(crate) servers: BTreeMap<Domain, IpAddr>,
    /// The nodes that some PCE has mishandled. What becomes of them later proves nothing.
    pub(crate) disputed: BTreeSet<IpAddr>,
    pub(crate) inner_objective: Option<u32>,
    /// Whether a PCE has refused it or failed, which may excuse a detour.
    pub(crate) rebuffed: bool,
    pub(super) ends_key: u64,
    pub(super) constraints: u64,
    /// The fingerprint of `lists`.
    pub(super) state: u64,
    /// Whether later lists than `lists` went by unread.
    pub(crate) stale: bool,
    /// The holder before the latest gap, whose message may yet turn up.
    pub(super) skipped: Option<IpAddr>,
    /// Whether it may have been mixed up with another.
    pub(super) guessed: bool,
    /// Fingerprints of what it has been through: lists sent, PCEs visited, segments asked for.
    pub(super) history: BTreeSet<u64>,
    /// The request that started it, if the capture has that.
    pub(super) root: Option<RequestKey>,
    pub(super) delivered: bool,
    /// Its unanswered requests, by the index of their message.
    pub(super) open: BTreeSet<(u64, RequestKey)>,
    pub(super) steps: usize,
    /// Its place in the order of activity, and the time of that.
    pub(super) turn: u64,
    pub(super) active: crate::capture::Time,
}

impl Search {
    fn by_state(&self) -> StateKey {
        // On its way back, a search is as far along as its unanswered requests are few.
        let state = self.state ^ self.answer.as_ref().map_or(0, |_| 1 + self.open.len() as u64);
        (self.ends_key, self.constraints, self.holder, state, self.turn)
    }

    fn by_holder(&self) -> HolderKey {
        (Family::of(self.kind), self.holder, self.turn)
    }

    /// Roughly its size in bytes, with its entries in the indexes.
    fn weight(&self) -> usize {
        let hops = self.answer.iter().flat_map(|answer| answer.paths()).map(|p| p.hops.len() + 2);
        let domains: usize = self.lists.nodes().map(|node| node.domains.len()).sum();
        let small = self.history.len() + self.disputed.len() + self.ends.destinations.len();
        let medium = self.servers.len() + hops.sum::<usize>() + domains;
        1500 + 150 * (self.lists.len() + self.open.len()) + 40 * medium + 24 * small
    }
}

/// The kinds whose messages can be taken for each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Fspc,
    Hpce,
    Brpc,
}

impl Family {
    pub(super) fn of(kind: Kind) -> Family {
        match kind {
            Kind::FspcP2p | Kind::FspcP2mp => Family::Fspc,
            Kind::Hpce => Family::Hpce,
            Kind::Brpc => Family::Brpc,
        }
    }
}

/// End points, constraints, holder, state and turn.
type StateKey = (u64, u64, IpAddr, u64, u64);
type HolderKey = (Family, IpAddr, u64);

/// A search that a message may continue.
#[derive(Clone, Copy)]
pub(super) struct Rival<'a> {
    pub(super) search: &'a Search,
    /// Another that waits behind it in the very same state.
    pub(super) twin: Option<u64>,
}

#[derive(Default)]
pub(super) struct Live {
    searches: HashMap<u64, (Box<Search>, usize)>,
    by_state: BTreeMap<StateKey, u64>,
    by_holder: BTreeMap<HolderKey, u64>,
    by_turn: BTreeMap<u64, u64>,
    pub(super) pending: BTreeMap<RequestKey, Asked>,
    /// The low bits of the end points of searches that were let go unfinished.
    forgotten: HashSet<u16>,
    turns: u64,
    pub(super) weight: usize,
}

impl Live {
    pub(super) fn is_empty(&self) -> bool {
        self.searches.is_empty()
    }

    pub(super) fn get(&self, id: u64) -> Option<&Search> {
        self.searches.get(&id).map(|(search, _)| &**search)
    }

    pub(super) fn mark_guessed(&mut self, id: u64) {
        if let Some((search, _)) = self.searches.get_mut(&id) {
            search.guessed = true;
        }
    }

    /// Takes a search out, to be changed and put back or else retired.
    pub(super) fn take(&mut self, id: u64) -> Option<Box<Search>> {
        let (search, weight) = self.searches.remove(&id)?;
        self.weight -= weight;
        self.by_state.remove(&search.by_state());
        self.by_holder.remove(&search.by_holder());
        self.by_turn.remove(&search.turn);
        Some(search)
    }

    pub(super) fn put(&mut self, mut search: Box<Search>) {
        self.turns += 1;
        search.turn = self.turns;
        // One that is delivered only waits for stragglers, which their request ids identify.
        if !search.delivered {
            self.by_state.insert(search.by_state(), search.id);
            self.by_holder.insert(search.by_holder(), search.id);
        }
        self.by_turn.insert(search.turn, search.id);
        let weight = search.weight();
        self.weight += weight;
        self.searches.insert(search.id, (search, weight));
    }

    /// Gives two pending requests with the same content each to the other's search.
    pub(super) fn exchange(&mut self, a: RequestKey, b: RequestKey) {
        let (Some(&first), Some(&second)) = (self.pending.get(&a), self.pending.get(&b)) else {
            return;
        };
        for (old, was, new) in [(a, first, b), (b, second, a)] {
            self.pending.insert(new, was);
            if let Some((search, _)) = self.searches.get_mut(&was.search) {
                search.open.remove(&(was.index, old));
                search.open.insert((was.index, new));
                search.root = search.root.map(|root| if root == old { new } else { root });
                search.guessed = true;
            }
        }
    }

    /// Forgets a search that was taken out.
    pub(super) fn retire(&mut self, search: &Search) {
        for (_, key) in &search.open {
            if self.pending.get(key).is_some_and(|asked| asked.search == search.id) {
                self.pending.remove(key);
            }
        }
        if search.answer.is_none() {
            self.forgotten.insert(search.ends_key as u16);
        }
    }

    /// Whether a search that was let go may still be running between these end points.
    pub(super) fn may_have_forgotten(&self, ends_key: u64) -> bool {
        self.forgotten.contains(&(ends_key as u16))
    }

    /// The one that has been quiet for longest.
    pub(super) fn idlest(&self) -> Option<&Search> {
        self.get(*self.by_turn.first_key_value()?.1)
    }

    /// The searches with these end points and constraints, at `holder` or else anywhere. Of those
    /// in the same state it gives the one that has waited longest.
    pub(super) fn alike(
        &self,
        ends_key: u64,
        constraints: u64,
        holder: Option<IpAddr>,
    ) -> impl Iterator<Item = Rival<'_>> {
        let mut from = Included((ends_key, constraints, holder.unwrap_or(LOWEST), 0, 0));
        let next = move || {
            let mut rest = self.by_state.range((from, std::ops::Bound::Unbounded));
            let (&(ends, wants, at, state, _), &id) = rest.next()?;
            if (ends, wants) != (ends_key, constraints) || holder.is_some_and(|h| h != at) {
                return None;
            }
            let last = (ends, wants, at, state, u64::MAX);
            from = Excluded(last);
            let twin = rest.next().filter(|&(key, _)| *key <= last).map(|(_, &id)| id);
            Some(Rival { search: self.get(id)?, twin })
        };
        std::iter::from_fn(next).take(RIVALS)
    }

    /// Searches at `holder`, the longest waiting first. Of very many, the oldest and the newest.
    pub(super) fn held(&self, family: Family, holder: IpAddr) -> Vec<&Search> {
        let all = self.by_holder.range((family, holder, 0)..=(family, holder, u64::MAX));
        let mut ids = all.map(|(_, &id)| id);
        let oldest: Vec<_> = ids.by_ref().take(RIVALS / 2).collect();
        let newest: Vec<_> = ids.rev().take(RIVALS / 2).collect();
        oldest.into_iter().chain(newest.into_iter().rev()).filter_map(|id| self.get(id)).collect()
    }

    /// The searches that were active last, wherever they are; the latest first.
    pub(super) fn recent(&self, family: Family) -> impl Iterator<Item = &Search> {
        let latest = self.by_turn.values().rev().take(RIVALS).filter_map(|&id| self.get(id));
        latest.filter(move |search| Family::of(search.kind) == family && !search.delivered)
    }
}
