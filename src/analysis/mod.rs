//! Messages to conversations: sessions, requests and their answers, LSPs, and computations.
//!
//! [`Sessions`] keeps the live state and tells an [`Observer`] each thing that happens, together
//! with the state that it happens to. Rules, histories and replays are all observers.

mod capabilities;
mod history;
mod items;
mod lsps;
mod observer;
mod overview;
mod pending;
pub(crate) mod replay;
mod session;
mod sessions;
mod stateful;

pub(crate) use capabilities::Capabilities;
pub(crate) use history::{Happening, History, LspEvent, LspRecord, Route};
pub(crate) use items::{LspItem, MetricConstraint, SyncSet, setup_type_of};
pub(crate) use lsps::{Lsp, LspState, SyncState};
pub(crate) use observer::{Answer, Links, Mark, Observer, Seen};
pub(crate) use overview::{Overview, Overviews, SpeakerOverview};
pub(crate) use pending::{Operation, OperationKind, Request, Settled};
pub(crate) use session::{Death, ResponseTimes, Role, Session, Speaker};
pub(crate) use sessions::Sessions;
