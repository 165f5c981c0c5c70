//! What a capture held, PCEP or not.

use std::cmp::Reverse;

use crate::capture::{Segment, Skip, Time};

/// How many TCP ports are counted at once.
const PORT_SLOTS: usize = 256;
const PORTS_NAMED: usize = 5;

/// Counts of the frames read so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    /// Packets. Frame numbers can run higher: as in Wireshark, a pcapng custom block takes one.
    pub(crate) frames: u64,
    /// The earliest and the latest time of any frame.
    pub(crate) first: Option<Time>,
    pub(crate) last: Option<Time>,
    /// Frames of PCEP connections, duplicates included.
    pub(crate) pcep_frames: u64,
    /// Frames of PCEP connections that repeated earlier ones: copies and retransmissions.
    pub(crate) duplicates: u64,
    skipped: [u64; Skip::ALL.len()],
    /// A majority vote in each slot, so that a busy port holds its slot against any number of
    /// rare ones.
    ports: Vec<(u16, u64)>,
}

impl Stats {
    /// The frames that gave no PCEP, by reason; no count is zero.
    pub(crate) fn skipped(&self) -> impl Iterator<Item = (Skip, u64)> {
        Skip::ALL.into_iter().zip(self.skipped).filter(|&(_, count)| count > 0)
    }

    /// Words the skipped frames: "40 other TCP (ports 443, 22), 12 UDP, 2 ARP", or "no packets".
    pub(crate) fn other_traffic(&self) -> String {
        let mut kinds: Vec<_> = self.skipped().collect();
        kinds.sort_by_key(|&(_, count)| Reverse(count));
        let word = |(skip, count)| match (skip, self.busiest_ports().as_slice()) {
            (Skip::OtherTcp, [port]) => format!("{count} {skip} (port {port})"),
            (Skip::OtherTcp, ports @ [_, ..]) => {
                format!("{count} {skip} (ports {})", ports.join(", "))
            }
            _ => format!("{count} {skip}"),
        };
        let words: Vec<_> = kinds.into_iter().map(word).collect();
        if words.is_empty() { "no packets".to_owned() } else { words.join(", ") }
    }

    fn busiest_ports(&self) -> Vec<String> {
        let mut ports: Vec<_> = self.ports.iter().filter(|(_, votes)| *votes > 0).collect();
        ports.sort_by_key(|&&(port, votes)| (Reverse(votes), port));
        ports.iter().take(PORTS_NAMED).map(|(port, _)| port.to_string()).collect()
    }

    pub(super) fn count_time(&mut self, time: Time) {
        self.first = Some(self.first.map_or(time, |first| first.min(time)));
        self.last = self.last.max(Some(time));
    }

    pub(super) fn skip(&mut self, reason: Skip, frames: u64) {
        self.skipped[reason as usize] += frames;
    }

    /// Counts a segment under the lower of its ports, which is usually the service.
    pub(super) fn skip_tcp(&mut self, segment: &Segment<'_>) {
        self.skip(Skip::OtherTcp, segment.frames());
        let (port, (holder, votes)) = self.slot(segment);
        if *holder == port || *votes == 0 {
            (*holder, *votes) = (port, *votes + 1);
        } else {
            *votes -= 1;
        }
    }

    /// Takes back skipped frames of the segment's connection, which has turned out to be PCEP.
    pub(super) fn unskip_tcp(&mut self, segment: &Segment<'_>, frames: u64) {
        self.skipped[Skip::OtherTcp as usize] -= frames;
        let (port, (holder, votes)) = self.slot(segment);
        if *holder == port {
            *votes = votes.saturating_sub(frames);
        }
    }

    fn slot(&mut self, segment: &Segment<'_>) -> (u16, &mut (u16, u64)) {
        self.ports.resize(PORT_SLOTS, (0, 0));
        let port = segment.src.port().min(segment.dst.port());
        // Fibonacci hashing keeps ports apart that share their low byte, such as 22 and 8214.
        (port, &mut self.ports[usize::from(port.wrapping_mul(40503) >> 8)])
    }
}
