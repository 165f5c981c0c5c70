//! Which connections are sessions, how they end, and the order between their directions.

use super::*;

#[test]
fn a_syn_and_a_refusal_are_sessions() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.emit(&mut conn.clone(), 0, SYN, &[]);
    pcap.wait(3);
    pcap.emit(&mut conn, 0, SYN, &[]);
    assert_eq!(read(&pcap).story(), "CaptureEnded");
    conn.seq[1] = 0;
    pcap.emit(&mut conn, 1, RST | ACK, &[]);
    let outcome = read(&pcap);
    assert_eq!((outcome.story().as_str(), outcome.sessions), ("Reset(B)", vec![true]));
}

#[test]
fn a_simultaneous_open_is_one_session() {
    let (mut pcap, mut conn) = joined(4189, 4189);
    pcap.emit(&mut conn, 0, SYN, &[]);
    pcap.emit(&mut conn, 1, SYN, &[]);
    for side in [0, 1] {
        conn.seq[side] -= 1;
        pcap.emit(&mut conn, side, SYN | ACK, &[]);
    }
    pcap.send(&mut conn, 1, &wire::open(&[]));
    assert_eq!(read(&pcap).story(), "B 12, CaptureEnded");
}

#[test]
fn ports_are_reused_even_with_the_same_numbers() {
    for (ends, story) in
        [(true, "A 24, Fin(A), A 28, CaptureEnded"), (false, "A 24, Reused, A 28, CaptureEnded")]
    {
        let (mut pcap, mut conn) = connected();
        pcap.send(&mut conn, 0, &report(24));
        if ends {
            pcap.fin(&mut conn, 0)
        } else {
            pcap.wait(30)
        }
        let mut conn = pcap.connect(PCC, 40000, PCE);
        pcap.send(&mut conn, 0, &report(28));
        assert_eq!(read(&pcap).story(), story);
    }
}

#[test]
fn the_next_connection_does_not_fill_a_hole() {
    let (mut pcap, mut conn) = connected();
    pcap.send_unseen(&mut conn, 0, &report(24));
    pcap.fin(&mut conn, 0);
    let mut conn = pcap.connect(PCC, 40000, PCE);
    pcap.send(&mut conn, 0, &report(24));
    assert_eq!(read(&pcap).story(), "A LostSegment 24, Fin(A), A 24, CaptureEnded");
}

#[test]
fn reuse_is_found_without_its_handshake() {
    let (mut pcap, mut conn) = connected();
    pcap.send(&mut conn, 0, &report(24));
    conn.seq = [900_000_000, 3_000_000_000];
    pcap.send(&mut conn, 0, &report(28));
    assert_eq!(read(&pcap).story(), "A 24, Reused, A 28, CaptureEnded");
}

#[test]
fn nothing_after_the_end_begins_a_session_but_new_data() {
    let (mut pcap, mut conn) = connected();
    let mut again = conn.clone();
    pcap.send(&mut conn, 0, &report(24));
    pcap.emit(&mut conn, 1, RST, &[]);
    pcap.wait(60);
    pcap.send(&mut again, 0, &report(24));
    pcap.emit(&mut conn, 1, RST, &[]);
    assert_eq!(read(&pcap).story(), "A 24, Reset(B)");
    pcap.send(&mut conn, 0, &report(28));
    assert_eq!(read(&pcap).story(), "A 24, Reset(B), A 28, CaptureEnded");
}

#[test]
fn a_message_that_crosses_a_reset_is_kept() {
    let (mut pcap, mut conn) = connected();
    pcap.send(&mut conn, 0, &report(24));
    pcap.emit(&mut conn, 0, RST | ACK, &[]);
    pcap.emit(&mut conn, 1, DATA, &wire::close(1));
    assert_eq!(read(&pcap).story(), "A 24, B 12, Reset(A)");
}

#[test]
fn a_reset_outside_the_window_ends_nothing() {
    let (mut pcap, mut conn) = connected();
    pcap.emit(&mut Conn { seq: [1 << 30, 0], ..conn }, 0, RST, &[]);
    pcap.send(&mut conn, 0, &report(24));
    assert_eq!(read(&pcap).story(), "A 24, CaptureEnded");
}

#[test]
fn data_captured_after_its_answer_comes_first() {
    let (mut pcap, mut conn) = connected();
    pcap.emit(&mut conn, 0, DATA, &report(24));
    pcap.emit(&mut conn, 1, DATA, &report(28));
    swap_last(&mut pcap);
    let outcome = read(&pcap);
    assert_eq!(outcome.story(), "A 24, B 28, CaptureEnded");
    let [request, answer] = [0, 1].map(|index| outcome.messages[index].envelope);
    assert_eq!((request.at.frame, request.end_offset, answer.acknowledged), (5, 24, 24));
}

#[test]
fn a_retransmission_does_not_acknowledge_the_answer_to_it() {
    let (mut pcap, mut conn) = connected();
    conn.seq[0] += 24;
    pcap.emit(&mut conn, 1, DATA, &report(28));
    conn.seq[0] -= 24;
    pcap.emit(&mut conn, 0, DATA, &report(24));
    let outcome = read(&pcap);
    assert_eq!(outcome.story(), "A 24, B 28, CaptureEnded");
    assert_eq!(outcome.messages[0].envelope.acknowledged, 0);
}

#[test]
fn a_loss_does_not_reorder_sessions() {
    let (mut pcap, mut lossy) = connected();
    let mut other = pcap.connect("192.0.2.2", 40000, PCE);
    pcap.send_unseen(&mut lossy, 0, &report(20));
    pcap.send(&mut lossy, 1, &report(24));
    pcap.send(&mut other, 0, &report(28));
    pcap.send(&mut lossy, 0, &report(32));
    assert_eq!(read(&pcap).log[..4], ["A LostSegment 20", "B 24", "A 28", "A 32"]);
}

#[test]
fn an_unacknowledged_hole_waits_for_its_retransmission() {
    let (mut pcap, mut conn) = connected();
    let mut again = conn.clone();
    conn.seq[0] += 24;
    pcap.emit(&mut conn, 0, DATA, &report(28));
    assert_eq!(read(&pcap).story(), "A LostSegment 24, A 28, CaptureEnded");
    pcap.wait(20);
    pcap.connect("192.0.2.2", 40000, PCE);
    let filler = pcap.emit(&mut again, 0, DATA, &report(24));
    let outcome = read(&pcap);
    assert_eq!(outcome.log[..2], ["A 24", "A 28"]);
    assert_eq!(
        (outcome.messages[1].envelope.at.frame, &outcome.messages[1].frames),
        (filler, &vec![4])
    );
}

#[test]
fn a_hole_in_the_only_direction_does_not_wait_for_the_end() {
    let (mut pcap, mut conn) = joined(40000, 4189);
    pcap.emit(&mut conn, 0, DATA, &report(20));
    conn.seq[0] += 24;
    pcap.emit(&mut conn, 0, DATA, &report(28));
    pcap.wait(5);
    let mut other = pcap.connect("192.0.2.2", 40000, PCE);
    pcap.send(&mut other, 0, &report(32));
    assert_eq!(read(&pcap).log[..4], ["A 20", "A LostSegment 24", "A 28", "A 32"]);
}

#[test]
fn a_missed_fin_is_no_gap() {
    let (mut pcap, mut conn) = connected();
    pcap.send(&mut conn, 0, &report(24));
    pcap.fin(&mut conn, 0);
    pcap.packets.remove(5);
    assert_eq!(read(&pcap).story(), "A 24, CaptureEnded");
}

#[test]
fn a_missed_syn_ack_leaves_doubt_only_without_an_open() {
    for (first, story) in [(wire::open(&[]), "B 12"), (wire::keepalive(), "B LateStart, B 4")] {
        let (mut pcap, mut conn) = connected();
        pcap.send(&mut conn, 1, &first);
        pcap.packets.remove(1);
        assert_eq!(read(&pcap).story(), format!("{story}, CaptureEnded"));
    }
}

#[test]
fn tcp_ao_is_shown() {
    let (mut pcap, _) = connected();
    let (_, syn) = &mut pcap.packets[0];
    syn.extend(hex("0101 0402 1d10 0101 000000000000000000000000"));
    (syn[3], syn[32]) = (60, 0xa0);
    assert_eq!(read(&pcap).story(), "Ao, CaptureEnded");
}

#[test]
fn a_client_that_happens_to_use_the_port_is_no_session() {
    for (server_port, handshake) in
        [(80, true), (443, false), (8080, false), (50051, true), (50051, false)]
    {
        let (mut pcap, mut conn) = joined(4189, server_port);
        if handshake {
            shake_hands(&mut pcap, &mut conn);
        }
        pcap.send(&mut conn, 0, b"GET / HTTP/1.1\r\n\r\n");
        pcap.send(&mut conn, 1, &hex("1703030002 0000"));
        let outcome = read(&pcap);
        assert_eq!((outcome.sessions.len(), outcome.stats.pcep_frames), (0, 0), "{server_port}");
    }
}

#[test]
fn another_port_is_found_by_its_open() {
    for (client_port, size) in [(40000, 12), (4189, 12), (40000, 1), (40000, 5)] {
        let (mut pcap, mut conn) = joined(client_port, 14189);
        shake_hands(&mut pcap, &mut conn);
        for part in wire::open(&[]).chunks(size) {
            pcap.send(&mut conn, 1, part);
        }
        pcap.send(&mut conn, 0, &report(24));
        let outcome = read(&pcap);
        assert_eq!(
            (outcome.story().as_str(), outcome.sessions),
            ("B 12, A 24, CaptureEnded", vec![true])
        );
        assert_eq!(outcome.stats.pcep_frames, outcome.stats.frames);
    }
}

#[test]
fn another_port_caught_late_must_be_named() {
    let (mut pcap, mut conn) = joined(40000, 14189);
    pcap.send(&mut conn, 0, &report(24));
    assert_eq!(read(&pcap).stats.other_traffic(), "2 other TCP (port 14189)");
    assert_eq!(
        Outcome::of(&[input("test", pcap.to_bytes())], &[14189]).story(),
        "A 24, CaptureEnded"
    );
}
