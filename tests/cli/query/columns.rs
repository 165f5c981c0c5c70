use super::{FRR, synthetic};
use crate::run::{pcepscope, piped};
use crate::support::wire;

fn export(arguments: &str) -> String {
    let hops = [wire::sr_hop(16010), wire::sr_hop(16020)];
    let objects =
        [wire::lsp(5, 9, &[wire::name("a\t\"b\n\x1b")]), wire::ero(&hops), wire::bandwidth(1.25e6)];
    let capture = synthetic::capture(&[wire::keepalive(), wire::msg(wire::PCRPT, &objects)]);
    piped(&Vec::from_iter(format!("export - {arguments}").split(' ')), &capture).ok()
}

#[test]
fn a_row_per_message_has_tabs_between_fields_and_commas_between_repeats() {
    let rows = export(
        "--format fields -e frame.number -e frame.time_relative -e pcep.sr.label -e ip.addr",
    );
    let expected = "4\t0.001500000\t\t192.0.2.1,192.0.2.100\n\
                    9\t0.004000000\t16010,16020\t192.0.2.1,192.0.2.100\n";
    assert_eq!(rows, expected);
}

#[test]
fn aliases_are_spelled_as_tshark_spells_them() {
    let ours = "-e pcep.lsp.flags -e pcep.bandwidth.value -e pcep.lsp.delegate -e pcep.lsp";
    assert_eq!(export(&format!("-Y pcep.lsp {ours}")), "0x009\t1250000\t1\t1\n");
    let theirs = "-e pcep.obj.lsp.flags -e pcep.bandwidth -e pcep.object -e pcep.version";
    assert_eq!(
        export(&format!("-Y pcep.lsp -T fields {theirs}")),
        "0x000009\t1.25e+06\t32,7,5\t0x01\n"
    );
}

#[test]
fn aliases_have_the_right_value_where_tshark_is_wrong() {
    let originator = wire::tlv(57, &[vec![0; 8], wire::ip("2001:db8::1"), vec![0; 4]].concat());
    let route =
        |class, hops: &str| wire::msg(wire::PCREQ, &[wire::obj(class, 1, &wire::hex(hops))]);
    let cases = [
        (route(8, "040c 0100 0a000001 00000007"), "pcep.subobj.flags.lpa", "1"),
        (route(17, "00000000 2004 fde8"), "pcep.subobj.autonomous_sys_num.as_number", "0xfde8"),
        (
            route(17, "00000000 4114 0009 20010db8 00000000 00000000 00000001"),
            "pcep.subobj.pksv6.pce_id",
            "2001:db8::1",
        ),
        (wire::open(&[wire::sr_capability(4, 2)]), "pcep.sub-tlv.sr-pce-capability.flags.n", "1"),
        (wire::open(&[wire::sr_capability(4, 1)]), "pcep.sub-tlv.sr-pce-capability.flags.n", "0"),
        (wire::msg(wire::PCREQ, &[wire::rp(1, 5, &[])]), "pcep.rp.flags.pri", "5"),
        (wire::hex("40020004"), "pcep.version", "0x02"),
        (
            wire::open(&[originator]),
            "pcep.tlv.sr_policy_cpath_id.originator_ipv4_address",
            "2001:db8::1",
        ),
        (
            wire::open(&[wire::tlv(40, &wire::ip("::1")), wire::stateful(1)]),
            "pcep.tlv.type",
            "40,16",
        ),
        (wire::open(&[wire::tlv(29, &[0; 8]), wire::stateful(1)]), "pcep.tlv.type", "29,16"),
        (wire::msg(wire::PCREP, &[wire::ero(&[wire::as_hop(70000)])]), "pcep.subobj.sr.sid", ""),
    ];
    for (message, name, expected) in cases {
        let rows = piped(&["export", "-e", name, "-"], &synthetic::capture(&[message])).ok();
        assert_eq!(rows, format!("{expected}\n"), "{name}");
    }
}

#[test]
fn a_captured_name_stays_in_its_cell() {
    let name = "-Y pcep.lsp -e pcep.tlv.symbolic-path-name";
    assert_eq!(export(name), "a\\t\"b\\n\\x1b\n");
    assert_eq!(export(&format!("{name} -E quote=d")), "\"a\\t\"\"b\\n\\x1b\"\n");
}

#[test]
fn the_layout_has_tsharks_options() {
    let labels =
        |options: &str| export(&format!("-Y pcep.sr -e pcep.msg -e pcep.sr.label {options}"));
    assert_eq!(
        labels("-E header=y -E separator=, -E aggregator=/s"),
        "pcep.msg,pcep.sr.label\n10,16010 16020\n"
    );
    assert_eq!(labels("-E occurrence=f"), "10\t16010\n");
    assert_eq!(labels("-E occurrence=l"), "10\t16020\n");
}

#[test]
fn findings_and_answers_come_from_the_conversation() {
    let file = "captures/faults/update-unknown-lsp.pcap";
    let filter = "pcep.finding.rule == update-unknown-lsp and pcep.finding.severity >= warning";
    assert_eq!(pcepscope(&["export", "-Y", filter, "-e", "pcep.msg", file]).ok(), "11\n");
    assert_eq!(pcepscope(&["list", "-Y", filter, file]).ok().lines().count(), 1);
    let asked = pcepscope(&["export", "-Y", "pcep.msg == PCReq", "-e", "frame.number", FRR]).ok();
    let answered =
        pcepscope(&["export", "-Y", "pcep.msg == PCRep", "-e", "pcep.answers", FRR]).ok();
    assert!(!asked.is_empty());
    assert_eq!(answered, asked);
}

#[test]
fn a_mistake_stops_the_command_before_any_output() {
    let cases = [
        (&["list", "-Y", "pcep.mgs == 1"][..], "`pcep.msg`?\n    pcep.mgs == 1\n    ^^^^^^^^\n"),
        (&["export", "--format", "json", "-Y", "ip and"], "expected a field"),
        (&["export", "-E", "header=y", "-e", "ip.scr"], "did you mean `ip.src`"),
        (&["export", "-E", "header=maybe", "-e", "ip.src"], "-E header=maybe"),
        (&["export", "--format", "fields"], "-e FIELD"),
        (&["export", "--format", "json", "-e", "ip.src"], "--format fields"),
    ];
    for (arguments, cause) in cases {
        let output = pcepscope(&[arguments, &[FRR]].concat());
        assert_eq!((output.status, &*output.stdout), (2, ""));
        assert!(output.stderr.contains(cause), "{}", output.stderr);
    }
}
