//! What a PCC reports of its LSPs (RFC 8231, RFC 8281).

use super::paths::body;
use super::replies::SETUP_TYPE;
use super::routes::Makeup;
use super::sync::knows_all_lsps;
use super::values::without_nuls;
use crate::analysis::{Lsp, LspItem, LspState, Operation, OperationKind};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::elements::stateful::{lsp, path_name, speaker, srp};
use crate::pcep::{Escaped, Node, SetupType};

rules! {
    "Reports";

    /// The first report of an LSP on a session must have its SYMBOLIC-PATH-NAME. The rule needs all
    /// of the PCC's messages in the capture.
    NAMELESS: Error, "first-report-without-name", "RFC 8231 §7.3.2", "reported a new LSP without a name";

    /// An LSP's name must stay the same for its lifetime.
    RENAMED: Error, "lsp-renamed", "RFC 8231 §7.3.2", "changed the name of an LSP";

    /// An LSP's name must be unique in its PCC, but another LSP that was not removed has the same.
    DUPLICATE_NAME: Error, "lsp-name-duplicate", "RFC 8231 §7.3.2", "reported two LSPs with one name";

    /// A report of an RSVP-TE LSP must have the LSP-IDENTIFIERS TLV. Segment-routed paths and the
    /// end-of-synchronization marker need none.
    IDENTIFIERS: Error, "lsp-identifiers-missing", "RFC 8231 §7.3.1", "reported an RSVP-TE LSP without its identifiers";

    /// An LSP that is up should be reported with its actual path in an RRO. Many PCCs never send
    /// one. The rule fires when an LSP comes up, not on each report.
    NO_RRO: Note, "rro-missing", "RFC 8231 §6.1", "reported an LSP as up without an RRO";

    /// The SPEAKER-ENTITY-ID TLV in a report says which PCE created the LSP, so the C flag must be set.
    SPEAKER: Error, "speaker-id-on-own-lsp", "RFC 8281 §5.3.2", "named the creator of an LSP that no PCE created";

    /// A report has an SRP-ID that the PCE never used on this session. A report that answers nothing
    /// has SRP-ID 0. The rule needs all of the PCE's messages in the capture.
    UNKNOWN_SRP: Warning, "report-unknown-srp-id", "RFC 8231 §7.2", "acknowledged an SRP-ID that was never sent";

    /// A report has the SRP-ID of a pending update or deletion, but the PLSP-ID of another LSP.
    WRONG_LSP: Error, "report-for-wrong-lsp", "RFC 8231 §6.1", "answered an update with a report of another LSP";

    /// A report has exactly the new path of a pending update, but not its SRP-ID. The PCE will go on
    /// waiting for an answer.
    NOT_ECHOED: Warning, "srp-id-not-echoed", "RFC 8231 §6.1", "applied an update without acknowledging it";

    /// The LSP that a PCInitiate created is reported under another name, so the PCE may not
    /// recognize it.
    NAME_DIFFERS: Warning, "reported-name-differs", "RFC 8281 §5.3", "gave a new LSP another name than it was asked for";

    /// An LSP that a PCE created must have the C flag in every report, and must stay delegated unless
    /// the PCE returns the delegation.
    INITIATED_FLAGS: Error, "initiated-lsp-flags", "RFC 8281 §5.3.1", "reported a PCE's LSP without C or D";

    /// The report that confirms a deletion must have R set in its SRP object too.
    DELETE_FLAG: Error, "delete-report-without-remove", "RFC 8281 §5.4", "confirmed a deletion without R in the SRP";

    /// A PCC must revoke an LSP's delegation before it sends a PCReq for that LSP.
    REQUEST_DELEGATED: Error, "request-for-delegated-lsp", "RFC 8231 §5.8.3", "requested a path for a delegated LSP";
}

/// The LSP object of a request.
pub(in crate::check) fn request(case: &mut Case<'_, '_>, object: Node<'_>) {
    let (pcc, id) = (case.sender(), object.uint(&lsp::PLSP_ID).unwrap_or(0));
    if let Some(lsp) = pcc.lsps.get(id).filter(|lsp| lsp.delegated && lsp.returned.is_none())
        && [pcc, case.receiver()]
            .iter()
            .all(|speaker| speaker.is_whole_since(lsp.delegation.frame()))
    {
        let draft = case
            .fault(&REQUEST_DELEGATED)
            .at(object)
            .related(lsp.delegation.frame(), "the delegation");
        draft.did(format_args!("sent a PCReq for LSP {id}, which it has delegated"));
    }
}

/// `makeup` is that of the report's ERO.
#[inline]
pub(in crate::check) fn report(
    case: &mut Case<'_, '_>,
    item: &LspItem<'_>,
    asked: Option<&Operation>,
    makeup: Makeup,
) {
    let (pcc, pce, id) = (case.sender(), case.receiver(), item.plsp_id);
    let Some(object) = item.lsp.filter(|_| id != 0 && !item.central) else { return };
    let known = pcc.lsps.get(id);
    names(case, item, known);
    let signalled =
        item.setup_type == SetupType::RSVP_TE && makeup.segments() == 0 && !item.flag(&lsp::P2MP);
    if signalled && item.identifiers.is_none() {
        let only_rsvp = pcc
            .capabilities()
            .is_some_and(|open| open.supported_setup_types() == [SetupType::RSVP_TE]);
        if makeup.others > 0 || only_rsvp {
            let draft = case.fault(&IDENTIFIERS).at(object).expects(6, 11);
            draft.say(format_args!("the report of RSVP-TE LSP {id} has no LSP-IDENTIFIERS TLV"));
        }
    }
    let state = LspState(item.operational());
    if state.is_up()
        && item.rro.is_none()
        && !item.flag(&lsp::REMOVE)
        && !known.is_some_and(|lsp| lsp.state.is_up())
    {
        case.fault(&NO_RRO)
            .at(object.get(&lsp::OPERATIONAL))
            .say(format_args!("LSP {id} is reported {state} with no RRO"));
    }
    if let Some(tlv) = object.get(&speaker::ELEMENT).filter(|_| !item.flag(&lsp::CREATE))
        // Between two PCEs the TLV names the LSP's PCC instead.
        && pcc.sent(crate::pcep::MessageType::PCUPD) == 0
        && pce.sent(crate::pcep::MessageType::PCRPT) == 0
        && pcc.capabilities().is_some_and(|open| open.wants_parent.is_none())
    {
        let draft = case.fault(&SPEAKER).at(tlv).expects(23, 2);
        draft.say(format_args!(
            "LSP {id} is reported with a SPEAKER-ENTITY-ID TLV, but with C clear"
        ));
    }
    initiated(case, item, known, asked);
    match asked {
        Some(asked) if asked.sound => answer(case, item, asked),
        Some(_) => {}
        None if item.srp_id == 0 => {
            known.into_iter().for_each(|lsp| unacknowledged(case, item, lsp))
        }
        None if item.srp_id != u32::MAX
            && pce.is_whole()
            && pce.operations.settled(item.srp_id).is_none() =>
        {
            case.fault(&UNKNOWN_SRP).at(item.srp.and_then(|object| object.get(&srp::ID))).say(
                format_args!(
                    "the report of LSP {id} has SRP-ID {}, which {} never sent",
                    item.srp_id,
                    pce.address()
                ),
            )
        }
        None => {}
    }
}

#[inline]
fn names(case: &mut Case<'_, '_>, item: &LspItem<'_>, known: Option<&Lsp>) {
    let (pcc, id) = (case.sender(), item.plsp_id);
    let tlv = || item.lsp.and_then(|object| object.get(&path_name::ELEMENT));
    match (known, item.name) {
        _ if item.flag(&lsp::REMOVE) => {}
        (None, None) => {
            let seen_before =
                pcc.lsps.removal(id).is_some() || pcc.lsps.forgotten_before().is_some();
            if knows_all_lsps(case.session, case.seen.from()) && !seen_before {
                let draft = case.fault(&NAMELESS).at(item.lsp);
                draft.say(format_args!(
                    "the first report of LSP {id} has no SYMBOLIC-PATH-NAME TLV"
                ));
            }
        }
        (None, Some(name)) => {
            if let Some((other, lsp)) =
                pcc.lsps.named(name).and_then(|other| Some((other, pcc.lsps.get(other)?)))
                && pcc.is_whole_since(lsp.first_frame)
                && !pcc.lsps.is_resyncing()
                && !pcc.lsps.partial
            {
                let draft =
                    case.fault(&DUPLICATE_NAME).at(tlv()).related(lsp.first_frame, "the other LSP");
                draft.say(format_args!(
                    "LSP {id} is named \"{}\", as LSP {other} is",
                    Escaped(name)
                ));
            }
        }
        (Some(Lsp { name: Some(old), first_frame, .. }), Some(name))
            if **old != *name
                && without_nuls(old) != without_nuls(name)
                && pcc.is_whole_since(*first_frame)
                && !pcc.lsps.partial =>
        {
            let draft = case.fault(&RENAMED).at(tlv()).related(*first_frame, "its first report");
            draft.say(format_args!(
                "LSP {id} was named \"{}\" and is now \"{}\"",
                Escaped(old),
                Escaped(name)
            ));
        }
        _ => {}
    }
}

#[inline]
fn initiated(
    case: &mut Case<'_, '_>,
    item: &LspItem<'_>,
    known: Option<&Lsp>,
    asked: Option<&Operation>,
) {
    let created =
        asked.filter(|asked| asked.kind == OperationKind::Create).map(|asked| asked.mark.frame());
    let Some(since) = created.or(known.filter(|lsp| lsp.initiated).map(|lsp| lsp.first_frame))
    else {
        return;
    };
    let whole =
        [case.sender(), case.receiver()].iter().all(|speaker| speaker.is_whole_since(since));
    let (id, Some(object)) = (item.plsp_id, item.lsp.filter(|_| whole && !item.flag(&lsp::REMOVE)))
    else {
        return;
    };
    if !item.flag(&lsp::CREATE) {
        let draft = case
            .fault(&INITIATED_FLAGS)
            .at(object.get(&lsp::CREATE))
            .related(since, "its creation");
        draft.say(format_args!(
            "LSP {id} was created by a PCInitiate, but is reported with C clear"
        ));
    }
    if !item.flag(&lsp::DELEGATE) && known.is_none_or(|lsp| lsp.delegated && lsp.returned.is_none())
    {
        let draft = case.fault(&INITIATED_FLAGS).at(object.get(&lsp::DELEGATE)).cite("RFC 8281 §6");
        let draft = draft.related(since, "its creation").demands_if(known.is_some(), 19, 7);
        draft.say(format_args!(
            "LSP {id} was created by a PCInitiate, but is reported with D clear"
        ));
    }
}

/// The report has no SRP-ID.
#[inline]
fn unacknowledged(case: &mut Case<'_, '_>, item: &LspItem<'_>, lsp: &Lsp) {
    if let Some(asked) = lsp.latest_update.and_then(|(id, _)| case.receiver().operations.get(id))
        && (asked.kind, asked.plsp_id) == (OperationKind::Update, item.plsp_id)
        && asked.id != 0
        && !item.flag(&lsp::REMOVE)
        && item.ero.is_some_and(|ero| {
            ero.elements().next().is_some() && body(ero.bytes()) == body(&asked.ero)
        })
        && lsp.path != item.path_digest()
        && case.seen.had_received(asked.mark)
        && case.sender().is_whole_since(asked.mark.frame())
    {
        case.fault(&NOT_ECHOED).related(asked.mark.frame(), "the update").say(format_args!(
            "LSP {} is reported with the path of the update with SRP-ID {}, but with SRP-ID 0",
            item.plsp_id, asked.id
        ));
    }
}

#[inline]
fn answer(case: &mut Case<'_, '_>, item: &LspItem<'_>, asked: &Operation) {
    let (id, frame) = (item.plsp_id, asked.mark.frame());
    if asked.plsp_id != 0 && asked.plsp_id != id {
        let draft = case.fault(&WRONG_LSP).at(item.lsp).related(frame, "what it answers");
        return draft.say(format_args!(
            "SRP-ID {} was for LSP {}, but the report with it is of LSP {id}",
            asked.id, asked.plsp_id
        ));
    }
    if item.flag(&lsp::REMOVE) {
        if asked.kind == OperationKind::Delete && !item.srp_flag(&srp::REMOVE) {
            let draft = case.fault(&DELETE_FLAG).at(item.srp).related(frame, "the deletion");
            draft.say(format_args!(
                "the report that confirms the deletion of LSP {id} has R clear in its SRP"
            ));
        }
        return;
    }
    if !matches!(asked.kind, OperationKind::Update | OperationKind::Create) {
        return;
    }
    if let (Some(wanted), Some(name)) = (&asked.name, item.name)
        && without_nuls(wanted) != without_nuls(name)
    {
        let draft = case.fault(&NAME_DIFFERS).at(item.lsp).related(frame, "the PCInitiate");
        draft.say(format_args!(
            "the PCE asked for \"{}\", but LSP {id} is named \"{}\"",
            Escaped(wanted),
            Escaped(name)
        ));
    }
    // A PCE that named no setup type for an SR path has the fault, not the PCC that corrects it.
    if asked.setup_type != item.setup_type && asked.setup_type != SetupType::RSVP_TE {
        let draft =
            case.fault(&SETUP_TYPE).at(item.srp).related(frame, "what it answers").demands(21, 2);
        draft.say(format_args!(
            "SRP-ID {} has the setup type {}, but its report has {}",
            asked.id, asked.setup_type, item.setup_type
        ));
    }
}
