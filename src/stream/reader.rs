//! Reads captures into batches of events.

use std::collections::HashMap;
use std::net::SocketAddr;

use etherparse::{NetSlice, SlicedPacket, TransportSlice};

use super::*;
use crate::capture::{Time, slurp};

#[derive(Default)]
struct Half {
    next: Option<u32>,
    offset: u64,
    bytes: Vec<u8>,
    frames: Vec<u64>,
    fin: bool,
}

struct Connection {
    id: SessionId,
    a: SocketAddr,
    halves: [Half; 2],
    first_fin: Option<Side>,
    closed: bool,
}

/// Reads captures into batches of events.
pub(crate) struct Reader {
    names: Vec<String>,
    files: Vec<Vec<u8>>,
    file: usize,
    position: usize,
    ports: Vec<u16>,
    connections: HashMap<(SocketAddr, SocketAddr), Connection>,
    sessions: u32,
    stats: Stats,
}

impl Reader {
    pub(crate) fn open(inputs: &[Input], extra_ports: &[u16]) -> Result<Reader, OpenError> {
        let (names, files) = inputs.iter().map(slurp).collect::<Result<_, _>>()?;
        let ports = [extra_ports, &[4189]].concat();
        let (connections, stats) = Default::default();
        Ok(Reader { names, files, file: 0, position: 24, ports, connections, sessions: 0, stats })
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn is_live(&self) -> bool {
        false
    }

    pub(crate) fn progress(&self) -> (u64, Option<u64>) {
        (self.position as u64, self.files.get(self.file).map(|file| file.len() as u64))
    }

    pub(crate) fn stats(&self) -> Stats {
        self.stats.clone()
    }

    pub(crate) fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.clear();
        let files = std::mem::take(&mut self.files);
        while batch.size() < 256 << 10
            && let Some(file) = files.get(self.file)
        {
            let Ok((_, record)) = pcap_parser::parse_pcap_frame(&file[self.position..]) else {
                (self.file, self.position) = (self.file + 1, 24);
                continue;
            };
            self.position += 16 + record.data.len();
            let time =
                Time(i64::from(record.ts_sec) * 1_000_000_000 + i64::from(record.ts_usec) * 1000);
            self.stats.frames += 1;
            self.stats.count_time(time);
            let link = match file[20] {
                113 => 16,
                20 => 20,
                _ => 14,
            };
            if self.packet(record.data.get(link..).unwrap_or_default(), time, batch).is_none() {
                self.stats.skip(Skip::NotIp, 1);
            }
        }
        self.files = files;
        if batch.size() == 0 {
            let mut open: Vec<_> =
                self.connections.drain().map(|(_, c)| c).filter(|c| !c.closed).collect();
            open.sort_by_key(|c| c.id);
            let at = Stamp { frame: self.stats.frames, time: self.stats.last.unwrap_or_default() };
            for c in open {
                batch.push_tcp(c.id, at, TcpEvent::Closed(Ending::CaptureEnded));
            }
        }
        batch.size() > 0
    }

    fn packet(&mut self, ip: &[u8], time: Time, batch: &mut Batch) -> Option<()> {
        let packet = SlicedPacket::from_ip(ip).ok()?;
        let TransportSlice::Tcp(tcp) = packet.transport? else { return None };
        let (src, dst): (std::net::IpAddr, std::net::IpAddr) = match packet.net? {
            NetSlice::Ipv4(ip) => {
                (ip.header().source_addr().into(), ip.header().destination_addr().into())
            }
            NetSlice::Ipv6(ip) => {
                (ip.header().source_addr().into(), ip.header().destination_addr().into())
            }
            NetSlice::Arp(_) => return None,
        };
        let (src, dst) =
            (SocketAddr::new(src, tcp.source_port()), SocketAddr::new(dst, tcp.destination_port()));
        if !self.ports.contains(&src.port()) && !self.ports.contains(&dst.port()) {
            self.stats.skip_tcp([src.port(), dst.port()], 1);
            return Some(());
        }
        self.stats.pcep_frames += 1;
        let at = Stamp { frame: self.stats.frames, time };
        let key = (src.min(dst), src.max(dst));
        if tcp.syn() && !tcp.ack() && self.connections.get(&key).is_some_and(|c| c.closed) {
            self.connections.remove(&key);
        }
        let c = self.connections.entry(key).or_insert_with(|| {
            self.sessions += 1;
            let id = SessionId(self.sessions);
            batch.push_tcp(id, at, TcpEvent::Opened { ends: [src, dst], handshake: tcp.syn() });
            Connection { id, a: src, halves: Default::default(), first_fin: None, closed: false }
        });
        if c.closed {
            return Some(());
        }
        let from = if c.a == src { Side::A } else { Side::B };
        let peer = &c.halves[from.peer().index()];
        let unacknowledged =
            peer.next.map_or(0, |next| next.wrapping_sub(tcp.acknowledgment_number()) as i32);
        let acknowledged = (peer.offset + peer.bytes.len() as u64)
            .saturating_add_signed(-i64::from(unacknowledged));
        let half = &mut c.halves[from.index()];
        let seq = tcp.sequence_number().wrapping_add(tcp.syn().into());
        if half.next.is_none() {
            batch.push_tcp(c.id, at, TcpEvent::Seen(from));
        }
        let ahead = seq.wrapping_sub(*half.next.get_or_insert(seq)) as i32;
        if ahead >= 0 && !tcp.payload().is_empty() {
            if ahead > 0 {
                let gap =
                    TcpEvent::Gap { from, cause: GapCause::LostSegment, bytes: Some(ahead as u64) };
                batch.push_tcp(c.id, at, gap);
                half.offset += ahead as u64 + half.bytes.len() as u64;
                half.bytes.clear();
            }
            half.next = Some(seq.wrapping_add(tcp.payload().len() as u32));
            half.bytes.extend(tcp.payload());
            half.frames.push(at.frame);
            while let [_, _, high, low, ..] = half.bytes[..] {
                let length = usize::from(u16::from_be_bytes([high, low])).max(4);
                let Some(bytes) = half.bytes.get(..length) else { break };
                half.offset += length as u64;
                let envelope = Envelope {
                    at,
                    origin: self.stats.first?,
                    file: self.file as u32,
                    file_frame: at.frame,
                    session: c.id,
                    from,
                    src,
                    dst,
                    complete: true,
                    end_offset: half.offset,
                    acknowledged,
                };
                batch.push_message(envelope, bytes, &half.frames);
                half.bytes.drain(..length);
                half.frames.clear();
                half.frames.extend((!half.bytes.is_empty()).then_some(at.frame));
            }
        }
        if tcp.fin() && !half.fin {
            half.fin = true;
            c.first_fin.get_or_insert(from);
            batch.push_tcp(c.id, at, TcpEvent::Fin(from));
        }
        if tcp.rst() || c.halves.iter().all(|half| half.fin) {
            c.closed = true;
            batch.push_tcp(
                c.id,
                at,
                TcpEvent::Closed(c.first_fin.map_or(Ending::Reset(from), Ending::Fin)),
            );
        }
        Some(())
    }
}
