//! Requests and operations that await an answer.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::items::Constraints;
use super::observer::Mark;
use crate::pcep::SetupType;

/// How many settled ids are remembered, to tell a second answer from an answer to nothing.
const REMEMBERED: usize = 64;

/// A path computation request (RFC 5440 §6.4).
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) id: u32,
    pub(crate) mark: Mark,
    pub(crate) constraints: Constraints,
    /// False if the request was damaged, so that only its id is known.
    pub(crate) sound: bool,
    /// Whether it was sent more than once, which allows more than one reply.
    pub(crate) repeated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperationKind {
    Update,
    /// A PCUpd that asks for the LSP's state again (RFC 8232 §6.2).
    Resync,
    /// A PCUpd that asks for the delegation; it needs no answer (RFC 8741 §4).
    ControlRequest,
    Create,
    Delete,
    /// A PCInitiate for an orphaned LSP (RFC 8281 §6).
    Adopt,
    /// A central controller's instruction (RFC 9050).
    Central,
}

/// An item of a PCUpd or PCInitiate.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub(crate) id: u32,
    pub(crate) mark: Mark,
    pub(crate) kind: OperationKind,
    pub(crate) plsp_id: u32,
    pub(crate) setup_type: SetupType,
    pub(crate) delegate: bool,
    /// More of it follows under the same SRP-ID (RFC 8623 §8.2).
    pub(crate) fragmented: bool,
    /// The ERO object, if it has just one.
    pub(crate) ero: Vec<u8>,
    /// The name that it asks a new LSP to have.
    pub(crate) name: Option<Box<[u8]>>,
    /// False if the item was damaged, so that only its ids are known.
    pub(crate) sound: bool,
    /// The pending update of the same LSP before this one.
    pub(super) earlier: Option<(u32, u64)>,
}

/// Why an id is no longer pending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Settled {
    /// One reply was due, and this was it.
    Replied(Mark),
    /// Cancelled, refused, sent twice or long ago: a further answer proves nothing.
    Otherwise,
}

pub(crate) trait Asked {
    fn mark(&self) -> Mark;
}

impl Asked for Request {
    fn mark(&self) -> Mark {
        self.mark
    }
}

impl Asked for Operation {
    fn mark(&self) -> Mark {
        self.mark
    }
}

/// What one speaker has asked, by Request-ID-number or SRP-ID-number.
#[derive(Debug)]
pub(crate) struct Pending<T> {
    /// Boxed, so that the table's spare room costs little.
    waiting: HashMap<u32, Box<T>>,
    settled: VecDeque<(u32, Settled)>,
    /// The lowest and highest of the ids that no longer fit in `settled`.
    forgotten: Option<(u32, u32)>,
}

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Pending { waiting: HashMap::default(), settled: VecDeque::new(), forgotten: None }
    }
}

impl<T: Asked> Pending<T> {
    pub(crate) fn get(&self, id: u32) -> Option<&T> {
        self.waiting.get(&id).map(Box::as_ref)
    }

    pub(crate) fn len(&self) -> usize {
        self.waiting.len()
    }

    /// What became of an id that is not pending; `None` if it was certainly never used.
    pub(crate) fn settled(&self, id: u32) -> Option<Settled> {
        let recent = self.settled.iter().rev().find(|&&(known, _)| known == id);
        recent.map(|&(_, how)| how).or_else(|| {
            let (lowest, highest) = self.forgotten?;
            (lowest..=highest).contains(&id).then_some(Settled::Otherwise)
        })
    }

    /// The one pending item of a message, if there are few enough to look through.
    pub(super) fn only_of(&self, message: Mark) -> Option<u32> {
        let all = self.waiting.iter().take(if self.waiting.capacity() <= 4 * REMEMBERED {
            usize::MAX
        } else {
            0
        });
        let mut own = all.filter(|(_, asked)| asked.mark() == message).map(|(&id, _)| id);
        own.next().filter(|_| own.next().is_none())
    }

    pub(super) fn insert(&mut self, id: u32, asked: T) {
        self.waiting.insert(id, Box::new(asked));
    }

    pub(super) fn settle(&mut self, id: u32, how: Settled) -> Option<T> {
        let asked = self.waiting.remove(&id)?;
        if self.settled.len() == REMEMBERED
            && let Some((old, _)) = self.settled.pop_front()
        {
            let (lowest, highest) = self.forgotten.unwrap_or((old, old));
            self.forgotten = Some((lowest.min(old), highest.max(old)));
        }
        self.settled.push_back((id, how));
        Some(*asked)
    }

    /// Gives up on the `count` oldest, in the order in which they were asked.
    pub(super) fn give_up(&mut self, count: usize) -> Vec<T> {
        let mut order: Vec<_> =
            self.waiting.iter().map(|(&id, asked)| (asked.mark().index, id)).collect();
        order.sort_unstable();
        let oldest = order.into_iter().take(count);
        let asked = oldest.filter_map(|(_, id)| self.settle(id, Settled::Otherwise)).collect();
        self.waiting.shrink_to_fit();
        asked
    }
}
