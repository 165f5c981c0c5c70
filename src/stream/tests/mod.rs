//! Tests of the whole way from a capture's bytes to events.

mod connections;
mod framing;
mod limits;
#[cfg(unix)]
mod live;
mod merging;
mod properties;
mod samples;

use proptest::test_runner::{Config, RngSeed};

use super::audit::audit;
use super::*;
use crate::support::pcap::{ACK, Conn, FIN, PSH, Pcap, RST, SYN};
use crate::support::wire::{self, Bytes, hex};

const PCC: &str = "192.0.2.1";
const PCE: &str = "192.0.2.100";
const DATA: u8 = PSH | ACK;

#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) envelope: Envelope,
    pub(crate) bytes: Vec<u8>,
    pub(crate) frames: Vec<u64>,
}

/// All that a reader gave.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub(crate) messages: Vec<Message>,
    /// Messages and notable TCP events, in order: "A 12" is a message of 12 bytes from side A, and
    /// "A 12?" an incomplete one.
    pub(crate) log: Vec<String>,
    /// Whether each session has its handshake.
    pub(crate) sessions: Vec<bool>,
    pub(crate) warnings: Vec<String>,
    pub(crate) stats: Stats,
}

impl Outcome {
    pub(crate) fn of(inputs: &[Input], ports: &[u16]) -> Outcome {
        let mut reader = Reader::open(inputs, ports).expect("a capture");
        let mut outcome = Outcome::default();
        audit(&mut reader, |event| outcome.record(event));
        Outcome { stats: reader.stats(), ..outcome }
    }

    fn record(&mut self, event: Event<'_>) {
        match event {
            Event::Message(RawMessage { envelope, bytes, frames }) => {
                let mark = if envelope.complete { "" } else { "?" };
                self.log.push(format!("{:?} {}{mark}", envelope.from, bytes.len()));
                let (envelope, bytes, frames) = (*envelope, bytes.to_vec(), frames.to_vec());
                self.messages.push(Message { envelope, bytes, frames });
            }
            Event::Warning(warning) => self.warnings.push(warning.text.clone()),
            Event::Tcp { event, .. } => match event {
                TcpEvent::Opened { handshake, .. } => self.sessions.push(handshake),
                TcpEvent::Seen(_) | TcpEvent::Fin { .. } => {}
                TcpEvent::Gap { from, cause, bytes } => {
                    let bytes = bytes.map(|bytes| format!(" {bytes}")).unwrap_or_default();
                    self.log.push(format!("{from:?} {cause:?}{bytes}"));
                }
                TcpEvent::FramingLost { from, skipped, .. } => {
                    self.log.push(format!("{from:?} garbage {skipped}"));
                }
                TcpEvent::Closed(ending) => self.log.push(format!("{ending:?}")),
                TcpEvent::Authenticated(how) => self.log.push(format!("{how:?}")),
                TcpEvent::Encrypted => self.log.push("Encrypted".to_owned()),
            },
        }
    }

    pub(crate) fn story(&self) -> String {
        self.log.join(", ")
    }

    /// The complete messages of one side.
    pub(crate) fn sent_by(&self, side: Side) -> Vec<&[u8]> {
        let chosen =
            |message: &&Message| message.envelope.complete && message.envelope.from == side;
        self.messages.iter().filter(chosen).map(|message| &message.bytes[..]).collect()
    }
}

pub(crate) fn input(name: &str, bytes: Vec<u8>) -> Input {
    Input::Bytes { name: name.to_owned(), bytes: bytes.into() }
}

pub(crate) fn read_bytes(bytes: Vec<u8>) -> Outcome {
    Outcome::of(&[input("test", bytes)], &[])
}

pub(crate) fn read(pcap: &Pcap) -> Outcome {
    read_bytes(pcap.to_bytes())
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4189), failure_persistence: None, ..Config::default() }
}

/// A connection with its handshake and nothing else.
fn connected() -> (Pcap, Conn) {
    let mut pcap = Pcap::new();
    let conn = pcap.connect(PCC, 40000, PCE);
    (pcap, conn)
}

/// A connection whose start the capture missed.
fn joined(client_port: u16, server_port: u16) -> (Pcap, Conn) {
    let end = |address: &str, port| (address.parse::<std::net::IpAddr>().unwrap(), port).into();
    let ends = [end(PCC, client_port), end(PCE, server_port)];
    (Pcap::new(), Conn { ends, seq: [7000, 9000] })
}

fn shake_hands(pcap: &mut Pcap, conn: &mut Conn) {
    for (side, flags) in [(0, SYN), (1, SYN | ACK), (0, ACK)] {
        pcap.emit(conn, side, flags, &[]);
    }
}

/// A well-formed message of `length` bytes, 20 or more.
fn report(length: usize) -> Bytes {
    let name = wire::name(&"x".repeat(length - 20));
    wire::msg(wire::PCRPT, &[wire::lsp(1, 0, &[name]), wire::ero(&[])])
}

/// Exchanges the places of the last two packets.
fn swap_last(pcap: &mut Pcap) {
    if let [.., (_, before), (_, last)] = &mut pcap.packets[..] {
        std::mem::swap(before, last);
    }
}
