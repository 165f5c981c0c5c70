//! The captures in captures/transport, against the answers beside them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::*;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("captures/transport").join(name)
}

fn sample(name: &str) -> Outcome {
    Outcome::of(&[Input::Path(path(name))], &[])
}

#[test]
fn each_sample_gives_the_expected_messages() {
    let answers = std::fs::read(path("expected.json")).unwrap();
    let answers: BTreeMap<String, BTreeMap<String, Vec<usize>>> =
        serde_json::from_slice(&answers).unwrap();
    assert_eq!(answers.len(), 44);
    for (name, expected) in answers {
        let outcome = sample(&name);
        let mut found = BTreeMap::from(["pcc", "pce"].map(|role| (role.to_owned(), Vec::new())));
        for message in outcome.messages.iter().filter(|message| message.envelope.complete) {
            let address = message.envelope.src.ip().to_string();
            let role =
                if ["192.0.2.1", "2001:db8::1"].contains(&&*address) { "pcc" } else { "pce" };
            found.get_mut(role).unwrap().push(message.bytes.len());
        }
        assert_eq!(found, expected, "{name}");
        let story = outcome.story();
        let damaged = ["lost-", "snaplen", "starts-inside"].iter().any(|d| name.starts_with(d));
        assert_eq!(story.matches('?').count(), usize::from(damaged), "{name}: {story}");
        assert!(
            !story.contains("garbage") && (damaged || !story.contains("Lost")),
            "{name}: {story}"
        );
        assert_eq!(outcome.sessions.len(), if name == "port-reuse.pcap" { 2 } else { 1 }, "{name}");
        assert_eq!(outcome.warnings.len(), usize::from(name == "file-cut-short.pcap"), "{name}");
    }
}

#[test]
fn damage_is_told_where_it_happened() {
    for (name, part) in [
        ("lost-segment.pcap", "A 116, A LostSegment 1448, A 1448?, A 36"),
        ("lost-message-start.pcap", "A 116, A LostSegment 1448, A 0?, A 36"),
        ("starts-inside-a-message.pcap", "A LateStart, A 0?, A 36"),
        ("snaplen-256.pcap", "A 116, A SnapLength 1246, A 202?, A SnapLength 1246"),
        ("md5-option.pcap", "Md5, A 40"),
        ("one-direction.pcap", "A 12, Fin(A)"),
    ] {
        let story = sample(name).story();
        assert!(story.contains(part), "{name}: {story}");
    }
}

#[test]
fn frames_are_accounted_for() {
    let plain = sample("plain.pcap");
    assert_eq!((plain.stats.pcep_frames, plain.stats.duplicates), (61, 0));
    let long = plain.messages.iter().find(|message| message.bytes.len() == 4572).unwrap();
    assert_eq!((long.envelope.at.frame, &long.frames[..]), (31, &[28, 29, 30, 31][..]));
    let twice = sample("seen-twice.pcap").stats;
    assert_eq!((twice.pcep_frames, twice.duplicates), (122, 61));
    let moved = sample("port-14189.pcap");
    assert_eq!((moved.stats.pcep_frames, moved.sessions), (61, vec![true]));
}

#[test]
fn every_container_keeps_the_time() {
    let times = |name| sample(name).messages.iter().map(|m| m.envelope.at.time).collect::<Vec<_>>();
    let plain = times("plain.pcap");
    for name in ["big-endian-nanosecond.pcap", "big-endian-binary-clock.pcapng", "zstd.pcap.zst"] {
        for (time, expected) in times(name).into_iter().zip(&plain) {
            assert!(time.nanos_since(*expected).abs() <= 2000, "{name}: {time} for {expected}");
        }
    }
}
