//! Multi-domain path computations, rebuilt from the messages of many sessions.
//!
//! Nothing on the wire names a computation, so [`Tracker`] works out which one each message
//! continues. It keeps only what that takes, which is all that the rules need. [`Replayer`] builds
//! on it and keeps every step, as a [`Computation`].

mod answer;
mod changes;
mod hierarchy;
mod lists;
mod model;
mod replayer;
mod sentence;
mod summary;
mod track;

pub(crate) use answer::{Answer, Path};
pub(crate) use changes::{Change, Effect};
pub(crate) use hierarchy::{Child, Hierarchy};
pub(crate) use lists::{Lists, NodeIndex, SearchNode, show_cost};
pub(crate) use model::{Action, Computation, Ends, Kind, Link, Outcome, Step};
pub(crate) use replayer::Replayer;
pub(crate) use sentence::show_objective;
pub(crate) use track::{Advance, Event, Search, Tracker};
