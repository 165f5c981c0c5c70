//! Takes the link, IP and TCP headers off the dump of a whole packet.

use std::net::IpAddr;

use etherparse::{LaxNetSlice, LaxSlicedPacket, TransportSlice};
use foldhash::HashMap;

use super::{Run, cut};

const PORT: u16 = 4189;

/// A dump does not say what its link layer is, so the IP header is looked for this far into it.
const LINK_HEADERS: usize = 128;

struct Segment<'a> {
    flow: ([IpAddr; 2], [u16; 2]),
    sequence: u32,
    payload: &'a [u8],
}

pub(super) fn is_packet(bytes: &[u8]) -> bool {
    segment(bytes).is_some()
}

fn segment(packet: &[u8]) -> Option<Segment<'_>> {
    if cut::begins_message(packet) && cut::is_framed(packet) {
        return None;
    }
    (0..packet.len().min(LINK_HEADERS)).find_map(|start| {
        let sliced = LaxSlicedPacket::from_ip(&packet[start..]).ok()?;
        let Some(TransportSlice::Tcp(tcp)) = sliced.transport else { return None };
        let addresses = match sliced.net? {
            LaxNetSlice::Ipv4(ip) => {
                [ip.header().source().into(), ip.header().destination().into()]
            }
            LaxNetSlice::Ipv6(ip) => {
                [ip.header().source().into(), ip.header().destination().into()]
            }
            _ => return None,
        };
        let (ports, payload) = ([tcp.source_port(), tcp.destination_port()], tcp.payload());
        let segment =
            Segment { flow: (addresses, ports), sequence: tcp.sequence_number(), payload };
        (ports.contains(&PORT) || cut::begins_message(payload)).then_some(segment)
    })
}

/// Each run as it is or, if it is a packet, its payload. A message that was sent in several
/// segments is joined where they are in order.
pub(super) fn payloads(runs: Vec<Run>) -> Vec<Run> {
    let mut payloads: Vec<Run> = Vec::new();
    // For each flow, the index of its latest payload and the sequence number after that.
    let mut flows = HashMap::default();
    for run in runs {
        let Some(Segment { flow, sequence, payload }) = segment(&run.bytes) else {
            payloads.push(run);
            continue;
        };
        if payload.is_empty() {
            continue;
        }
        let index = match flows.get(&flow) {
            Some(&(index, next)) if next == sequence && !cut::begins_message(payload) => index,
            _ => {
                payloads.push(Run { bytes: Vec::new(), place: run.place });
                payloads.len() - 1
            }
        };
        payloads[index].bytes.extend(payload);
        flows.insert(flow, (index, sequence.wrapping_add(payload.len() as u32)));
    }
    payloads
}
