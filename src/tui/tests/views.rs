//! The replay, the LSPs and the findings, and the ways between them and the messages.

use ratatui::style::Modifier;

use super::{FRR, FSPC, Ui};
use crate::check::Severity;
use crate::support::pcap::Pcap;
use crate::support::wire::{self, PCRPT};

#[test]
fn a_search_is_stepped_through_to_its_path() {
    let mut ui = Ui::open(FSPC);
    ui.shows("Press 3 to").keys("3").shows("Step 1 of 20").lacks("Outcome");
    ui.keys("<→>l<↓>j<←>k").shows("Step 3 of 20").shows("+ 10.4.0.5  140 10.4.0.2");
    ui.keys("G").shows("Path    10.1.0.1 10.1.0.2 10.4.0.2 10.4.0.5").shows("Cost    140");
    ui.keys("1").lacks("Press 3 to");
}

#[test]
fn a_replay_plays_to_its_end_and_then_rests() {
    let mut ui = Ui::open(FSPC);
    ui.keys("3 ").shows("Step 2 of 20, playing").keys(" ").lacks("playing").keys(" ");
    while let Some(due) = ui.app.next_tick() {
        assert!(ui.app.tick(due));
    }
    ui.draw();
    ui.shows("Step 20 of 20 ").keys(" ").shows("Step 1 of 20, playing").keys("1");
    assert_eq!(ui.app.next_tick(), None);
}

#[test]
fn a_step_and_its_message_lead_to_each_other() {
    let mut ui = Ui::open("replay/fspc-p2p-interleaved.pcap");
    ui.keys("3]ll").shows("2 of 3").shows("Step 3 of");
    let frame = ui.app.computation().unwrap().steps[2].at.frame;
    assert_eq!(ui.keys("<Enter>").frame(), frame);
    ui.keys("3[1r").shows("2 of 3").shows("Step 3 of").keys("<Esc>").shows("Tree");
    ui.keys("gr").shows("not part of a multi-domain computation");
}

#[test]
fn a_vspt_is_drawn_from_its_destination() {
    const VSPT: u32 = 0x40;
    let mut pcap = Pcap::new();
    let mut first = pcap.session("10.1.0.1", "192.0.2.1", [&[], &[]]);
    let mut second = pcap.session("192.0.2.1", "192.0.2.2", [&[], &[]]);
    let request = [wire::rp(1, VSPT, &[]), wire::endpoints("10.1.0.1", "10.2.0.9")];
    let costed = |hops: &[&str], cost| [wire::path(hops), wire::metric(2, cost)].concat();
    let reply = |paths: &[_]| wire::msg(wire::PCREP, &[wire::rp(1, VSPT, &[]), paths.concat()]);
    pcap.send(&mut first, 0, &wire::msg(wire::PCREQ, &request));
    pcap.send(&mut second, 0, &wire::msg(wire::PCREQ, &request));
    let entries = [costed(&["10.2.0.1", "10.2.0.9"], 5.0), costed(&["10.2.0.2", "10.2.0.9"], 7.0)];
    pcap.send(&mut second, 1, &reply(&entries));
    pcap.send(&mut first, 1, &reply(&[costed(&["10.1.0.1", "10.2.0.2", "10.2.0.9"], 9.0)]));
    let mut ui = Ui::of(&pcap);
    ui.keys("3ll").shows("+ 10.2.0.9").shows("+ ├ 10.2.0.1 cost 5").shows("+ └ 10.2.0.2 cost 7");
    ui.keys("l").shows("◆ │ └ 10.1.0.1 cost 9").shows("│   └ 10.2.0.1 cost 5");
}

#[test]
fn a_step_that_breaks_the_search_is_marked() {
    let mut ui = Ui::open("faults/fspc-cost-raised.pcap");
    ui.keys("er").is_on("E 4 ").shows("! 10.6.0.2  125").shows("was 100 via 10.3.0.2");
}

#[test]
fn an_lsps_event_leads_to_its_message() {
    let mut ui = Ui::open(FRR);
    ui.keys("4/p1-dyn<Enter>").shows("History of LSP 5 P1-dyn");
    ui.keys("<Tab>jj").is_on("~ reported DOWN, path changed from SR 16010 16020");
    assert_eq!(ui.keys("<Enter>").frame(), 60);
    ui.keys("<Esc>").is_on("path changed");
}

#[test]
fn an_lsp_a_rule_and_a_session_fill_the_filter() {
    let mut ui = Ui::open("frr/frr-unknown-lsp.pcap");
    ui.keys("4Gf<Enter>").shows("pcep.session == 1 and pcep.lsp.plsp_id == 7").shows("of 3,");
    ui.keys("5f<Enter>").is_on("LSP 999").shows("1 of 1,").keys("<Esc>").shows("At fault");
    Ui::open(FSPC).keys("6jf<Enter>").shows("pcep.session == 2").shows("of 8,");
}

#[test]
fn a_finding_marks_its_row_and_its_bytes() {
    let mut ui = Ui::open("faults/request-id-zero.pcap");
    ui.shows("Findings (1 error)").keys("e").is_on("PCReq id 0");
    assert!(ui.screen.selection.starts_with('E'));
    assert_eq!(ui.hex_with(Modifier::UNDERLINED), "00000000");
    let frame = ui.frame();
    ui.keys("<Tab>g<Enter>").shows("At fault").keys("1<Shift-Tab>g5<Enter>");
    assert_eq!(ui.frame(), frame);
}

#[test]
fn the_speaker_at_fault_has_the_role_that_the_whole_session_shows() {
    Ui::open("faults/fspc-cost-raised.pcap").keys("5").shows("PCE 192.0.2.1");
}

#[test]
fn a_finding_that_comes_late_reaches_the_filter() {
    let mut pcap = Pcap::new();
    let stateful = [wire::stateful(1)];
    let mut conn = pcap.session("192.0.2.1", "192.0.2.9", [&stateful, &stateful]);
    let lsp = wire::lsp(1, wire::DELEGATE | wire::UP, &[wire::name("a")]);
    pcap.send(&mut conn, 0, &wire::msg(PCRPT, &[lsp.clone(), wire::path(&["10.0.0.1"])]));
    pcap.send(&mut conn, 0, &wire::end_of_sync());
    let update = [wire::srp_with(1, 0, &[]), lsp, wire::path(&["10.0.0.2"])];
    pcap.send(&mut conn, 1, &wire::msg(wire::PCUPD, &update));
    for side in (0..4000).map(|turn| turn % 2) {
        pcap.wait(1);
        pcap.send(&mut conn, side, &wire::keepalive());
    }
    let mut ui = Ui::start(Ui::input("late.pcap", &pcap), false);
    ui.keys("/pcep.msg == PCUpd and pcep.finding.rule contains \"unanswered\"<Enter>");
    ui.read_all().is_on("PCUpd srp 1");
}

#[test]
fn every_planted_error_leads_from_the_findings_to_a_marked_message() {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/captures/faults")).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut errors = 0;
    for name in names.filter(|name| name.ends_with(".pcap")) {
        let mut ui = Ui::open(&format!("faults/{name}"));
        let Some(worst) = ui.app.capture.entry(0).map(|entry| &entry.finding) else { continue };
        if worst.severity() == Severity::Error && worst.message.is_some() {
            let heading = format!("error[{}]", worst.rule.name);
            ui.keys("5").shows(&heading).keys("<Enter>");
            assert!(ui.screen.selection.starts_with('E'), "{name}");
            ui.keys("<Tab>").is_on(&heading);
            errors += 1;
        }
    }
    assert!(errors > 20, "{errors}");
}

#[test]
fn empty_views_say_why() {
    let mut ui = Ui::open(FRR);
    ui.keys("3 l<Enter>").shows("No multi-domain path computation");
    Ui::open(FSPC).keys("4").shows("No LSP has been reported").keys("5").shows("No speaker broke");
}
