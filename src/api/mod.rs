//! The public library: plain values copied out of the internal ones, which stay free to change.

mod capture;
mod computation;
mod finding;
mod message;

pub use capture::Capture;
pub use computation::{Computation, ComputationKind, Outcome, SearchNode, Step};
pub use finding::Finding;
pub use message::{Message, Messages, Value};

/// Why something could not be done. Its text names the place and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, unreadable, empty or no capture.
    #[error("{0}")]
    Capture(String),
    /// A code-point file is not valid.
    #[error("{0}")]
    CodePoints(String),
    /// A filter is not valid, or no field has that name.
    #[error("{0}")]
    Filter(String),
}
