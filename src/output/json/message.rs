//! Messages as JSON. It is written straight from the tree, as a value in between costs too much.

use super::FindingJson;
use super::writer::Json;
use crate::output::{SCHEMA, Shown, type_name};
use crate::pcep::header::message::{self, PADDING};
use crate::pcep::header::object;
use crate::pcep::{Field, IsisArea, Kind, Level, Message, Node, Number, Run, Value};

/// How many runs of fields an [`Encoder`] remembers, as a power of two.
const MEMORY_BITS: u32 = 12;

/// Writes the messages of one capture.
///
/// Most of the text is headers and flags, and those repeat from message to message. So the text of
/// each figure and field is remembered by its bytes.
#[derive(Default)]
pub(crate) struct Encoder {
    /// Grows to its full size as slots are used.
    memory: Vec<Remembered>,
}

#[derive(Default)]
struct Remembered {
    /// [`Run::content`], with the bytes as their count and their value.
    key: (usize, usize, u128),
    text: Vec<u8>,
}

impl Encoder {
    /// Appends one message of a capture as a JSON object. `raw` adds its bytes.
    pub(crate) fn message(&mut self, out: &mut Vec<u8>, shown: &Shown<'_>, raw: bool) {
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
        json.key("answers")
            .array(&shown.notes.links.answers, |json, asked| json.number(asked.frame()));
        json.content(self, shown.message, shown.summary(), envelope.complete);
        json.key("findings").array(&shown.notes.findings, |json, finding| {
            // Writing to a vector cannot fail, and every key is a string.
            let _ = serde_json::to_writer(&mut *json.0, &FindingJson::of(finding));
        });
        json.end(shown.message, raw);
    }

    /// Appends a message that came without a capture around it. It always has its bytes.
    pub(crate) fn bare_message(&mut self, out: &mut Vec<u8>, message: Message<'_>, complete: bool) {
        let mut json = Json::begin(out);
        json.content(self, message, message.summary(), complete);
        json.end(message, true);
    }

    #[inline]
    fn run(&mut self, json: &mut Json<'_>, run: Run<'_>, (identity, bytes): (usize, &[u8])) {
        let write = |json: &mut Json<'_>| run.nodes().for_each(|node| json.member(node));
        let word = match *bytes {
            [a, b] => u16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]).into(),
            _ if bytes.len() > size_of::<u128>() => return write(json),
            _ => bytes.iter().fold(0, |word, &byte| word << 8 | u128::from(byte)),
        };
        let key = (identity, bytes.len(), word);
        // Fibonacci hashing. A collision only costs writing the text again.
        let mixed = (word as u64 ^ (word >> 64) as u64 ^ (identity as u64).rotate_left(29))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (mixed >> (64 - MEMORY_BITS)) as usize;
        if slot >= self.memory.len() {
            self.memory.resize_with(slot + 1, Remembered::default);
        }
        let slot = &mut self.memory[slot];
        if slot.key != key {
            slot.key = key;
            slot.text.clear();
            write(&mut Json(&mut slot.text));
        }
        json.0.extend_from_slice(&slot.text);
    }
}

/// The start and the end of a document whose `messages` are written between them.
pub(crate) fn document_parts() -> (String, &'static str) {
    (format!("{{\"schema\":{SCHEMA},\"messages\":["), "\n]}\n")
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

    fn content(
        &mut self,
        encoder: &mut Encoder,
        message: Message<'_>,
        summary: impl std::fmt::Display,
        complete: bool,
    ) {
        let (root, kind) = (message.root(), message.kind());
        self.key("type").name(type_name(kind));
        self.key("type_code").number(kind.map_or(0, |kind| kind.0));
        self.key("length").number(message.length());
        self.key("version").number(root.uint(&message::VERSION).unwrap_or(0));
        self.key("flags").number(root.uint(&message::FLAGS).unwrap_or(0));
        self.key("complete").boolean(complete);
        self.key("malformed").boolean(message.is_malformed());
        self.key("summary").formatted(summary);
        self.key("objects").text("[");
        self.objects(encoder, root, [0, 0], 0);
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
    fn objects(&mut self, encoder: &mut Encoder, parent: Node<'_>, place: [u32; 2], depth: usize) {
        let mut inner = place;
        for node in parent.elements() {
            if node.level() == Some(Level::Group) {
                inner[depth.min(1)] += 1;
                self.objects(encoder, node, inner, depth + 1);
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
            if !self.members(encoder, node) {
                self.key(if node.is_route() { "subobjects" } else { "tlvs" }).text("[]");
            }
            self.text("}");
        }
    }

    /// The keys of an element. Tells whether it had TLVs or subobjects.
    fn members(&mut self, encoder: &mut Encoder, element: Node<'_>) -> bool {
        if let Some(dialect) = element.dialects().next() {
            self.key("dialect").name(dialect.origin.as_str());
            self.key("dialect_note").string(dialect.text);
        }
        let (mut open, mut nested) = (None, false);
        for run in element.runs() {
            if let Some(content) = run.content() {
                if open.take().is_some() {
                    self.text("]");
                }
                encoder.run(self, run, content);
            } else if let Some(item) = run.nodes().next().filter(|item| !item.is(&PADDING))
                && let Some(key) = list_key(item.field())
            {
                match open.replace(key) {
                    Some(before) if before == key => self.text(","),
                    Some(_) => self.text("]").key(key).text("["),
                    None => self.key(key).text("["),
                };
                nested |= matches!(item.level(), Some(Level::Tlv | Level::Subobject));
                self.list_item(encoder, item);
            }
        }
        if open.is_some() {
            self.text("]");
        }
        nested
    }

    #[inline]
    fn list_item(&mut self, encoder: &mut Encoder, item: Node<'_>) {
        if item.level().is_some() {
            self.text("{\"name\":").name(item.field().label);
            self.members(encoder, item);
            self.text("}");
        } else {
            self.value(item);
        }
    }

    /// A field, what reads beside it, and its parts.
    fn member(&mut self, node: Node<'_>) {
        match node.field().kind {
            Kind::Parts => {}
            Kind::Reserved if node.raw() == 0 => {}
            _ => {
                self.key(node.field().key).value(node);
                self.companion(node);
            }
        }
        node.parts().for_each(|part| self.member(part));
    }

    /// The key that says in words, or in a better unit, what the value before it means.
    #[inline]
    fn companion(&mut self, node: Node<'_>) {
        let key = node.field().key;
        match node.field().kind {
            // An object's own name says what its class's would.
            _ if node.is(&object::CLASS) => {}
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
}
