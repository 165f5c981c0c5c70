//! Bytes to a tree of fields.
//!
//! [`Tree::dissect`] gives a [`Message`], which is read through [`Node`]s and the descriptors in
//! [`elements`]: `report.get(&lsp::ELEMENT)?.uint(&lsp::PLSP_ID)`.

pub(crate) mod code_points;
mod codes;
mod describe;
mod dissector;
pub(crate) mod elements;
pub(crate) mod field;
mod framing;
mod gist;
pub(crate) mod grammar;
pub(crate) mod header;
mod hop;
mod message;
pub(crate) mod names;
mod node;
pub(crate) mod pasted;
mod policy;
pub(crate) mod registry;
mod remark;
#[cfg(test)]
pub(crate) mod samples;
mod summary;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod tree;
mod value;

pub(crate) use code_points::CodePoints;
pub(crate) use codes::{Class, ErrorCode, MessageType, SetupType};
pub(crate) use field::{Field, Kind, Level};
pub(crate) use hop::{Domain, Hop, Sid, show_route};
pub(crate) use message::Message;
pub(crate) use node::{Node, Run};
pub(crate) use remark::{Dialect, Flaw, Problem};
pub(crate) use tree::Tree;
pub(crate) use value::{BitRate, Escaped, IsisArea, Number, Value};
