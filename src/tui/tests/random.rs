//! No keys, clicks or sizes make the UI panic or put a control character on the screen.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{FRR, FSPC, Ui, pressing};
use crate::stream::Input;
use crate::tui::keys::{Action, GROUPS, Key};

const SAMPLES: &[&str] = &[
    FRR,
    FSPC,
    "frr/frr-unknown-lsp.pcap",
    "faults/tlv-overruns-object.pcap",
    "faults/fspc-unknown-previous-node.pcap",
    "replay/fspc-p2p-interleaved.pcap",
    "replay/fspc-p2mp.pcap",
    "replay/hpce-unresponsive-child.pcap",
    "transport/snaplen-256.pcap",
    "transport/port-14189.pcap",
];

#[derive(Clone, Debug)]
enum Move {
    Key(Key),
    Filter(&'static str),
    Paste(String),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
    /// Reading and background work go on only with these, so keys also meet them half done.
    Read,
    Work,
}

fn moves() -> impl Strategy<Value = Move> {
    // Saving would write files under random names.
    let bindings = GROUPS.iter().flat_map(|g| g.bindings).filter(|b| b.action != Action::Save);
    let keys: Vec<_> = bindings.flat_map(|binding| binding.keys).copied().collect();
    let filters = &["pcep.msg == PCRpt", "pcep.finding", "frame.number > 999999", "pcep.", "é=="];
    let click = MouseEventKind::Down(MouseButton::Left);
    let buttons = vec![click, click, MouseEventKind::ScrollUp, MouseEventKind::ScrollDown];
    prop_oneof![
        24 => select(keys).prop_map(Move::Key),
        4 => prop::char::range('1', '6').prop_map(|view| Move::Key(Key::Plain(KeyCode::Char(view)))),
        1 => select(filters).prop_map(Move::Filter),
        1 => "[a-z.=é界\u{1b}\n ]{0,12}".prop_map(Move::Paste),
        4 => (select(buttons), 0..90u16, 0..30u16).prop_map(|(kind, x, y)| Move::Mouse(kind, x, y)),
        2 => (0..12u16, 0..12u16).prop_map(|(width, height)| Move::Resize(width, height)),
        2 => (0..180u16, 0..50u16).prop_map(|(width, height)| Move::Resize(width, height)),
        2 => Just(Move::Read),
        4 => Just(Move::Work),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(32, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(4189),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_input_never_panics(
        sample in select(SAMPLES),
        live: bool,
        moves in prop::collection::vec(moves(), 1..120),
    ) {
        let path = format!("{}/captures/{sample}", env!("CARGO_MANIFEST_DIR"));
        let mut ui = Ui::start(Input::Path(path.into()), live);
        for step in moves {
            match step {
                Move::Key(key) => ui.send(pressing(key)),
                Move::Filter(text) => drop(ui.hurry(&format!("/<Ctrl-U>{text}<Enter>"))),
                Move::Paste(text) => ui.send(Event::Paste(text)),
                // The last line has the hint that saves.
                Move::Mouse(kind, x, y) if y + 1 < ui.buffer().area.height => {
                    ui.mouse(kind, (x, y));
                }
                Move::Resize(width, height) => drop(ui.resize(width, height)),
                Move::Read if ui.app.wants_input() => ui.read_batch(),
                Move::Mouse(..) | Move::Read | Move::Work => {
                    ui.app.work(Instant::now());
                    ui.app.tick(ui.app.next_tick().unwrap_or_else(Instant::now));
                }
            }
            ui.draw();
            prop_assert!(!ui.buffer().content.iter().any(|c| c.symbol().contains(char::is_control)));
        }
    }
}
