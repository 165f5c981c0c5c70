//! Lengths, framing, and code points that no registry has.

use crate::analysis::Session;
use crate::check::finding::{Case, Ledger};
use crate::check::rule::rules;
use crate::pcep::elements::computation::endpoints;
use crate::pcep::elements::session::open;
use crate::pcep::elements::sr::{setup_types, sr};
use crate::pcep::elements::srv6::srv6;
use crate::pcep::header::{self, message};
use crate::pcep::{ErrorCode, Flaw, Level, MessageType, Node, Problem};
use crate::stream::{Side, Stamp};

rules! {
    "Lengths and framing";

    /// The version in the common header or in the OPEN object is not 1, the only one there is.
    VERSION: Error, "bad-version", "RFC 5440 §6.1", "sent a version other than 1";

    /// With nothing missing from the capture, the bytes after one message are not the header of
    /// another. Usually the message before had a wrong length, or the sender began a message again
    /// after a short write. The receiver cannot recover from this.
    FRAMING: Error, "framing-lost", "RFC 5440 §6.1", "sent bytes that are no PCEP message";

    /// The message length does not match its objects, or the connection ended inside the message.
    MESSAGE_LENGTH: Error, "bad-message-length", "RFC 5440 §6.1", "sent a message with a wrong length";

    /// An object's length is under 4, is no multiple of 4, runs past the message, or does not fit
    /// the layout of its class and type. An object that is only a header is legal where its body may
    /// be empty, as an ERO's may.
    OBJECT_LENGTH: Error, "bad-object-length", "RFC 5440 §7.2", "sent an object with a wrong length";

    /// A TLV's length runs past its object or does not fit the layout of its type. The length
    /// counts neither the TLV's header nor its padding.
    TLV_LENGTH: Error, "bad-tlv-length", "RFC 5440 §7.1", "sent a TLV with a wrong length";

    /// A subobject's length is under 4, is no multiple of 4, runs past its object, or does not fit
    /// its type. For a segment, the length must also agree with the NAI type and the flags.
    SUBOBJECT_LENGTH: Error, "bad-subobject-length", "RFC 3209 §4.3.3", "sent a subobject with a wrong length";

    /// A field has a value that its layout forbids, such as an unknown address type, so that the
    /// rest of the element cannot be read.
    UNREADABLE: Error, "unreadable-element", "RFC 5440 §7", "sent an element that cannot be read";

    /// The message type is not in the IANA registry. A peer that does not know it answers with
    /// PCErr 2, and closes the session if such messages keep coming.
    UNKNOWN_MESSAGE: Warning, "unknown-message", "RFC 5440 §6.9", "sent a message of an unassigned type";

    /// A request has an object whose class or type is not in the IANA registry, with the P flag
    /// set. A PCE that does not know the object must reject the request.
    UNKNOWN_MANDATORY: Warning, "unknown-mandatory-object", "RFC 5440 §7.2", "required an unassigned object";

    /// An object, TLV or subobject has a code point that is neither in the IANA registry nor a known
    /// dialect. Receivers ignore unknown TLVs and optional objects. If the objects are a forward
    /// search's, `--code-points auto` decodes them.
    UNKNOWN: Note, "unknown-code-point", "RFC 5440 §7.1", "used an unassigned code point";

    /// The encoding is one vendor's own or a draft's. It works only with peers that share it.
    DIALECT: Note, "dialect", "IANA PCEP registry", "used a vendor or pre-standard encoding";

    /// Reserved bits or unassigned flags are set. They must be sent as zero and ignored on receipt.
    /// They may also belong to an extension newer than this release's copy of the registry.
    RESERVED_BITS: Note, "reserved-bits-set", "RFC 5440 §7", "set reserved bits";
}

pub(in crate::check) fn framing_lost(
    ledger: &mut Ledger,
    session: &Session,
    at: Stamp,
    (from, found, skipped): (Side, [u8; 4], u64),
) {
    let mut draft = ledger.blame_at(&FRAMING, session, from, at);
    if let Some(last) = session[from].last {
        draft = draft.related(last.frame(), "the message before");
    }
    let found = hex::encode(found);
    draft.say(format_args!(
        "found {found} where a message header should begin; {skipped} bytes were skipped"
    ));
}

/// Tells whether the message is fit for the rules about its content.
#[inline]
pub(in crate::check) fn message(case: &mut Case<'_, '_>) -> bool {
    let (message, kind) = (case.seen.message, case.kind());
    let root = message.root();
    if !message.is_plain() {
        oddities(case);
    }
    if let Some(version) = root.get(&message::VERSION).filter(|version| version.raw() != 1) {
        let code = case.is(MessageType::OPEN).then_some(ErrorCode(1, 8));
        let draft = case.fault(&VERSION).at(version).expecting(code);
        draft.say(format_args!(
            "the {kind} has version {} in its common header, not 1",
            version.raw()
        ));
        return false;
    }
    if !message.is_sound() {
        // One wrong length throws off all that follows, so only the first flaw is certain.
        let flaws = message.problems().filter(|(_, problem)| problem.flaw.is_malformed());
        if let Some((node, problem)) = flaws.min_by_key(|(_, problem)| problem.range.start) {
            malformed(case, node, problem);
        }
        return false;
    }
    if kind.name().is_none() {
        let draft = case.fault(&UNKNOWN_MESSAGE).at(root.get(&message::TYPE)).variant(kind);
        draft.expects(2, 0).say(format_args!("message type {} is not assigned", kind.0));
        return false;
    }
    if kind == MessageType::OPEN
        && let Some(version) = message.find(&open::VERSION).find(|version| version.raw() != 1)
    {
        let draft = case.fault(&VERSION).at(version).cite("RFC 5440 §7.3").expects(1, 8);
        draft.say(format_args!("the OPEN object has version {}, not 1", version.raw()));
    }
    true
}

/// Dialects, unknown code points and stray bits.
fn oddities(case: &mut Case<'_, '_>) {
    let message = case.seen.message;
    for (node, dialect) in message.dialects() {
        let draft = case.fault(&DIALECT).at(node).variant(dialect.text);
        draft.say(format_args!(
            "{} encoding of the {}: {}",
            dialect.origin.as_str(),
            node.title(),
            dialect.text
        ));
    }
    // In a message that is not as it should be, these are likely to be misread bytes.
    if !message.is_sound()
        || case.kind().name().is_none()
        || message.root().uint(&message::VERSION) != Some(1)
    {
        return;
    }
    for node in message.unknown() {
        unknown(case, node);
    }
    for field in message.stray_bits() {
        let Some(element) = field.parent() else { continue };
        let draft = case.fault(&RESERVED_BITS).at(field).cite(field.field().reference);
        draft.variant(field.field().name).say(format_args!(
            "the {} has {:#x} set in its {} field, where no bit is assigned",
            element.title(),
            field.unassigned_bits(),
            field.field().label,
        ));
    }
}

fn malformed(case: &mut Case<'_, '_>, node: Node<'_>, problem: &Problem) {
    // A speaker whose peer has closed may stop wherever it is.
    let peer = case.receiver();
    let maybe_closed =
        peer.close.is_some() || peer.fin.is_some() || !peer.seen || peer.lost.is_some();
    if matches!(problem.flaw, Flaw::Cut { .. }) && maybe_closed {
        return;
    }
    let mut around = std::iter::successors(Some(node), |node| node.parent());
    let framed =
        around.clone().find(|node| !matches!(node.level(), Some(Level::Item(_) | Level::Group)));
    let rule = match (problem.flaw, framed.and_then(Node::level)) {
        (Flaw::Invalid { .. } | Flaw::TooDeep, _) => &UNREADABLE,
        (_, Some(Level::Object)) => &OBJECT_LENGTH,
        (_, Some(Level::Tlv)) => &TLV_LENGTH,
        (_, Some(Level::Subobject)) => &SUBOBJECT_LENGTH,
        _ => &MESSAGE_LENGTH,
    };
    let code = if around
        .any(|n| n.is(&sr::ELEMENT) || n.is(&srv6::ELEMENT) || n.is(&setup_types::ELEMENT))
    {
        Some(ErrorCode(10, 11))
    } else {
        // Once the session is up, the answer to a malformed message is a Close.
        case.is(MessageType::OPEN).then_some(ErrorCode(1, 1))
    };
    let of_layout =
        matches!(problem.flaw, Flaw::Short { .. } | Flaw::Excess { .. } | Flaw::Invalid { .. });
    let reference = if of_layout { node.field().reference } else { rule.reference };
    let draft = case.fault(rule).bytes(problem.range.clone()).cite(reference).expecting(code);
    draft.variant(node.field().name).say(format_args!(
        "the {} at byte {} is malformed: {}{}",
        node.title(),
        node.range().start,
        problem.flaw,
        likely_slip(node),
    ));
}

/// Names a mistake that implementations are known to have made.
fn likely_slip(node: Node<'_>) -> &'static str {
    let shape = (node.uint(&header::object::TYPE), node.uint(&header::object::LENGTH));
    match node.uint(&header::tlv::LENGTH) {
        Some(length) if Some(length) == node.type_code() => "; the length field repeats the type",
        _ if !node.is(&endpoints::ELEMENT) => "",
        _ if shape == (Some(1), Some(36)) => {
            "; it has the size for IPv6 but object type 1, which is IPv4"
        }
        _ if shape == (Some(2), Some(12)) => {
            "; it has the size for IPv4 but object type 2, which is IPv6"
        }
        _ => "",
    }
}

#[cold]
fn unknown(case: &mut Case<'_, '_>, node: Node<'_>) {
    let (kind, title) = (case.kind(), node.title());
    let code = (
        node.field().name,
        node.bytes().get(..2).filter(|_| node.class().is_some()),
        node.type_code(),
    );
    if kind == MessageType::PCREQ && node.flag(&header::object::PROCESSING_RULE) {
        let value = if node.class().and_then(|class| class.name()).is_some() { 2 } else { 1 };
        let draft = case.fault(&UNKNOWN_MANDATORY).at(node).variant(code).expects(3, value);
        draft.say(format_args!(
            "the {title} is not assigned, and its P flag requires the PCE to honour it"
        ));
    } else {
        let container =
            node.parent().filter(|_| node.class().is_none()).unwrap_or(node.message().root());
        let draft = case.fault(&UNKNOWN).at(node).cite(node.field().reference).variant(code);
        draft.say(format_args!("the {title} in the {} is not assigned", container.title()));
    }
}
