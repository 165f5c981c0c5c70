//! Several inputs as one run of frames, in order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use pcap_parser::Linktype;

use super::input::Unreadable;
use super::layer::Bytes;
use super::record::{Content, Record};
use super::source::{Source, Step};
use super::{Input, OpenError, Place, Skip, Tap, Time};

/// How long a silent live input may keep the others waiting.
const PATIENCE: Duration = Duration::from_millis(250);

/// One captured packet.
pub(crate) struct Frame<'a> {
    pub(crate) place: Place,
    /// False if the record has no time, so that `place` has that of the one before it.
    pub(crate) timed: bool,
    pub(super) content: Result<(Linktype, Bytes<'a>), Skip>,
}

pub(crate) enum Next<'a> {
    Frame(Frame<'a>),
    /// A chunk of input was read, or passed over; ask again.
    Read,
    /// An input ended early. The text names the place and the cause.
    Damage {
        file: u32,
        text: String,
    },
    /// Live input has nothing yet: see [`Captures::wait`].
    Pending,
    End,
}

struct Lane {
    /// None once it has ended, which frees its buffer and its file.
    source: Option<Source>,
    head: Option<Record>,
    silent_since: Option<Instant>,
}

pub(crate) struct Captures {
    lanes: Vec<Lane>,
    /// The lanes that have a head, earliest first, and those that need one.
    ready: BinaryHeap<Reverse<(Time, usize)>>,
    hungry: Vec<usize>,
    frames: u64,
    read: Arc<AtomicU64>,
    size: Option<u64>,
    bell: Receiver<()>,
}

impl Captures {
    /// Also gives the name of each input.
    pub(crate) fn open(inputs: &[Input]) -> Result<(Captures, Vec<String>), OpenError> {
        if inputs.iter().filter(|input| matches!(input, Input::Stdin)).count() > 1 {
            return Err(OpenError { name: Input::Stdin.name(), cause: Unreadable::Repeated });
        }
        let (ring, bell) = mpsc::sync_channel(1);
        let read = Arc::default();
        let open = |input: &Input| {
            Source::open(input, &read, &ring)
                .map_err(|cause| OpenError { name: input.name(), cause })
        };
        let sources = inputs.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        let size = sources.iter().map(|source| source.size).sum();
        let lane = |source| Lane { source: Some(source), head: None, silent_since: None };
        let captures = Captures {
            lanes: sources.into_iter().map(lane).collect(),
            ready: BinaryHeap::new(),
            hungry: (0..inputs.len()).rev().collect(),
            frames: 0,
            read,
            size,
            bell,
        };
        Ok((captures, inputs.iter().map(Input::name).collect()))
    }

    /// The bytes read, and how many there are unless an input is live.
    pub(crate) fn progress(&self) -> (u64, Option<u64>) {
        let read = self.read.load(Ordering::Relaxed);
        (read, self.size.map(|size| size.max(read)))
    }

    /// Sleeps until live input may have news, or for `limit`.
    pub(crate) fn wait(&self, limit: Option<Duration>) {
        let limit = limit.into_iter().chain((!self.ready.is_empty()).then_some(PATIENCE)).min();
        // Whether it rang, timed out or hung up, the caller looks again.
        let _ = self.bell.recv_timeout(limit.unwrap_or(Duration::MAX));
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Next<'_> {
        let mut expecting = false;
        for slot in (0..self.hungry.len()).rev() {
            let index = self.hungry[slot];
            let lane = &mut self.lanes[index];
            let Some(source) = &mut lane.source else { continue };
            match source.advance() {
                Step::Record(record) => {
                    (lane.head, lane.silent_since) = (Some(record), None);
                    self.ready.push(Reverse((source.time, index)));
                    self.hungry.swap_remove(slot);
                }
                Step::Read => return Next::Read,
                Step::Pending => {
                    let since = lane.silent_since.get_or_insert_with(Instant::now);
                    expecting |= since.elapsed() < PATIENCE;
                }
                Step::End(damage) => {
                    lane.source = None;
                    self.hungry.swap_remove(slot);
                    if let Some(text) = damage {
                        return Next::Damage { file: index as u32, text };
                    }
                }
            }
        }
        match if expecting { None } else { self.ready.pop() } {
            Some(Reverse((_, index))) => self.take(index),
            None if self.hungry.is_empty() => Next::End,
            None => Next::Pending,
        }
    }

    #[inline]
    fn take(&mut self, index: usize) -> Next<'_> {
        self.hungry.push(index);
        self.frames += 1;
        let lane = &mut self.lanes[index];
        let (Some(source), Some(record)) = (&lane.source, lane.head.take()) else {
            return Next::Read;
        };
        let content = match record.content {
            Content::Packet { link, data, original } => {
                let missing = original.saturating_sub(data.len());
                Ok((link, Bytes { captured: &source.unread()[data], missing }))
            }
            Content::Unreadable(reason) => Err(reason),
            // Wireshark numbers it, but does not count it as a packet.
            Content::NoPacket => return Next::Read,
        };
        let place = Place {
            frame: self.frames,
            time: source.time,
            tap: Tap { file: index as u32, interface: record.interface },
            file_frame: source.frame,
        };
        Next::Frame(Frame { place, timed: record.time.is_some(), content })
    }
}
