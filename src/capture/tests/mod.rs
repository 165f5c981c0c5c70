//! One conversation, saved in every supported way, must give the same messages.

mod containers;
mod encapsulations;
mod fragments;

use crate::stream::Side;
use crate::stream::tests::{Outcome, read, read_bytes};
use crate::support::pcap::Pcap;
use crate::support::wire::{self, Bytes};

const V4: [&str; 2] = ["192.0.2.1", "192.0.2.100"];
const V6: [&str; 2] = ["2001:db8::1", "2001:db8::100"];
const STORY: &str = "A 12, B 12, A 4, B 4, A 2016, A 12, Fin(A)";

fn conversation([pcc, pce]: [&str; 2]) -> Pcap {
    let mut pcap = Pcap::new();
    let mut conn = pcap.session(pcc, pce, [&[], &[]]);
    let name = wire::name(&"0123456789".repeat(200));
    pcap.send(&mut conn, 0, &wire::msg(wire::PCRPT, &[wire::lsp(1, 0, &[name])]));
    pcap.send(&mut conn, 0, &wire::close(1));
    pcap.fin(&mut conn, 0);
    pcap
}

#[track_caller]
fn assert_conversation(name: &str, file: Bytes) -> Outcome {
    let (outcome, plain) = (read_bytes(file), read(&conversation(V4)));
    assert_eq!(outcome.story(), STORY, "{name}");
    assert_eq!(outcome.sent_by(Side::A), plain.sent_by(Side::A), "{name}");
    outcome
}

/// A little-endian pcap file, with frames cut to `snap` bytes.
fn pcap_file(link: u32, snap: usize, frames: impl IntoIterator<Item = Bytes>) -> Bytes {
    let mut file = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 262_144, link].map(u32::to_le_bytes).concat();
    for (micros, frame) in (0..).zip(frames) {
        let kept = &frame[..frame.len().min(snap)];
        let header = [1_700_000_000, micros, kept.len() as u32, frame.len() as u32];
        file.extend(header.map(u32::to_le_bytes).concat());
        file.extend(kept);
    }
    file
}

fn packets(hosts: [&str; 2]) -> impl Iterator<Item = Bytes> {
    conversation(hosts).packets.into_iter().map(|(_, packet)| packet)
}

/// Asserts that tshark finds the conversation too, so that the builders are known to be right.
#[track_caller]
fn assert_tshark_agrees(name: &str, file: &[u8]) {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, file).unwrap();
    let mut tshark = std::process::Command::new("tshark");
    tshark.args([
        "-n",
        "-Y",
        "pcep",
        "-T",
        "fields",
        "-e",
        "frame.number",
        "-e",
        "pcep.msg_length",
    ]);
    // It cannot guess which pseudowires have a control word.
    tshark.args(["-d", "mpls.label==100,pwethcw", "-d", "mpls.label==101,pwethnocw"]);
    let output = tshark.arg("-r").arg(saved.path()).output().expect("tshark");
    let line =
        |m: &crate::stream::tests::Message| format!("{}\t{}\n", m.envelope.at.frame, m.bytes.len());
    let ours: String = assert_conversation(name, file.to_vec()).messages.iter().map(line).collect();
    assert_eq!(String::from_utf8_lossy(&output.stdout), ours, "{name}");
}
