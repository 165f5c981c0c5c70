use crate::run::pcepscope;

#[test]
fn a_search_finds_our_name_and_wiresharks() {
    let found = pcepscope(&["fields", "PLSP-ID"]).ok();
    let row = |name: &str| found.lines().find(|line| line.starts_with(name)).expect(name);
    assert!(row("pcep.lsp.plsp_id ").ends_with("integer  PLSP-ID  [RFC 8231 §7.3]"));
    assert!(row("pcep.obj.lsp.plsp-id ").ends_with("[Wireshark; see pcep.lsp.plsp_id]"));
    assert!(!found.contains("pcep.srp.srp_id"));
}

#[test]
fn an_exact_name_shows_its_values() {
    assert!(pcepscope(&["fields", "pcep.msg"]).ok().contains(" 11  PCUpd\n"));
    assert!(pcepscope(&["fields", "pcep.error.value"]).ok().contains(" 6/1  RP object missing\n"));
}

#[test]
fn a_search_that_finds_nothing_names_the_nearest() {
    let output = pcepscope(&["fields", "pcep.lsp.plps_id"]);
    assert!(output.stderr.contains("did you mean `pcep.lsp.plsp_id`"), "{}", output.stderr);
    assert_eq!(output.ok(), "");
}
