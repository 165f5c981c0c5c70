//! A PCEP analyzer: it reads captures, dissects their messages, says who broke which rule, and
//! replays multi-domain path computations.
//!
//! The library gives a test suite what the `pcepscope` command shows. Start from [`Capture`].
//!
//! ```
//! use pcepscope::{Capture, Outcome, Severity, Value};
//!
//! let capture = Capture::open("captures/frr/frr-unknown-lsp.pcap")?;
//!
//! // Fields go by the names that filters use: ours, or Wireshark's.
//! let mut updated = Vec::new();
//! for message in capture.messages()? {
//!     if message.matches("pcep.msg == PCUpd")? {
//!         updated.extend(message.field("pcep.lsp.plsp_id")?);
//!     }
//! }
//! assert_eq!(updated, [Value::Integer(6), Value::Integer(999)]);
//!
//! let findings = capture.findings()?;
//! let first = findings.iter().find(|finding| finding.severity == Severity::Error).unwrap();
//! assert_eq!((first.rule, first.frame), ("update-unknown-lsp", 63));
//!
//! let search = &Capture::open("captures/fspc-p2p-4-as.pcap")?.computations()?[0];
//! assert_eq!((search.outcome, search.cost), (Outcome::Path, Some(140.0)));
//! assert_eq!(search.paths[0], ["10.1.0.1", "10.1.0.2", "10.4.0.2", "10.4.0.5"]);
//! # Ok::<(), pcepscope::Error>(())
//! ```

mod analysis;
mod api;
mod capture;
mod check;
mod cli;
mod filter;
mod output;
mod pcep;
mod stream;
mod tui;

#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(any(test, fuzzing))]
mod fuzzing_hooks;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

pub use api::{
    Capture, Computation, ComputationKind, Error, Finding, Message, Messages, Outcome, SearchNode,
    Step, Value,
};
pub use check::Severity;
#[doc(hidden)]
pub use cli::main as command_line;
