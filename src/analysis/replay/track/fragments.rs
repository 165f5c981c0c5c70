//! Requests and responses that come in several messages (RFC 8306 §3.13).

use foldhash::HashMap;

use super::piece::{Body, Head};
use super::{Piece, RequestKey, Sighting};
use crate::analysis::Session;
use crate::pcep::{MessageType, Node};

/// How many bytes of unfinished fragments are held. Past that, all are let go.
const MAX_HELD: usize = 2 << 20;

/// What holding a fragment costs besides its bytes.
const OVERHEAD: usize = 256;

#[derive(Default)]
pub(super) struct Fragments {
    partial: HashMap<(RequestKey, MessageType), (Piece, usize)>,
    held: usize,
    /// Whether any were let go, so that what looks whole may be a tail.
    overflowed: bool,
}

impl Fragments {
    pub(super) fn awaits(&self, sighting: &Sighting) -> bool {
        !self.partial.is_empty() && self.partial.contains_key(&(sighting.key, sighting.message))
    }

    /// Reads `group`, and gives the whole once its last fragment is there.
    pub(super) fn gather(
        &mut self,
        session: &Session,
        sighting: Sighting,
        head: Head,
        group: Node<'_>,
    ) -> Option<Piece> {
        let key = (sighting.key, sighting.message);
        let fresh = || (Piece { sighting, head, body: Body::default(), earlier: Vec::new() }, 0);
        let (mut piece, size) = self.partial.remove(&key).unwrap_or_else(fresh);
        self.held -= size;
        piece.body.read(group);
        if size > 0 {
            piece.earlier.push(std::mem::replace(&mut piece.sighting, sighting));
            piece.head.constraints = piece.head.constraints.max(head.constraints);
        }
        // The bytes that the capture lost just before may have been a fragment of this.
        let sender = &session[sighting.sender()];
        let after_loss =
            sender.gap.is_some_and(|gap| sender.last.is_none_or(|last| gap.frame > last.frame()));
        let may_be_tail = (after_loss || self.overflowed) && piece.lacks_source();
        piece.body.damaged |= may_be_tail || (after_loss && (size > 0 || head.fragmented));
        if !head.fragmented {
            piece.body.finish();
            return Some(piece);
        }
        let size = size + group.range().len() + OVERHEAD;
        self.held += size;
        self.partial.insert(key, (piece, size));
        if self.held > MAX_HELD {
            *self = Fragments { overflowed: true, ..Fragments::default() };
        }
        None
    }
}

impl Piece {
    fn lacks_source(&self) -> bool {
        let lists = &self.body.lists;
        !lists.is_empty()
            && lists.nodes().all(|node| node.previous.is_some() || node.finite_cost().is_none())
    }
}
