use crate::run::{pcepscope, piped};

/// A Close with reason 2 (RFC 5440 §7.17).
const CLOSE: &str = "2007000c0f10000800000002";

#[test]
fn hex_arguments_give_a_tree() {
    for arguments in [&["decode", CLOSE][..], &["decode", "2007", "000c", "0f100008", "00000002"]] {
        let tree = pcepscope(arguments).ok();
        assert!(
            tree.starts_with("Close") && tree.contains("Reason: 2 (DeadTimer expired)"),
            "{tree}"
        );
    }
}

#[test]
fn files_and_standard_input_may_be_text_or_raw() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("close");
    for content in [CLOSE.as_bytes(), &hex::decode(CLOSE).unwrap()] {
        std::fs::write(&file, content).unwrap();
        let arguments = ["decode", "--format", "ndjson", file.to_str().unwrap(), "20020004", "-"];
        let messages = piped(&arguments, content).ndjson();
        let types: Vec<_> = messages.iter().map(|message| &message["type"]).collect();
        assert_eq!(types, ["Close", "Keepalive", "Close"]);
        assert_eq!(messages[0]["objects"][0]["reason"], 2);
    }
}

#[test]
fn a_malformed_message_is_shown_and_so_is_the_next() {
    let messages = pcepscope(&["decode", "--format", "ndjson", &CLOSE[..16], CLOSE]).ndjson();
    assert_eq!(
        messages[0]["problems"][0]["message"],
        "its length is 12, but it stops after 8 bytes"
    );
    assert_eq!(
        (&messages[0]["malformed"], &messages[1]["malformed"]),
        (&true.into(), &false.into())
    );
}

#[test]
fn bad_input_gets_one_line_and_no_output() {
    let cases = [
        (piped(&["decode"], b"20020004\n20 02 0g 04"), "standard input, line 2, column 8: `g`"),
        (pcepscope(&["decode", "20020004", "2002000"]), "argument 2, column 1: an odd number"),
        (pcepscope(&["decode", "missing.log"]), "missing.log: No such file"),
        (pcepscope(&["decode", super::FRR]), "`pcepscope list -V`"),
        (pcepscope(&["decode", "-"]), "nothing to decode"),
    ];
    for (output, cause) in cases {
        assert_eq!((output.status, &*output.stdout, output.stderr.lines().count()), (2, "", 1));
        assert!(output.stderr.contains(cause), "{}", output.stderr);
    }
}
