//! A window on an input's bytes that never blocks on live input.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::thread;

use super::input::Stream;

const CHUNK: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 8;

enum Feed {
    Direct(Stream),
    /// Chunks from a thread that does the blocking reads.
    Live(Receiver<io::Result<Vec<u8>>>),
}

pub(super) enum Refill {
    More,
    /// Live input has nothing yet.
    Pending,
    End,
}

pub(super) struct Buffer {
    feed: Feed,
    bytes: Vec<u8>,
    /// May lie past `end`, when a block is passed over before all of it was read.
    start: usize,
    end: usize,
}

impl Buffer {
    pub(super) fn new(stream: Stream) -> Buffer {
        Buffer { feed: Feed::Direct(stream), bytes: Vec::new(), start: 0, end: 0 }
    }

    /// Leaves further reads to a thread, which rings `bell` whenever there is news.
    pub(super) fn into_live(self, bell: SyncSender<()>) -> io::Result<Buffer> {
        let Feed::Direct(mut stream) = self.feed else { return Ok(self) };
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        thread::Builder::new().name("live input".to_owned()).spawn(move || {
            let mut chunk = vec![0; CHUNK];
            loop {
                let result = read(&mut stream, &mut chunk).map(|count| chunk[..count].to_vec());
                let last = !result.as_ref().is_ok_and(|chunk| !chunk.is_empty());
                let unwanted = sender.send(result).is_err();
                // A full bell has been rung already.
                let _ = bell.try_send(());
                if last || unwanted {
                    break;
                }
            }
        })?;
        Ok(Buffer { feed: Feed::Live(chunks), ..self })
    }

    pub(super) fn unread(&self) -> &[u8] {
        self.bytes.get(self.start..self.end).unwrap_or_default()
    }

    /// Whether all that was read is consumed, and no more than that.
    pub(super) fn is_spent(&self) -> bool {
        self.start == self.end
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.start = self.start.saturating_add(count);
    }

    /// Reads once.
    pub(super) fn refill(&mut self) -> io::Result<Refill> {
        let spent = self.start.min(self.end);
        if spent > 0 {
            self.bytes.copy_within(spent..self.end, 0);
            (self.start, self.end) = (self.start - spent, self.end - spent);
        }
        if self.bytes.len() < self.end + CHUNK {
            self.bytes.resize(self.end + CHUNK, 0);
        }
        let room = &mut self.bytes[self.end..self.end + CHUNK];
        let count = match &mut self.feed {
            Feed::Direct(stream) => read(stream, room)?,
            Feed::Live(chunks) => match chunks.try_recv() {
                Ok(chunk) => chunk?.as_slice().read(room)?,
                Err(TryRecvError::Empty) => return Ok(Refill::Pending),
                Err(TryRecvError::Disconnected) => 0,
            },
        };
        self.end += count;
        Ok(if count == 0 { Refill::End } else { Refill::More })
    }
}

fn read(stream: &mut Stream, room: &mut [u8]) -> io::Result<usize> {
    loop {
        match stream.read(room) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
