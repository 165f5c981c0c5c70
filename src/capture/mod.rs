//! Capture files to TCP segments.
//!
//! [`Captures`] merges the inputs into one run of frames, and [`Decoder`] takes each frame apart.

mod buffer;
mod compression;
mod decode;
mod fragments;
mod input;
mod ip;
mod layer;
mod link;
mod merge;
mod pcap;
mod pcapng;
mod record;
mod segment;
mod skip;
mod source;
mod time;
mod tunnel;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use decode::{Decoder, Receiver};
pub(crate) use input::{Input, OpenError};
pub(crate) use merge::{Captures, Frame, Next};
pub(crate) use segment::{Place, Segment, Tap};
pub(crate) use skip::Skip;
pub(crate) use time::Time;
