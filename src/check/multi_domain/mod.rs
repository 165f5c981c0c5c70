//! Rules that need a whole computation, followed across sessions.

use super::finding::{Case, Ledger};
use crate::analysis::Session;
use crate::stream::{Stamp, TcpEvent};

/// The topics of this folder, in the order in which the manual lists them.
pub(super) static TOPICS: &[&super::Topic] = &[];

#[derive(Default)]
pub(super) struct Watch;

impl Watch {
    /// Called for every PCReq, PCRep, PCNtf and PCErr, sound or not.
    pub(super) fn message(&mut self, _case: &mut Case<'_, '_>) {}

    pub(super) fn tcp(&mut self, _session: &Session, _at: Stamp, _event: TcpEvent) {}

    pub(super) fn closed(&mut self, _session: &Session, _ledger: &mut Ledger) {}
}
