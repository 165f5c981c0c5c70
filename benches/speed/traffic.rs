//! Generates the captures that the benchmark reads. None has a fault.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::net::Ipv4Addr;
use std::path::Path;

use crate::support::pcap::{ACK, Conn, PSH, Pcap, tcp_packet};
use crate::support::wire::*;

const PCE: &str = "192.0.2.100";

/// A capture file being written.
struct Writer {
    pcap: Pcap,
    file: BufWriter<File>,
    bytes: usize,
    seed: u64,
}

impl Writer {
    fn create(path: &Path) -> Writer {
        let (pcap, mut file) =
            (Pcap::new(), BufWriter::new(File::create(path).expect("a writable folder")));
        file.write_all(&pcap.to_bytes()).expect("room on the disk");
        Writer { pcap, file, bytes: 0, seed: 1 }
    }

    fn flush(&mut self) {
        let records = self.pcap.records();
        self.file.write_all(&records).and_then(|()| self.file.flush()).expect("room on the disk");
        self.bytes += records.len();
        self.pcap.packets.clear();
    }

    /// Knuth's linear congruential generator: the same capture on every run.
    fn random(&mut self, below: u32) -> u32 {
        self.seed = self
            .seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as u32 % below
    }
}

fn address(network: u8, host: u32) -> String {
    Ipv4Addr::from(u32::from(network) << 24 | host).to_string()
}

/// A busy stateful PCE.
#[derive(Clone, Copy)]
pub(crate) struct Soak {
    pub(crate) megabytes: usize,
    pub(crate) routers: u32,
    pub(crate) lsps_per_router: u32,
    /// How many packets of other TCP flows come with each PCEP packet.
    pub(crate) noise: u32,
}

impl Soak {
    pub(crate) const STANDARD: Soak =
        Soak { megabytes: 100, routers: 200, lsps_per_router: 100, noise: 0 };

    /// Each router synchronizes its SR LSPs; then the PCE updates one LSP of each in turn.
    pub(crate) fn write(self, path: &Path) {
        let mut out = Writer::create(path);
        let routes: Vec<_> = (0..500).map(|_| route(&mut out)).collect();
        let attributes = [lspa(7, 7), bandwidth(1e6), metric(2, 30.0)].concat();
        let report = |srp_id, router: u32, id: u32, flags, route: &Bytes| {
            let ids = lsp_ids(&address(10, router + 1), &address(11, id), 1, id as u16);
            let object = lsp(
                id,
                flags | DELEGATE | ADMIN | UP,
                &[name(&format!("r{router}-policy-{id}")), ids],
            );
            msg(PCRPT, &[srp(srp_id), object, route.clone(), attributes.clone()])
        };
        let mut conns = Vec::new();
        for router in 0..self.routers {
            let opens: [&[Bytes]; 2] =
                [&[stateful(5), sr_capability(10, 0)], &[stateful(5), sr_capability(0, 1)]];
            let mut conn = out.pcap.session(&address(10, router + 1), PCE, opens);
            let reports = (1..=self.lsps_per_router)
                .map(|id| report(0, router, id, SYNC, &routes[out.random(500) as usize]));
            let sync: Bytes = reports.chain([end_of_sync()]).flatten().collect();
            out.pcap.send(&mut conn, 0, &sync);
            conns.push(conn);
            out.flush();
        }
        for srp_id in 1.. {
            for (conn, router) in conns.iter_mut().zip(0..) {
                if out.bytes >= self.megabytes * 1_000_000 {
                    return;
                }
                let (id, route) =
                    (1 + out.random(self.lsps_per_router), &routes[out.random(500) as usize]);
                let update = msg(
                    PCUPD,
                    &[
                        srp(srp_id),
                        lsp(id, DELEGATE | ADMIN, &[]),
                        route.clone(),
                        attributes.clone(),
                    ],
                );
                out.pcap.emit(conn, 1, PSH | ACK, &update);
                out.pcap.send(conn, 0, &report(srp_id, router, id, 0, route));
                (0..3 * self.noise).for_each(|_| other_traffic(&mut out));
                out.flush();
            }
        }
    }
}

fn route(out: &mut Writer) -> Bytes {
    let hops = (0..2 + out.random(7))
        .map(|_| sr_node_hop(16_000 + out.random(500), &address(12, 1 + out.random(249))));
    ero(&hops.collect::<Vec<_>>())
}

fn other_traffic(out: &mut Writer) {
    let client = (Ipv4Addr::from(13 << 24 | out.random(1 << 20)), 50_000).into();
    let packet = tcp_packet(
        client,
        (Ipv4Addr::new(198, 51, 100, 1), 443).into(),
        out.random(u32::MAX),
        1,
        ACK,
        &[0x17; 100],
    );
    out.pcap.add(packet);
}

/// Sends a batch of messages, as few segments as they fit in.
fn burst(out: &mut Writer, conn: &mut Conn, side: usize, messages: impl Iterator<Item = Bytes>) {
    out.pcap.send(conn, side, &messages.flatten().collect::<Bytes>());
    out.flush();
}

/// `total` requests and their replies, with `pending` outstanding at a time.
pub(crate) fn requests(path: &Path, total: u32, pending: u32) {
    let mut out = Writer::create(path);
    let mut conn = out.pcap.session("192.0.2.1", PCE, [&[], &[]]);
    for first in (1..=total).step_by(pending as usize) {
        let ids = || first..first + pending;
        burst(
            &mut out,
            &mut conn,
            0,
            ids().map(|id| msg(PCREQ, &[rp(id, 0, &[]), endpoints("10.0.0.1", &address(11, id))])),
        );
        let reply = |id| {
            msg(
                PCREP,
                &[rp(id, 0, &[]), crate::support::wire::path(&["10.0.0.2", &address(11, id)])],
            )
        };
        burst(&mut out, &mut conn, 1, ids().rev().map(reply));
    }
}

/// `total` forward searches across two domains, `concurrent` at a time.
pub(crate) fn searches(path: &Path, total: u32, concurrent: u32) {
    const FSPC: u32 = 1 << 17;
    const SOURCE: &str = "10.1.0.1";
    const BORDER: &str = "10.2.0.1";
    let node = |hops: &[&str], flags: u16, domain: u32, cost| {
        let membership = tlv(65521, &[be16(2), be16(0), be32(domain)].concat());
        let flags = obj(248, 1, &[be16(flags), be16(0), membership].concat());
        [crate::support::wire::path(hops), flags, metric(2, cost)].concat()
    };
    let ask = |id, nodes: &[Bytes]| {
        msg(PCREQ, &[rp(id, FSPC, &[]), endpoints(SOURCE, &address(11, id)), nodes.concat()])
    };
    let answer = |id| {
        let route = crate::support::wire::path(&[SOURCE, BORDER, &address(11, id)]);
        msg(PCREP, &[rp(id, FSPC, &[]), route, metric(2, 20.0)])
    };
    let mut out = Writer::create(path);
    let mut client = out.pcap.session(SOURCE, "192.0.2.1", [&[], &[]]);
    let mut between = out.pcap.session("192.0.2.1", "192.0.2.2", [&[], &[]]);
    let start = [node(&[SOURCE], 0x4000, 64501, 0.0)];
    let lists = [node(&[SOURCE], 0x6000, 64501, 0.0), node(&[SOURCE, BORDER], 0, 64502, 10.0)];
    for first in (1..=total).step_by(concurrent as usize) {
        let ids = || first..first + concurrent;
        burst(&mut out, &mut client, 0, ids().map(|id| ask(id, &start)));
        burst(&mut out, &mut between, 0, ids().map(|id| ask(id, &lists)));
        burst(&mut out, &mut between, 1, ids().map(answer));
        burst(&mut out, &mut client, 1, ids().map(answer));
    }
}
