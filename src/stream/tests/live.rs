//! Input from a pipe that stays open.

use std::io::{PipeReader, PipeWriter, Write};
use std::os::fd::AsRawFd;

use super::*;

/// A pipe that holds the capture so far, and the path of its reading end.
fn pipe(pcap: &mut Pcap) -> (Input, PipeReader, PipeWriter) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&pcap.to_bytes()).unwrap();
    pcap.packets.clear();
    (Input::Path(format!("/dev/fd/{}", reader.as_raw_fd()).into()), reader, writer)
}

/// Reads until `count` things have happened; it would hang if the reader waited for more input.
fn next(reader: &mut Reader, count: usize) -> String {
    let (mut outcome, mut batch) = (Outcome::default(), Batch::default());
    while outcome.log.len() < count && reader.fill(&mut batch) {
        batch.iter().for_each(|event| outcome.record(event));
    }
    outcome.story()
}

#[test]
fn each_message_shows_as_it_arrives() {
    let (mut pcap, mut conn) = connected();
    let (input, _open, mut writer) = pipe(&mut pcap);
    let mut reader = Reader::open(&[input], &[]).unwrap();
    assert!(reader.is_live());

    pcap.emit(&mut conn, 0, DATA, &report(24));
    pcap.emit(&mut conn, 1, DATA, &report(28));
    let records = pcap.records();
    let (most, rest) = records.split_at(records.len() - 5);
    writer.write_all(most).unwrap();
    assert_eq!(next(&mut reader, 1), "A 24");
    writer.write_all(rest).unwrap();
    assert_eq!(next(&mut reader, 1), "B 28");

    pcap.packets.clear();
    pcap.send_unseen(&mut conn, 0, &report(32));
    pcap.send(&mut conn, 0, &report(36));
    writer.write_all(&pcap.records()).unwrap();
    assert_eq!(next(&mut reader, 2), "A LostSegment 32, A 36");

    drop(writer);
    assert_eq!(next(&mut reader, 2), "CaptureEnded");
}

#[test]
fn a_silent_pipe_does_not_hold_up_another() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    let (silent, busy) = (pipe(&mut pcap), {
        pcap.send(&mut conn, 0, &report(24));
        pipe(&mut pcap)
    });
    let mut reader = Reader::open(&[silent.0.clone(), busy.0.clone()], &[]).unwrap();
    assert_eq!(next(&mut reader, 1), "A 24");
}
