//! Messages as JSON. It is written straight from the tree, as a value in between costs too much.

use std::io::Write;
use std::net::IpAddr;

use serde::Serialize;

use super::{SCHEMA, Shown};
use crate::check::{Finding, Severity};
use crate::pcep::header::message::{self, PADDING};
use crate::pcep::header::object;
use crate::pcep::{Field, IsisArea, Kind, Level, Message, Node, Number, Value};

/// Appends one message of a capture as a JSON object. `raw` adds its bytes.
pub(crate) fn message(out: &mut Vec<u8>, shown: &Shown<'_>, raw: bool) {
    let envelope = shown.envelope;
    let mut json = Json::begin(out);
    json.key("frame").number(envelope.at.frame);
    json.key("frames").array(shown.frames, |json, &frame| json.number(frame));
    if let Some(file) = shown.file {
        json.key("file").string(file);
        json.key("file_frame").number(envelope.file_frame);
    }
    json.key("time").plain(envelope.at.time);
    json.key("session").number(envelope.session.0);
    json.key("src").address(envelope.src.ip());
    json.key("src_port").number(envelope.src.port());
    json.key("dst").address(envelope.dst.ip());
    json.key("dst_port").number(envelope.dst.port());
    json.key("answers").array(&shown.notes.links.answers, |json, asked| json.number(asked.frame()));
    json.content(shown.message, shown.summary(), envelope.complete);
    json.key("findings").array(&shown.notes.findings, |json, finding| {
        // Writing to a vector cannot fail, and every key is a string.
        let _ = serde_json::to_writer(&mut *json.0, &FindingJson::of(finding));
    });
    json.end(shown.message, raw);
}

/// Appends a message that came without a capture around it. It always has its bytes.
pub(crate) fn bare_message(out: &mut Vec<u8>, message: Message<'_>, complete: bool) {
    let mut json = Json::begin(out);
    json.content(message, message.summary(), complete);
    json.end(message, true);
}

/// The start and the end of a document whose `messages` are written between them.
pub(crate) fn document_parts() -> (String, &'static str) {
    (format!("{{\"schema\":{SCHEMA},\"messages\":["), "\n]}\n")
}

/// A finding, as messages and `check` give it.
#[derive(Serialize)]
pub(crate) struct FindingJson<'a> {
    rule: &'a str,
    severity: Severity,
    frame: u64,
    session: Option<u32>,
    speaker: Option<IpAddr>,
    reference: &'a str,
    message: &'a str,
    related_frames: Vec<u64>,
    expected_error: Option<ErrorJson>,
}

#[derive(Serialize)]
struct ErrorJson {
    #[serde(rename = "type")]
    kind: u8,
    value: u8,
    name: Option<&'static str>,
}

impl FindingJson<'_> {
    pub(crate) fn of(finding: &Finding) -> FindingJson<'_> {
        FindingJson {
            rule: finding.rule.name,
            severity: finding.severity(),
            frame: finding.at.frame,
            session: finding.session.map(|session| session.0),
            speaker: finding.speaker.map(|(address, _)| address),
            reference: finding.reference,
            message: &finding.text,
            related_frames: finding.related.iter().map(|&(frame, _)| frame).collect(),
            expected_error: (finding.expected_error).map(|code| ErrorJson {
                kind: code.0,
                value: code.1,
                name: code.name(),
            }),
        }
    }
}

/// Writes a whole document with `"schema"` as its first key.
pub(crate) fn document(out: &mut impl Write, content: &impl Serialize) -> std::io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        schema: u32,
        #[serde(flatten)]
        content: &'a T,
    }
    serde_json::to_writer_pretty(Printable(&mut *out), &Versioned { schema: SCHEMA, content })?;
    writeln!(out)
}

/// Escapes what serde_json leaves but a terminal would act on: DEL, C1 controls, and characters
/// that reorder or hide text. They occur only inside strings, which serde_json writes whole.
struct Printable<W>(W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            return self.0.write(bytes);
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            if c < '\x7f' || c.escape_debug().len() == 1 {
                write!(self.0, "{c}")?;
            } else {
                c.encode_utf16(&mut [0; 2])
                    .iter()
                    .try_for_each(|unit| write!(self.0, "\\u{unit:04x}"))?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

/// The key under which JSON lists a child, if it is one that can repeat.
#[inline]
pub(crate) fn list_key(field: &Field) -> Option<&'static str> {
    match field.level() {
        Some(Level::Tlv) => Some("tlvs"),
        Some(Level::Subobject) => Some("subobjects"),
        Some(Level::Item(key)) => Some(key),
        _ => field.repeats.then_some(field.key),
    }
}

struct Json<'a>(&'a mut Vec<u8>);

impl<'a> Json<'a> {
    fn begin(out: &'a mut Vec<u8>) -> Json<'a> {
        let mut json = Json(out);
        json.text("{\"schema\":").number(SCHEMA);
        json
    }

    fn end(mut self, message: Message<'_>, raw: bool) {
        if raw {
            self.key("raw").hex(message.bytes());
        }
        self.text("}");
    }

    fn content(&mut self, message: Message<'_>, summary: impl std::fmt::Display, complete: bool) {
        let (root, kind) = (message.root(), message.kind());
        self.key("type").name(kind.and_then(|kind| kind.name()).unwrap_or("Unknown"));
        self.key("type_code").number(kind.map_or(0, |kind| kind.0));
        self.key("length").number(message.length());
        self.key("version").number(root.uint(&message::VERSION).unwrap_or(0));
        self.key("flags").number(root.uint(&message::FLAGS).unwrap_or(0));
        self.key("complete").boolean(complete);
        self.key("malformed").boolean(message.is_malformed());
        self.key("summary").formatted(summary);
        self.key("objects").text("[");
        self.objects(root, [0, 0], 0);
        self.text("]");
        if let Some(data) = root.get(&message::DATA) {
            self.key("data").hex(data.bytes());
        }
        self.key("problems").array(message.problems(), |json, (node, problem)| {
            json.text("{\"offset\":").number(problem.range.start);
            json.key("length").number(problem.range.len());
            json.key("element").formatted(node.title());
            json.key("message").formatted(problem.flaw);
            json.text("}");
        });
    }

    /// The objects under `parent`, flat. `place` numbers the groups around them, from 1.
    fn objects(&mut self, parent: Node<'_>, place: [u32; 2], depth: usize) {
        let mut inner = place;
        for node in parent.elements() {
            if node.level() == Some(Level::Group) {
                inner[depth.min(1)] += 1;
                self.objects(node, inner, depth + 1);
                continue;
            }
            self.separate();
            self.text("{\"name\":").name(node.field().label);
            if depth > 0 {
                self.key("group").name(parent.field().key);
                self.key("item").number(place[0]);
            }
            if depth > 1 {
                self.key("part").number(place[1]);
            }
            if !self.members(node) {
                self.key(if node.is_route() { "subobjects" } else { "tlvs" }).text("[]");
            }
            self.text("}");
        }
    }

    /// The keys of an element. Tells whether it had TLVs or subobjects.
    fn members(&mut self, element: Node<'_>) -> bool {
        if let Some(dialect) = element.dialects().next() {
            self.key("dialect").name(dialect.origin.as_str());
            self.key("dialect_note").string(dialect.text);
        }
        let (mut open, mut nested) = (None, false);
        element.children().for_each(|child| {
            let field = child.field();
            if field.is(&PADDING) {
                return;
            }
            let list = list_key(field);
            if open != list {
                if open.is_some() {
                    self.text("]");
                }
                if let Some(key) = list {
                    self.key(key).text("[");
                }
                open = list;
            }
            if list.is_none() {
                return self.member(child);
            }
            self.separate();
            if let Some(level) = field.level() {
                nested |= matches!(level, Level::Tlv | Level::Subobject);
                self.text("{\"name\":").name(field.label);
                self.members(child);
                self.text("}");
            } else {
                self.value(child);
            }
        });
        if open.is_some() {
            self.text("]");
        }
        nested
    }

    /// A field, what reads beside it, and its parts.
    #[inline]
    fn member(&mut self, node: Node<'_>) {
        self.pair(node);
        for part in node.parts() {
            self.pair(part);
        }
    }

    #[inline(always)]
    fn pair(&mut self, node: Node<'_>) {
        let field = node.field();
        match field.kind {
            // Most of a message is flags and plain numbers, so these take the shortest way.
            Kind::Flag => self.key(field.key).boolean(node.raw() != 0),
            Kind::Uint | Kind::Flags => self.key(field.key).number(node.raw()),
            Kind::Parts => {}
            Kind::Reserved if node.raw() == 0 => {}
            _ => self.other_pair(node),
        }
    }

    fn other_pair(&mut self, node: Node<'_>) {
        self.key(node.field().key).value(node);
        // A known object has its class's name as its own.
        if !node.is(&object::CLASS) || node.parent().is_some_and(Node::is_unknown) {
            self.companion(node);
        }
    }

    /// The key that says in words, or in a better unit, what the value before it means.
    #[inline]
    fn companion(&mut self, node: Node<'_>) {
        let key = node.field().key;
        match node.field().kind {
            Kind::Named(_) | Kind::SubNamed(_) => {
                if let Some(name) = node.value_name() {
                    self.suffixed(key, "_name").string(name);
                }
            }
            kind @ (Kind::Float | Kind::Bandwidth) => {
                let value = f32::from_bits(node.raw() as u32);
                if !value.is_finite() {
                    self.suffixed(key, "_name").plain(Number(value));
                }
                if matches!(kind, Kind::Bandwidth) {
                    self.suffixed(key, "_bps").float(value * 8.0);
                }
            }
            Kind::Text if std::str::from_utf8(node.bytes()).is_err() => {
                self.suffixed(key, "_hex").hex(node.bytes());
            }
            _ => {}
        }
    }

    #[inline]
    fn value(&mut self, node: Node<'_>) {
        match node.value() {
            Value::Uint(number) => self.number(number),
            Value::Bool(set) => self.boolean(set),
            Value::Int(number) => self.number(number),
            Value::Float(number) => self.float(number),
            Value::Address(address) => self.address(address),
            Value::Text(text) => self.string(&String::from_utf8_lossy(text)),
            Value::Bytes(area) if matches!(node.field().kind, Kind::IsisArea) => {
                self.plain(IsisArea(area))
            }
            Value::Bytes(bytes) => self.hex(bytes),
            Value::None => self.0.extend(b"null"),
        }
    }

    #[inline(always)]
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline(always)]
    fn key(&mut self, key: &str) -> &mut Self {
        self.text(",\"").text(key).text("\":")
    }

    fn suffixed(&mut self, key: &str, suffix: &str) -> &mut Self {
        self.text(",\"").text(key).text(suffix).text("\":")
    }

    /// The comma before an array's item, unless it is the first.
    #[inline]
    fn separate(&mut self) {
        if self.0.last() != Some(&b'[') {
            self.0.push(b',');
        }
    }

    fn array<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.text("[");
        for item in items {
            self.separate();
            write(self, item);
        }
        self.text("]");
    }

    #[inline(always)]
    fn number(&mut self, number: impl itoa::Integer + TryInto<u8>) {
        match number.try_into() {
            Ok(digit @ 0..10) => self.0.push(b'0' + digit),
            Ok(small @ 10..100) => self.0.extend([b'0' + small / 10, b'0' + small % 10]),
            _ => self.0.extend(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    #[inline]
    fn boolean(&mut self, value: bool) {
        if value {
            self.text("true")
        } else {
            self.text("false")
        };
    }

    /// JSON has no infinity and no NaN: they are null, and the companion key names them.
    fn float(&mut self, number: f32) {
        if !number.is_finite() {
            self.text("null");
        } else if number.fract() == 0.0 && number.abs() <= 16_777_216.0 {
            self.number(number as i32);
        } else {
            let _ = write!(self.0, "{}", Number(number));
        }
    }

    fn address(&mut self, address: IpAddr) {
        let IpAddr::V4(v4) = address else { return self.plain(address) };
        for (separator, octet) in b"\"...".iter().zip(v4.octets()) {
            self.0.push(*separator);
            self.number(octet);
        }
        self.0.push(b'"');
    }

    fn hex(&mut self, bytes: &[u8]) {
        self.name(&hex::encode(bytes));
    }

    /// A string of ours that needs no escapes.
    #[inline]
    fn name(&mut self, name: &str) {
        self.text("\"").text(name).text("\"");
    }

    /// A value whose text needs no escapes.
    fn plain(&mut self, value: impl std::fmt::Display) {
        let _ = write!(self.0, "\"{value}\"");
    }

    fn formatted(&mut self, value: impl std::fmt::Display) {
        self.0.push(b'"');
        let _ = std::fmt::write(self, format_args!("{value}"));
        self.0.push(b'"');
    }

    fn string(&mut self, text: &str) {
        self.0.push(b'"');
        let _ = std::fmt::Write::write_str(self, text);
        self.0.push(b'"');
    }
}

/// Appends the inside of a string. All but printable ASCII is escaped, beyond what JSON requires,
/// so that captured text is harmless on a terminal too.
impl std::fmt::Write for Json<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\';
        if text.bytes().all(is_plain) {
            self.text(text);
            return Ok(());
        }
        for unit in text.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte) if is_plain(byte) => self.0.push(byte),
                Ok(byte @ (b'"' | b'\\')) => self.0.extend([b'\\', byte]),
                _ => drop(write!(self.0, "\\u{unit:04x}")),
            }
        }
        Ok(())
    }
}
