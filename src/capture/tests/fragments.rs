//! IPv4 and IPv6 fragments.

use super::encapsulations::{RAW_IP, vxlan};
use super::*;
use crate::capture::Skip;
use crate::support::wire::{be16, be32};

/// Splits a packet's payload into fragments of `size` bytes.
fn split(packet: &[u8], id: u16, size: usize) -> Vec<Bytes> {
    let (header, payload) = packet.split_at(if packet[0] >> 4 == 4 { 20 } else { 40 });
    let fragment = |(index, part): (usize, &[u8])| {
        let (offset, length) = ((index * size) as u16, part.len() as u16);
        let more = u16::from((index + 1) * size < payload.len());
        if header.len() == 20 {
            let fields = [20 + length, id, (more << 13) | (offset / 8)].map(be16).concat();
            return [&header[..2], &fields, &header[8..], part].concat();
        }
        let extension = [vec![header[6], 0], be16(offset | more), be32(id.into())].concat();
        [&header[..4], &be16(8 + length), &[44], &header[7..], &extension, part].concat()
    };
    payload.chunks(size).enumerate().map(fragment).collect()
}

fn file(hosts: [&str; 2], fragment: impl Fn(&[u8], u16) -> Vec<Bytes>) -> Bytes {
    pcap_file(RAW_IP, usize::MAX, packets(hosts).zip(1..).flat_map(|(p, id)| fragment(&p, id)))
}

fn variants(hosts: [&str; 2]) -> [(&'static str, Bytes); 3] {
    let twice = |packet: &[u8], id| {
        let inner = split(packet, id, 512).into_iter().zip(id * 10..);
        inner.flat_map(|(inner, id)| split(&vxlan(&inner), id, 256)).collect()
    };
    [
        ("in order", file(hosts, |packet, id| split(packet, id, 8))),
        ("reversed", file(hosts, |packet, id| split(packet, id, 16).into_iter().rev().collect())),
        ("inside and outside a tunnel", file(hosts, twice)),
    ]
}

#[test]
fn fragments_give_the_conversation() {
    for hosts in [V4, V6] {
        let doubled = |packet: &[u8], id| {
            split(packet, id, 512).into_iter().flat_map(|part| [part.clone(), part]).collect()
        };
        let more = [
            ("each seen twice", file(hosts, doubled)),
            ("all with one identification", file(hosts, |packet, _| split(packet, 1, 512))),
        ];
        for (name, file) in variants(hosts).into_iter().chain(more) {
            let stats = assert_conversation(name, file).stats;
            assert_eq!(stats.pcep_frames, stats.frames, "{name}");
        }
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_the_fragments_alike() {
    for (name, file) in [V4, V6].into_iter().flat_map(variants) {
        assert_tshark_agrees(name, &file);
    }
}

#[test]
fn a_message_lists_the_frames_of_its_fragments() {
    let outcome = read_bytes(file(V4, |packet, id| split(packet, id, 1000)));
    assert_eq!(outcome.messages[4].frames, [12, 13, 14]);
}

#[test]
fn a_lost_fragment_is_a_gap() {
    let outcome = read_bytes(file(V4, |packet, id| split(packet, id, 1000)[..1].to_vec()));
    assert!(outcome.story().contains("A LostSegment 1448, A 0?, A 12"), "{}", outcome.story());
    assert_eq!(outcome.stats.skipped().collect::<Vec<_>>(), [(Skip::Fragment, 1)]);
}

#[test]
fn a_flood_of_fragments_is_bounded_and_told() {
    let big = [packets(V4).next().unwrap(), vec![0; 60_000]].concat();
    let mut last = split(&big, 0, 60_000).pop().unwrap();
    let flood = (1000..1200).map(|id| {
        last[4..6].copy_from_slice(&be16(id));
        last.clone()
    });
    let frames = flood.chain(packets(V4).zip(1..).flat_map(|(packet, id)| split(&packet, id, 512)));
    let outcome = assert_conversation("flood", pcap_file(RAW_IP, usize::MAX, frames));
    assert!(matches!(&outcome.warnings[..], [only] if only.contains("limit of 4 MiB")));
}
