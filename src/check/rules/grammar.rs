//! Which objects a message must have, may have, and in what order.

use crate::analysis::{LspItem, OperationKind};
use crate::check::finding::Case;
use crate::check::rule::{Rule, rules};
use crate::pcep::elements::computation::rp;
use crate::pcep::elements::stateful::lsp;
use crate::pcep::grammar::{path, request, response};
use crate::pcep::{Class, Level, MessageType, Node};

rules! {
    "Message grammar";

    /// Each request in a PCReq and each response in a PCRep begins with an RP object.
    MISSING_RP: Error, "missing-rp", "RFC 5440 §7.4", "left out the RP object";

    /// Each request has an END-POINTS object, unless it asks to expand a path key.
    MISSING_ENDPOINTS: Error, "missing-endpoints", "RFC 5440 §6.4", "left out the END-POINTS object";

    /// Each item of a PCUpd or PCInitiate has an SRP object. In a PCRpt it is optional.
    MISSING_SRP: Error, "missing-srp", "RFC 8231 §6.2", "left out the SRP object";

    /// Each item of a PCRpt, PCUpd or PCInitiate has an LSP object.
    MISSING_LSP: Error, "missing-lsp", "RFC 8231 §6.1", "left out the LSP object";

    /// Each report, update and request for a new LSP has an ERO, if only an empty one. That goes for
    /// the end-of-synchronization marker too. Deletions and a central controller's instructions have
    /// none.
    MISSING_ERO: Error, "missing-ero", "RFC 8231 §6.1", "left out the ERO";

    /// An Open, Close, PCErr or PCNtf lacks the object that is its reason for being.
    MISSING_OBJECT: Error, "missing-object", "RFC 5440 §6", "left out a mandatory object";

    /// A response has either a path or a NO-PATH object. This one has neither.
    EMPTY_REPLY: Error, "empty-reply", "RFC 5440 §6.5", "replied with neither a path nor NO-PATH";

    /// A Keepalive or StartTLS has objects, or an Open or PCErr has a second OPEN object.
    SURPLUS_OBJECT: Error, "surplus-object", "RFC 5440 §6.3", "sent an object that the message cannot have";

    /// An object that belongs to another kind of message, such as a CLOSE in a PCReq.
    MISPLACED_OBJECT: Warning, "misplaced-object", "RFC 5440 §6", "sent an object in the wrong message";

    /// Mandatory objects are out of order, such as END-POINTS before RP or LSP before SRP. A
    /// receiver that follows the grammar takes one of them as missing.
    OBJECT_ORDER: Error, "object-order", "RFC 5440 §6", "sent objects in the wrong order";

    /// The attributes of a request or update are not in the order LSPA, BANDWIDTH, METRIC, IRO. Many
    /// receivers accept that; strict ones do not. Objects whose place differs between RFCs, such as
    /// OF and RRO, are not judged.
    ATTRIBUTE_ORDER: Warning, "attribute-order", "RFC 5440 §6.4", "sent attributes in the wrong order";

    /// A PCErr or PCNtf has an RP or SRP after the error or notification that it belongs to, where
    /// the grammar has it before. FRR sends its cancellations so, and receivers mostly understand.
    ID_LAST: Note, "id-after-notice", "RFC 5440 §6.6", "put the id after the error or notification";

    /// A report has its intended attributes before the RRO, as the drafts had them. The RFC puts
    /// only the actual BANDWIDTH and METRIC there. Both orders are in use.
    DRAFT_ORDER: Note, "report-draft-order", "RFC 8231 §6.1", "ordered a report as the drafts did";
}

/// The classes that a group or message holds directly, as a set.
#[derive(Clone, Copy, Default)]
struct Classes(u64);

impl Classes {
    const fn of(classes: &[Class]) -> Classes {
        let (mut set, mut index) = (0, 0);
        while index < classes.len() {
            set |= 1 << classes[index].0;
            index += 1;
        }
        Classes(set)
    }

    #[inline]
    fn under(node: Node<'_>) -> Classes {
        let classes = node.objects().filter_map(Node::class);
        Classes(classes.fold(0, |set, class| set | 1u64.checked_shl(class.0.into()).unwrap_or(0)))
    }

    #[inline]
    fn has(self, class: Class) -> bool {
        self.0.checked_shr(class.0.into()).is_some_and(|set| set & 1 != 0)
    }
}

/// Classes that only certain messages carry; all others are left to the extensions.
fn foreign_classes(kind: MessageType) -> Classes {
    use Class as C;
    const SESSION: u64 = Classes::of(&[C::OPEN, C::CLOSE, C::ERROR, C::NOTIFICATION]).0;
    const STATEFUL: u64 = Classes::of(&[C::RP, C::SVEC]).0 | SESSION;
    const PATHS: u64 = Classes::of(&[C::SRP, C::LSP, C::ERO, C::END_POINTS]).0 | STATEFUL;
    Classes(match kind {
        MessageType::OPEN => PATHS & !Classes::of(&[C::OPEN]).0,
        MessageType::CLOSE => PATHS & !Classes::of(&[C::CLOSE]).0,
        MessageType::PCREQ => SESSION | Classes::of(&[C::NO_PATH, C::SRP]).0,
        MessageType::PCREP => SESSION,
        MessageType::PCRPT | MessageType::PCUPD | MessageType::PCINITIATE => STATEFUL,
        _ => 0,
    })
}

/// Tells whether the groups are the items that the sender meant, so that each can be judged.
#[inline]
pub(in crate::check) fn message(case: &mut Case<'_, '_>) -> bool {
    let (message, kind) = (case.seen.message, case.kind());
    let classes = Classes::under(message.root());
    if classes.0 & foreign_classes(kind).0 != 0
        && let Some(object) =
            message.objects().find(|o| o.class().is_some_and(|c| foreign_classes(kind).has(c)))
    {
        let draft = case.fault(&MISPLACED_OBJECT).at(object).variant((kind, object.class()));
        draft.say(format_args!("{kind:#} has no place for the {}", object.title()));
    }
    let (lead, second) = match kind {
        MessageType::PCREQ => (Class::RP, Class::END_POINTS),
        MessageType::PCREP => (Class::RP, Class::ERO),
        MessageType::PCRPT | MessageType::PCUPD | MessageType::PCINITIATE => {
            (Class::SRP, Class::LSP)
        }
        _ => {
            simple_message(case, classes);
            return true;
        }
    };
    let mut groups =
        message.groups().filter(|group| !group.is(&crate::pcep::grammar::sync::ELEMENT));
    let Some(first) = groups.next() else {
        match kind {
            MessageType::PCREQ | MessageType::PCREP => {
                missing(case, &MISSING_RP, message.root(), Class::RP, 1)
            }
            _ => missing(case, &MISSING_LSP, message.root(), Class::LSP, 8),
        }
        return true;
    };
    // A lead object that comes late begins a group of its own, and both halves then lack something.
    if let Some(next) = groups.next()
        && let (early, late) = (Classes::under(first), Classes::under(next))
        && !early.has(lead)
        && late.has(lead)
        && !(late.has(second) && early.has(second))
        && !(lead == Class::RP && late.has(Class::NO_PATH))
        && let Some(object) = first.objects().next()
    {
        let draft = case.fault(&OBJECT_ORDER).at(object);
        draft.say(format_args!(
            "the {} comes before the {lead} object in the {kind}",
            object.title()
        ));
        return false;
    }
    if lead == Class::RP {
        message.root().all(&request::ELEMENT).for_each(|group| request(case, group));
        message.root().all(&response::ELEMENT).for_each(|group| response(case, group));
    }
    true
}

fn simple_message(case: &mut Case<'_, '_>, classes: Classes) {
    let (message, kind) = (case.seen.message, case.kind());
    let (needed, reference) = match kind {
        MessageType::OPEN => (Some(Class::OPEN), "RFC 5440 §6.2"),
        MessageType::PCNTF => (Some(Class::NOTIFICATION), "RFC 5440 §6.6"),
        MessageType::PCERR => (Some(Class::ERROR), "RFC 5440 §6.7"),
        MessageType::CLOSE => (Some(Class::CLOSE), "RFC 5440 §6.8"),
        MessageType::KEEPALIVE => (None, "RFC 5440 §6.3"),
        MessageType::STARTTLS => (None, "RFC 8253 §3.3"),
        _ => return,
    };
    let code = (kind == MessageType::OPEN).then_some(crate::pcep::ErrorCode(1, 1));
    let Some(needed) = needed else {
        if let Some(object) = message.objects().next() {
            let draft = case.fault(&SURPLUS_OBJECT).at(object).cite(reference).variant(kind);
            draft.say(format_args!(
                "{kind:#} is only a header, but this one has a {}",
                object.title()
            ));
        }
        return;
    };
    if !classes.has(needed) {
        let draft = case.fault(&MISSING_OBJECT).cite(reference).variant(kind).expecting(code);
        draft.say(format_args!("the {kind} has no {needed} object"));
    } else if let Some(stray) = message.groups().find(|&group| !Classes::under(group).has(needed)) {
        let draft = case.fault(&ID_LAST).at(stray).cite(reference).variant(kind);
        draft.say(format_args!("the {kind} has an RP or SRP after its last {needed} object"));
    } else if let Some(second) = message.objects().filter(|o| o.class() == Some(Class::OPEN)).nth(1)
    {
        let draft = case.fault(&SURPLUS_OBJECT).at(second).cite("RFC 5440 §7.3").variant(kind);
        draft.expecting(code).say(format_args!("the {kind} has more than one OPEN object"));
    }
}

#[cold]
fn missing(case: &mut Case<'_, '_>, rule: &'static Rule, group: Node<'_>, class: Class, value: u8) {
    let kind = case.kind();
    let reference = match kind {
        MessageType::PCRPT => "RFC 8231 §6.1",
        MessageType::PCUPD => "RFC 8231 §6.2",
        MessageType::PCINITIATE if class == Class::ERO => "RFC 8281 §5.3",
        MessageType::PCINITIATE => "RFC 8281 §5.1",
        _ => rule.reference,
    };
    // RFC 8281 names no error for a missing SRP or LSP, nor RFC 5440 for a reply without RP.
    let bound = match kind {
        MessageType::PCREQ => true,
        MessageType::PCREP => false,
        MessageType::PCINITIATE if class != Class::ERO => false,
        _ => case.receiver().capabilities().is_some_and(|open| open.stateful.is_some()),
    };
    let draft =
        case.fault(rule).at(group).cite(reference).variant(kind).demands_if(bound, 6, value);
    match group.level() {
        Some(Level::Group) => {
            draft.say(format_args!("the {kind} has no {class} object in \"{}\"", group.heading()))
        }
        _ => draft.say(format_args!("the {kind} has no {class} object")),
    }
}

fn request(case: &mut Case<'_, '_>, group: Node<'_>) {
    let classes = Classes::under(group);
    let parameters = group.get(&rp::ELEMENT);
    let flag = |flag| parameters.is_some_and(|object| object.flag(flag));
    if !classes.has(Class::RP) {
        missing(case, &MISSING_RP, group, Class::RP, 1);
    }
    // A later fragment goes on where the one before stopped (RFC 8306 §3.13).
    let id = parameters.and_then(|object| object.uint(&rp::REQUEST_ID));
    let earlier = id.and_then(|id| case.sender().requests.get(id));
    let continues = earlier.is_some_and(|request| request.constraints.fragmented)
        || ((flag(&rp::P2MP) || flag(&rp::FSPC)) && !case.sender().is_whole());
    let excused = classes.has(Class::PATH_KEY) || flag(&rp::FRAGMENTED) || continues;
    if !classes.has(Class::END_POINTS) && !excused {
        missing(case, &MISSING_ENDPOINTS, group, Class::END_POINTS, 3);
    }
    if !flag(&rp::P2MP) {
        order(case, group, Class::END_POINTS, &[Class::LSPA, Class::BANDWIDTH, Class::METRIC]);
        attribute_order(case, group);
    }
}

fn response(case: &mut Case<'_, '_>, group: Node<'_>) {
    let classes = Classes::under(group);
    let Some(parameters) = group.get(&rp::ELEMENT) else {
        if !classes.has(Class::RP) {
            missing(case, &MISSING_RP, group, Class::RP, 1);
        }
        return;
    };
    // A P2MP reply lists only changed paths, and a search or a fragment may have nothing yet.
    let excused =
        [&rp::P2MP, &rp::FSPC, &rp::FRAGMENTED].into_iter().any(|flag| parameters.flag(flag));
    if !group.has(&path::ELEMENT)
        && !classes.has(Class::NO_PATH)
        && !classes.has(Class::ERO)
        && !excused
    {
        let id = parameters.uint(&rp::REQUEST_ID).unwrap_or(0);
        let draft = case.fault(&EMPTY_REPLY).at(group);
        draft
            .say(format_args!("the reply to request {id} has neither an ERO nor a NO-PATH object"));
    }
}

/// A report, an update or an initiation.
#[inline]
pub(in crate::check) fn item(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let is_report = case.is(MessageType::PCRPT);
    // The view has only objects of a known type, so the classes have the last word.
    let lacks =
        |view: Option<Node<'_>>, class| view.is_none() && !Classes::under(item.group).has(class);
    if !is_report && lacks(item.srp, Class::SRP) {
        missing(case, &MISSING_SRP, item.group, Class::SRP, 10);
    }
    if lacks(item.lsp, Class::LSP) {
        missing(case, &MISSING_LSP, item.group, Class::LSP, 8);
    }
    if item.ero.is_none() && needs_path(case, item) {
        missing(case, &MISSING_ERO, item.group, Class::ERO, 9);
    }
    if let (Some(ero), Some(lsp)) = (item.ero, item.lsp)
        && ero.range().start < lsp.range().start
    {
        let kind = case.kind();
        case.fault(&OBJECT_ORDER)
            .at(ero)
            .say(format_args!("the ERO comes before the LSP object in the {kind}"));
    }
    if !is_report {
        if !item.several_paths {
            attribute_order(case, item.group);
        }
    } else if let Some(rro) = item.rro
        && let Some(lspa) = item.group.elements().find(|object| object.class() == Some(Class::LSPA))
        && lspa.range().start < rro.range().start
    {
        case.fault(&DRAFT_ORDER).at(lspa).say("the report has its LSPA before the RRO");
    }
}

fn needs_path(case: &Case<'_, '_>, item: &LspItem<'_>) -> bool {
    let by_kind = match case.kind() {
        MessageType::PCINITIATE => OperationKind::of(case.seen.kind, item) == OperationKind::Create,
        _ => !item.central,
    };
    // A tree may come in fragments, or list only the leaves to prune (RFC 8623 §6).
    by_kind && !item.flag(&lsp::P2MP) && !Classes::under(item.group).has(Class::ERO)
}

/// `first` must come before all of `later`.
fn order(case: &mut Case<'_, '_>, group: Node<'_>, first: Class, later: &[Class]) {
    let mut objects =
        group.elements().filter(|o| o.class().is_some_and(|c| c == first || later.contains(&c)));
    if let Some(early) = objects.next().filter(|object| object.class() != Some(first))
        && objects.any(|object| object.class() == Some(first))
    {
        let draft = case.fault(&OBJECT_ORDER).at(early).cite("RFC 5440 §6.4");
        draft.say(format_args!("the {} comes before the {first} object", early.title()));
    }
}

#[inline]
fn attribute_order(case: &mut Case<'_, '_>, group: Node<'_>) {
    let mut highest: Option<(usize, Class)> = None;
    for object in group.elements() {
        let Some(class) = object.class().filter(|_| !object.is_unknown()) else { return };
        let order = [Class::LSPA, Class::BANDWIDTH, Class::METRIC, Class::IRO];
        match (order.iter().position(|&known| known == class), highest) {
            // What follows a route is about that route.
            (None, _) if class == Class::RRO || class == Class::ERO => highest = None,
            (None, _) => {}
            (Some(rank), Some((before, earlier))) if rank < before => {
                let (kind, reference) = match case.kind() {
                    kind @ MessageType::PCREQ => (kind, "RFC 5440 §6.4"),
                    kind => (kind, "RFC 5440 §6.5"),
                };
                let draft = case.fault(&ATTRIBUTE_ORDER).at(object).cite(reference);
                return draft.say(format_args!(
                    "the {class} object comes after the {earlier} object in the {kind}"
                ));
            }
            (Some(rank), _) => highest = Some((rank, class)),
        }
    }
}
