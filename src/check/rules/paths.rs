//! A reported path against the one that was asked for (RFC 8231 §6.2).

use std::time::Duration;

use foldhash::HashMap;

use crate::analysis::{LspItem, LspState, Mark, Operation, OperationKind, Session};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::elements::stateful::{lsp, lsp_error};
use crate::pcep::{Hop, Node, Tree};
use crate::stream::Side;

rules! {
    "Reported paths";

    /// The report that acknowledges an update or initiation has only the first hops of the path, and
    /// no LSP-ERROR-CODE. The PCC has probably dropped the rest at a limit of its own.
    PATH_CUT: Warning, "reported-path-cut", "RFC 8231 §6.2", "cut a path short without saying so";

    /// The report that acknowledges an update or initiation has the LSP up on another path, and no
    /// LSP-ERROR-CODE. Paths with loose hops are not judged, and neither are hops that a PCC adds or
    /// SIDs that it resolves.
    PATH_DIFFERS: Warning, "reported-path-differs", "RFC 8231 §6.2", "set up another path than it was asked for";

    /// An update was acknowledged with the LSP still up on its old path and no LSP-ERROR-CODE, and no
    /// further report of it came although the session went on for ten seconds or more.
    NOT_APPLIED: Warning, "update-not-applied", "RFC 8231 §5.8.3", "acknowledged an update but kept the old path";
}

/// How long a PCC may take to move an LSP, once it has acknowledged the update.
const MOVING: Duration = Duration::from_secs(10);

/// An object without its header, whose flags differ between speakers.
pub(super) fn body(object: &[u8]) -> &[u8] {
    object.get(4..).unwrap_or_default()
}

/// The ERO of a report that acknowledges `asked` with other bytes than were asked for.
#[inline]
pub(in crate::check) fn departure<'m>(item: &LspItem<'m>, asked: &Operation) -> Option<Node<'m>> {
    let sets_path =
        matches!(asked.kind, OperationKind::Update | OperationKind::Create) && asked.sound;
    let comparable = sets_path
        && [0, item.plsp_id].contains(&asked.plsp_id)
        && !item.several_paths
        && !item.flag(&lsp::REMOVE);
    item.ero.filter(|ero| comparable && body(ero.bytes()) != body(&asked.ero))
}

/// The LSPs of one PCC whose last report acknowledged an update but was up on the old path, as a
/// PCC's first answer may be. By PLSP-ID: that report, and the update's frame.
#[derive(Default)]
pub(in crate::check) struct OldPaths(HashMap<u32, (Mark, u64)>);

impl OldPaths {
    /// Something newer has been said about the LSP.
    pub(in crate::check) fn supersede(&mut self, plsp_id: u32) {
        self.0.remove(&plsp_id);
    }

    /// `ero` is the report's [`departure`].
    #[cold]
    pub(in crate::check) fn judge(
        &mut self,
        case: &mut Case<'_, '_>,
        item: &LspItem<'_>,
        ero: Node<'_>,
        asked: &Operation,
    ) {
        let mut tree = Tree::default();
        let Some(wanted) = tree.dissect_objects(&asked.ero).objects().next() else { return };
        let refused = item.lsp.is_some_and(|object| object.has(&lsp_error::ELEMENT))
            || !item.flag(&lsp::DELEGATE);
        let (want, got): (Vec<_>, Vec<_>) = (wanted.hops().collect(), ero.hops().collect());
        if refused || got.is_empty() || wanted.elements().any(Node::is_loose) {
            return;
        }
        let (id, up) = (item.plsp_id, LspState(item.operational()).is_up());
        let mut rest = got.iter();
        let (rule, how) = if got.len() < want.len()
            && got.iter().zip(&want).all(|(a, b)| same(a, b) == Some(true))
        {
            (&PATH_CUT, format!("only the first {} of the {} hops", got.len(), want.len()))
        } else if up
            && !want.iter().all(|hop| rest.any(|other| same(hop, other) != Some(false)))
            && !drops_first(&want, &got)
        {
            (&PATH_DIFFERS, "another path".to_owned())
        } else {
            return;
        };
        let before =
            case.sender().lsps.get(id).filter(|_| case.sender().is_whole()).map(|lsp| lsp.path);
        if asked.kind == OperationKind::Create
            || before.is_some_and(|path| path != item.path_digest())
        {
            let draft = case.fault(rule).at(ero).related(asked.mark.frame(), "what it answers");
            draft.say(format_args!(
                "LSP {id} is acknowledged with {how}: asked for {}, reported {}",
                wanted.gist(),
                ero.gist()
            ));
        } else if up && before.is_some() {
            self.0.insert(id, (case.seen.mark(), asked.mark.frame()));
        }
    }

    pub(in crate::check) fn closed(&self, ledger: &mut Ledger, session: &Session, pcc: Side) {
        let mut lsps: Vec<_> = self.0.iter().filter(|_| session[pcc].is_whole()).collect();
        lsps.sort_by_key(|(id, (report, _))| (report.index, **id));
        for (id, &(report, update)) in lsps {
            let waited = session.end().time.since(report.time());
            if waited >= MOVING {
                ledger.blame(&NOT_APPLIED, session, pcc, report).related(update, "the update").say(format_args!(
                    "LSP {id} is acknowledged on its old path, and no report of the new one came in {}",
                    elapsed(waited)
                ));
            }
        }
    }
}

/// A head end leaves itself out of the path.
fn drops_first(want: &[Hop], got: &[Hop]) -> bool {
    matches!(want, [Hop::Prefix(..), rest @ ..] if rest == got)
}

/// Whether two hops are the same; `None` if they are given in ways that cannot be compared.
fn same(a: &Hop, b: &Hop) -> Option<bool> {
    match (a, b) {
        (Hop::Segment { sid: Some(a), .. }, Hop::Segment { sid: Some(b), .. })
            if std::mem::discriminant(a) == std::mem::discriminant(b) =>
        {
            Some(a == b)
        }
        (Hop::Segment { nai: Some(a), .. }, Hop::Segment { nai: Some(b), .. }) => Some(a == b),
        (Hop::Prefix(..), Hop::Prefix(..)) | (Hop::Unnumbered(..), Hop::Unnumbered(..)) => {
            Some(a == b)
        }
        _ => (a == b).then_some(true),
    }
}
