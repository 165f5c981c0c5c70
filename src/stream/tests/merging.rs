//! Several files, with clocks that differ.

use super::*;

const ONCE: &str = "A 12, B 12, A 4, B 4, A 2000, B 24, A 28, Fin(A)";
/// In microseconds.
const SKEWS: [i64; 9] = [0, 200, -200, 3000, -3000, 50_000, -50_000, 4_000_000, -4_000_000];

fn converse(pcap: &mut Pcap) {
    let mut conn = pcap.session(PCC, PCE, [&[], &[]]);
    for (side, length) in [(0, 2000), (1, 24), (0, 28)] {
        pcap.send(&mut conn, side, &report(length));
    }
    pcap.fin(&mut conn, 0);
}

fn conversation() -> Pcap {
    let mut pcap = Pcap::new();
    converse(&mut pcap);
    pcap
}

/// The packets that `keep` chooses by index and content, on a clock that is off by `skew`.
fn view(pcap: &Pcap, skew: i64, keep: impl Fn(usize, &[u8]) -> bool) -> Input {
    let mut seen = Pcap::new();
    let kept = pcap.packets.iter().enumerate().filter(|(index, (_, packet))| keep(*index, packet));
    seen.packets
        .extend(kept.map(|(_, (time, packet))| (time.saturating_add_signed(skew), packet.clone())));
    input(&format!("skew {skew}"), seen.to_bytes())
}

fn assert_merges(pcap: &Pcap, story: &str, keep: [fn(usize, &[u8]) -> bool; 2]) {
    for skew in SKEWS {
        let outcome = Outcome::of(&[view(pcap, 0, keep[0]), view(pcap, skew, keep[1])], &[]);
        assert_eq!((outcome.story().as_str(), outcome.warnings), (story, vec![]), "skew {skew}");
    }
}

#[test]
fn a_copy_counts_once() {
    let pcap = conversation();
    assert_merges(&pcap, ONCE, [|_, _| true; 2]);
    let late =
        Outcome::of(&[view(&pcap, 30_000_000, |_, _| true), view(&pcap, 0, |_, _| true)], &[]);
    assert_eq!((late.story().as_str(), late.stats.duplicates), (ONCE, pcap.packets.len() as u64));
    assert!(late.messages.iter().all(|message| message.envelope.file == 1));
}

#[test]
fn the_same_numbers_much_later_are_a_new_connection() {
    let pcap = conversation();
    let inputs = [view(&pcap, 0, |_, _| true), view(&pcap, 3_600_000_000, |_, _| true)];
    assert_eq!(Outcome::of(&inputs, &[]).story(), format!("{ONCE}, {ONCE}"));
}

#[test]
fn a_connection_ends_with_its_own_file() {
    let mut pcap = connected().0;
    pcap.wait(1000);
    pcap.connect("192.0.2.2", 40000, PCE);
    let inputs = [view(&pcap, 0, |index, _| index < 3), view(&pcap, 0, |index, _| index >= 3)];
    let mut ends = Vec::new();
    audit(&mut Reader::open(&inputs, &[]).unwrap(), |event| {
        if let Event::Tcp { at, event: TcpEvent::Closed(_), .. } = event {
            ends.push(at.frame);
        }
    });
    assert_eq!(ends, [3, 6]);
}

#[test]
fn a_copy_of_reused_ports_counts_once() {
    let mut pcap = conversation();
    converse(&mut pcap);
    assert_merges(&pcap, &format!("{ONCE}, {ONCE}"), [|_, _| true; 2]);
}

#[test]
fn files_fill_the_holes_of_each_other() {
    assert_merges(&conversation(), ONCE, [|index, _| index % 3 != 0, |index, _| index % 3 != 1]);
}

#[test]
fn a_file_that_starts_late_may_have_the_earlier_clock() {
    assert_merges(&conversation(), ONCE, [|_, _| true, |index, _| index > 11]);
}

#[test]
fn each_direction_may_have_its_own_file() {
    assert_merges(
        &conversation(),
        ONCE,
        [|_, packet| packet[15] == 1, |_, packet| packet[15] != 1],
    );
}

#[test]
fn a_whole_copy_is_preferred_to_a_snapped_one() {
    let whole = conversation();
    let mut snapped = whole.clone();
    snapped.packets.iter_mut().for_each(|(_, packet)| packet.truncate(60));
    let outcome =
        Outcome::of(&[view(&snapped, 0, |_, _| true), view(&whole, 3000, |_, _| true)], &[]);
    assert_eq!(outcome.story(), ONCE);
}

#[test]
fn frames_count_over_the_merge_and_in_each_file() {
    let pcap = conversation();
    let inputs = [view(&pcap, 0, |index, _| index >= 10), view(&pcap, 0, |index, _| index < 10)];
    let outcome = Outcome::of(&inputs, &[]);
    let place = |index: usize| {
        let Envelope { at, file, file_frame, .. } = outcome.messages[index].envelope;
        (at.frame, file, file_frame)
    };
    assert_eq!([place(0), place(4)], [(4, 1, 4), (13, 0, 3)]);
}

#[test]
fn data_from_a_clock_beyond_the_tolerance_is_still_read() {
    let pcap = conversation();
    let inputs = [view(&pcap, 0, |_, p| p[15] == 1), view(&pcap, 60_000_000, |_, p| p[15] != 1)];
    let (merged, plain) = (Outcome::of(&inputs, &[]), read(&pcap));
    assert_eq!(
        Side::BOTH.map(|side| merged.sent_by(side)),
        Side::BOTH.map(|side| plain.sent_by(side))
    );
}
