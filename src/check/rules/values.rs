//! Reserved and invalid values, which one message alone shows.

use crate::analysis::{LspItem, OperationKind};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::elements::computation::{bandwidth, endpoints, lspa, metric, of, of_list, rp};
use crate::pcep::elements::stateful::{db_version, lsp, path_name, speaker, srp, stateful};
use crate::pcep::header::object::{HEADER, IGNORE, PROCESSING_RULE};
use crate::pcep::{Class, Escaped, Field, MessageType, Node, Number};

rules! {
    "Reserved and invalid values";

    /// The Request-ID-number 0 is invalid, and the receiver treats it as an unknown request.
    REQUEST_ID_ZERO: Error, "request-id-zero", "RFC 5440 §7.4.1", "used request id 0";

    /// The P flag must be set on the RP of a request or reply, and on a request's END-POINTS.
    P_FLAG_CLEAR: Error, "p-flag-clear", "RFC 5440 §7.4", "left a mandatory P flag clear";

    /// The RP in a PCErr or PCNtf must have its P flag clear. It is usually the request's RP, echoed
    /// unchanged; the flag means nothing there, but a strict peer answers with PCErr 10/1.
    P_FLAG_ECHOED: Note, "p-flag-echoed", "RFC 5440 §7.4", "set the P flag on the RP of an error or notification";

    /// The P and I flags of SRP and LSP objects must be 0, and receivers should ignore them. FRR and
    /// others set P. The flags have a meaning if the sender advertises RELAX (RFC 9753).
    STATEFUL_FLAGS: Note, "stateful-object-flags", "RFC 8231 §7", "set P or I on a stateful object";

    /// The SRP-ID-numbers 0 and 0xFFFFFFFF are reserved. A PCC uses 0 for a report that nobody asked
    /// for, so a PCE that uses it cannot tell the answer from any other report.
    SRP_ID: Error, "srp-id-reserved", "RFC 8231 §7.2", "used a reserved SRP-ID";

    /// The PLSP-IDs 0 and 0xFFFFF name no LSP. 0 is legal in the end-of-synchronization marker, in a
    /// PCInitiate, and in a PCUpd that triggers a synchronization or asks for control.
    PLSP_ID: Error, "plsp-id-reserved", "RFC 8231 §7.3", "used a reserved PLSP-ID";

    /// A PCUpd must have the R flag of its LSP object clear. To remove an LSP that it created, a PCE
    /// sends a PCInitiate with R set in the SRP object.
    UPDATE_REMOVES: Error, "update-sets-remove", "RFC 8231 §7.3", "set R in an update";

    /// A PCInitiate has R set in the LSP object but not in the SRP object. Only the SRP's flag asks
    /// for a deletion, so the PCC will not take it as one.
    REMOVE_MISPLACED: Warning, "remove-flag-misplaced", "RFC 8281 §5.4", "set R in the wrong object";

    /// A PCUpd must have 0 in the O field, which means something only in a report.
    UPDATE_STATE: Note, "update-sets-state", "RFC 8231 §7.3", "set an operational state in an update";

    /// The operational states 5 to 7 are reserved.
    STATE: Warning, "lsp-state-reserved", "RFC 8231 §7.3", "reported a reserved operational state";

    /// A symbolic path name or a speaker entity identifier must have at least one byte.
    EMPTY_NAME: Error, "empty-name", "RFC 8231 §7.3.2", "sent an empty name";

    /// A symbolic path name should be printable ASCII. A NUL at its end is reported as a `dialect`.
    UNPRINTABLE_NAME: Warning, "unprintable-name", "RFC 8231 §7.3.2", "sent a name that is not printable ASCII";

    /// The LSP-DB versions 0 and 0xFFFFFFFFFFFFFFFF are reserved.
    DB_VERSION: Error, "db-version-reserved", "RFC 8232 §3.2", "used a reserved LSP-DB version";

    /// Setup and holding priorities run from 0 to 7.
    PRIORITY: Error, "priority-out-of-range", "RFC 5440 §7.11", "sent a priority above 7";

    /// A bandwidth or metric is negative or not a number. It was probably not encoded as an IEEE
    /// float in network byte order.
    NUMBER: Warning, "implausible-number", "RFC 5440 §7.7", "sent a negative or undefined number";

    /// A request has two METRIC objects with the same type and B flag. Only the first counts.
    DUPLICATE_METRIC: Note, "duplicate-metric", "RFC 5440 §7.8", "repeated a metric";

    /// An objective function code is unassigned, but is an assigned one with its two bytes swapped.
    SWAPPED_OF: Warning, "of-code-byte-swapped", "RFC 5541 §2.1", "sent an OF code in host byte order";

    /// A request to reoptimize an LSP with a bandwidth must have the LSP's present route in an RRO.
    /// The rule stays silent if an LSP object lets a stateful PCE look the route up.
    REOPTIMIZATION: Error, "reoptimization-without-rro", "RFC 5440 §7.4.2", "asked to reoptimize without the present route";
}

const MAX_PRIORITY: u64 = 7;
const MAX_PLSP_ID: u32 = 0xF_FFFF;

/// The objects that any message may carry.
#[inline]
pub(in crate::check) fn objects(case: &mut Case<'_, '_>) {
    for object in case.seen.message.objects() {
        match object.class() {
            Some(Class::RP) => parameters(case, object),
            Some(Class::LSPA) => priorities(case, object),
            Some(Class::BANDWIDTH) => number(case, object, &bandwidth::VALUE),
            Some(Class::METRIC) => number(case, object, &metric::VALUE),
            Some(Class::OF | Class::OPEN) => {
                let listed = object.all(&of_list::ELEMENT).flat_map(|tlv| tlv.all(&of_list::CODES));
                object.all(&of::CODE).chain(listed).for_each(|code| objective(case, code));
                identity(case, object);
            }
            _ => {}
        }
    }
}

fn parameters(case: &mut Case<'_, '_>, object: Node<'_>) {
    let (kind, Some(id)) = (case.kind(), object.uint(&rp::REQUEST_ID)) else { return };
    let flag = object.get(&PROCESSING_RULE);
    match (kind, object.flag(&PROCESSING_RULE)) {
        (MessageType::PCREQ | MessageType::PCREP, set) => {
            if !set {
                let draft = case.fault(&P_FLAG_CLEAR).at(flag).variant(kind).demands(10, 1);
                draft.say(format_args!("the RP of request {id} has its P flag clear in {kind:#}"));
            }
            if id == 0 {
                let draft = case.fault(&REQUEST_ID_ZERO).at(object.get(&rp::REQUEST_ID));
                draft.demands(8, 0).say(format_args!("the {kind} has Request-ID-number 0"));
            }
        }
        (MessageType::PCERR | MessageType::PCNTF, true) => {
            let draft = case.fault(&P_FLAG_ECHOED).at(flag);
            draft.say(format_args!("the RP of request {id} has its P flag set in {kind:#}"));
        }
        _ => {}
    }
}

#[inline]
fn priorities(case: &mut Case<'_, '_>, object: Node<'_>) {
    for field in [&lspa::SETUP_PRIORITY, &lspa::HOLDING_PRIORITY] {
        if let Some(priority) = object.get(field).filter(|priority| priority.raw() > MAX_PRIORITY) {
            let draft = case.fault(&PRIORITY).at(priority);
            draft.say(format_args!(
                "the LSPA has {} {}",
                field.label.to_lowercase(),
                priority.raw()
            ));
        }
    }
}

#[inline(always)]
fn number(case: &mut Case<'_, '_>, object: Node<'_>, field: &'static Field) {
    let value = object.float(field).unwrap_or(0.0);
    if value < 0.0 || value.is_nan() {
        let draft = case
            .fault(&NUMBER)
            .at(object.get(field))
            .cite(object.field().reference)
            .variant(object.class());
        draft.say(format_args!("the {} has the value {}", object.title(), Number(value)));
    }
}

fn objective(case: &mut Case<'_, '_>, code: Node<'_>) {
    let (raw, swapped) = (code.raw(), (code.raw() as u16).swap_bytes());
    if let Some(name) = of::CODE.value_name(swapped.into()).filter(|_| code.value_name().is_none())
    {
        let draft = case.fault(&SWAPPED_OF).at(code);
        draft.say(format_args!("OF code {raw} ({raw:#06x}) is not assigned; with its bytes swapped it is {swapped} ({name})"));
    }
}

/// The TLVs of RFC 8232 in an OPEN or LSP object.
#[inline]
fn identity(case: &mut Case<'_, '_>, object: Node<'_>) {
    for tlv in object.elements() {
        if tlv.is(&db_version::ELEMENT) {
            // The TLV is to be ignored in other messages.
            let counts = case.is(MessageType::OPEN) || case.is(MessageType::PCRPT);
            let version =
                tlv.get(&db_version::VERSION).filter(|v| counts && matches!(v.raw(), 0 | u64::MAX));
            if let Some(version) = version {
                let draft = case.fault(&DB_VERSION).at(version).expects(20, 6);
                draft.say(format_args!("the LSP-DB version is {:#x}", version.raw()));
            }
        } else if tlv.is(&speaker::ELEMENT)
            && tlv.get(&speaker::ENTITY_ID).is_none_or(|id| id.bytes().is_empty())
        {
            let draft = case
                .fault(&EMPTY_NAME)
                .at(tlv)
                .cite("RFC 8232 §3.3.2")
                .variant(speaker::ELEMENT.name);
            draft.say("the SPEAKER-ENTITY-ID TLV has length 0");
        }
    }
}

pub(in crate::check) fn request(case: &mut Case<'_, '_>, group: Node<'_>) {
    if let Some(object) =
        group.all(&endpoints::ELEMENT).find(|object| !object.flag(&PROCESSING_RULE))
    {
        let draft =
            case.fault(&P_FLAG_CLEAR).at(object.get(&PROCESSING_RULE)).cite("RFC 5440 §7.6");
        draft
            .variant(Class::END_POINTS)
            .demands(10, 1)
            .say("the END-POINTS object has its P flag clear");
    }
    let mut met = [[false; 2]; 256];
    for object in group
        .elements()
        .take_while(|object| !object.is_unknown() && object.class() != Some(Class::ERO))
    {
        let Some(kind) = object.get(&metric::TYPE) else { continue };
        if std::mem::replace(
            &mut met[kind.raw() as usize % 256][usize::from(object.flag(&metric::BOUND))],
            true,
        ) {
            let draft = case.fault(&DUPLICATE_METRIC).at(object);
            draft.say(format_args!("the request repeats metric type {}", kind.display_value()));
        }
    }
    let has = |class| group.elements().any(|object| object.class() == Some(class));
    let reserved =
        group.all(&bandwidth::ELEMENT).last().and_then(|object| object.float(&bandwidth::VALUE));
    if let Some(parameters) = group.get(&rp::ELEMENT)
        && parameters.flag(&rp::REOPTIMIZATION)
        && !parameters.flag(&rp::P2MP)
        && reserved.is_some_and(|bandwidth| bandwidth > 0.0)
        && !(has(Class::RRO) || has(Class::LSP))
    {
        let id = parameters.uint(&rp::REQUEST_ID).unwrap_or(0);
        let draft =
            case.fault(&REOPTIMIZATION).at(parameters.get(&rp::REOPTIMIZATION)).demands(6, 2);
        draft.say(format_args!("request {id} has R set and a bandwidth, but no RRO"));
    }
}

/// A report, an update or an initiation.
#[inline]
pub(in crate::check) fn item(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let (kind, id) = (case.kind(), item.plsp_id);
    if let Some(object) = item.srp.into_iter().chain(item.lsp).find(|&object| has_p_or_i(object))
        && case.sender().capabilities().is_some_and(|open| !open.has(&stateful::RELAX))
    {
        let (flag, letter) =
            if object.flag(&IGNORE) { (&IGNORE, 'I') } else { (&PROCESSING_RULE, 'P') };
        let draft = case.fault(&STATEFUL_FLAGS).at(object.get(flag));
        draft.say(format_args!("the {} has its {letter} flag set in {kind:#}", object.title()));
    }
    if let Some(object) = item.srp
        && (item.srp_id == u32::MAX || (item.srp_id == 0 && kind != MessageType::PCRPT))
    {
        let draft = case.fault(&SRP_ID).at(object.get(&srp::ID));
        draft.say(format_args!(
            "the {kind} for LSP {id} has the reserved SRP-ID {:#x}",
            item.srp_id
        ));
    }
    let Some(object) = item.lsp else { return };
    let zero_is_legal = match kind {
        MessageType::PCRPT => item.ends_sync() || item.central || item.srp_id != 0,
        MessageType::PCUPD => OperationKind::of(case.seen.kind, item) != OperationKind::Update,
        _ => true,
    };
    if id == MAX_PLSP_ID || (id == 0 && !zero_is_legal) {
        let draft = case.fault(&PLSP_ID).at(object.get(&lsp::PLSP_ID));
        draft.say(format_args!("the {kind} has the reserved PLSP-ID {id:#x}"));
    }
    lsp_flags(case, item, object);
    name(case, item, object);
    identity(case, object);
}

#[inline]
fn has_p_or_i(object: Node<'_>) -> bool {
    object.read(&HEADER).is_some_and(|header| header.flag(&PROCESSING_RULE) || header.flag(&IGNORE))
}

#[inline]
fn lsp_flags(case: &mut Case<'_, '_>, item: &LspItem<'_>, object: Node<'_>) {
    let (id, state) = (item.plsp_id, item.operational());
    match (case.kind(), item.flag(&lsp::REMOVE)) {
        (MessageType::PCUPD, true) => case
            .fault(&UPDATE_REMOVES)
            .at(object.get(&lsp::REMOVE))
            .say(format_args!("the PCUpd for LSP {id} has R set in its LSP object")),
        (MessageType::PCINITIATE, true) if !item.srp_flag(&srp::REMOVE) => {
            case.fault(&REMOVE_MISPLACED).at(object.get(&lsp::REMOVE)).say(format_args!(
                "the PCInitiate for LSP {id} has R set in the LSP object, but clear in the SRP"
            ))
        }
        (MessageType::PCUPD, _) if state != 0 => case
            .fault(&UPDATE_STATE)
            .at(object.get(&lsp::OPERATIONAL))
            .say(format_args!("the PCUpd for LSP {id} has {state} in its O field")),
        (MessageType::PCRPT, _) if state > 4 => case
            .fault(&STATE)
            .at(object.get(&lsp::OPERATIONAL))
            .say(format_args!("LSP {id} is reported in the reserved state {state}")),
        _ => {}
    }
}

#[inline]
fn name(case: &mut Case<'_, '_>, item: &LspItem<'_>, object: Node<'_>) {
    let (id, Some(name)) = (item.plsp_id, item.name) else { return };
    if name.is_empty() {
        let draft = case.fault(&EMPTY_NAME).at(object.get(&path_name::ELEMENT));
        draft.say(format_args!("the SYMBOLIC-PATH-NAME TLV of LSP {id} has length 0"));
    } else if !without_nuls(name).iter().all(|byte| matches!(byte, b' '..=b'~')) {
        let draft = case.fault(&UNPRINTABLE_NAME).at(object.get(&path_name::ELEMENT));
        draft.say(format_args!("LSP {id} is named \"{}\"", Escaped(name)));
    }
}

/// A name without the NULs that some speakers end it with.
pub(super) fn without_nuls(mut name: &[u8]) -> &[u8] {
    while let [rest @ .., 0] = name {
        name = rest;
    }
    name
}
