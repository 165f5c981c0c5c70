//! The LSP database that one PCC's reports build (RFC 8231 §5.6).

use std::collections::VecDeque;
use std::net::IpAddr;
use std::sync::Arc;

use foldhash::HashMap;

use super::items::LspItem;
use super::observer::Mark;
use crate::pcep::elements::stateful::{lsp, lsp_ids, srp};
use crate::pcep::field::name_of;
use crate::pcep::{Node, SetupType, names};

/// How many removed LSPs are remembered, and how many signalled instances of one LSP.
const TOMBSTONES: usize = 256;
const INSTANCES: usize = 4;

/// The O field of an LSP object (RFC 8231 §7.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LspState(pub(crate) u8);

impl LspState {
    /// UP or ACTIVE.
    pub(crate) fn is_up(self) -> bool {
        matches!(self.0, 1 | 2)
    }
}

impl std::fmt::Display for LspState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(name_of(names::OPERATIONAL, self.0.into()).unwrap_or("RESERVED"))
    }
}

/// What rules need to know of an LSP. Its paths and past are kept by [`super::History`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Lsp {
    pub(crate) name: Option<Arc<[u8]>>,
    /// The report that last changed `delegated`, or else the first.
    pub(crate) delegation: Mark,
    pub(crate) first_frame: u64,
    pub(crate) delegated: bool,
    pub(crate) ever_delegated: bool,
    /// The PCE has returned the delegation, and the PCC has yet to confirm it.
    pub(crate) returned: Option<Box<Return>>,
    pub(crate) state: LspState,
    /// [`LspItem::path_digest`] of its last report.
    pub(crate) path: u64,
    /// The C flag of its last report.
    pub(crate) created_by_pce: bool,
    /// Whether the capture shows the PCInitiate that made it.
    pub(crate) initiated: bool,
    /// The LSP IDs of its live instances, the latest first, two during make-before-break; 0 marks a free slot.
    instances: [u16; INSTANCES],
    /// The SRP-ID and message index of its latest pending update.
    pub(crate) latest_update: Option<(u32, u64)>,
}

/// An update with D clear.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Return {
    pub(crate) mark: Mark,
    pub(crate) srp_id: u32,
    /// A report with D set came since, which may be a new delegation or may have crossed it.
    pub(crate) contested: bool,
}

/// Where the initial synchronization stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SyncState {
    #[default]
    NotBegun,
    Running,
    /// The end-of-synchronization marker came.
    Done(Mark),
}

#[derive(Debug, Default)]
pub(crate) struct LspTable {
    lsps: HashMap<u32, Lsp>,
    by_name: HashMap<Arc<[u8]>, u32>,
    removed: VecDeque<(u32, Mark)>,
    /// Some removals no longer fit in `removed`.
    forgot_removals: bool,
    /// The LSPs that a triggered resynchronization has yet to report again.
    stale: Option<foldhash::HashSet<u32>>,
    /// How many triggered resynchronizations have yet to end with their marker.
    triggers: u32,
    /// The LSP-DB version of the last report that had one.
    pub(crate) version: Option<u64>,
    pub(crate) sync: SyncState,
    /// A removal was ambiguous or there was no room for an LSP, so the table may be wrong.
    pub(crate) partial: bool,
}

impl LspTable {
    pub(crate) fn get(&self, plsp_id: u32) -> Option<&Lsp> {
        self.lsps.get(&plsp_id)
    }

    pub(super) fn get_mut(&mut self, plsp_id: u32) -> Option<&mut Lsp> {
        self.lsps.get_mut(&plsp_id)
    }

    /// The PLSP-ID of the LSP with this name.
    pub(crate) fn named(&self, name: &[u8]) -> Option<u32> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.lsps.len()
    }

    /// The report that removed this LSP, if that was recent.
    pub(crate) fn removal(&self, plsp_id: u32) -> Option<Mark> {
        self.removed.iter().rev().find(|&&(id, _)| id == plsp_id).map(|&(_, mark)| mark)
    }

    /// The oldest removal that is remembered, if there were older ones.
    pub(crate) fn forgotten_before(&self) -> Option<Mark> {
        self.removed.front().filter(|_| self.forgot_removals).map(|&(_, mark)| mark)
    }

    /// Whether a resynchronization of the whole database is under way.
    pub(crate) fn is_resyncing(&self) -> bool {
        self.triggers > 0
    }

    /// The PCE asked for the whole database again (RFC 8232 §6.2).
    pub(super) fn begin_resync(&mut self) {
        self.triggers = self.triggers.saturating_add(1);
        if self.stale.is_none() {
            self.stale = Some(self.lsps.keys().copied().collect());
        }
    }

    /// Takes in a report. A new LSP is kept only if there is `room`.
    pub(super) fn apply(&mut self, item: &LspItem<'_>, mark: Mark, room: bool) {
        self.version = item.db_version.or(self.version);
        if item.ends_sync() {
            self.triggers = self.triggers.saturating_sub(1);
            self.sync = SyncState::Done(mark);
            let mut stale = Vec::from_iter(self.stale.take().unwrap_or_default());
            stale.sort_unstable();
            return stale.into_iter().for_each(|plsp_id| self.remove(plsp_id, mark));
        }
        if item.plsp_id == 0 {
            return;
        }
        if self.sync == SyncState::NotBegun && item.flag(&lsp::SYNC) {
            self.sync = SyncState::Running;
        }
        if let Some(stale) = &mut self.stale {
            stale.remove(&item.plsp_id);
        }
        let instance = item.instance();
        if item.flag(&lsp::REMOVE) {
            return self.withdraw(item, instance, mark);
        }
        if !room && !self.lsps.contains_key(&item.plsp_id) {
            self.partial = true;
            return;
        }
        let new = || Lsp { delegation: mark, first_frame: mark.frame(), ..Lsp::default() };
        let lsp = self.lsps.entry(item.plsp_id).or_insert_with(new);
        if lsp.delegated != item.flag(&lsp::DELEGATE) {
            (lsp.delegated, lsp.delegation) = (!lsp.delegated, mark);
        }
        let answers = |srp_id: u32| item.srp_id != 0 && item.srp_id.wrapping_sub(srp_id) < 1 << 31;
        lsp.returned.take_if(|returned| {
            returned.contested = true;
            !item.flag(&lsp::DELEGATE) || answers(returned.srp_id)
        });
        lsp.state = LspState(item.operational());
        lsp.path = item.path_digest();
        lsp.ever_delegated |= lsp.delegated;
        lsp.created_by_pce = item.flag(&lsp::CREATE);
        lsp.signals(instance, item.operational());
        if let Some(name) = item.name.filter(|&name| lsp.name.as_deref() != Some(name)) {
            let name = Arc::<[u8]>::from(name);
            if let Some(old) = lsp.name.replace(name.clone()) {
                self.by_name.remove(&old);
            }
            self.by_name.insert(name, item.plsp_id);
        }
    }

    /// RFC 8231 §7.3: R removes the instance that the identifiers name, and the LSP with its last.
    fn withdraw(&mut self, item: &LspItem<'_>, instance: u16, mark: Mark) {
        let whole = instance == 0 || item.srp_flag(&srp::REMOVE);
        if let Some(lsp) = self.lsps.get_mut(&item.plsp_id).filter(|_| !whole) {
            let latest = lsp.instances[0] == instance;
            if lsp.outlives(instance) {
                // Either a new instance failed and the old one stays, or this PCC never withdraws
                // old instances. The first is the RSVP-TE way, and the second the usual one in SR.
                self.partial |= latest;
                if !latest || item.setup_type == SetupType::RSVP_TE {
                    return;
                }
            }
        }
        self.remove(item.plsp_id, mark);
    }

    fn remove(&mut self, plsp_id: u32, mark: Mark) {
        if let Some(name) = self.lsps.remove(&plsp_id).and_then(|lsp| lsp.name)
            && self.named(&name) == Some(plsp_id)
        {
            self.by_name.remove(&name);
        }
        if self.removed.len() == TOMBSTONES {
            self.removed.pop_front();
            self.forgot_removals = true;
        }
        self.removed.push_back((plsp_id, mark));
    }
}

impl Lsp {
    /// DOWN with LSP ID 0 says that no instance is signalled, whatever was reported before.
    fn signals(&mut self, instance: u16, state: u8) {
        if (instance, state) == (0, 0) {
            self.instances = [0; INSTANCES];
        } else if instance != 0 && !self.instances.contains(&instance) {
            self.instances.rotate_right(1);
            self.instances[0] = instance;
        }
    }

    /// Drops one instance, and tells whether another is left.
    fn outlives(&mut self, instance: u16) -> bool {
        self.instances.iter_mut().filter(|id| **id == instance).for_each(|id| *id = 0);
        self.instances.iter().any(|&id| id != 0)
    }
}

/// The ends of an LSP as its identifiers give them, unless they are all zeros.
pub(super) fn ends(identifiers: Node<'_>) -> Option<(IpAddr, IpAddr)> {
    let ends = identifiers.address(&lsp_ids::SENDER).zip(identifiers.address(&lsp_ids::ENDPOINT));
    ends.filter(|(sender, endpoint)| !(sender.is_unspecified() && endpoint.is_unspecified()))
}
