//! Drives everything above the reassembler with arbitrary bytes, for fuzzers and property tests.

use std::net::{Ipv4Addr, SocketAddr};

use crate::analysis::replay::Replayer;
use crate::analysis::{History, Overviews, Sessions};
use crate::capture::Time;
use crate::check::{Checker, Notes};
use crate::output::list::Layout;
use crate::output::replay::{Format, Writer};
use crate::output::style::Palette;
use crate::output::{Shown, json, opens};
use crate::pcep::{CodePoints, Tree};
use crate::stream::{Ending, Envelope, Event, RawMessage, SessionId, Side, Stamp, TcpEvent};

/// The speakers of each session: four that are all connected, and a second session for one pair.
const SESSIONS: [[u8; 2]; 8] = [[1, 2], [2, 3], [2, 4], [3, 4], [1, 3], [1, 4], [1, 2], [4, 2]];

/// Reads `script` as messages, each after a byte that says on which session it goes (3 bits), in
/// which direction, after a long pause or not, and whether the capture has all of it. They are
/// dissected, followed, checked, replayed and rendered.
pub(crate) fn conversation(mut script: &[u8]) {
    let mut sessions = Sessions::new(CodePoints::default());
    let mut observers =
        ((Checker::itemizing(), Replayer::default()), (History::new(4), Overviews::default()));
    let ends = SESSIONS
        .map(|pair| pair.map(|host| SocketAddr::from((Ipv4Addr::new(192, 0, 2, host), 4189))));
    let mut at = Stamp::default();
    for (session, ends) in (1..).map(SessionId).zip(ends) {
        for event in [
            TcpEvent::Opened { ends, handshake: true },
            TcpEvent::Seen(Side::A),
            TcpEvent::Seen(Side::B),
        ] {
            sessions.feed(Event::Tcp { session, at, event }, &mut observers);
        }
    }
    let mut sent = [[0; 2]; SESSIONS.len()];
    while let [control, rest @ ..] = script {
        let declared = rest
            .get(2..4)
            .map_or(rest.len(), |length| usize::from(length[0]) << 8 | usize::from(length[1]));
        let bytes;
        (bytes, script) = rest.split_at(declared.max(4).min(rest.len()));
        let (index, from) = (usize::from(control & 7), Side::BOTH[usize::from(control >> 3 & 1)]);
        at = Stamp {
            frame: at.frame + 1,
            time: Time(at.time.0 + if control & 0x10 == 0 { 1000 } else { 70_000_000_000 }),
        };
        sent[index][from.index()] += bytes.len() as u64;
        let envelope = Envelope {
            at,
            origin: Time(0),
            file: 0,
            file_frame: at.frame,
            session: SessionId(index as u32 + 1),
            from,
            src: ends[index][from.index()],
            dst: ends[index][from.peer().index()],
            complete: control & 0x20 == 0,
            end_offset: sent[index][from.index()],
            acknowledged: sent[index][from.peer().index()],
        };
        sessions.feed(
            Event::Message(RawMessage { envelope: &envelope, bytes, frames: &[] }),
            &mut observers,
        );
        render(
            &envelope,
            bytes,
            &Notes { findings: observers.0.0.fresh().collect(), ..Notes::default() },
        );
    }
    for session in (1..).map(SessionId).take(SESSIONS.len()) {
        sessions.feed(
            Event::Tcp { session, at, event: TcpEvent::Closed(Ending::Fin(Side::A)) },
            &mut observers,
        );
    }
    let ((_, replayer), (history, overviews)) = observers;
    history.records.iter().for_each(|record| record.story().for_each(drop));
    overviews.0.values().for_each(|overview| drop(opens::compare(overview)));
    for format in [
        Format::Text { palette: Palette::default(), lists: true },
        Format::Json,
        Format::Dot,
        Format::Mermaid,
    ] {
        let mut writer = Writer::new(std::io::sink(), format).expect("a sink takes all");
        replayer
            .computations()
            .for_each(|computation| writer.computation(1, computation).expect("a sink takes all"));
    }
}

fn render(envelope: &Envelope, bytes: &[u8], notes: &Notes) {
    let (mut tree, mut out) = (Tree::default(), Vec::new());
    let message = tree.dissect(bytes, envelope.complete);
    let shown = Shown { envelope, frames: &[], message, notes, file: None };
    json::Encoder::default().message(&mut out, &shown, true);
    assert!(serde_json::from_slice::<serde_json::Value>(&out).is_ok(), "the JSON is valid");
    Layout { tree: true, hex: true, ..Layout::default() }
        .write(&mut out, &shown, None)
        .expect("a vector takes all");
    assert!(
        out.iter().all(|&byte| byte == b'\n' || !byte.is_ascii_control()),
        "no control character is printed"
    );
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(4189), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_conversation_of_damaged_samples_panics(
            messages in prop::collection::vec((any::<u8>(), select(crate::pcep::samples::messages())), 1..12),
            damage in prop::collection::vec((any::<Index>(), any::<u8>()), 0..4),
        ) {
            let mut script: Vec<u8> = messages.into_iter().flat_map(|(control, bytes)| [vec![control & 0x19], bytes].concat()).collect();
            for (place, byte) in damage {
                *place.get_mut(&mut script) = byte;
            }
            super::conversation(&script);
        }
    }
}
