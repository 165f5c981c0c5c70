//! Rules that need a whole computation, followed across sessions.
//!
//! A PCE is blamed only for what differs between a message that it is known to have received and
//! the one that it sent on, so those who pass a fault along are not.

mod chain;
mod course;
mod lists;

use super::finding::{Case, Ledger};
use crate::analysis::Session;
use crate::analysis::replay::{Event, Tracker};
use crate::stream::{Stamp, TcpEvent};

/// The topics of this folder, in the order in which the manual lists them.
pub(super) static TOPICS: &[&super::Topic] = &[&lists::TOPIC, &course::TOPIC, &chain::TOPIC];

/// About how many bytes the computations under way may take.
const BUDGET: usize = 12 << 20;

pub(super) struct Watch {
    tracker: Tracker,
    mesh: course::Mesh,
}

impl Default for Watch {
    fn default() -> Watch {
        Watch { tracker: Tracker::new(BUDGET), mesh: course::Mesh::default() }
    }
}

impl Watch {
    /// Called for every PCReq, PCRep, PCNtf and PCErr, sound or not.
    pub(super) fn message(&mut self, case: &mut Case<'_, '_>) {
        let evicted = self.tracker.evicted();
        self.tracker.message(case.session, case.seen, &mut |event| match event {
            Event::Step(advance) if advance.search.kind.is_fspc() => {
                self.mesh.note(case.session);
                let sound = lists::judge(case, &advance);
                if sound && advance.witnessed && advance.search.disputed.is_empty() {
                    course::judge(case, &advance, &self.mesh);
                }
            }
            Event::Step(advance) if advance.witnessed => chain::judge(case, &advance),
            Event::Step(_) | Event::End(_) => {}
        });
        if self.tracker.evicted() > evicted {
            chain::crowded(case);
        }
    }

    pub(super) fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {
        self.tracker.tcp(session, at, event);
        if matches!(event, TcpEvent::Fin { .. }) {
            self.mesh.forget(session);
        }
    }

    pub(super) fn closed(&mut self, session: &Session, _: &mut Ledger) {
        self.mesh.forget(session);
    }
}
