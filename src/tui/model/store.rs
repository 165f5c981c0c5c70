//! Every message as a compact row and its bytes. Nothing is kept dissected.

use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZeroU32;
use std::sync::Arc;

use foldhash::HashMap;

use crate::analysis::{Links, Mark, Observer, Seen, Session};
use crate::capture::Time;
use crate::stream::{Envelope, RawMessage, SessionId, Side, Stamp};

pub(in crate::tui) struct Row {
    pub(in crate::tui) at: Stamp,
    pub(in crate::tui) session: SessionId,
    file_frame: u64,
    file: u32,
    from: Side,
    complete: bool,
    /// The first message that answers this one.
    answer: Option<NonZeroU32>,
}

/// A list of items for each message, end to end in one vector.
struct Runs<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Runs { items: Vec::new(), starts: Vec::new() }
    }
}

impl<T> Runs<T> {
    /// Begins the next message's list, to which the caller appends.
    fn begin(&mut self) -> &mut Vec<T> {
        self.starts.push(self.items.len() as u32);
        &mut self.items
    }

    fn get(&self, index: usize) -> &[T] {
        let end = self.starts.get(index + 1).map_or(self.items.len(), |&end| end as usize);
        &self.items[self.starts[index] as usize..end]
    }

    fn size(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.starts[..])
    }
}

/// Messages by their [`Seen::index`]. The caller keeps [`Store::size`] within 32 bits.
#[derive(Default)]
pub(in crate::tui) struct Store {
    rows: Vec<Row>,
    bytes: Runs<u8>,
    /// Empty for a message that came in one frame.
    frames: Runs<u64>,
    answers: Runs<u32>,
    names: Runs<(u32, Arc<[u8]>)>,
    ends: HashMap<SessionId, [SocketAddr; 2]>,
    origin: Time,
}

impl Store {
    pub(in crate::tui) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(in crate::tui) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Roughly how many bytes of memory it takes.
    pub(super) fn size(&self) -> usize {
        let lists = self.frames.size() + self.answers.size() + self.names.size();
        size_of_val(&self.rows[..]) + self.bytes.size() + lists
    }

    /// Comes before the analysis sees the message, which adds the links.
    pub(super) fn push(&mut self, raw: RawMessage<'_>) {
        let &Envelope { at, origin, file, file_frame, session, from, src, dst, complete, .. } =
            raw.envelope;
        self.rows.push(Row { at, session, file_frame, file, from, complete, answer: None });
        self.bytes.begin().extend_from_slice(raw.bytes);
        self.frames.begin().extend(if raw.frames == [at.frame] { &[] } else { raw.frames });
        self.answers.begin();
        self.names.begin();
        self.ends.entry(session).or_insert(if from == Side::A { [src, dst] } else { [dst, src] });
        self.origin = origin;
    }

    pub(in crate::tui) fn bytes(&self, index: usize) -> &[u8] {
        self.bytes.get(index)
    }

    /// The stream offsets, which only the analysis needs, are not kept.
    pub(in crate::tui) fn envelope(&self, index: usize) -> Envelope {
        let Row { at, session, file_frame, file, from, complete, .. } = self.rows[index];
        let nowhere = [SocketAddr::from((Ipv4Addr::UNSPECIFIED, 0)); 2];
        let ends = self.ends.get(&session).unwrap_or(&nowhere);
        Envelope {
            at,
            origin: self.origin,
            file,
            file_frame,
            session,
            from,
            src: ends[from.index()],
            dst: ends[from.peer().index()],
            complete,
            end_offset: 0,
            acknowledged: 0,
        }
    }

    pub(super) fn frames(&self, index: usize) -> &[u64] {
        match self.frames.get(index) {
            [] => std::slice::from_ref(&self.rows[index].at.frame),
            several => several,
        }
    }

    pub(super) fn links(&self, index: usize) -> Links {
        let mark =
            |asked: usize| Mark { index: asked as u64, at: self.rows[asked].at, end_offset: 0 };
        Links {
            lacks_id: false,
            answers: self.questions(index).map(mark).collect(),
            names: self.names.get(index).to_vec(),
        }
    }

    /// The messages that this one answers.
    pub(in crate::tui) fn questions(&self, index: usize) -> impl Iterator<Item = usize> {
        self.answers.get(index).iter().map(|&asked| asked as usize)
    }

    pub(in crate::tui) fn answer(&self, index: usize) -> Option<usize> {
        self.rows[index].answer.map(|answer| answer.get() as usize)
    }

    /// The message that has bytes from this frame, or else the next one, or else the last.
    pub(in crate::tui) fn near_frame(&self, frame: u64) -> Option<usize> {
        // Reassembly can deliver a message after one from a later frame, so there is no order.
        let distance = |row: &Row| (row.at.frame < frame, row.at.frame.abs_diff(frame));
        let nearest = (0..self.len()).min_by_key(|&index| distance(&self.rows[index]))?;
        let holder = || (0..self.len()).find(|&index| self.frames.get(index).contains(&frame));
        if self.rows[nearest].at.frame == frame {
            Some(nearest)
        } else {
            holder().or(Some(nearest))
        }
    }

    pub(in crate::tui) fn origin(&self) -> Time {
        self.origin
    }
}

impl Observer for Store {
    fn applied(&mut self, _: &Session, seen: &Seen<'_>, links: &Links) {
        self.names.items.extend_from_slice(&links.names);
        for asked in &links.answers {
            self.answers.items.push(asked.index as u32);
            if let Some(row) = self.rows.get_mut(asked.index as usize) {
                row.answer = row.answer.or(NonZeroU32::new(seen.index as u32));
            }
        }
    }
}
