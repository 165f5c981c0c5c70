//! The public library gives what the command does.

use pcepscope::{Capture, ComputationKind, Error, Outcome, Value};

use crate::run::{pcepscope, root};

const FRR: &str = "captures/frr/frr-sr-policies.pcap";

#[test]
fn messages_are_the_lines_of_export() {
    let capture = Capture::from_bytes(std::fs::read(root().join(FRR)).unwrap()).unwrap();
    let lines: Vec<_> = capture.messages().unwrap().map(|message| message.to_json()).collect();
    assert_eq!(lines, pcepscope(&["export", FRR]).ok().lines().collect::<Vec<_>>());
}

#[test]
fn fields_have_their_types() {
    let update = Capture::open(root().join(FRR))
        .unwrap()
        .messages()
        .unwrap()
        .find(|m| m.frame() == 58)
        .unwrap();
    assert_eq!((update.type_name(), update.src().port(), update.bytes()[1]), ("PCUpd", 4189, 11));
    assert_eq!(update.field("pcep.lsp.delegate").unwrap(), Some(Value::Flag(true)));
    assert_eq!(update.field("pcep.obj.lsp.plsp-id").unwrap(), Some(Value::Integer(5)));
    assert_eq!(update.fields("pcep.sr.label").unwrap(), [16030, 16040, 16020].map(Value::Integer));
    assert_eq!(update.field("pcep.rp.request_id").unwrap(), None);
    assert!(
        matches!(update.field("pcep.lsp.plsp"), Err(Error::Filter(text)) if text.contains("did you mean"))
    );
}

#[test]
fn computations_carry_their_lists() {
    let capture = Capture::open(root().join("captures/replay/fspc-p2mp-no-path.pcap")).unwrap();
    let [search] = &capture.computations().unwrap()[..] else { panic!("one computation") };
    assert_eq!((search.kind, search.outcome), (ComputationKind::FspcP2mp, Outcome::NoPath));
    let costs: Vec<_> = search.steps[0].candidates.iter().map(|node| node.cost).collect();
    assert_eq!(costs, [Some(0.0), None, None, None]);
}

#[test]
fn errors_name_the_cause() {
    assert!(
        matches!(Capture::open("missing.pcap"), Err(Error::Capture(text)) if text.contains("missing.pcap"))
    );
    let capture = Capture::open(root().join(FRR)).unwrap();
    assert!(
        matches!(capture.with_code_points("[fspc]\nnode_flags_class = 999"), Err(Error::CodePoints(text)) if text.contains("line 2"))
    );
}
