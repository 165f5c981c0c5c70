//! Decides which TCP segments are PCEP, in fixed memory however much else the capture holds.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use super::boundary::{self, Probe};
use super::flow::Flow;
use super::stats::Stats;
use super::table::Table;
use crate::capture::Segment;

/// RFC 5440 5
const PCEP_PORT: u16 = 4189;
/// A connection between one of these, or a port below 1024, and a PCEP port is that service's.
const SERVICES: [u16; 21] = [
    1433, 1521, 1883, 2049, 2379, 3128, 3306, 3389, 5432, 5671, 5672, 5900, 6379, 6443, 8000, 8080,
    8181, 8443, 9092, 9200, 9339,
];
const HANDSHAKES: usize = 1024;
/// The SYNs, and the first bytes of an Open sent one at a time.
const SEGMENTS_KEPT: usize = 12;
const MAX_FLOWS: usize = 65_536;

/// The start of a connection on another port, kept until its first bytes show what it is.
#[derive(Default)]
struct Handshake {
    flow: Option<Flow>,
    segments: Vec<Segment<'static>>,
    /// All its frames so far, kept or not.
    frames: u64,
}

pub(super) enum Admission {
    Other,
    Pcep,
    /// It has just turned out to be PCEP, and these segments came before.
    Found(Vec<Segment<'static>>),
}

pub(super) struct Gate {
    ports: Vec<u16>,
    /// By the flow's hash; a newer handshake takes the slot of an older.
    handshakes: Vec<Handshake>,
    /// Flows that are PCEP although their ports do not say so.
    found: HashSet<Flow>,
    /// Flows whose client happens to use a PCEP port.
    foreign: HashSet<Flow>,
}

impl Gate {
    pub(super) fn new(extra_ports: &[u16]) -> Gate {
        Gate {
            ports: [&[PCEP_PORT], extra_ports].concat(),
            handshakes: std::iter::repeat_with(Handshake::default).take(HANDSHAKES).collect(),
            found: HashSet::default(),
            foreign: HashSet::default(),
        }
    }

    /// Counts the segment as skipped if it is not PCEP.
    #[inline]
    pub(super) fn admit(
        &mut self,
        segment: &Segment<'_>,
        table: &Table,
        stats: &mut Stats,
    ) -> Admission {
        let [src, dst] = [segment.src.port(), segment.dst.port()];
        let [from_pcep, to_pcep] = [src, dst].map(|port| self.ports.contains(&port));
        let on_pcep_port = from_pcep || to_pcep;
        let other_port = if to_pcep { src } else { dst };
        if from_pcep && to_pcep
            || on_pcep_port && self.is_server_pcep(segment, to_pcep, other_port, table)
        {
            return Admission::Pcep;
        }
        let flow = Flow::of(segment);
        if self.found.contains(&flow) {
            return Admission::Pcep;
        }
        let slot = &mut self.handshakes[FixedState::default().hash_one(flow) as usize % HANDSHAKES];
        if segment.syn && slot.flow != Some(flow) {
            slot.segments.clear();
            (slot.flow, slot.frames) = (Some(flow), 0);
        }
        let handshake = Some(slot).filter(|slot| slot.flow == Some(flow));
        let payload = &*segment.payload;
        let opens =
            handshake.as_ref().map_or(Some(false), |handshake| handshake.opens_with(segment));
        // Without a handshake, four bytes of StartTLS would be too little to go by.
        let is_pcep = opens == Some(true)
            || payload.len() > boundary::HEADER && boundary::begins_session(payload) == Some(true)
            || on_pcep_port && boundary::probe(payload) == Probe::Whole { length: payload.len() };
        if !is_pcep {
            stats.skip_tcp(segment);
            if let Some(handshake) = handshake {
                handshake.note(segment, opens.is_none());
            }
            return Admission::Other;
        }
        let earlier = handshake.map(std::mem::take).unwrap_or_default();
        stats.unskip_tcp(segment, earlier.frames);
        stats.pcep_frames +=
            earlier.frames - earlier.segments.iter().map(Segment::frames).sum::<u64>();
        self.follow(flow, table);
        Admission::Found(earlier.segments)
    }

    /// For a segment with a PCEP port at one end only: whether that end is the server.
    #[inline]
    fn is_server_pcep(
        &mut self,
        segment: &Segment<'_>,
        to_pcep: bool,
        other_port: u16,
        table: &Table,
    ) -> bool {
        let flow = || Flow::of(segment);
        if segment.syn && segment.is_first_syn() == to_pcep {
            self.foreign.remove(&flow());
            if is_service(other_port) {
                self.follow(flow(), table);
            }
            return true;
        }
        if segment.syn || is_text_protocol(&segment.payload, to_pcep) && !table.knows(&flow()) {
            if self.foreign.len() >= MAX_FLOWS {
                self.foreign.clear();
            }
            self.foreign.insert(flow());
        }
        !is_service(other_port) && (self.foreign.is_empty() || !self.foreign.contains(&flow()))
    }

    fn follow(&mut self, flow: Flow, table: &Table) {
        if self.found.len() >= MAX_FLOWS {
            self.found.retain(|flow| table.knows(flow));
        }
        self.found.insert(flow);
    }
}

/// Whether a payload shows that the end with the PCEP port is an HTTP or SSH client.
#[inline]
fn is_text_protocol(payload: &[u8], to_pcep: bool) -> bool {
    match payload.first_chunk() {
        Some(b"SSH-2") => true,
        Some(b"HTTP/") => to_pcep,
        Some(b"GET /" | b"PUT /" | b"POST " | b"HEAD " | b"PRI *") => !to_pcep,
        _ => false,
    }
}

#[inline]
fn is_service(port: u16) -> bool {
    port < 1024 || port <= SERVICES[SERVICES.len() - 1] && SERVICES.contains(&port)
}

impl Handshake {
    /// Whether the segment completes the start of an Open. None if it is too early to say.
    fn opens_with(&self, segment: &Segment<'_>) -> Option<bool> {
        const ENOUGH: usize = 9;
        let sent = || self.segments.iter().filter(|kept| kept.src == segment.src);
        let follows = sent().next_back().is_some_and(|last| last.end_seq() == segment.seq);
        if segment.payload.is_empty() || !follows {
            return Some(false);
        }
        let bytes = sent().chain([segment]).flat_map(|segment| segment.payload.iter());
        let mut first = [0; ENOUGH];
        let count = first.iter_mut().zip(bytes).map(|(slot, byte)| *slot = *byte).count();
        boundary::begins_session(&first[..count])
    }

    fn note(&mut self, segment: &Segment<'_>, may_open: bool) {
        self.frames += segment.frames();
        let bare_syn = segment.syn && segment.payload.is_empty();
        if (bare_syn || may_open) && self.segments.len() < SEGMENTS_KEPT {
            self.segments.push(segment.to_owned());
        }
    }
}
