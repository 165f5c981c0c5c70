//! State synchronization (RFC 8231 §5.6, RFC 8232).

use crate::analysis::{LspItem, Session, SyncState};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::MessageType;
use crate::pcep::elements::stateful::{lsp, stateful};
use crate::stream::Side;

rules! {
    "State synchronization";

    /// The S flag belongs only on the reports of a synchronization. This one comes after the
    /// end-of-synchronization marker, and the PCE has not triggered another.
    AFTER_SYNC: Error, "sync-flag-after-sync", "RFC 8231 §7.3", "set S after synchronizing";

    /// A report has S clear, but the end-of-synchronization marker has not come. Either the flag or
    /// the marker is missing, and a PCE that waits for the marker never starts to update LSPs. PCCs
    /// that report a change in the middle of their synchronization draw this too.
    UNFINISHED: Note, "sync-unfinished", "RFC 8231 §5.6", "reported before it finished synchronizing";

    /// The end-of-synchronization marker must have an empty ERO.
    MARKER: Error, "sync-marker-with-path", "RFC 8231 §5.6", "put a path in the end-of-synchronization marker";

    /// While a PCC synchronizes, the PCE should send no update and the PCC no request. An empty
    /// update that only accepts or returns a delegation is not counted.
    DURING_SYNC: Warning, "message-during-sync", "RFC 8231 §5.6", "did not wait for the synchronization to end";

    /// Both Opens set S (include DB version), so every LSP object in a report must have the
    /// LSP-DB-VERSION TLV.
    VERSION_MISSING: Error, "db-version-missing", "RFC 8232 §3.2", "left out the LSP-DB version";

    /// The LSP-DB version only grows, until it wraps around at 2^64.
    VERSION_FELL: Error, "db-version-fell", "RFC 8232 §3.2", "reported a lower LSP-DB version than before";

    /// A PCC may skip the synchronization only if both Opens have the same LSP-DB version.
    SKIPPED: Error, "sync-skipped", "RFC 8232 §3.2", "skipped a synchronization that was due";

    /// Both Opens set F (triggered initial sync), so the PCC must wait for the PCE's trigger.
    UNTRIGGERED: Error, "sync-before-trigger", "RFC 8232 §5.2", "synchronized before the PCE's trigger";
}

fn db_versions(session: &Session) -> [Option<u64>; 2] {
    Side::BOTH.map(|side| session[side].open.as_ref().and_then(|open| open.db_version))
}

/// Whether every LSP of `pcc` has been reported within the capture, or is yet to be. After a skipped
/// or incremental synchronization the PCE knows LSPs from an earlier session.
#[inline]
pub(super) fn knows_all_lsps(session: &Session, pcc: Side) -> bool {
    let speaker = &session[pcc];
    speaker.is_whole() && !speaker.lsps.partial && db_versions(session)[pcc.index()].is_none()
}

#[inline]
pub(in crate::check) fn report(case: &mut Case<'_, '_>, item: &LspItem<'_>) {
    let (session, pcc, pce, id) = (case.session, case.sender(), case.receiver(), item.plsp_id);
    let Some(object) = item.lsp.filter(|_| !item.central) else { return };
    let versioned = session.both_have(&stateful::INCLUDE_DB_VERSION);
    if versioned && item.db_version.is_none() {
        let draft = case.fault(&VERSION_MISSING).at(object).expects(6, 12);
        draft.say(format_args!("the report for PLSP-ID {id} has no LSP-DB-VERSION TLV"));
    }
    // While it synchronizes, a PCC may give each LSP the version of its last change.
    if let (Some(old), Some(new), SyncState::Done(_)) =
        (pcc.lsps.version, item.db_version, pcc.lsps.sync)
        && versioned
        && new.wrapping_sub(old) > 1 << 63
        && item.srp_id == 0
        && !pcc.lsps.is_resyncing()
        && pce.is_whole()
    {
        case.fault(&VERSION_FELL)
            .at(object)
            .say(format_args!("the report for PLSP-ID {id} has LSP-DB version {new}, after {old}"));
    }
    if item.ends_sync()
        && let Some(ero) = item.ero.filter(|ero| ero.elements().next().is_some())
    {
        case.fault(&MARKER)
            .at(ero)
            .say(format_args!("the end-of-synchronization marker has the path {}", ero.gist()));
    }
    let [a, b] = db_versions(session);
    let may_skip = a.is_some() && a == b;
    match (pcc.lsps.sync, item.flag(&lsp::SYNC)) {
        (SyncState::Done(marker), true)
            if !pcc.lsps.is_resyncing() && pce.is_whole() && item.srp_id == 0 =>
        {
            let draft = case
                .fault(&AFTER_SYNC)
                .at(object.get(&lsp::SYNC))
                .related(marker.frame(), "the marker");
            draft.say(format_args!(
                "LSP {id} is reported with S set after the synchronization ended"
            ));
        }
        (SyncState::Done(_), _) => {}
        _ if !pcc.is_whole() || may_skip => {}
        (SyncState::NotBegun, _)
            if session.both_have(&stateful::TRIGGERED_INITIAL_SYNC)
                && pce.is_whole()
                && pce.sent(MessageType::PCUPD) == 0 =>
        {
            let draft = case.fault(&UNTRIGGERED).demands(20, 3);
            draft.did("began to report before any trigger from the PCE, although both Opens set F");
        }
        (_, true) => {}
        _ if item.ends_sync() => {}
        (SyncState::NotBegun, false) if versioned && pcc.sent(MessageType::PCRPT) == 0 => {
            let show = |version: Option<u64>| {
                version.map_or("none".to_owned(), |version| version.to_string())
            };
            case.fault(&SKIPPED).at(object.get(&lsp::SYNC)).demands(20, 2).did(format_args!(
                "began with a report with S clear, but the Opens have the LSP-DB versions {} and {}",
                show(a),
                show(b)
            ));
        }
        (_, false) => case.fault(&UNFINISHED).at(object.get(&lsp::SYNC)).say(format_args!(
            "LSP {id} is reported with S clear before the end-of-synchronization marker"
        )),
    }
}

/// A request from `pcc`, or an update with a path to it.
#[inline]
pub(in crate::check) fn not_during(case: &mut Case<'_, '_>, pcc: Side) {
    let speaker = &case.session[pcc];
    if speaker.lsps.sync == SyncState::Running && speaker.is_whole() {
        let (kind, pcc) = (case.kind(), speaker.address());
        let draft = case.fault(&DURING_SYNC).variant(kind);
        draft.did(format_args!("sent {kind:#} before the end-of-synchronization marker of {pcc}"));
    }
}
