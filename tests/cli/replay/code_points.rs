//! `code-points`, `--code-points`, and the hint.

use serde_json::json;

use super::forward::{DESTINATION, ONE, SOURCE, lists};
use super::lab::{Dialect, Lab, TE, assert_holds};
use crate::run::{Output, captures, pcepscope, piped, root};
use crate::support::wire;

const OTHER: &str = "captures/replay/fspc-other-code-points.pcap";

/// As the first release reads it. Users keep such files, so this one must always load.
const OTHER_FILE: &str = "[fspc]
rp_fspc_bit = 9
rp_transfer_bit = 8
node_flags_class = 251
node_flags_type = 2
previous_node_tlv = 65531
domain_id_tlv = 65529
pce_id_tlv = 65530
";

fn replay_with(file: &[u8], capture: &str) -> Output {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("lab.toml");
    std::fs::write(&path, file).expect("the file is written");
    pcepscope(&[
        "replay",
        "--format",
        "json",
        "--code-points",
        &path.display().to_string(),
        capture,
    ])
}

fn automatic() -> String {
    pcepscope(&["replay", "--format", "json", "--code-points", "auto", OTHER]).ok()
}

#[test]
fn what_is_printed_has_the_values_and_loads() {
    let printed = pcepscope(&["code-points", OTHER]).ok();
    let values = printed.lines().filter_map(|line| line.split('#').next()).map(str::trim_end);
    assert!(values.filter(|line| !line.is_empty()).eq(OTHER_FILE.lines()), "{printed}");
    assert_eq!(replay_with(printed.as_bytes(), OTHER).ok(), automatic());
}

#[test]
fn a_file_may_be_saved_in_many_ways() {
    let windows = format!("\u{feff}{}", OTHER_FILE.replace('\n', "\r\n"));
    let files = [
        OTHER_FILE.as_bytes().to_vec(),
        OTHER_FILE.replace("251", "0xFB").replace("65531", "65_531").into_bytes(),
        [b"# caf\xe9\n", OTHER_FILE.as_bytes()].concat(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
    ];
    for file in files {
        let output = replay_with(&file, OTHER);
        assert_eq!(output.stderr, "");
        assert_eq!(output.ok(), automatic());
    }
}

#[test]
fn a_bad_file_gets_the_line_and_the_cause() {
    let cases = [
        (
            "[fspc]\n\nrp_fscp_bit = 9",
            "line 3: unknown key `rp_fscp_bit`; did you mean `rp_fspc_bit`?",
        ),
        ("[fspc]\nrp_fspc_bit = 32", "line 2: `rp_fspc_bit` is 32, but must be a bit number"),
        ("[fspc]\nrp_fspc_bit = -1", "line 2: `rp_fspc_bit` is -1, but must be"),
        ("[fspc]\nrp_fspc_bit = 19", "line 2: `rp_fspc_bit` is 19, which a search needs"),
        ("[fspc]\nnode_flags_type = 16", "from 0 to 15"),
        ("[fspc]\npce_id_tlv = 0x10000", "`pce_id_tlv` is 0x10000, but must be a TLV type"),
        ("[fspc]\nnode_flags_class = 7", "which is the class of"),
        ("[fspc]\nnode_flags_class = \"251\"", "must be a number, without quotes"),
        (
            "[fspc]\r\npce_id_tlv = 5\r\ndomain_id_tlv = 5",
            "line 3: `pce_id_tlv` and `domain_id_tlv` are both 5",
        ),
        ("[fspc]\npce_id_tlv = 5\npce_id_tlv = 6", "line 3: not valid TOML: duplicate key"),
        ("[fspc]\npce_id_tlv 5\n", "line 2: not valid TOML"),
        ("pce_id_tlv = 5", "line 1: `pce_id_tlv` must come under a line `[fspc]`"),
        ("[fscp]\npce_id_tlv = 5", "line 1: `fscp` is not expected here"),
        ("", "the file is empty"),
    ];
    for (file, cause) in cases {
        let Output { status, stdout, stderr } = replay_with(file.as_bytes(), OTHER);
        assert!(stderr.contains("lab.toml") && stderr.contains(cause), "{file:?}: {stderr}");
        assert_eq!((status, stdout.as_str()), (2, ""));
    }
    let missing = pcepscope(&["list", "--code-points", "atuo", OTHER]);
    assert!(missing.stderr.contains("atuo: no such file"), "{}", missing.stderr);
}

#[test]
fn auto_works_on_standard_input() {
    let capture = std::fs::read(root().join(OTHER)).expect("the sample");
    let output = piped(&["replay", "--format", "json", "--code-points", "auto", "-"], &capture);
    assert_eq!(output.ok(), automatic());
}

#[test]
fn each_command_hints_once_at_other_code_points() {
    for command in ["list", "export", "replay", "check", "summary", "lsps"] {
        assert_eq!(
            pcepscope(&[command, OTHER]).stderr.matches("--code-points auto").count(),
            1,
            "{command}"
        );
        assert_eq!(
            pcepscope(&[command, "--code-points", "auto", OTHER]).stderr.matches("FSPC").count(),
            0
        );
    }
    for path in captures("replay").iter().filter(|&path| path != OTHER) {
        assert_eq!(pcepscope(&["list", path]).stderr, "", "{path}");
    }
}

#[test]
fn a_default_that_the_lab_uses_otherwise_gives_way() {
    let dialect =
        Dialect { fspc: Dialect::USUAL.transfer, tlvs: [0, 65520, 65521], ..Dialect::USUAL };
    let mut lab = Lab::new();
    let objects = [wire::endpoints(SOURCE, DESTINATION), dialect.nodes(&lists(0)).concat()];
    lab.ask(SOURCE, ONE, dialect.fspc, &objects);
    let source = json!({ "added_by": ONE, "domains": [{ "domain": "AS1" }] });
    let steps = json!([{ "transfer": false, "candidates": [source] }]);
    let replay = lab.json("replay", &["--code-points", "auto"]);
    assert_holds(&replay, &json!({ "computations": [{ "steps": steps }] }));
}

#[test]
fn ordinary_captures_are_not_taken_for_a_search() {
    let others = captures("faults").into_iter().filter(|path| !path.contains("fspc"));
    for path in others.chain(captures("frr")) {
        let printed = pcepscope(&["code-points", &path]).ok();
        assert!(printed.lines().all(|line| line.starts_with('#')), "{path}: {printed}");
    }
    let nothing = pcepscope(&["code-points", "captures/replay/hpce-path.pcap"]).ok();
    assert_eq!(
        replay_with(nothing.as_bytes(), "captures/fspc-p2p-4-as.pcap").json()["computations"][0]["cost"],
        140
    );

    // Another use of an experimental class, in the very place and shape of NODE-FLAGS.
    for class in [248, 250] {
        let mut lab = Lab::new();
        let asked = lab.ask(SOURCE, ONE, 0, &[wire::endpoints(SOURCE, DESTINATION)]);
        let vendor = wire::obj(class, 1, &[0x40, 0, 0, 0]);
        lab.answer(&asked, 0, &[wire::path(&[SOURCE, DESTINATION]), vendor, wire::metric(TE, 0.0)]);
        assert!(!piped(&["code-points", "-"], &lab.pcap.to_bytes()).ok().contains("[fspc]"));
        assert_eq!(lab.computations().len(), 0);
    }
}
