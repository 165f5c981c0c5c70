//! Past each limit there is a warning, and reading goes on.

use std::net::Ipv4Addr;

use super::*;
use crate::stream::table::{MAX_EMPTY, MAX_HELD, MAX_OPEN};

/// One segment from each of `count` clients.
fn flood(count: usize, flags: u8, data: &[u8]) -> Pcap {
    let (mut pcap, conn) = joined(40000, 4189);
    for number in 0..count as u32 {
        let mut conn = conn.clone();
        conn.ends[0].set_ip(Ipv4Addr::from_bits(0x0a00_0000 + number).into());
        pcap.emit(&mut conn, 0, flags, data);
    }
    pcap
}

#[track_caller]
fn assert_warns(outcome: &Outcome, text: &str) {
    assert!(
        matches!(&outcome.warnings[..], [only] if only.contains(text)),
        "{:?}",
        outcome.warnings
    );
}

#[test]
fn a_syn_flood_makes_few_sessions_and_hides_none() {
    let mut pcap = flood(MAX_EMPTY + 500, SYN, &[]);
    pcap.session(PCC, PCE, [&[], &[]]);
    let outcome = read(&pcap);
    assert_eq!((outcome.sessions.len(), outcome.messages.len()), (MAX_EMPTY + 1, 4));
    assert_warns(&outcome, "frame 10001: the limit of 10000 connections without data");
}

#[test]
fn the_idlest_connections_are_forgotten() {
    let outcome = read(&flood(MAX_OPEN + 1, SYN, &wire::keepalive()));
    assert_eq!(outcome.messages.len(), MAX_OPEN + 1);
    assert_eq!(outcome.log.iter().filter(|line| *line == "Evicted").count(), MAX_OPEN / 8);
    assert_warns(&outcome, "the limit of 32768 open connections");
}

#[test]
fn data_behind_a_hole_is_released_in_small_batches() {
    let (mut pcap, mut conn) = connected();
    conn.seq[0] += 24;
    let (message, count) = (report(30_000), MAX_HELD / 30_000 + 20);
    for _ in 0..count {
        pcap.emit(&mut conn, 0, DATA, &message);
    }
    let outcome = read(&pcap);
    assert_eq!((outcome.log[0].as_str(), outcome.sent_by(Side::A).len()), ("A Limit 24", count));
    assert_warns(&outcome, "the limit of 16 MiB");

    let mut reader = Reader::open(&[input("test", pcap.to_bytes())], &[]).unwrap();
    let (mut batch, mut fills_without_events) = (Batch::default(), 0);
    while reader.fill(&mut batch) {
        assert!(batch.size() < 300 << 10);
        fills_without_events += usize::from(batch.size() == 0);
    }
    assert!(fills_without_events >= 2);
    let size = pcap.to_bytes().len() as u64;
    assert_eq!((reader.progress(), reader.is_live()), ((size, Some(size)), false));
}

#[test]
fn unfinished_messages_count_as_held() {
    let outcome = read(&flood(MAX_HELD / 60_000 + 20, SYN, &report(65_000)[..60_000]));
    assert_eq!(outcome.log[..2], ["A Limit", "A 60000?"]);
    assert_warns(&outcome, "the limit of 16 MiB");
}

#[test]
fn data_that_comes_too_late_is_told() {
    let (mut pcap, mut conn) = connected();
    let mut late = conn.clone();
    pcap.send_unseen(&mut conn, 0, &report(24));
    pcap.wait(5);
    pcap.send(&mut conn, 0, &report(28));
    pcap.send(&mut late, 0, &report(24));
    let outcome = read(&pcap);
    assert_eq!(outcome.story(), "A LostSegment 24, A 28, CaptureEnded");
    assert_warns(&outcome, "frame 7: TCP data comes too long after");
}
