//! Writes TCP conversations as a pcap file.

use std::net::{IpAddr, SocketAddr};

use super::wire::{self, Bytes};

pub(crate) const FIN: u8 = 0x01;
pub(crate) const SYN: u8 = 0x02;
pub(crate) const RST: u8 = 0x04;
pub(crate) const PSH: u8 = 0x08;
pub(crate) const ACK: u8 = 0x10;

const MSS: usize = 1448;

/// IP packets on one clock, each with its time in microseconds.
#[derive(Clone, Debug)]
pub(crate) struct Pcap {
    pub(crate) packets: Vec<(u64, Bytes)>,
    now: u64,
}

/// One TCP connection. Side 0 opened it.
#[derive(Clone, Debug)]
pub(crate) struct Conn {
    pub(crate) ends: [SocketAddr; 2],
    pub(crate) seq: [u32; 2],
}

impl Pcap {
    pub(crate) fn new() -> Pcap {
        Pcap { packets: Vec::new(), now: 1_700_000_000_000_000 }
    }

    pub(crate) fn wait(&mut self, seconds: u64) {
        self.now += seconds * 1_000_000;
    }

    /// Adds an IP packet and gives its frame number.
    pub(crate) fn add(&mut self, packet: Bytes) -> u64 {
        self.now += 500;
        self.packets.push((self.now, packet));
        self.packets.len() as u64
    }

    /// A TCP handshake from `client` to port 4189 of `server`.
    pub(crate) fn connect(&mut self, client: &str, port: u16, server: &str) -> Conn {
        let end = |address: &str, port| SocketAddr::new(address.parse().expect("an address"), port);
        let mut conn = Conn { ends: [end(client, port), end(server, 4189)], seq: [1000, 5000] };
        self.emit(&mut conn, 0, SYN, &[]);
        self.emit(&mut conn, 1, SYN | ACK, &[]);
        self.emit(&mut conn, 0, ACK, &[]);
        conn
    }

    /// A connection on which both Opens, with these TLVs, were accepted.
    pub(crate) fn session(&mut self, client: &str, server: &str, tlvs: [&[Bytes]; 2]) -> Conn {
        let mut conn = self.connect(client, 40000, server);
        for side in [0, 1] {
            self.send(&mut conn, side, &wire::open(tlvs[side]));
        }
        for side in [0, 1] {
            self.send(&mut conn, side, &wire::keepalive());
        }
        conn
    }

    /// One segment; gives its frame number.
    pub(crate) fn emit(&mut self, conn: &mut Conn, side: usize, flags: u8, data: &[u8]) -> u64 {
        let ack = if flags & ACK == 0 { 0 } else { conn.seq[1 - side] };
        let (src, dst) = (conn.ends[side], conn.ends[1 - side]);
        let packet = tcp_packet(src, dst, conn.seq[side], ack, flags, data);
        let used = data.len() as u32 + u32::from(flags & (SYN | FIN) != 0);
        conn.seq[side] = conn.seq[side].wrapping_add(used);
        self.add(packet)
    }

    /// Sends `data`, which the peer acknowledges. Gives the frame that completed it.
    pub(crate) fn send(&mut self, conn: &mut Conn, side: usize, data: &[u8]) -> u64 {
        let mut frame = 0;
        for segment in data.chunks(MSS) {
            frame = self.emit(conn, side, PSH | ACK, segment);
        }
        self.emit(conn, 1 - side, ACK, &[]);
        frame
    }

    /// `data` reaches the peer, which acknowledges it, but the capture misses it.
    pub(crate) fn send_unseen(&mut self, conn: &mut Conn, side: usize, data: &[u8]) {
        conn.seq[side] = conn.seq[side].wrapping_add(data.len() as u32);
        self.emit(conn, 1 - side, ACK, &[]);
    }

    pub(crate) fn fin(&mut self, conn: &mut Conn, side: usize) {
        self.emit(conn, side, FIN | ACK, &[]);
        self.emit(conn, 1 - side, FIN | ACK, &[]);
        self.emit(conn, side, ACK, &[]);
    }

    /// The packets as Ethernet records, without the file header.
    pub(crate) fn records(&self) -> Bytes {
        let mut out = Vec::new();
        for (micros, packet) in &self.packets {
            let frame = ethernet(packet);
            let (seconds, micros) = ((micros / 1_000_000) as u32, (micros % 1_000_000) as u32);
            for word in [seconds, micros, frame.len() as u32, frame.len() as u32] {
                out.extend(word.to_le_bytes());
            }
            out.extend(frame);
        }
        out
    }

    pub(crate) fn to_bytes(&self) -> Bytes {
        let header = wire::hex("d4c3b2a1 0200 0400 00000000 00000000 00000400 01000000");
        [header, self.records()].concat()
    }
}

pub(crate) fn ethernet(packet: &[u8]) -> Bytes {
    let ether_type = if packet[0] >> 4 == 4 { [0x08, 0x00] } else { [0x86, 0xdd] };
    let mut frame = [&[2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1], &ether_type[..], packet].concat();
    frame.resize(frame.len().max(60), 0);
    frame
}

pub(crate) fn tcp_packet(
    src: SocketAddr,
    dst: SocketAddr,
    seq: u32,
    ack: u32,
    flags: u8,
    data: &[u8],
) -> Bytes {
    let ip = match (src.ip(), dst.ip()) {
        (IpAddr::V4(s), IpAddr::V4(d)) => {
            etherparse::PacketBuilder::ipv4(s.octets(), d.octets(), 64)
        }
        (IpAddr::V6(s), IpAddr::V6(d)) => {
            etherparse::PacketBuilder::ipv6(s.octets(), d.octets(), 64)
        }
        _ => panic!("both ends need one address family"),
    };
    let mut tcp = etherparse::TcpHeader::new(src.port(), dst.port(), seq, u16::MAX);
    tcp.acknowledgment_number = ack;
    [tcp.fin, tcp.syn, tcp.rst, tcp.psh, tcp.ack] =
        [FIN, SYN, RST, PSH, ACK].map(|f| flags & f != 0);
    let mut packet = Vec::new();
    ip.tcp_header(tcp).write(&mut packet, data).expect("a segment that fits");
    packet
}
