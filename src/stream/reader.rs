//! Reads captures into batches of events.

use std::time::{Duration, Instant};

use super::gate::{Admission, Gate};
use super::lookahead::Lookahead;
use super::output::Output;
use super::table::Table;
use super::{Batch, Input, OpenError, Skip, Stats};
use crate::capture::{Captures, Decoder, Frame, Next, Place, Receiver, Segment};

/// How far the clocks of several inputs may be apart.
const SKEW: Duration = Duration::from_secs(10);
/// How long live input is given to bring data that has been acknowledged already.
const LIVE_WAIT: Duration = Duration::from_millis(250);
/// `fill` returns after this many reads, of 64 KiB at most, even with no events.
const READS_PER_FILL: usize = 64;

/// The stages from a segment to its events.
struct Reassembler {
    gate: Gate,
    lookahead: Lookahead,
    table: Table,
    out: Output,
    /// The latest frame of all, and of each file.
    now: Place,
    last_frames: Vec<Place>,
}

impl Receiver for Reassembler {
    #[inline]
    fn segment(&mut self, segment: &Segment<'_>) {
        match self.gate.admit(segment, &self.table, &mut self.out.stats) {
            Admission::Other => return,
            Admission::Pcep => {}
            Admission::Found(earlier) => {
                for segment in &earlier {
                    self.lookahead.push(segment, &mut self.table, &mut self.out);
                }
            }
        }
        self.lookahead.push(segment, &mut self.table, &mut self.out);
    }

    fn skip(&mut self, reason: Skip, frames: u64) {
        self.out.stats.skip(reason, frames);
    }

    fn warn(&mut self, place: Place, text: &str) {
        self.out.warn(place, text);
    }
}

impl Reassembler {
    #[inline]
    fn count(&mut self, frame: &Frame<'_>) {
        self.now = frame.place;
        self.last_frames[frame.place.tap.file as usize] = frame.place;
        self.out.stats.frames += 1;
        if frame.timed {
            self.out.origin.get_or_insert(frame.place.time);
            self.out.stats.count_time(frame.place.time);
        }
    }

    fn is_waiting(&self) -> bool {
        !self.lookahead.is_empty() || self.table.has_deadlines()
    }

    /// Delivers all that is due, or fills the output. `idle`: the time since the latest frame.
    #[inline]
    fn deliver(&mut self, idle: Duration) {
        while (self.is_waiting() || self.table.has_backlog()) && !self.out.is_full() {
            self.table.catch_up(&mut self.out);
            self.lookahead.run(self.now.time, &mut self.table, &mut self.out);
            if self.lookahead.is_empty() {
                self.table.expire(self.now.time.after(idle), &mut self.out);
            }
            if !self.table.has_backlog() {
                break;
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Reading,
    /// The inputs have ended, and what was held is being delivered.
    Draining,
    Closing,
}

/// The wall clock at a moment when live input had no more, and the frame that it had reached.
#[derive(Clone, Copy)]
struct Lull {
    since: Instant,
    frame: u64,
}

/// Reads captures, merged by time, into batches of events.
pub(crate) struct Reader {
    captures: Captures,
    decoder: Decoder,
    reassembler: Reassembler,
    phase: Phase,
    /// The first lull of the current wait for acknowledged data, and the latest lull.
    waiting: Option<Lull>,
    idle: Option<Lull>,
}

impl Reader {
    /// Reads the header of each input. `extra_ports` are taken for PCEP besides 4189.
    pub(crate) fn open(inputs: &[Input], extra_ports: &[u16]) -> Result<Reader, OpenError> {
        let (captures, names) = Captures::open(inputs)?;
        let skew = if inputs.len() > 1 { SKEW } else { Duration::ZERO };
        let reassembler = Reassembler {
            gate: Gate::new(extra_ports),
            lookahead: Lookahead::new(skew),
            table: Table::new(skew),
            out: Output::new(names),
            now: Place::default(),
            last_frames: vec![Place::default(); inputs.len()],
        };
        let (decoder, phase) = (Decoder::default(), Phase::Reading);
        Ok(Reader { captures, decoder, reassembler, phase, waiting: None, idle: None })
    }

    /// The name of each input, as `Envelope::file` counts them.
    pub(crate) fn names(&self) -> &[String] {
        &self.reassembler.out.names
    }

    /// Whether an input is a pipe or the like, so that `fill` may wait for it.
    pub(crate) fn is_live(&self) -> bool {
        self.progress().1.is_none()
    }

    /// The bytes read so far, and how many there are unless an input is live.
    pub(crate) fn progress(&self) -> (u64, Option<u64>) {
        self.captures.progress()
    }

    pub(crate) fn stats(&self) -> Stats {
        self.reassembler.out.stats.clone()
    }

    /// Replaces the batch's events with the next ones, of which there may be none yet. False once
    /// all have been delivered. It waits for live input only when it has nothing at all to show.
    pub(crate) fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.clear();
        std::mem::swap(batch, &mut self.reassembler.out.batch);
        if self.phase == Phase::Reading {
            self.read();
        }
        let reassembler = &mut self.reassembler;
        if self.phase == Phase::Draining {
            reassembler.deliver(Duration::ZERO);
            if !reassembler.out.is_full() {
                reassembler.table.finish(&reassembler.last_frames);
                self.phase = Phase::Closing;
            }
        }
        if self.phase == Phase::Closing {
            reassembler.table.catch_up(&mut reassembler.out);
        }
        std::mem::swap(batch, &mut reassembler.out.batch);
        self.phase != Phase::Closing || batch.size() > 0
    }

    fn read(&mut self) {
        let (first_frame, mut reads) = (self.reassembler.now.frame, 0);
        loop {
            let reassembler = &mut self.reassembler;
            reassembler.deliver(Duration::ZERO);
            if reassembler.out.is_full() || reads == READS_PER_FILL {
                return;
            }
            match self.captures.next() {
                Next::Frame(frame) => {
                    reassembler.count(&frame);
                    self.decoder.decode(&frame, reassembler);
                }
                Next::Read => reads += 1,
                Next::Damage { file, text } => {
                    reassembler.out.warn_of_file(reassembler.now.into(), file, &text);
                }
                Next::Pending => {
                    self.pass_time();
                    let Reassembler { out, now, .. } = &self.reassembler;
                    if out.batch.size() > 0 || now.frame != first_frame {
                        return;
                    }
                    self.captures.wait(self.reassembler.is_waiting().then_some(LIVE_WAIT / 2));
                }
                Next::End => {
                    self.decoder.finish(reassembler);
                    reassembler.lookahead.hurry(u64::MAX);
                    self.phase = Phase::Draining;
                    return;
                }
            }
        }
    }

    /// With no packets to move the capture's clock, the wall clock has to end the waits.
    fn pass_time(&mut self) {
        let reassembler = &mut self.reassembler;
        let lull = Lull { since: Instant::now(), frame: reassembler.now.frame };
        let idle = self.idle.filter(|idle| idle.frame == lull.frame).unwrap_or(lull);
        self.idle = Some(idle);
        if let Some(waited) = self.waiting.take_if(|lull| lull.since.elapsed() >= LIVE_WAIT) {
            reassembler.lookahead.hurry(waited.frame);
        }
        reassembler.deliver(idle.since.elapsed());
        self.waiting = self.waiting.or(Some(lull)).filter(|_| !reassembler.lookahead.is_empty());
    }
}
