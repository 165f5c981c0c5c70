//! What a capture held, PCEP or not.

use std::cmp::Reverse;

use crate::capture::{Skip, Time};

/// How many TCP ports are counted at once.
const PORT_SLOTS: usize = 256;
const PORTS_NAMED: usize = 5;

/// Counts of the frames read so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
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

    /// Counts other TCP under the lower of its ports, which is usually the service.
    pub(super) fn skip_tcp(&mut self, ports: [u16; 2], frames: u64) {
        self.skip(Skip::OtherTcp, frames);
        self.ports.resize(PORT_SLOTS, (0, 0));
        let port = ports[0].min(ports[1]);
        // Fibonacci hashing keeps 179 and 443, or 80 and 8080, apart.
        let (holder, votes) = &mut self.ports[usize::from(port.wrapping_mul(40503) >> 8)];
        if *holder == port || *votes == 0 {
            (*holder, *votes) = (port, *votes + 1);
        } else {
            *votes -= 1;
        }
    }
}
