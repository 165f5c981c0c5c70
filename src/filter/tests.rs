use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::literal::Literal;
use super::parser::{MAX_DEPTH, MAX_LENGTH};

use super::*;
use crate::capture::Time;
use crate::pcep::{Node, Tree, registry, samples};
use crate::stream::{Envelope, SessionId, Side, Stamp};
use crate::support::wire::{self, Bytes};

const SECOND: i64 = 1_000_000_000;
const START: i64 = 1_700_000_000 * SECOND;

/// The message answers frame 7 after a quarter of a second, and has one warning.
struct Notes;

impl Conversation for Notes {
    fn finding(&self, index: usize) -> Option<FindingView<'_>> {
        (index == 0).then_some(FindingView { rule: "path-cut", severity: "warning", text: "Cut" })
    }

    fn answered(&self, index: usize) -> Option<Stamp> {
        (index == 0).then_some(Stamp { frame: 7, time: Time(START + SECOND * 5 / 4) })
    }

    fn lsp_name(&self, _: u32) -> Option<&[u8]> {
        None
    }
}

fn envelope() -> Envelope {
    Envelope {
        at: Stamp { frame: 9, time: Time(START + SECOND * 3 / 2) },
        origin: Time(START),
        file: 0,
        file_frame: 9,
        session: SessionId(2),
        from: Side::A,
        src: "192.0.2.1:40000".parse().unwrap(),
        dst: "192.0.2.100:4189".parse().unwrap(),
        complete: true,
        end_offset: 0,
        acknowledged: 0,
    }
}

/// Two reports: LSP 5, up and delegated, over two labels; and LSP 6, down.
fn report() -> Bytes {
    let objects = [
        wire::lsp(5, wire::DELEGATE | wire::UP, &[wire::name("Gold \"1\"\0")]),
        wire::ero(&[wire::sr_node_hop(16010, "10.0.0.1"), wire::sr_hop(16020)]),
        wire::bandwidth(1.25e6),
        wire::metric(2, 0.1),
        wire::lsp(6, 0, &[wire::tlv(999, &[0xab, 0xcd])]),
        wire::path(&["2001:db8::1"]),
    ];
    wire::msg(wire::PCRPT, &objects)
}

#[track_caller]
fn holds(filter: &str, bytes: &[u8]) -> bool {
    let filter = Filter::parse(filter).unwrap_or_else(|error| panic!("{error}"));
    let mut tree = Tree::default();
    filter.matches(&Subject {
        envelope: &envelope(),
        message: tree.dissect(bytes, true),
        notes: &Notes,
    })
}

/// Each pair is a filter that the report matches and a near one that it does not.
#[track_caller]
fn assert_pairs(pairs: &[(&str, &str)]) {
    for (hit, miss) in pairs {
        assert!(holds(hit, &report()), "{hit}");
        assert!(!holds(miss, &report()), "{miss}");
    }
}

#[test]
fn a_bare_name_tests_presence() {
    assert_pairs(&[
        ("", "not pcep"),
        ("pcep && tcp && ip && frame", "ipv6"),
        ("pcep.lsp and pcep.report", "pcep.srp"),
        ("pcep.lsp.remove", "pcep.lsp.remove == 1"),
        ("pcep.tlv and pcep.subobject and pcep.nai", "pcep.obj.srp"),
        ("pcep.malformed == false", "pcep.malformed or _ws.malformed or pcep.incomplete"),
    ]);
    assert!(holds(
        "pcep.malformed and _ws.malformed and pcep.problem ~ \"length\"",
        &report()[..20]
    ));
}

#[test]
fn repeated_fields_follow_wireshark() {
    assert_pairs(&[
        ("pcep.lsp.plsp_id == 6", "pcep.lsp.plsp_id === 6"),
        ("pcep.lsp.plsp_id != 7", "pcep.lsp.plsp_id != 6"),
        ("pcep.lsp.plsp_id !== 6", "pcep.msg !== 10"),
        ("pcep.msg all_eq 10", "pcep.lsp.plsp_id all_ne 5"),
        ("any pcep.lsp.plsp_id gt 5", "all pcep.lsp.plsp_id gt 5"),
        ("!(pcep.srp.srp_id == 1)", "pcep.srp.srp_id != 1"),
        ("pcep.srp.srp_id not in {1}", "pcep.lsp.plsp_id not in {5}"),
        ("count(pcep.lsp) == 2", "count(pcep.srp) > 0"),
    ]);
}

#[test]
fn operators_bind_as_in_wireshark() {
    assert_pairs(&[
        ("ip or ipv6 and ipv6", "(ip or ipv6) and ipv6"),
        ("not ip or ip", "not (ip or ip)"),
        ("ip xor ipv6", "ip ^^ tcp"),
        ("!!ip", "NOT not !ip"),
        ("5 < pcep.lsp.plsp_id", "6 < pcep.lsp.plsp_id"),
        ("ip.src < ip.dst", "tcp.srcport == tcp.dstport"),
        ("pcep.lsp.flags & 0x10", "pcep.lsp.flags & 0x20"),
        ("pcep.lsp.flags & 0x11 == 0x11", "(pcep.lsp.flags & 0x70) == 0x20"),
        ("(pcep.lsp.flags & 1) and ip", "(pcep.lsp.flags & 2) and ip"),
        ("pcep.msg in {1 10}", "pcep.msg in {1, 2..9, 11}"),
        ("pcep.sr.label in {1, 16015..16020}", "pcep.sr.label in {16011 .. 16019}"),
    ]);
}

#[test]
fn values_are_read_by_the_type_of_their_field() {
    assert_pairs(&[
        ("pcep.msg == 0xa and pcep.msg == 012 and pcep.msg == 0b1010", "pcep.msg == 010"),
        ("pcep.lsp.delegate == True", "pcep.lsp.sync == \"Set\""),
        ("pcep.metric.value == 0.1", "pcep.metric.value >= infinity"),
        ("pcep.bandwidth == 1.25e+06", "pcep.bandwidth.value > 1250000"),
        ("ip.addr == 192.0.2.96/27", "ip.src == 192.0.2.96/27"),
        ("ip.addr != 10.0.0.0/8", "ip.addr != 192.0.2.1"),
        ("ip.src in {10.0.0.0/8 192.0.2.1..192.0.2.9}", "ip.dst in {192.0.2.1..192.0.2.9}"),
        ("pcep.prefix.address == 2001:db8::/32", "pcep.prefix.address > 0.0.0.0"),
        ("pcep.tlv.data == ab:cd and pcep.data == abcd", "pcep.tlv.data == ab-ce"),
        ("pcep[1] == 0a and pcep[0:2] == 20:0a and pcep[-2:] == 80:00", "pcep[9999] != 00"),
        ("ip.dst[2-3] == 02:64", "ip.dst[:1] == c1"),
        ("frame.time_relative == 1.5", "frame.time_epoch > 1700000001.500000000"),
        ("frame.time >= \"2023-11-14 22:13:21\"", "frame.time > \"Nov 14, 2023 22:13:21.5\""),
    ]);
}

#[test]
fn values_have_our_names_and_wiresharks() {
    assert_pairs(&[
        ("pcep.msg == PCRpt and pcep.msg eq \"pcrpt\"", "pcep.msg in {PCUpd, PCReq}"),
        ("pcep.msg == \"Path Computation LSP State Report (PCRpt)\"", "pcep.msg != PCRpt"),
        ("pcep.object == \"METRIC OBJECT\"", "pcep.object.class == end_points"),
        ("pcep.lsp.operational == down", "pcep.obj.lsp.flags.operational > UP"),
        ("pcep.tlv.type == SYMBOLIC-PATH-NAME", "pcep.subobject.type == unnumbered"),
        ("pcep.msg matches \"^pcr\"", "pcep.msg contains \"Upd\""),
    ]);
    let named = "pcep.error.value == \"RP object missing\"";
    assert!(holds(named, &wire::msg(wire::PCERR, &[wire::error(6, 1)])));
    assert!(!holds(named, &wire::msg(wire::PCERR, &[wire::error(1, 1)])));
}

#[test]
fn text_is_compared_and_searched() {
    assert_pairs(&[
        (r#"pcep.tlv.symbolic-path-name == "Gold \"1\x22""#, "pcep.tlv.symbolic-path-name == Gold"),
        ("pcep.tlv.symbolic-path-name contains Gold", "pcep.tlv.symbolic-path-name contains gold"),
        (r#"pcep.path_name.symbolic_name ~ "^gold .\d""#, r#"pcep.summary matches r"\bsilver""#),
        ("lower(pcep.summary) contains \"gold\"", "upper(pcep.summary) contains \"Gold\""),
        ("len(pcep.tlv.symbolic-path-name) == 8", "len(pcep) < 100"),
        ("pcep contains \"Gold\" and pcep.lsp contains ab:cd", "pcep.ero contains \"Gold\""),
    ]);
}

#[test]
fn the_conversation_is_read_only_when_it_is_named() {
    assert_pairs(&[
        ("pcep.finding and pcep.dialect == vendor", "pcep.dialect == \"pre-standard\""),
        ("pcep.finding.rule == path-cut", "pcep.finding.rule == \"path\""),
        ("pcep.finding.severity >= warning", "pcep.finding.severity >= error"),
        ("pcep.answers == 7 and pcep.session == 2", "pcep.answers == frame.number"),
        ("pcep.response_time == 0.25", "pcep.response_time > .25"),
    ]);
    assert!(Filter::parse("ip or count(pcep.finding) > 1").unwrap().needs_findings());
    assert!(!Filter::parse("pcep.malformed or pcep.session == 1").unwrap().needs_findings());
}

#[test]
fn a_mistake_has_its_place_and_the_nearest_name() {
    let cases = [
        ("ip and pcep.lsp.plsp_ib == 1", "pcep.lsp.plsp_ib", Some("pcep.lsp.plsp_id")),
        ("pcep.plsp_id", "pcep.plsp_id", Some("pcep.lsp.plsp_id")),
        ("tcp.stream == 0", "tcp.stream", Some("pcep.session")),
        ("pcep.msg == PCUdp", "PCUdp", Some("PCUpd")),
        ("pcep.msg = 1", "=", Some("==")),
        ("pcep.lsp == 5", "pcep.lsp", Some("pcep.lsp.plsp_id")),
        ("frame contains \"a\"", "contains", Some("pcep")),
        ("pcep.msg == 256", "256", None),
        ("pcep.length == 1.5", "1.5", None),
        ("ip.src == 2001:db8::1", "2001:db8::1", None),
        ("ip.src == 10.0.0.0/33", "10.0.0.0/33", None),
        ("ip.src == tcp.port", "tcp.port", None),
        ("pcep.summary ~ \"(\"", "\"(\"", None),
        ("pcep.summary == \"é", "\"é", None),
        ("pcep.msg in {}", "}", None),
        ("ip tcp", "tcp", None),
        ("(ip", "", None),
        ("pcep.msg ==", "", None),
    ];
    for (filter, fault, nearest) in cases {
        let error = Filter::parse(filter).err().unwrap_or_else(|| panic!("{filter} is accepted"));
        assert_eq!((&filter[error.span.clone()], error.nearest), (fault, nearest), "{error}");
    }
    let shown = Filter::parse("pcep.summary == \"名\" or pcep.mgs").err().unwrap().to_string();
    let expected = [
        "no field is named `pcep.mgs`; did you mean `pcep.msg`?",
        "    pcep.summary == \"名\" or pcep.mgs",
        "                            ^^^^^^^^",
    ];
    assert_eq!(shown, expected.join("\n"));
}

#[test]
fn depth_and_size_are_limited_but_chains_are_not_deep() {
    let nested = |depth| format!("{}ip{}", "!(".repeat(depth), ")".repeat(depth));
    assert!(holds(&nested(MAX_DEPTH), &report()));
    assert!(holds(&format!("{}ip", "!".repeat(60_000)), &report()));
    assert!(holds(&format!("{}ip", "ipv6 or ip and ".repeat(4000)), &report()));
    let refused = [
        (nested(MAX_DEPTH + 1), "deep"),
        ("(".repeat(60_000), "deep"),
        ("len(".repeat(10_000), "deep"),
        (" ".repeat(MAX_LENGTH + 1), "bytes"),
        ("pcep ~ a or ".repeat(200), "patterns"),
        ("pcep ~ \"(a{999}){999}\"".to_owned(), "regular expression"),
    ];
    for (filter, cause) in refused {
        let shown = Filter::parse(&filter).err().expect(cause).to_string();
        assert!(shown.contains(cause) && shown.len() < 500, "{shown}");
    }
}

#[test]
fn names_and_values_are_completed() {
    let offered = |text: &str| {
        let completions = complete(&text.replace('|', ""), text.find('|').unwrap());
        (completions.span, completions.candidates.into_iter().map(|c| c.text).collect::<Vec<_>>())
    };
    assert_eq!(offered("ip and pcep.lsp.pl|x == 1"), (7..19, vec!["pcep.lsp.plsp_id".to_owned()]));
    assert!(offered("(plsp|").1.contains(&"pcep.obj.lsp.plsp-id".to_owned()));
    assert_eq!(offered("pcep.msg == pcre|").1, ["PCReq", "PCRep"]);
    assert_eq!(offered("pcep.msg not in {Open, pcu|}").1, ["PCUpd"]);
    assert_eq!(offered("pcep.metric.type == hop|").1, ["\"hop count\""]);
    assert!(offered("pcep.summary == \"pcep.|").1.is_empty());
    assert!(offered("pcep.msg |").1.is_empty());
}

fn each_node<'a>(node: Node<'a>, visit: &mut impl FnMut(Node<'a>)) {
    visit(node);
    node.children().for_each(|child| each_node(child, visit));
}

#[test]
fn the_expression_for_a_node_selects_its_message() {
    let mut written = Vec::new();
    let open = wire::open(&[wire::sr_capability(4, 0)]);
    for bytes in samples::messages().into_iter().chain([report(), report()[..30].to_vec(), open]) {
        each_node(Tree::default().dissect(&bytes, true).root(), &mut |node| {
            let expression = expression_for(node);
            assert!(holds(&expression, &bytes), "{expression}");
            written.push(expression);
        });
    }
    let expected = [
        "pcep.msg == PCRpt",
        "pcep.lsp.plsp_id == 5",
        "pcep.lsp.flags == 0x11",
        "pcep.tlv.code == 26",
        "pcep.obj.bandwidth",
        "pcep.data == ab:cd",
    ];
    for expression in expected {
        assert!(written.iter().any(|text| text == expression), "{expression} in {written:#?}");
    }
}

#[test]
fn every_field_has_a_name_of_its_own_type() {
    for field in registry::fields() {
        let name = Name::get(catalog::own_name(field)).expect(field.name);
        let is_same = name.kind.as_str() == Type::of(field).as_str();
        assert!(is_same || name.is_alias && field.level().is_some(), "{}", field.name);
    }
}

#[test]
fn no_alias_dangles() {
    let fields = registry::fields();
    for placed in wireshark::aliases() {
        let name = Name::get(placed.name()).unwrap();
        assert_eq!(name.kind.as_str(), placed.kind().as_str(), "{}", name.name);
        match placed.field() {
            Some(field) => assert!(fields.iter().any(|known| known.is(field)), "{}", name.name),
            None => assert!(!placed.label().is_empty(), "{}", name.name),
        }
    }
    for name in names() {
        assert!(Filter::parse(name.name).is_ok() && !name.label().is_empty(), "{}", name.name);
    }
}

#[test]
#[ignore = "needs tshark"]
fn wiresharks_value_names_mean_the_same_numbers() {
    let report = std::process::Command::new("tshark").args(["-G", "values"]).output().unwrap();
    let report = String::from_utf8_lossy(&report.stdout);
    let rows = report
        .lines()
        .filter_map(|row| row.strip_prefix("V\t").filter(|row| row.starts_with("pcep.")));
    let mut rows: Vec<Vec<_>> = rows.map(|row| row.split('\t').collect()).collect();
    assert!(rows.len() > 300);
    // Its fields for a notification's type have the names of the notification's values.
    rows.retain(|row| row[2] != "Reserved" && !row[0].starts_with("pcep.notification.type"));
    rows.retain(|row| {
        let (name, quoted) = (Name::get(row[0]).expect(row[0]), format!("{:?}", row[2]));
        match Literal::parse(&lexer::tokens(&quoted).unwrap()[0], name.kind, Some(name)) {
            Ok(Literal::Named(values)) => {
                !values.iter().any(|value| value.number.to_string() == row[1])
            }
            _ => true,
        }
    });
    assert!(rows.is_empty(), "{rows:?}");
}

const PIECES: &[&str] = &[
    "pcep",
    "pcep.msg",
    "pcep.lsp.flags",
    "pcep.summary",
    "ip.src",
    "frame.time",
    "len",
    "count",
    "and",
    "or",
    "not",
    "in",
    "all",
    "contains",
    "~",
    "==",
    "!=",
    "<",
    "&",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "..",
    ",",
    "1",
    "-1",
    "0x",
    "1:2",
    "1.5",
    "PCRpt",
    "10.0.0.0/8",
    "\"a\"",
    "\"",
    "\\",
    "é",
    "r",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(4189),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_text_panics(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..7),
        joint in prop::sample::select(&["", " "][..]),
        cursor in 0..40usize,
    ) {
        let text = pieces.join(joint);
        prop_assert!(text.get(complete(&text, cursor).span).is_some());
        match Filter::parse(&text) {
            Ok(_) if text.is_empty() => {}
            Ok(_) => prop_assert_ne!(holds(&text, &report()), holds(&format!("!({text})"), &report())),
            Err(error) => prop_assert!(text.get(error.span.clone()).is_some() && error.to_string().contains('^')),
        }
    }
}
