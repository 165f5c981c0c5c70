//! Comparisons with tshark 4.0. `PCEPSCOPE_CORPUS` may name a folder of raw messages to add.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use super::{FRR, all_captures, synthetic};
use crate::run::{captures, pcepscope, root};
use crate::support::wire::Bytes;

/// The names that have one value a frame, however many messages it has.
const FRAME_FIELDS: &str = "frame.number frame.time frame.time_relative frame.time_epoch ip.src \
    ip.dst ip.addr ipv6.src ipv6.dst ipv6.addr tcp.port tcp.srcport tcp.dstport";

/// Where tshark is wrong: the start of the names that differ, and a filter for the messages in
/// which they do. `columns.rs` asserts the values that we give in their place.
const DEFECTS: &[(&str, &str)] = &[
    // It reads N with the mask of X.
    ("pcep.sub-tlv.sr-pce-capability.flags.n", "pcep.sr_capability.flags & 3 in {1, 2}"),
    // It shows the priority as a flag.
    ("pcep.rp.flags.pri", "pcep.rp.priority > 1"),
    // It reads one bit of the version.
    ("pcep.version", "pcep.version !== 1"),
    // It shows four bytes of the originator.
    ("pcep.tlv.sr_policy_cpath_id.originator_ipv4_address", "pcep.cpath_id.originator == ::/0"),
    // It reads TLV 40 with a draft's layout.
    ("pcep.", "pcep.tlv.type == 40"),
    // It takes every subobject 5, such as RFC 7897's AS number, for an SR hop.
    ("pcep.subobj", "pcep.subobject.type == 5 and (pcep.as or not pcep.sr)"),
    // It takes OpenDaylight's vendor TLV 27 for a setup type.
    ("pcep.pst", "pcep.tlv.type == 27 and pcep.vendor_tlv"),
    // It does not skip the padding of a sub-TLV (RFC 8408 §3).
    ("pcep.", "pcep.path-setup-type-capability-sub-tlv.length & 3"),
    // It loses its place after TLV 29 (RFC 8697 §5).
    ("pcep.", "pcep.association_ranges and count(pcep.tlv) > 1"),
    // It reads these flags of an unnumbered interface from the byte after them (RFC 3477 §5).
    ("pcep.subobj.flags.lp", "pcep.subobj.unnumb_interfaceID.flags"),
    // It reads the PCE ID of an IPv6 path key as an IPv4 address, and fails.
    ("pcep.subobj.pksv6.pce_id", "pcep.subobj.path_key.ipv6"),
    // It refuses an excluded AS number of 4 bytes, and an SR hop with neither SID nor NAI.
    ("pcep.subobj", "pcep.subobj.autonomous_sys_num.x and pcep.subobject.length == 4"),
    ("pcep.subobj", "pcep.subobj.sr.length == 4"),
    // It shows the padding of TLV 34 twice if the TLV's length leaves it out.
    ("pcep.tlv.padding", "pcep.setup_types and pcep.tlv.length in {5..7}"),
    // Where the two give up on bad bytes is no part of the promise.
    ("pcep.", "pcep.malformed or pcep.incomplete"),
    // It passes control characters on, and replaces all that is not ASCII.
    ("pcep.tlv.rsvp-user-error-spec", r#"pcep.tlv.rsvp-user-error-spec ~ "[^ -~]""#),
    ("pcep.tlv.speaker-entity-id", r#"pcep.tlv.speaker-entity-id ~ "[^ -~]""#),
    ("pcep.tlv.symbolic-path-name", r#"pcep.tlv.symbolic-path-name ~ "[^ -~]""#),
];

/// By frame, the cells of a row.
type Rows = BTreeMap<u64, Vec<String>>;

fn tshark(arguments: &[&str]) -> String {
    let mut command = Command::new("tshark");
    command.args(
        ["-n", "-o", "tcp.reassemble_out_of_order:TRUE"].iter().filter(|_| arguments[0] != "-G"),
    );
    let output = command.args(arguments).env("TZ", "UTC").current_dir(root()).output();
    String::from_utf8_lossy(&output.expect("tshark is installed").stdout).into_owned()
}

/// The rows of `tshark -G REPORT` that are about PCEP, where `column` has the field's name.
fn glossary(report: &str, kind: &str, column: usize) -> Vec<Vec<String>> {
    let text = tshark(&["-G", report]);
    let rows = text.lines().filter(|row| row.contains("\tpcep."));
    let rows = rows.map(|row| row.split('\t').map(String::from).collect::<Vec<_>>());
    rows.filter(|row| row[0] == kind && row[column].starts_with("pcep.")).collect()
}

/// All of tshark's names for PCEP but those of its expert messages.
fn pcep_fields() -> Vec<String> {
    let is_field = |row: &Vec<String>| {
        row[3] != "FT_NONE" || row[2].starts_with("pcep.obj.") || row[2].starts_with("pcep.subobj.")
    };
    let names = glossary("fields", "F", 2).into_iter().filter(is_field).map(|row| row[2].clone());
    BTreeSet::from_iter(names).into_iter().collect()
}

/// The arguments that both programs take for these columns, after the frame's number.
fn columns<'a>(file: &'a str, filter: &'a str, names: &[&'a str]) -> Vec<&'a str> {
    let names = names.iter().flat_map(|&name| ["-e", name]);
    ["-r", file, "-Y", filter, "-T", "fields"].into_iter().chain(names).collect()
}

fn export(arguments: &[&str]) -> String {
    pcepscope(&[&["export"], arguments].concat()).ok()
}

/// tshark has a row per frame, so the rows of a frame's messages are joined.
fn by_frame(text: &str, names: &[&str]) -> Rows {
    let mut rows = Rows::new();
    for line in text.lines() {
        let frame = line.split('\t').next().and_then(|frame| frame.parse().ok()).expect("a frame");
        let row = rows.entry(frame).or_insert_with(|| vec![String::new(); names.len()]);
        for ((cell, value), name) in row.iter_mut().zip(line.split('\t')).zip(names) {
            if cell.is_empty() {
                cell.push_str(value);
            } else if name.starts_with("pcep") && !value.is_empty() {
                *cell += &format!(",{value}");
            }
        }
    }
    rows
}

fn frames(text: &str) -> BTreeSet<u64> {
    by_frame(text, &[]).into_keys().collect()
}

#[derive(Default)]
struct Comparison {
    /// The names that had the same value in both programs at least once.
    agreed: BTreeSet<String>,
    frames: usize,
    differences: Vec<String>,
}

impl Comparison {
    fn add(&mut self, file: &str, pcep_fields: &[String]) {
        let names: Vec<_> =
            FRAME_FIELDS.split(' ').chain(pcep_fields.iter().map(String::as_str)).collect();
        let arguments = columns(file, "pcep", &names);
        let (ours, theirs) =
            (by_frame(&export(&arguments), &names), by_frame(&tshark(&arguments), &names));
        let matching = |filter| frames(&export(&columns(file, filter, &["frame.number"])));
        let excused = LazyCell::new(|| {
            Vec::from_iter(DEFECTS.iter().map(|&(names, filter)| (names, matching(filter))))
        });
        // Of these captures tshark loses some messages, and it lists a tunnel's addresses too.
        let is_hard = file.contains("transport") || file.contains("lost-by-the-capture");
        let lost = theirs.keys().filter(|frame| !is_hard && !ours.contains_key(frame));
        self.differences.extend(lost.map(|frame| format!("{file}: we lack frame {frame}")));
        let lengths = names.iter().position(|&name| name == "pcep.msg_length").expect("a name");
        for (frame, ours) in &ours {
            let theirs = theirs.get(frame).filter(|row| !is_hard || row[lengths] == ours[lengths]);
            let Some(theirs) = theirs else {
                self.differences
                    .extend((!is_hard).then(|| format!("{file}: tshark lacks frame {frame}")));
                continue;
            };
            self.frames += 1;
            for ((name, ours), theirs) in names.iter().zip(ours).zip(theirs) {
                let theirs = corrected(name, theirs);
                let is_excused = |(start, frames): &(&str, BTreeSet<u64>)| {
                    name.starts_with(start) && frames.contains(frame)
                };
                let is_outer = is_hard && name.starts_with("ip") && theirs.ends_with(ours);
                if *ours == theirs {
                    self.agreed.extend((!ours.is_empty()).then(|| name.to_string()));
                } else if !is_outer && !excused.iter().any(is_excused) {
                    self.differences
                        .push(format!("{file} {frame} {name}: {ours:?}, not {theirs:?}"));
                }
            }
        }
    }

    fn add_messages(&mut self, messages: &[Bytes], pcep_fields: &[String]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, synthetic::capture(messages)).unwrap();
        self.add(file.path().to_str().unwrap(), pcep_fields);
    }

    #[track_caller]
    fn assert_same(&self) {
        assert!(self.differences.is_empty(), "{}", self.differences.join("\n"));
    }
}

/// tshark's LSP flags begin with four bits of the PLSP-ID.
fn corrected(name: &str, values: &str) -> String {
    if name != "pcep.obj.lsp.flags" || values.is_empty() {
        return values.to_owned();
    }
    values.split(',').map(|flags| format!("0x000{}", &flags[5..])).collect::<Vec<_>>().join(",")
}

/// The files under a folder that are one whole message.
fn raw_messages(path: &Path) -> Vec<Bytes> {
    let Ok(entries) = std::fs::read_dir(path) else {
        let bytes = std::fs::read(path).expect("a readable file");
        let is_message =
            bytes.get(2..4) == Some(&(bytes.len() as u16).to_be_bytes()) && bytes[1] < 16;
        return Vec::from_iter((is_message && bytes[0] >> 5 == 1).then_some(bytes));
    };
    let paths = BTreeSet::from_iter(entries.map(|entry| entry.expect("an entry").path()));
    paths.iter().flat_map(|path| raw_messages(path)).collect()
}

#[test]
#[ignore = "needs tshark"]
fn the_frr_captures_have_the_same_messages_at_the_same_frames() {
    let names =
        ["frame.number", "ip.src", "ipv6.src", "pcep.msg", "pcep.msg_length", "pcep.object"];
    let files = captures("frr");
    assert_eq!(files.len(), 3);
    for file in &files {
        let arguments = columns(file, "pcep", &names);
        let ours = by_frame(&export(&arguments), &names);
        assert!(ours.len() >= 5, "{file}");
        assert_eq!(ours, by_frame(&tshark(&arguments), &names), "{file}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn aliases_have_tsharks_values_in_the_captures() {
    let (mut comparison, names) = (Comparison::default(), pcep_fields());
    all_captures().iter().for_each(|file| comparison.add(file, &names));
    comparison.assert_same();
    assert!(comparison.frames > 2000, "{}", comparison.frames);
    assert!(FRAME_FIELDS.split(' ').all(|name| comparison.agreed.contains(name)));
}

#[test]
#[ignore = "needs tshark"]
fn every_alias_has_tsharks_value_in_some_message() {
    let (mut comparison, names) = (Comparison::default(), pcep_fields());
    comparison.add_messages(&synthetic::messages(), &names);
    if let Some(folder) = std::env::var_os("PCEPSCOPE_CORPUS") {
        let messages = raw_messages(Path::new(&folder));
        assert!(!messages.is_empty());
        comparison.add_messages(&messages, &names);
    }
    comparison.assert_same();
    let never: Vec<_> = names.iter().filter(|&name| !comparison.agreed.contains(name)).collect();
    let always_wrong = [
        "pcep.srcpag_info.color",
        "pcep.srcpag_info.destination_endpoint",
        "pcep.srcpag_info.preference",
        "pcep.subobj.pksv6.pce_id",
    ];
    assert_eq!(never, always_wrong);
}

#[test]
#[ignore = "needs tshark"]
fn filters_select_the_frames_that_they_select_in_tshark() {
    let filters = [
        "pcep.object == 7",
        "pcep.object != 7",
        "pcep.object === 1",
        "pcep.object !== 33",
        "!(pcep.obj.lsp.plsp-id == 1)",
        "pcep.obj.lsp.plsp-id not in {1, 3..5}",
        "all pcep.object > 6",
        "pcep.msg eq 1 or pcep.msg == 2 and pcep.msg == 3",
        "not pcep.msg == 012 && pcep.msg ge 0x3",
        "pcep.msg == \"Path Computation Request (PCReq)\"",
        "pcep.obj.lsp.flags.remove",
        "pcep.obj.lsp.flags.delegate == 1 and !pcep.obj.srp.flags.remove == 1",
        "pcep.obj.lsp.flags & 0x03 == 1",
        "pcep.obj.rp.flags & 0x80",
        "pcep.tlv.symbolic-path-name contains \"P1\"",
        "pcep.tlv.symbolic-path-name matches \"^p[12]\"",
        "len(pcep.tlv.symbolic-path-name) > 6",
        "count(pcep.subobj.sr.sid.label) == 3",
        "pcep.obj.metric.metric_value >= 1e1",
        "pcep.tlv.data[0:2] == 00:00 or pcep[1] == 0x0b",
        "pcep.obj.end_point.source_ipv4_address == 192.0.2.0/28 and ip.src < ip.dst",
        "ip.addr != 192.0.2.96/27 or frame.time_relative < 0.01 and tcp.port in {4189}",
    ];
    // A filter is applied to a frame there and to a message here, so each gets a frame of its own.
    let raw = |message: &serde_json::Value| hex::decode(message["raw"].as_str().unwrap()).unwrap();
    let messages: Vec<_> = pcepscope(&["export", "--raw", FRR]).ndjson().iter().map(raw).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, synthetic::capture(&messages)).unwrap();
    for filter in filters {
        let filter = format!("pcep and ({filter})");
        let arguments = columns(file.path().to_str().unwrap(), &filter, &["frame.number"]);
        let ours = frames(&export(&arguments));
        assert!(!ours.is_empty() && ours.len() < messages.len(), "{filter}");
        assert_eq!(ours, frames(&tshark(&arguments)), "{filter}");
    }
}
