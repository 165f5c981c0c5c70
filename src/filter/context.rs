//! Names for what is known around a message: its frame, its connection and its conversation.

use std::net::IpAddr;

use super::subject::{Datum, Family, FindingView, Found, Spelling, Subject, Type, Visit};
use crate::pcep::field::Names;
use crate::stream::Stamp;

type Read = fn(&Subject<'_>, Visit<'_>) -> bool;

pub(super) struct Context {
    pub(super) name: &'static str,
    pub(super) label: &'static str,
    pub(super) kind: Type,
    pub(super) values: Names,
    pub(super) needs_notes: bool,
    pub(super) read: Read,
}

const fn known(name: &'static str, label: &'static str, kind: Type, read: Read) -> Context {
    Context { name, label, kind, values: &[], needs_notes: false, read }
}

const fn noted(name: &'static str, label: &'static str, kind: Type, read: Read) -> Context {
    Context { needs_notes: true, ..known(name, label, kind, read) }
}

const SEVERITIES: Names = &[(1, "note"), (2, "warning"), (3, "error")];
const PORT: Type = Type::Unsigned { bits: 16 };
const IPV4: Type = Type::Address(Some(Family::V4));
const IPV6: Type = Type::Address(Some(Family::V6));

/// The names that are pcepscope's own.
pub(super) static OWN: &[Context] = &[
    known("pcep", "The message", Type::Element, |s, visit| {
        visit(spelled(Datum::Element(s.message.bytes()), Spelling::Word("pcep")))
    }),
    known("pcep.session", "Session number", Type::NUMBER, |s, visit| {
        visit(number(s.envelope.session.0))
    }),
    known("pcep.malformed", "Some bytes do not fit their layout", Type::Condition, |s, visit| {
        visit(number(s.message.is_malformed()))
    }),
    known("pcep.incomplete", "The capture lacks some bytes", Type::Condition, |s, visit| {
        visit(number(!s.envelope.complete))
    }),
    known("pcep.problem", "What is malformed or missing", Type::Text, |s, visit| {
        s.message.problems().any(|(_, problem)| visit(text(&problem.flaw.to_string())))
    }),
    known("pcep.dialect", "Dialect: vendor or pre-standard", Type::Text, |s, visit| {
        s.message.dialects().any(|(_, dialect)| visit(text(dialect.origin.as_str())))
    }),
    noted("pcep.summary", "The summary line", Type::Text, summary),
    noted("pcep.answers", "Frame that this message answers", Type::NUMBER, |s, visit| {
        answered(s).any(|asked| visit(number(asked.frame)))
    }),
    noted("pcep.response_time", "Time since the frame it answers", Type::Seconds, |s, visit| {
        answered(s).any(|asked| visit(seconds(s.envelope.at.time.nanos_since(asked.time))))
    }),
    noted("pcep.finding", "Text of a finding", Type::Text, |s, visit| {
        findings(s).any(|finding| visit(text(finding.text)))
    }),
    noted("pcep.finding.rule", "Rule of a finding", Type::Text, |s, visit| {
        findings(s).any(|finding| visit(text(finding.rule)))
    }),
    Context {
        values: SEVERITIES,
        ..noted("pcep.finding.severity", "Severity of a finding", Type::NUMBER, severities)
    },
];

/// The names that Wireshark has for the layers below PCEP.
pub(super) static WIRESHARK: &[Context] = &[
    known("frame", "The frame", Type::Element, |_, visit| visit(layer("frame"))),
    known("frame.number", "Frame that completed the message", Type::NUMBER, |s, visit| {
        visit(number(s.envelope.at.frame))
    }),
    known("frame.time", "Time, in UTC", Type::Date, |s, visit| {
        visit(spelled(Datum::Nanoseconds(s.envelope.at.time.0), Spelling::Date))
    }),
    known("frame.time_epoch", "Time since 1970", Type::Seconds, |s, visit| {
        visit(seconds(s.envelope.at.time.0))
    }),
    known("frame.time_relative", "Time since the first packet", Type::Seconds, |s, visit| {
        visit(seconds(s.envelope.at.time.nanos_since(s.envelope.origin)))
    }),
    known("ip", "Sent over IPv4", Type::Element, |s, visit| {
        s.envelope.src.is_ipv4() && visit(layer("ip"))
    }),
    known("ip.src", "IPv4 source", IPV4, |s, visit| ends(Family::V4, &[src(s)], visit)),
    known("ip.dst", "IPv4 destination", IPV4, |s, visit| ends(Family::V4, &[dst(s)], visit)),
    known("ip.addr", "IPv4 source and destination", IPV4, |s, visit| {
        ends(Family::V4, &[src(s), dst(s)], visit)
    }),
    known("ipv6", "Sent over IPv6", Type::Element, |s, visit| {
        s.envelope.src.is_ipv6() && visit(layer("ipv6"))
    }),
    known("ipv6.src", "IPv6 source", IPV6, |s, visit| ends(Family::V6, &[src(s)], visit)),
    known("ipv6.dst", "IPv6 destination", IPV6, |s, visit| ends(Family::V6, &[dst(s)], visit)),
    known("ipv6.addr", "IPv6 source and destination", IPV6, |s, visit| {
        ends(Family::V6, &[src(s), dst(s)], visit)
    }),
    known("tcp", "Sent over TCP", Type::Element, |_, visit| visit(layer("tcp"))),
    known("tcp.srcport", "Source port", PORT, |s, visit| visit(number(s.envelope.src.port()))),
    known("tcp.dstport", "Destination port", PORT, |s, visit| visit(number(s.envelope.dst.port()))),
    known("tcp.port", "Source and destination port", PORT, |s, visit| {
        visit(number(s.envelope.src.port())) || visit(number(s.envelope.dst.port()))
    }),
    known("_ws.malformed", "Present if pcep.malformed is set", Type::Element, |s, visit| {
        s.message.is_malformed() && visit(layer("_ws.malformed"))
    }),
    noted("_ws.col.Info", "The summary line", Type::Text, summary),
];

fn spelled(datum: Datum<'_>, spelling: Spelling) -> Found<'_> {
    Found { spelling, ..Found::plain(datum) }
}

fn layer(name: &'static str) -> Found<'static> {
    spelled(Datum::Element(&[]), Spelling::Word(name))
}

fn number(value: impl Into<i128>) -> Found<'static> {
    Found::plain(Datum::Integer(value.into()))
}

fn seconds(nanoseconds: i64) -> Found<'static> {
    Found::plain(Datum::Nanoseconds(nanoseconds))
}

/// Text that the layers above have already made safe.
fn text(text: &str) -> Found<'_> {
    spelled(Datum::Text(text.as_bytes()), Spelling::Verbatim)
}

fn src(subject: &Subject<'_>) -> IpAddr {
    subject.envelope.src.ip()
}

fn dst(subject: &Subject<'_>) -> IpAddr {
    subject.envelope.dst.ip()
}

fn ends(family: Family, addresses: &[IpAddr], visit: Visit<'_>) -> bool {
    let mut ends = addresses.iter().filter(|&&address| Family::of(address) == family);
    ends.any(|&address| visit(spelled(Datum::Address(address), Spelling::Tshark)))
}

fn summary(subject: &Subject<'_>, visit: Visit<'_>) -> bool {
    let names = |plsp_id| subject.notes.lsp_name(plsp_id);
    visit(text(&subject.message.summary_with(&names).to_string()))
}

fn answered<'a>(subject: &Subject<'a>) -> impl Iterator<Item = Stamp> + use<'a> {
    let notes = subject.notes;
    (0..).map_while(move |index| notes.answered(index))
}

fn findings<'a>(subject: &Subject<'a>) -> impl Iterator<Item = FindingView<'a>> + use<'a> {
    let notes = subject.notes;
    (0..).map_while(move |index| notes.finding(index))
}

fn severities(subject: &Subject<'_>, visit: Visit<'_>) -> bool {
    let ranked = |finding: FindingView<'_>| SEVERITIES.iter().find(|s| s.1 == finding.severity);
    let mut ranks = findings(subject).filter_map(ranked);
    ranks.any(|&(rank, name)| visit(spelled(Datum::Integer(rank.into()), Spelling::Word(name))))
}
