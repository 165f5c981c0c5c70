//! The list, the tree, the hex, and what is typed.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEventKind};
use ratatui::style::{Color, Modifier};

use super::{FRR, FSPC, Ui};
use crate::support::pcap::Pcap;
use crate::support::wire::{self, PCRPT};
use crate::tui::actions::Effect;

/// A session on which the PCC reports this many LSPs, all with this name.
fn reports(count: u32, name: &str) -> Pcap {
    let mut pcap = Pcap::new();
    let stateful = [wire::stateful(1)];
    let mut conn = pcap.session("192.0.2.1", "192.0.2.9", [&stateful, &stateful]);
    for id in 1..=count {
        let lsp = wire::lsp(id, wire::UP, &[wire::name(name)]);
        pcap.send(&mut conn, 0, &wire::msg(PCRPT, &[lsp, wire::path(&["10.0.0.1"])]));
    }
    pcap
}

#[test]
fn the_tree_and_the_hex_select_each_other() {
    let mut ui = Ui::open(FRR);
    ui.keys(":21<Enter>").click("DeadTimer: 20 s").shows("pcep.open.dead_timer  RFC 5440 §7.3");
    assert_eq!(ui.hex_with(Modifier::REVERSED), "14");
    ui.keys("<Tab>h").shows("pcep.open.keepalive").keys("<Shift-Tab>").is_on("Keepalive: 5 s");
    // The byte is inside a TLV that was folded.
    ui.keys("<Tab>j").shows("byte").keys("<Shift-Tab>").shows("▾ STATEFUL-PCE-CAPABILITY");
}

#[test]
fn folding_and_the_selected_field_carry_over_to_the_next_message() {
    let mut ui = Ui::open(FRR);
    ui.keys(":29<Enter>").click("PLSP-ID: 1").keys("jl").shows("▾ Flags");
    ui.keys("k<Shift-Tab>j").shows("▾ Flags").keys("<Tab>").is_on("PLSP-ID: 2");
    // A Keepalive has no such field, and must not make the choice be forgotten.
    ui.keys("<Shift-Tab>kkj<Tab>").is_on("PLSP-ID: 1");
    ui.keys("hh<Shift-Tab>j").shows("▸ LSP: PLSP-ID 2");
}

#[test]
fn a_request_leads_to_its_answer_and_back() {
    let mut ui = Ui::open(FRR);
    assert_eq!(ui.keys(":41<Enter>a").is_on("PCRep id 2").frame(), 46);
    assert_eq!(ui.shows("Answers frame 41 after 0.5 ms").keys("a").frame(), 41);
    assert_eq!(ui.keys("<Esc>").frame(), 46);
    assert_eq!(ui.keys("<Esc><Esc>").frame(), 21);
}

#[test]
fn going_to_a_frame_without_a_message_says_so() {
    let mut ui = Ui::open(FRR);
    ui.keys(":55<Enter>").shows("No message ends in frame 55; this is frame 58");
    ui.keys(":999<Enter>").is_on("Close").keys(":x<Enter>").shows("\"x\" is not a frame number");
}

#[test]
fn the_filter_line_judges_completes_and_remembers() {
    let mut ui = Ui::open(FRR);
    ui.keys("/pcep.mgs").shows("Filter ✗").shows("did you mean `pcep.msg`?");
    ui.keys("<Enter>").shows("Filter ✗").keys("<Ctrl-U>pcep.lsp.pls<Tab>");
    ui.keys(" == 8")
        .shows("Filter ✓  pcep.lsp.plsp_id == 8")
        .keys("<Enter>")
        .shows("of 3, filtered");
    ui.keys("/<Ctrl-U>pcep.msg == PCU<Tab><Enter>").shows("1 of 1, filtered from 41");
    ui.keys("/<↑>").shows("pcep.lsp.plsp_id == 8").keys("<↓>").shows("pcep.msg == PCUpd");
    assert_eq!(ui.keys("<Esc><Esc>").lacks("filtered").frame(), 58);
}

#[test]
fn arrows_choose_among_completions() {
    let mut ui = Ui::open(FRR);
    ui.keys("/pcep.msg == PCRe").shows("PCReq").keys("<↓><↓><Enter>").shows("pcep.msg == PCRep");
}

#[test]
fn ctrl_c_quits_from_anywhere_and_q_from_the_views() {
    let mut ui = Ui::open(FRR);
    assert_eq!(ui.keys("?q/q").effects, []);
    assert_eq!(
        ui.keys("<Ctrl-C><Esc>?<Ctrl-C>q").effects,
        [Effect::Quit, Effect::Quit, Effect::Quit]
    );
}

#[test]
fn a_key_right_after_esc_is_not_lost() {
    let mut ui = Ui::open(FRR);
    ui.keys("/").send(Event::Key(KeyEvent::new(KeyCode::Char('j'), KeyModifiers::ALT)));
    assert_eq!(ui.frame(), 23);
}

#[test]
fn a_field_fills_the_filter() {
    let mut ui = Ui::open(FRR);
    ui.keys(":58<Enter>f").shows("pcep.msg == PCUpd").keys("<Esc>");
    ui.click("PLSP-ID: 5").keys("f<Enter>").shows("pcep.lsp.plsp_id == 5").shows("2 of 5");
    ui.click("Common header").keys("F<Enter>").shows("1 of 1");
}

#[test]
fn a_jump_shows_a_message_that_the_filter_hides() {
    let mut ui = Ui::open(FRR);
    ui.keys("/pcep.msg == PCUpd<Enter>a").is_on("PCRpt srp 1").shows("does not match the filter");
    ui.keys("<Esc>").is_on("PCUpd").lacks("PCRpt");
}

#[test]
fn one_session_can_be_shown_alone() {
    let mut ui = Ui::open(FSPC);
    ui.keys("s").shows("[session 1]").shows("of 6, filtered from 40");
    ui.keys("<Shift-Tab>j").shows("[session 2]").keys("g").shows("of 40");
}

#[test]
fn search_finds_text_in_summaries_and_fields() {
    let mut ui = Ui::open(FRR);
    assert_eq!(ui.keys("<Ctrl-F>PCE-MADE<Enter>").frame(), 68);
    assert_eq!(ui.keys("n").frame(), 70);
    assert_eq!(ui.keys("NN").shows("wrapped around").frame(), 76);
    ui.keys("g<Ctrl-F>plsp-id: 4<Enter><Tab>").is_on("PLSP-ID: 4");
    ui.keys("<Ctrl-F>nowhere<Enter>").shows("Not found: nowhere");
}

#[test]
fn time_has_four_forms() {
    let mut ui = Ui::open(FRR);
    ui.keys("j").is_on(" 23.130326 ").keys("t").is_on(" 0.170008 ");
    let time = ui.app.capture.store.rows()[1].at.time.to_string();
    ui.keys("t").is_on(&time[11..26]).keys("t").is_on(&time[..10]).keys("t").is_on("23.130326");
}

#[test]
fn values_subtrees_and_bytes_are_copied() {
    let mut ui = Ui::open(FRR);
    assert_eq!(ui.keys(":25<Enter>x").copied(), "20020004");
    assert!(ui.keys("c").copied().ends_with("192.0.2.100 → 192.0.2.1   Keepalive"));
    ui.keys(":58<Enter>").click("PLSP-ID: 5");
    assert_eq!(ui.keys("c").shows("Copied 5").copied(), "5");
    let subtree = ui.keys("hC").copied();
    assert!(subtree.starts_with("LSP: PLSP-ID 5") && subtree.contains("\n    PLSP-ID: 5\n"));
}

#[test]
fn saving_writes_the_filtered_messages_and_asks_before_it_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    let save = format!("w<Ctrl-U>{}<Enter>", path.display());
    let frames = || -> Vec<_> {
        let saved: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        saved["messages"].as_array().unwrap().iter().map(|m| m["frame"].clone()).collect()
    };
    let mut ui = Ui::open(FRR);
    ui.keys("/pcep.msg == PCReq<Enter>a").keys(&save).shows("Saved 3 messages");
    assert_eq!(frames(), [39, 41, 43]);
    ui.keys("/<Ctrl-U>pcep.msg == Close<Enter>").keys(&save).shows("Overwrite?");
    ui.keys("<Enter><Enter>n<Esc>").hurry(&save).hurry("yq").shows("Still saving").keys("<Esc>");
    assert_eq!(frames(), [39, 41, 43]);
    ui.keys(&save).keys("y").shows("Saved 1 message ");
    assert_eq!(frames(), [100]);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    ui.keys("w/below<Enter>").shows("Cannot save");
}

#[test]
fn filtering_and_searching_can_be_cancelled() {
    let mut ui = Ui::open(FRR);
    ui.keys("/pcep.msg == PCRep<Enter>");
    ui.hurry("/<Ctrl-U>pcep.msg == Open<Enter>").shows("Filtering 0%, Esc cancels");
    ui.keys("<Esc>").shows("Filter: pcep.msg == PCRep").shows("of 3");
    ui.hurry("<Ctrl-F>id 3<Enter>").shows("Searching").keys("<Esc>").is_on("PCRep id 1");
}

#[test]
fn loading_can_be_stopped_and_resumed() {
    let mut ui = Ui::start(Ui::input("long.pcap", &reports(4000, "a")), false);
    ui.read_batch();
    ui.shows("Loading").keys("<Esc>").shows("Stopped at");
    assert!(!ui.app.wants_input());
    ui.keys("S");
    ui.read_all().lacks("Loading").shows("1 of 4004");
}

#[test]
fn live_input_is_followed_until_the_user_scrolls() {
    let mut ui = Ui::start(Ui::input("live", &reports(6000, "a")), true);
    let is_at_end = |ui: &Ui| ui.app.position() + 1 == ui.app.capture.store.len();
    ui.read_batch();
    assert!(is_at_end(&ui));
    let held = ui.keys("k").shows("Live, G follows").frame();
    ui.read_batch();
    assert_eq!(ui.frame(), held);
    ui.keys("G");
    assert!(is_at_end(ui.read_all().is_on("LSP 6000").shows("Input ended")));
}

#[test]
fn the_mouse_selects_folds_and_scrolls() {
    let mut ui = Ui::open(FRR);
    ui.click("P2-fixed").is_on("LSP 2").click("▾ LSP").shows("▸ LSP");
    ui.mouse(MouseEventKind::ScrollUp, ui.find("P1-fixed"));
    assert_eq!(ui.frame(), 25);
    ui.click("4 LSPs").shows("History of LSP 1").click("quit");
    assert_eq!(ui.effects, [Effect::Quit]);
}

#[test]
fn a_pane_zooms() {
    Ui::open(FRR).keys("<Tab><Tab>z").lacks("Tree").shows("0010 ").keys("<Esc>").shows("Tree");
}

#[test]
fn a_paste_is_never_taken_for_keys() {
    let mut ui = Ui::open(FRR);
    ui.send(Event::Paste("q".into()));
    ui.keys("/").send(Event::Paste("pcep.msg\n== PCUpd\n".into()));
    ui.keys("<Enter>").shows("1 of 1");
    assert_eq!(ui.effects, []);
}

#[test]
fn control_characters_stay_off_the_screen() {
    let evil = "a\x1b]0;b\x07\u{9b}2J";
    let mut ui = Ui::start(Ui::input(evil, &reports(1, evil)), false).read_all();
    for keys in ["G+", "C", "2", "4", "c", "5", "6"] {
        ui.resize(200, 60).keys(keys);
        assert!(!ui.lines().concat().contains(char::is_control));
    }
    ui.keys("4").shows("a\\x1b]0;b");
    assert!(!(ui.copied() + &ui.copied()).contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn no_color_leaves_the_selection_visible() {
    let mut ui = Ui::open(FRR);
    ui.app.colored = false;
    ui.draw();
    assert!(ui.buffer().content.iter().all(|c| (c.fg, c.bg) == (Color::Reset, Color::Reset)));
    assert!(ui.buffer()[ui.find("Open keepalive 5")].modifier.contains(Modifier::REVERSED));
}

#[test]
fn a_capture_without_messages_says_what_it_holds() {
    let mut pcap = Pcap::new();
    Ui::of(&pcap).shows("The capture has no packets");
    pcap.connect("192.0.2.1", 40000, "192.0.2.9");
    Ui::of(&pcap).shows("1 TCP connection on a PCEP").keys("6").is_on("192.0.2.9");
}

#[test]
fn a_warning_about_the_capture_stays_until_it_is_put_away() {
    let mut ui = Ui::open("transport/file-cut-short.pcap");
    ui.keys("j").shows("hides this").keys("<Esc>").lacks("hides this");
}
