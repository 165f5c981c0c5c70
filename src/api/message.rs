//! Messages and their fields.

use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::time::SystemTime;

use super::Error;
use crate::capture::Time;
use crate::check::{Annotator, Notes};
use crate::filter::{Datum, Filter, Name, Type};
use crate::output::{Shown, json, type_name};
use crate::pcep::{CodePoints, Tree};
use crate::stream::{Batch, Envelope, Reader};

/// The value of a field.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A flag.
    Flag(bool),
    /// Any whole number, named or not.
    Integer(i128),
    /// A metric, a bandwidth in bytes per second, or a time in seconds.
    Float(f64),
    /// An IPv4 or IPv6 address.
    Address(IpAddr),
    /// Captured text, not escaped. Bytes that are not UTF-8 become U+FFFD.
    Text(String),
    /// Opaque bytes, or all the bytes of an object, TLV or subobject.
    Bytes(Vec<u8>),
}

/// One PCEP message of a capture. It displays as the summary line of `pcepscope list`.
#[derive(Clone, Debug)]
pub struct Message {
    envelope: Envelope,
    bytes: Vec<u8>,
    frames: Vec<u64>,
    notes: Notes,
    file: Option<String>,
    code_points: CodePoints,
}

impl Message {
    /// The frame that completed it, counted from 1 as Wireshark does.
    pub fn frame(&self) -> u64 {
        self.envelope.at.frame
    }

    /// When that frame was captured.
    pub fn time(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH + self.envelope.at.time.since(Time::default())
    }

    /// The number of its TCP connection, from 1.
    pub fn session(&self) -> u32 {
        self.envelope.session.0
    }

    /// Its sender.
    pub fn src(&self) -> SocketAddr {
        self.envelope.src
    }

    /// Its receiver.
    pub fn dst(&self) -> SocketAddr {
        self.envelope.dst
    }

    /// Its type, such as `PCRpt`, or `Unknown`.
    pub fn type_name(&self) -> &'static str {
        self.shown(|shown| type_name(shown.message.kind()))
    }

    /// Whether the capture has all of its bytes.
    pub fn is_complete(&self) -> bool {
        self.envelope.complete
    }

    /// Its bytes, up to the first that the capture lacks.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The first value of a field. `pcepscope fields` lists the names.
    pub fn field(&self, name: &str) -> Result<Option<Value>, Error> {
        Ok(self.fields(name)?.into_iter().next())
    }

    /// Every value of a field, in wire order.
    pub fn fields(&self, name: &str) -> Result<Vec<Value>, Error> {
        let name = Name::resolve(name).map_err(|error| Error::Filter(error.sentence()))?;
        let mut values = Vec::new();
        self.shown(|shown| {
            name.any(&shown.subject(), &mut |found| {
                values.push(match found.datum {
                    Datum::Integer(bit) if matches!(name.kind, Type::Flag | Type::Condition) => {
                        Value::Flag(bit != 0)
                    }
                    Datum::Integer(number) => Value::Integer(number),
                    Datum::Float(number) => Value::Float(number.into()),
                    Datum::Nanoseconds(nanos) => Value::Float(nanos as f64 / 1e9),
                    Datum::Address(address) => Value::Address(address),
                    Datum::Text(text) => Value::Text(String::from_utf8_lossy(text).into_owned()),
                    Datum::Element(bytes) | Datum::Bytes(bytes) => Value::Bytes(bytes.to_vec()),
                });
                false
            })
        });
        Ok(values)
    }

    /// Whether it matches a display filter, as `-Y` takes it.
    pub fn matches(&self, filter: &str) -> Result<bool, Error> {
        let filter = Filter::parse(filter).map_err(|error| Error::Filter(error.sentence()))?;
        Ok(self.shown(|shown| filter.matches(&shown.subject())))
    }

    /// The line that `pcepscope export` writes for it.
    pub fn to_json(&self) -> String {
        let mut out = Vec::new();
        self.shown(|shown| json::Encoder::default().message(&mut out, shown, false));
        String::from_utf8_lossy(&out).into_owned()
    }

    fn shown<T>(&self, read: impl FnOnce(&Shown<'_>) -> T) -> T {
        let Message { envelope, frames, notes, .. } = self;
        let mut tree = Tree::new(self.code_points);
        let message = tree.dissect(&self.bytes, envelope.complete);
        read(&Shown { envelope, frames, message, notes, file: self.file.as_deref() })
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown(|shown| shown.summary().fmt(f))
    }
}

/// The messages of a capture, read as they are asked for.
pub struct Messages {
    reader: Reader,
    ended: bool,
    annotator: Annotator,
    code_points: CodePoints,
    ready: std::vec::IntoIter<Message>,
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").field("files", &self.reader.names()).finish_non_exhaustive()
    }
}

impl Messages {
    pub(super) fn new(reader: Reader, code_points: CodePoints) -> Messages {
        let annotator = Annotator::new(code_points, reader.is_live());
        Messages { reader, ended: false, annotator, code_points, ready: Vec::new().into_iter() }
    }
}

impl Iterator for Messages {
    type Item = Message;

    fn next(&mut self) -> Option<Message> {
        while self.ready.len() == 0 {
            if let Some(chunk) = self.annotator.pop(self.ended) {
                let names = self.reader.names();
                let messages = chunk.messages().map(|(raw, notes)| Message {
                    envelope: *raw.envelope,
                    bytes: raw.bytes.to_vec(),
                    frames: raw.frames.to_vec(),
                    notes: notes.clone(),
                    file: raw.envelope.file_among(names).map(str::to_owned),
                    code_points: self.code_points,
                });
                self.ready = messages.collect::<Vec<_>>().into_iter();
            } else if self.ended {
                return None;
            } else {
                let mut batch = Batch::default();
                self.ended = !self.reader.fill(&mut batch);
                self.annotator.push(batch);
            }
        }
        self.ready.next()
    }
}
