//! What a PCE asks of LSPs: updates, initiations and deletions (RFC 8231, RFC 8281).

use super::replies::overdue;
use super::sync::knows_all_lsps;
use crate::analysis::{Lsp, LspItem, Operation, OperationKind, Session, SyncState};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::elements::stateful::{lsp, path_name, srp};
use crate::pcep::{ErrorCode, Escaped, MessageType};
use crate::stream::Side;

rules! {
    "Updates and initiations";

    /// A PCUpd has a PLSP-ID that the PCC has not reported on this session. The rule needs all of
    /// the PCC's messages in the capture, and stays silent where the synchronization may have been
    /// skipped.
    UNKNOWN: Error, "update-unknown-lsp", "RFC 8231 §5.8.3", "updated an LSP that was never reported";

    /// A PCUpd or a deletion is for an LSP that the PCC had reported as removed more than a second
    /// before.
    REMOVED: Error, "update-removed-lsp", "RFC 8231 §5.8.3", "updated an LSP that had been removed";

    /// A PCE may update or delete only the LSPs that are delegated to it. The PCC's last report had D
    /// clear, or the PCE had returned the delegation itself.
    NOT_DELEGATED: Error, "update-not-delegated", "RFC 8231 §5.7.2.1", "updated an LSP that is not delegated to it";

    /// An update left within a second of the report that removed the LSP or revoked its delegation,
    /// or crossed that report in flight. The PCC will refuse it, and neither side is at fault.
    RACE: Note, "update-crossed-report", "RFC 8231 §5.7.2.1", "updated an LSP just as the PCC took it away";

    /// An SRP-ID may be used again only after a report or an error has acknowledged it.
    REUSED: Error, "srp-id-reused", "RFC 8231 §7.2", "reused a pending SRP-ID";

    /// A PCInitiate that creates an LSP must name it with the SYMBOLIC-PATH-NAME TLV.
    NAMELESS: Error, "initiate-without-name", "RFC 8281 §5.3", "initiated an LSP without a name";

    /// A PCInitiate names its LSP like one that the PCC has already reported.
    NAME_IN_USE: Error, "initiate-name-in-use", "RFC 8281 §5.3", "initiated an LSP under a name that is in use";

    /// A PCInitiate that creates an LSP must have PLSP-ID 0. Another PLSP-ID is legal only to take
    /// over an orphan that a PCE created. To ask for any other LSP, RFC 8741 has the C flag of a PCUpd.
    NONZERO: Error, "initiate-nonzero-plsp-id", "RFC 8281 §5.3", "initiated an LSP with a PLSP-ID other than 0";

    /// A PCE may delete only an LSP that the PCC has reported with the C flag, as created by a PCE.
    BAD_DELETE: Error, "delete-not-allowed", "RFC 8281 §5.4", "deleted an LSP that no PCE created";

    /// An update or initiation got no report and no error with its SRP-ID, or with a later one for
    /// the same LSP, although the session went on for a minute or more. It is reported when the
    /// session or the capture ends.
    UNANSWERED: Warning, "update-unanswered", "RFC 8231 §6.2", "never answered an update or initiation";
}

#[inline]
pub(in crate::check) fn operation(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let (pce, pcc, id) = (case.sender(), case.receiver(), item.plsp_id);
    if let Some(earlier) = pce.operations.get(item.srp_id).filter(|_| item.srp_id != 0)
        && is_owed_an_answer(earlier)
        && !earlier.fragmented
        && pcc.is_whole_since(earlier.mark.frame())
    {
        let draft = case.fault(&REUSED).at(item.srp.and_then(|object| object.get(&srp::ID)));
        let draft = draft.related(earlier.mark.frame(), "its earlier use");
        draft.say(format_args!(
            "SRP-ID {} is used again before the PCC acknowledged it",
            item.srp_id
        ));
    }
    if item.lsp.is_none() {
        return;
    }
    match (OperationKind::of(case.seen.kind, item), pcc.lsps.get(id)) {
        (OperationKind::Create, _) => create(case, item),
        (OperationKind::Update | OperationKind::Delete | OperationKind::Adopt, None) if id != 0 => {
            absent(case, item)
        }
        (OperationKind::Update, Some(lsp)) => delegation(case, item, lsp),
        (OperationKind::Delete, Some(lsp)) if lsp.created_by_pce || lsp.initiated => {
            delegation(case, item, lsp)
        }
        (kind @ (OperationKind::Delete | OperationKind::Adopt), Some(lsp))
            if !lsp.created_by_pce && !lsp.initiated && pcc.is_whole_since(lsp.first_frame) =>
        {
            let (rule, value, verb) = match kind {
                OperationKind::Delete => (&BAD_DELETE, 9, "deletes"),
                _ => (&NONZERO, 8, "has the PLSP-ID of"),
            };
            let draft = case
                .fault(rule)
                .at(item.lsp)
                .related(lsp.first_frame, "its first report")
                .demands(19, value);
            draft.say(format_args!(
                "the PCInitiate {verb} LSP {id}, which the PCC reports with C clear"
            ));
        }
        _ => {}
    }
}

/// The item is for an LSP that is not in the database.
#[cold]
fn absent(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let (table, kind, id) = (&case.receiver().lsps, case.kind(), item.plsp_id);
    let field = item.lsp.and_then(|object| object.get(&lsp::PLSP_ID));
    let pcc = case.receiver().address();
    match table.removal(id) {
        _ if !knows_all_lsps(case.session, case.seen.from().peer()) => {}
        Some(removal) if !case.knew_of(removal) => {
            let draft = case.fault(&RACE).at(field).related(removal.frame(), "the removal");
            draft.say(format_args!(
                "the {kind} is for LSP {id}, which {pcc} was just reporting as removed"
            ));
        }
        Some(removal) => {
            let draft = case
                .fault(&REMOVED)
                .at(field)
                .related(removal.frame(), "the removal")
                .demands(19, 3);
            draft.say(format_args!(
                "the {kind} is for LSP {id}, which {pcc} had reported as removed"
            ));
        }
        // A PCE may remember an orphan, and ask for it before the PCC has come to report it.
        None if case.is(MessageType::PCINITIATE) && !matches!(table.sync, SyncState::Done(_)) => {}
        None if table.forgotten_before().is_some_and(|oldest| !case.knew_of(oldest)) => {}
        None => {
            let state =
                if table.forgotten_before().is_some() { "does not have" } else { "never reported" };
            let draft = match OperationKind::of(case.seen.kind, item) {
                OperationKind::Adopt => case.fault(&NONZERO).demands(19, 8),
                OperationKind::Delete => case.fault(&BAD_DELETE).demands(19, 3),
                _ => case.fault(&UNKNOWN).demands(19, 3),
            };
            draft
                .at(field)
                .say(format_args!("the {kind} is for PLSP-ID {id}, which {pcc} {state}"));
        }
    }
}

#[inline]
fn delegation(case: &mut Case<'_, '_>, item: &LspItem<'_>, lsp: &Lsp) {
    let (pcc, kind, id) = (case.receiver(), case.kind(), item.plsp_id);
    // An update with D clear gives up a delegation; to do that twice harms nobody.
    let claims = item.flag(&lsp::DELEGATE) || item.srp_flag(&srp::REMOVE);
    let (evidence, shows) = match lsp.returned.as_deref() {
        _ if !lsp.delegated && (claims || !lsp.ever_delegated) => {
            (lsp.delegation, "the report with D clear")
        }
        Some(returned) if claims && !returned.contested => {
            (returned.mark, "the update that returned the delegation")
        }
        _ => return,
    };
    if !pcc.is_whole_since(evidence.frame()) {
        return;
    }
    let maybe_revoked = !lsp.delegated
        && (lsp.ever_delegated || !knows_all_lsps(case.session, case.seen.from().peer()));
    if maybe_revoked && !case.knew_of(evidence) {
        let draft = case.fault(&RACE).at(item.lsp).related(evidence.frame(), shows);
        return draft.say(format_args!(
            "the {kind} is for LSP {id}, which {} was just reporting with D clear",
            pcc.address()
        ));
    }
    let draft = case
        .fault(&NOT_DELEGATED)
        .at(item.lsp)
        .related(evidence.frame(), shows)
        .demands_if(claims, 19, 1);
    draft
        .say(format_args!("the {kind} is for LSP {id}, which {} has not delegated", pcc.address()));
}

fn create(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let (pce, pcc) = (case.sender(), case.receiver());
    let Some(name) = item.name else {
        let draft = case.fault(&NAMELESS).at(item.lsp).demands(10, 8);
        return draft.say(format_args!(
            "the PCInitiate with SRP-ID {} has no SYMBOLIC-PATH-NAME TLV",
            item.srp_id
        ));
    };
    let Some((id, lsp)) = pcc.lsps.named(name).and_then(|id| Some((id, pcc.lsps.get(id)?))) else {
        return;
    };
    // An orphan's name is free (RFC 8281 §5.3), and so is that of an LSP about to be deleted.
    let orphan = lsp.created_by_pce && !lsp.delegated;
    let in_flux = lsp.latest_update.is_some_and(|(srp_id, _)| pce.operations.get(srp_id).is_some())
        || pce.operations.len() > 0 && lsp.created_by_pce;
    let whole = [pce, pcc].iter().all(|speaker| speaker.is_whole_since(lsp.first_frame));
    if !orphan && !in_flux && whole && !pcc.lsps.partial && case.seen.had_received(lsp.delegation) {
        let draft = case
            .fault(&NAME_IN_USE)
            .at(item.lsp.and_then(|object| object.get(&path_name::ELEMENT)));
        let draft = draft.related(lsp.first_frame, "the LSP with that name").demands(23, 1);
        draft.say(format_args!(
            "the PCInitiate names its LSP \"{}\", as LSP {id} is named",
            Escaped(name)
        ));
    }
}

/// Not so a request for control (RFC 8741 §4), or what is about all LSPs at once.
fn is_owed_an_answer(operation: &Operation) -> bool {
    let about_all = operation.plsp_id == 0 && operation.kind != OperationKind::Create;
    operation.sound && operation.kind != OperationKind::ControlRequest && !about_all
}

pub(in crate::check) fn unanswered(
    ledger: &mut Ledger,
    session: &Session,
    pce: Side,
    operation: &Operation,
) {
    let Some(waited) = overdue(session, pce, operation.mark) else { return };
    // A later update that the capture lost, or the LSP's removal or revocation, may have overtaken it.
    let table = &session[pce.peer()].lsps;
    let overtaken = operation.kind == OperationKind::Update
        && table
            .get(operation.plsp_id)
            .is_none_or(|lsp| !lsp.delegated || lsp.delegation.index > operation.mark.index);
    // RFC 8281 §5.3: at its limit, a PCC is free to drop what comes next.
    let at_limit = operation.kind == OperationKind::Create
        && session[pce.peer()]
            .last_error
            .is_some_and(|(_, code)| matches!(code, ErrorCode(19, 6 | 10)));
    if is_owed_an_answer(operation)
        && operation.id != 0
        && !overtaken
        && !at_limit
        && session[pce].is_whole_since(operation.mark.frame())
    {
        let (what, reference) = match operation.kind {
            OperationKind::Create => ("PCInitiate for a new LSP".to_owned(), "RFC 8281 §5.3"),
            OperationKind::Delete => {
                (format!("deletion of LSP {}", operation.plsp_id), "RFC 8281 §5.4")
            }
            _ => (format!("update of LSP {}", operation.plsp_id), UNANSWERED.reference),
        };
        let draft = ledger.blame(&UNANSWERED, session, pce.peer(), operation.mark).cite(reference);
        draft.say(format_args!(
            "the {what} with SRP-ID {} got no report or error in {}",
            operation.id,
            elapsed(waited)
        ));
    }
}
