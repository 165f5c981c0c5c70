//! One input, read a record at a time.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::SyncSender;

use super::Time;
use super::buffer::{Buffer, Refill};
use super::compression::decompress;
use super::input::{Input, Stream, Unreadable};
use super::pcap::{self, Pcap};
use super::pcapng::Pcapng;
use super::record::{Parsed, Record};

/// How much of an unknown file is looked at to say what it is.
const SAMPLE: usize = 48;

enum Format {
    Pcap(Pcap),
    Pcapng(Pcapng),
}

pub(super) enum Step {
    /// The record at the start of `Source::unread`.
    Record(Record),
    /// Bytes were read; ask again.
    Read,
    Pending,
    /// With the place and the cause, if the input ended badly.
    End(Option<String>),
}

pub(super) struct Source {
    buffer: Buffer,
    format: Format,
    /// None for live input.
    pub(super) size: Option<u64>,
    /// The number of the latest record, and its time or else the latest time before it.
    pub(super) frame: u64,
    pub(super) time: Time,
    /// Where the latest block begins in the uncompressed input, and its length.
    block: (u64, usize),
    /// How much of that block is still to be consumed.
    lent: usize,
}

impl Source {
    /// Reads the file header. Adds to `progress` as it reads, and rings `bell` for live input.
    pub(super) fn open(
        input: &Input,
        progress: &Arc<AtomicU64>,
        bell: &SyncSender<()>,
    ) -> Result<Source, Unreadable> {
        let (stream, size) = input.open()?;
        let counted = Counted { stream, count: Arc::clone(progress) };
        let mut buffer = Buffer::new(decompress(Box::new(counted))?);
        while buffer.unread().len() < pcap::HEADER && matches!(buffer.refill()?, Refill::More) {}
        let head = buffer.unread();
        let (format, header) = if let Some(pcap) = Pcap::from_header(head) {
            (Format::Pcap(pcap), pcap::HEADER)
        } else if head.len() < pcap::HEADER
            && (Pcap::magic(head).is_some() || Pcapng::has_magic(head))
        {
            return Err(Unreadable::CutHeader);
        } else if Pcapng::section_order(head).is_some() {
            (Format::Pcapng(Pcapng::default()), 0)
        } else {
            return Err(Unreadable::identify(input, &head[..head.len().min(SAMPLE)]));
        };
        if size.is_none() {
            buffer = buffer.into_live(bell.clone())?;
        }
        let (frame, time) = Default::default();
        Ok(Source { buffer, format, size, frame, time, block: (0, header), lent: header })
    }

    pub(super) fn unread(&self) -> &[u8] {
        self.buffer.unread()
    }

    /// Moves past the previous record, and reads at most once to find the next.
    #[inline]
    pub(super) fn advance(&mut self) -> Step {
        loop {
            self.buffer.consume(std::mem::take(&mut self.lent));
            let parsed = match &mut self.format {
                Format::Pcap(pcap) => pcap.parse(self.buffer.unread()),
                Format::Pcapng(pcapng) => pcapng.parse(self.buffer.unread()),
            };
            match parsed {
                Parsed::NeedMore => return self.refill(),
                Parsed::Other(length) => self.lend(length),
                Parsed::Frame(record) => {
                    self.lend(record.length);
                    self.frame += 1;
                    self.time = record.time.unwrap_or(self.time);
                    return Step::Record(record);
                }
                Parsed::Damaged(cause) => return self.damaged(&cause),
            }
        }
    }

    fn lend(&mut self, length: usize) {
        self.block = (self.position(), length);
        self.lent = length;
    }

    fn position(&self) -> u64 {
        self.block.0 + self.block.1 as u64
    }

    fn refill(&mut self) -> Step {
        match self.buffer.refill() {
            Ok(Refill::More) => Step::Read,
            Ok(Refill::Pending) => Step::Pending,
            Ok(Refill::End) if self.buffer.is_spent() => Step::End(None),
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                self.damaged(&error.to_string())
            }
            Ok(Refill::End) | Err(_) => {
                Step::End(Some(format!("the file is cut short {}", self.after_frame())))
            }
        }
    }

    fn damaged(&self, cause: &str) -> Step {
        let (byte, after) = (self.position(), self.after_frame());
        Step::End(Some(format!("cannot read on from byte {byte}, {after}: {cause}")))
    }

    fn after_frame(&self) -> String {
        match self.frame {
            0 => "before the first frame".to_owned(),
            frame => format!("after frame {frame}"),
        }
    }
}

/// Counts bytes ahead of decompression, so that the count compares with the file's size.
struct Counted {
    stream: Stream,
    count: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(out)?;
        self.count.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
