//! Notices when two files give a connection different bytes.
//!
//! Simple stacks and generators give every connection the same sequence numbers. Spliced together,
//! two such conversations would be full of faults that nobody made.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::Side;
use crate::capture::Segment;

/// How many of a connection's latest segments are remembered.
const REMEMBERED: usize = 8;

/// What is kept of a data segment.
#[derive(Clone, Copy)]
struct Print {
    file: u32,
    from: Side,
    seq: u32,
    head: [u8; 4],
    length: usize,
    digest: u64,
}

impl Print {
    /// Taps may cut the same stream differently, so only equal lengths are compared in full.
    fn contradicts(&self, other: &Print) -> bool {
        self.head != other.head || (self.length == other.length && self.digest != other.digest)
    }
}

pub(super) enum Testimony {
    Agrees,
    /// It has other bytes than this file has in their place.
    Contradicts(u32),
    /// Its file has contradicted another before.
    Discredited,
}

#[derive(Default)]
pub(super) struct Witness {
    latest: VecDeque<Print>,
    discredited: Vec<u32>,
}

impl Witness {
    /// A segment may be heard more than once.
    pub(super) fn hear(&mut self, from: Side, segment: &Segment<'_>) -> Testimony {
        let (file, payload) = (segment.place.tap.file, &*segment.payload);
        if self.discredited.contains(&file) {
            return Testimony::Discredited;
        }
        let Some(&head) = payload.first_chunk().filter(|_| !segment.rst) else {
            return Testimony::Agrees;
        };
        let (seq, digest) = (segment.data_seq(), FixedState::default().hash_one(payload));
        let print = Print { file, from, seq, head, length: payload.len(), digest };
        match self.latest.iter().find(|known| (known.from, known.seq) == (from, seq)) {
            Some(known) if known.file != file && known.contradicts(&print) => {
                self.discredited.push(file);
                return Testimony::Contradicts(known.file);
            }
            Some(_) => {}
            None => {
                self.latest.truncate(REMEMBERED - 1);
                self.latest.push_front(print);
            }
        }
        Testimony::Agrees
    }
}
