//! Message boundaries: faulty senders, holes, late starts and TLS.

use super::*;

/// The story of these writes from side A, on a connection with its handshake.
fn story_of(writes: &[&[u8]]) -> String {
    let (mut pcap, mut conn) = connected();
    for write in writes {
        pcap.send(&mut conn, 0, write);
    }
    read(&pcap).story().replace(", CaptureEnded", "")
}

fn patched(mut message: Bytes, at: usize, bytes: &[u8]) -> Bytes {
    message[at..at + bytes.len()].copy_from_slice(bytes);
    message
}

#[test]
fn a_faulty_message_with_a_usable_length_is_delivered() {
    for (at, bytes) in [(0, &[0x40][..]), (1, &[99]), (0, &[0x40, 99]), (6, &[0, 0]), (6, &[1, 0])]
    {
        let faulty = patched(report(40), at, bytes);
        assert_eq!(story_of(&[&faulty, &report(24)]), "A 40, A 24");
        assert_eq!(story_of(&[&faulty[..9], &faulty[9..], &report(24)]), "A 40, A 24");
        assert_eq!(story_of(&[&[faulty, report(24)].concat()]), "A 40, A 24");
    }
}

#[test]
fn messages_survive_a_corrupt_length() {
    for (length, story) in [
        (0, "A garbage 40, A 24, A 4"),
        (20, "A 20, A garbage 20, A 24, A 4"),
        (42, "A 40, A 24, A 4"),
        (44, "A 40, A 24, A 4"),
        (64, "A 40, A 24, A 4"),
        (60_000, "A 40, A 24, A 4"),
    ] {
        let faulty = patched(report(40), 2, &wire::be16(length));
        assert_eq!(story_of(&[&faulty, &report(24), &wire::keepalive()]), story, "{length}");
    }
}

#[test]
fn a_faulty_message_is_whole_even_if_another_seems_to_begin_in_it() {
    assert_eq!(story_of(&[&hex("200a0007 1000 2007000c 0f100008")]), "A 7, A garbage 7");
}

#[test]
fn messages_survive_a_write_that_starts_over() {
    let message = report(100);
    for written in 1..100 {
        let story = story_of(&[&message[..written], &message, &report(24), &report(28)]);
        assert!(story.ends_with("A 24, A 28") && !story.contains('?'), "{written}: {story}");
        assert_ne!(story, "A 100, A 24, A 28");
    }
}

#[test]
fn garbage_is_told_before_the_answer_to_it() {
    for garbage in [b"GET / HTTP/1.1\r\n\r\n", b"   leading spaces\n"] {
        let (mut pcap, mut conn) = connected();
        pcap.send(&mut conn, 0, garbage);
        pcap.send(&mut conn, 1, &wire::close(3));
        pcap.send(&mut conn, 0, &report(24));
        assert_eq!(read(&pcap).story(), "A garbage 18, B 12, A 24, CaptureEnded");
    }
}

#[test]
fn only_a_fin_shows_that_the_sender_cut_a_message() {
    for (flags, story) in
        [(FIN | ACK, "A 30, CaptureEnded"), (RST, "A 30?, Reset(A)"), (ACK, "A 30?, CaptureEnded")]
    {
        let (mut pcap, mut conn) = connected();
        pcap.send(&mut conn, 0, &report(40)[..30]);
        pcap.emit(&mut conn, 0, flags, &[]);
        assert_eq!(read(&pcap).story(), story);
    }
    let (mut pcap, mut conn) = connected();
    pcap.send(&mut conn, 0, &report(40)[..30]);
    conn.seq[0] += 10;
    pcap.fin(&mut conn, 0);
    assert_eq!(read(&pcap).story(), "A LostSegment 10, A 30?, Fin(A)");
}

#[test]
fn a_message_quoted_in_a_damaged_one_is_not_taken() {
    let quotes = [wire::keepalive(), wire::keepalive(), report(24), vec![0; 8]].concat();
    let quoting = wire::msg(wire::PCRPT, &[wire::lsp(1, 0, &[wire::tlv(65000, &quotes)])]);
    for (lost, story) in [
        (0..12, "A LostSegment 12, A 0?, A 28, A 4, CaptureEnded"),
        (0..16, "A LostSegment 16, A 0?, A 28, A 4, CaptureEnded"),
        (8..16, "A LostSegment 8, A 8?, A 28, A 4, CaptureEnded"),
        (2..16, "A LostSegment 14, A 2?, A 0?, A 28, A 4, CaptureEnded"),
    ] {
        for size in [1, 7, 1000] {
            let (mut pcap, mut conn) = connected();
            pcap.send(&mut conn, 0, &quoting[..lost.start]);
            pcap.send_unseen(&mut conn, 0, &quoting[lost.clone()]);
            for part in
                [&quoting[lost.end..], &report(28), &wire::keepalive()].concat().chunks(size)
            {
                pcap.send(&mut conn, 0, part);
            }
            assert_eq!(read(&pcap).story(), story, "in parts of {size}");
        }
    }
}

#[test]
fn a_length_is_not_trusted_on_a_guess_alone() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.send(&mut conn, 0, &hex("20030148"));
    pcap.send_unseen(&mut conn, 0, &[0; 8]);
    pcap.send(&mut conn, 0, &report(24));
    assert_eq!(read(&pcap).story(), "A LostSegment 8, A 4?, A 24, CaptureEnded");
}

#[test]
fn a_reordered_tail_is_stamped_with_its_latest_frame() {
    let (mut pcap, mut conn) = connected();
    conn.seq[0] += 20;
    for part in report(40)[20..].chunks(10) {
        pcap.emit(&mut conn, 0, DATA, part);
    }
    swap_last(&mut pcap);
    let tail = &read(&pcap).messages[0];
    assert_eq!((tail.envelope.at.frame, &tail.frames[..]), (5, &[4, 5][..]));
}

#[test]
fn a_late_start_at_a_boundary_loses_nothing() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.send(&mut conn, 0, &wire::keepalive());
    pcap.send(&mut conn, 1, &report(3000));
    let outcome = read(&pcap);
    assert_eq!(
        (outcome.story().as_str(), outcome.sessions),
        ("A 4, B 3000, CaptureEnded", vec![false])
    );
}

#[test]
fn a_guessed_boundary_is_settled_before_the_answer() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.send(&mut conn, 0, &[&report(40)[30..], &wire::keepalive()].concat());
    pcap.send(&mut conn, 1, &report(24));
    assert_eq!(read(&pcap).story(), "A LateStart, A 0?, A 4, B 24, CaptureEnded");
}

const CLIENT_HELLO: &str = "160301002f 0100002b 0303 00000000";

#[test]
fn tls_is_encrypted_rather_than_malformed() {
    let start_tls = wire::msg(13, &[]);
    let (mut pcap, mut conn) = connected();
    for (side, data) in
        [(0, &start_tls), (1, &start_tls), (0, &hex(CLIENT_HELLO)), (1, &report(24))]
    {
        pcap.send(&mut conn, side, data);
    }
    pcap.send_unseen(&mut conn, 0, &[0; 50]);
    assert_eq!(read(&pcap).story(), "A 4, B 4, Encrypted, CaptureEnded");
    assert_eq!(story_of(&[&hex(CLIENT_HELLO), &[0x55; 100]]), "Encrypted");

    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.send(&mut conn, 0, &[hex("1703030015"), vec![0x55; 21]].concat());
    assert_eq!(read(&pcap).story(), "Encrypted, CaptureEnded");
}
