//! Link types and tunnels.

use proptest::prelude::*;

use super::*;
use crate::capture::Skip;
use crate::stream::tests::seeded;
use crate::support::pcap::ethernet;
use crate::support::wire::{be16, hex};

const ETHERNET: u32 = 1;
pub(super) const RAW_IP: u32 = 101;

/// Puts headers around an IP packet.
type Wrap = fn(&[u8]) -> Bytes;

fn with(header: &str, inner: &[u8]) -> Bytes {
    [&hex(header), inner].concat()
}

/// The text for the packet's IP version.
fn by_version<'a>(packet: &[u8], v4: &'a str, v6: &'a str) -> &'a str {
    if packet[0] >> 4 == 4 { v4 } else { v6 }
}

fn typed(before: &str, after: &str, packet: &[u8]) -> Bytes {
    with(&format!("{before} {} {after}", by_version(packet, "0800", "86dd")), packet)
}

fn frame(rest: &[u8]) -> Bytes {
    with("020000000002 020000000001", rest)
}

fn ipv4(protocol: u8, payload: &[u8]) -> Bytes {
    let length = payload.len() + 20;
    with(&format!("4500 {length:04x} 0007 0000 40{protocol:02x} 0000 c6336401 c6336402"), payload)
}

fn ipv6(protocol: u8, payload: &[u8]) -> Bytes {
    let ends = "20010db8ffff00000000000000000001 20010db8ffff00000000000000000002";
    with(&format!("60000000 {:04x} {protocol:02x}40 {ends}", payload.len()), payload)
}

fn udp(port: u16, payload: &[u8]) -> Bytes {
    ipv4(17, &with(&format!("c000 {port:04x} {:04x} 0000", payload.len() + 8), payload))
}

fn gre(header: &str, inner: &[u8]) -> Bytes {
    ipv4(47, &with(header, inner))
}

pub(super) fn vxlan(packet: &[u8]) -> Bytes {
    udp(4789, &with("08000000 00006400", &ethernet(packet)))
}

fn ppp(packet: &[u8]) -> Bytes {
    with(by_version(packet, "0021", "0057"), packet)
}

fn pppoe(packet: &[u8]) -> Bytes {
    with(&format!("1100 0001 {:04x}", packet.len() + 2), &ppp(packet))
}

fn labelled(rest: &[u8]) -> Bytes {
    with("03e80040 03e81140", rest)
}

fn nflog(packet: &[u8]) -> Bytes {
    let length = (packet.len() as u16 + 4).swap_bytes();
    let family = by_version(packet, "02", "0a");
    wire::pad(with(&format!("{family}000000 0500 0a00 00000000 {length:04x} 0900"), packet))
}

fn srv6(next: u8, inner: &[u8]) -> Bytes {
    ipv6(
        43,
        &with(&format!("{next:02x} 02 04 00 00000000 20010db8ffff00000000000000000002"), inner),
    )
}

/// Puts IPv6 extension headers, the first of type `first`, before TCP.
fn extended(packet: &[u8], first: u8, headers: &[u8]) -> Bytes {
    let mut packet = [&packet[..40], headers, &packet[40..]].concat();
    let length = be16(packet.len() as u16 - 40);
    packet[4..6].copy_from_slice(&length);
    packet[6] = first;
    packet
}

fn zero_length(packet: &[u8]) -> Bytes {
    let mut packet = packet.to_vec();
    let at = if packet[0] >> 4 == 4 { 2 } else { 4 };
    packet[at..at + 2].fill(0);
    packet
}

const LINKS: &[(&str, u32, Wrap)] = &[
    ("null", 0, |p| with(by_version(p, "02000000", "1e000000"), p)),
    ("null, big-endian", 0, |p| with(by_version(p, "00000002", "0000001c"), p)),
    ("loop", 108, |p| with(by_version(p, "00000002", "00000018"), p)),
    ("raw", RAW_IP, |p| p.to_vec()),
    ("cooked", 113, |p| typed("0000 0001 0006 0200000000010000", "", p)),
    ("cooked v2", 276, |p| typed("", "0000 00000002 0001 00 06 0200000000010000", p)),
    ("cooked, tagged", 113, |p| typed("0000 0001 0006 0200000000010000 8100 0064", "", p)),
    ("ppp", 9, |p| with("ff03", &ppp(p))),
    ("ppp, compressed", 9, |p| ppp(p)[1..].to_vec()),
    ("ppp in hdlc", 50, |p| with("ff03", &ppp(p))),
    ("cisco hdlc as ppp", 50, |p| typed("0f00", "", p)),
    ("mpls in ppp", 9, |p| with("ff03 0281", &labelled(p))),
    ("pppoe", ETHERNET, |p| frame(&with("8100 0064 8864", &pppoe(p)))),
    ("bare pppoe", 51, pppoe),
    ("cisco hdlc", 104, |p| typed("0f00", "", p)),
    ("juniper", 178, |p| with("4d474380 0003 030101", &ethernet(p))),
    ("juniper, no l2", 178, |p| {
        with(&format!("4d474383 0003 030101 {}000000", by_version(p, "02", "06")), p)
    }),
    ("juniper, no l2, mpls", 178, |p| with("4d474383 0003 030101 05000000", &labelled(p))),
    ("nflog", 239, nflog),
    ("three vlans", ETHERNET, |p| frame(&typed("9100 0001 88a8 0002 8100 0003", "", p))),
    ("snap", ETHERNET, |p| match p.len() + 8 {
        length @ ..=1500 => frame(&typed(&format!("{length:04x} aaaa03000000"), "", p)),
        _ => ethernet(p),
    }),
    ("trailer", ETHERNET, |p| [ethernet(p), hex("20020004 20020004")].concat()),
    ("mpls", ETHERNET, |p| frame(&with("8847", &labelled(p)))),
];

/// Each gives an IP packet again, so they nest.
const TUNNELS: &[(&str, Wrap)] = &[
    ("ip in ipv4", |p| ipv4(if p[0] >> 4 == 4 { 4 } else { 41 }, p)),
    ("ip in ipv6", |p| ipv6(if p[0] >> 4 == 4 { 4 } else { 41 }, p)),
    ("gre", |p| ipv4(47, &typed("0000", "", p))),
    ("gre with options", |p| ipv6(47, &typed("b000", "00000000 00000007 00000001", p))),
    ("gre with routing", |p| ipv4(47, &typed("4000", "00000000 08000004 0a000001 00000000", p))),
    ("gre, bridged", |p| gre("2000 6558 00000007", &ethernet(p))),
    ("gre in udp", |p| udp(4754, &typed("0000", "", p))),
    ("pptp", |p| gre(&format!("3081 880b {:04x} 0001 00000001 00000001", p.len() + 2), &ppp(p))),
    ("erspan I", |p| gre("0000 88be", &ethernet(p))),
    ("erspan II", |p| gre("1000 88be 00000001 10000001 00000000", &ethernet(p))),
    ("erspan III", |p| gre("1000 22eb 00000001 20000001 00000000 00000000", &ethernet(p))),
    ("erspan III with subheader", |p| {
        gre("0000 22eb 20000001 00000000 00000001 0c000000 00000000", &ethernet(p))
    }),
    ("vxlan", vxlan),
    ("vxlan-gpe", |p| {
        udp(4790, &with(&format!("0c0000{} 00006400", by_version(p, "01", "02")), p))
    }),
    ("geneve", |p| udp(6081, &with("0200 6558 00006400 01020301 00000000", &ethernet(p)))),
    ("geneve with ip", |p| udp(6081, &typed("0000", "00006400", p))),
    ("mpls in udp", |p| udp(6635, &labelled(p))),
    ("pseudowire", |p| ipv4(137, &with("00064140 00000000", &ethernet(p)))),
    ("pseudowire, no control word", |p| ipv4(137, &with("00065140", &ethernet(p)))),
    ("srv6", |p| srv6(if p[0] >> 4 == 4 { 4 } else { 41 }, p)),
    ("srv6 with ethernet", |p| srv6(143, &ethernet(p))),
    ("etherip", |p| ipv4(97, &with("3000", &ethernet(p)))),
];

/// Only for IPv6 packets.
const EXTENSIONS: &[(&str, Wrap)] = &[
    ("options", |p| extended(p, 0, &hex("3c00 0104 00000000 0600 0104 00000000"))),
    ("atomic fragment", |p| extended(p, 44, &hex("0600 0000 00000001"))),
    ("authentication", |p| extended(p, 51, &hex("0602 0000 00000100 00000001 00000000"))),
    ("segments left", |p| {
        let waypoint = wire::ip("2001:db8::77");
        let header = [&hex("06 04 04 01 01 00 0000"), &p[24..40], &waypoint].concat();
        extended(&[&p[..24], &waypoint, &p[40..]].concat(), 43, &header)
    }),
];

/// tshark 4.0 does not read all of these unaided.
const BEYOND_TSHARK: &[(&str, u32, Wrap)] = &[
    ("bare mpls", 219, labelled),
    ("offload", ETHERNET, |p| ethernet(&zero_length(p))),
    ("erspan III with ip", RAW_IP, |p| gre("0000 22eb 20000001 00000000 00000800", p)),
    ("pseudowire to a MAC that begins with 4", 219, |p| labelled(&with("48", &ethernet(p)[1..]))),
];

fn file(link: u32, hosts: [&str; 2], wrap: impl Fn(&[u8]) -> Bytes) -> Bytes {
    pcap_file(link, usize::MAX, packets(hosts).map(|packet| wrap(&packet)))
}

fn variants() -> Vec<(&'static str, Bytes)> {
    let tunnels = TUNNELS.iter().map(|&(name, wrap)| (name, RAW_IP, wrap));
    let both =
        |(name, link, wrap): (_, _, Wrap)| [V4, V6].map(|hosts| (name, file(link, hosts, wrap)));
    let extensions = EXTENSIONS.iter().map(|&(name, wrap)| (name, file(RAW_IP, V6, wrap)));
    LINKS.iter().copied().chain(tunnels).flat_map(both).chain(extensions).collect()
}

#[test]
fn every_link_and_tunnel_gives_the_conversation() {
    for (name, file) in variants() {
        assert_conversation(name, file);
    }
    for (name, link, wrap) in BEYOND_TSHARK {
        assert_conversation(name, file(*link, V4, wrap));
        assert_conversation(name, file(*link, V6, wrap));
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_every_link_and_tunnel_alike() {
    for (name, file) in variants() {
        assert_tshark_agrees(name, &file);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn tunnels_nest_in_any_order(
        (_, link, outer) in prop::sample::select(LINKS),
        tunnels in prop::collection::vec(prop::sample::select(TUNNELS), 0..8),
    ) {
        let nest = |packet: &[u8]| tunnels.iter().fold(packet.to_vec(), |inner, (_, wrap)| wrap(&inner));
        assert_conversation("nested", file(link, V4, |packet| outer(&nest(packet))));
    }
}

#[test]
fn a_frame_cut_anywhere_is_counted_and_blames_nobody() {
    let wraps =
        TUNNELS.iter().map(|&(name, wrap)| (name, RAW_IP, wrap)).chain(LINKS.iter().copied());
    let open = packets(V4).nth(3).unwrap();
    for (name, link, wrap) in wraps {
        for snap in 0..wrap(&open).len() {
            let story = read_bytes(pcap_file(link, snap, [wrap(&open)])).story();
            assert!(!story.contains("garbage"), "{name} at {snap}: {story}");
        }
    }
}

#[test]
fn nesting_past_the_limit_is_told_once() {
    let deep = |packet: &[u8]| (0..100).fold(packet.to_vec(), |inner, _| ipv4(4, &inner));
    let outcome = read_bytes(file(RAW_IP, V4, deep));
    let warning =
        "test: frame 1: headers nest deeper than the limit of 128; such frames are skipped";
    assert_eq!(outcome.warnings, [warning]);
    assert_eq!(
        outcome.stats.skipped().collect::<Vec<_>>(),
        [(Skip::TooDeep, outcome.stats.frames)]
    );
}

#[test]
fn an_unknown_link_type_is_named() {
    let outcome = read_bytes(file(147, V4, <[u8]>::to_vec));
    assert_eq!(
        outcome.warnings,
        ["test: frame 1: link type 147 is not supported; such frames are skipped"]
    );
}

#[test]
fn other_traffic_is_worded() {
    let tcp = |port| {
        ethernet(&ipv4(6, &hex(&format!("c000 {port:04x} 00000001 00000001 5010 ffff 00000000"))))
    };
    let dns = ethernet(&udp(53, &[0; 12]));
    let (arp, lldp) = (frame(&hex("0806 0001")), frame(&hex("88cc 0000")));
    let frames =
        [tcp(22), tcp(443), tcp(443), dns.clone(), dns, ethernet(&ipv4(1, &[8; 8])), arp, lldp];
    let stats = read_bytes(pcap_file(ETHERNET, usize::MAX, frames)).stats;
    assert_eq!(
        stats.other_traffic(),
        "3 other TCP (ports 443, 22), 2 UDP, 1 ICMP, 1 ARP, 1 not IP"
    );
    let keys: Vec<_> = stats.skipped().map(|(reason, _)| reason.key()).collect();
    assert_eq!(keys, ["other_tcp", "udp", "icmp", "arp", "not_ip"]);
    assert_eq!(read_bytes(pcap_file(ETHERNET, 0, [])).stats.other_traffic(), "no packets");
}
