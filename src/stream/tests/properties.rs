//! How TCP carried the bytes must not change the messages.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::support::pcap::tcp_packet;

fn message() -> impl Strategy<Value = Bytes> {
    let object = (1..45u8, vec(any::<[u8; 4]>(), 0..12))
        .prop_map(|(class, body)| wire::obj(class, 1, &body.concat()));
    prop_oneof![
        1 => Just(wire::keepalive()),
        4 => (3..13u8, vec(object, 1..5)).prop_map(|(kind, objects)| wire::msg(kind, &objects)),
    ]
}

/// Messages that one side writes in one go, and the sizes of the segments that carry them.
type Turn = (bool, Vec<Bytes>, Vec<usize>);

fn turns() -> impl Strategy<Value = Vec<Turn>> {
    vec((any::<bool>(), vec(message(), 1..4), vec(prop_oneof![1..8usize, 8..300usize], 1..4)), 1..8)
}

/// A segment, with its range in its side's stream.
struct Piece {
    side: usize,
    range: std::ops::Range<usize>,
    packet: Bytes,
}

/// The handshake, and the data segments. Each repeats up to `overlap` bytes of the one before.
fn carry(turns: &[Turn], isn: u32, overlap: usize) -> (Pcap, Vec<Piece>) {
    let (mut pcap, mut conn) = joined(40000, 4189);
    conn.seq = [isn, !isn];
    shake_hands(&mut pcap, &mut conn);
    let (mut streams, mut pieces) = ([Vec::new(), Vec::new()], Vec::new());
    for (side, messages, sizes) in turns {
        let side = usize::from(*side);
        let mut at = streams[side].len();
        streams[side].extend(messages.concat());
        let seq = |side: usize, offset: usize| conn.seq[side].wrapping_add(offset as u32);
        let (stream, ack) = (&streams[side], seq(1 - side, streams[1 - side].len()));
        let first = at;
        for size in sizes.iter().cycle() {
            let range = at.saturating_sub(overlap).max(first)..stream.len().min(at + size);
            let (src, dst) = (conn.ends[side], conn.ends[1 - side]);
            let packet =
                tcp_packet(src, dst, seq(side, range.start), ack, DATA, &stream[range.clone()]);
            at = range.end;
            pieces.push(Piece { side, range, packet });
            if at == stream.len() {
                break;
            }
        }
    }
    (pcap, pieces)
}

/// Each message with its side and its range in that side's stream.
fn sent(turns: &[Turn]) -> Vec<(usize, std::ops::Range<usize>, &Bytes)> {
    let mut ends = [0, 0];
    let all = turns
        .iter()
        .flat_map(|(side, messages, _)| messages.iter().map(|m| (usize::from(*side), m)));
    all.map(|(side, message)| {
        ends[side] += message.len();
        (side, ends[side] - message.len()..ends[side], message)
    })
    .collect()
}

fn isn() -> impl Strategy<Value = u32> {
    prop_oneof![any::<u32>(), 0..300u32, u32::MAX - 300..]
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn resegmenting_reordering_and_duplicating_change_nothing(
        turns in turns(),
        isn in isn(),
        overlap in prop_oneof![Just(0), 0..20usize],
        delays in vec(vec(0..12usize, 1..3), 1..20),
    ) {
        let (mut pcap, pieces) = carry(&turns, isn, overlap);
        let copies = pieces.iter().zip(delays.iter().cycle()).enumerate();
        let mut arrivals: Vec<_> = copies
            .flat_map(|(index, (piece, delays))| delays.iter().map(move |delay| (index + delay, piece)))
            .collect();
        arrivals.sort_by_key(|&(when, _)| when);
        for (_, piece) in arrivals {
            pcap.add(piece.packet.clone());
        }
        let outcome = read(&pcap);
        let found: Vec<_> = outcome.messages.iter().map(|m| (m.envelope.from.index(), &m.bytes)).collect();
        let expected: Vec<_> = sent(&turns).into_iter().map(|(side, _, bytes)| (side, bytes)).collect();
        prop_assert_eq!(found, expected);
        prop_assert_eq!(outcome.log.len(), outcome.messages.len() + 1, "{}", outcome.story());
    }

    #[test]
    fn losses_cost_only_the_messages_that_they_touch(
        turns in turns(),
        isn in isn(),
        handshake in any::<bool>(),
        losses in vec(prop::bool::weighted(0.15), 1..40),
    ) {
        let (mut pcap, pieces) = carry(&turns, isn, 0);
        pcap.packets.retain(|_| handshake);
        let mut intact = sent(&turns);
        for (Piece { side, range, packet }, &lost) in pieces.into_iter().zip(losses.iter().cycle()) {
            if lost {
                intact.retain(|(from, at, _)| *from != side || at.end <= range.start || range.end <= at.start);
            } else {
                pcap.add(packet);
            }
        }
        let outcome = read(&pcap);
        let whole = outcome.messages.iter().filter(|message| message.envelope.complete);
        let found: Vec<_> = whole.map(|m| (usize::from(m.envelope.src.port() == 4189), &m.bytes)).collect();
        let expected: Vec<_> = intact.into_iter().map(|(side, _, bytes)| (side, bytes)).collect();
        prop_assert_eq!(found, expected, "{}", outcome.story());
        prop_assert!(!outcome.story().contains("garbage"));
    }
}
