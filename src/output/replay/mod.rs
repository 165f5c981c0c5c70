//! `replay`'s formats. Each is written a computation at a time, so that it can stream.

mod dot;
mod json;
mod mermaid;
mod schema;
mod text;

use std::io::{self, Write};

pub(crate) use schema::schema;

use super::style::Palette;
use crate::analysis::replay::{Computation, Hierarchy};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    /// `lists`: whether each step also shows the lists that its message carried.
    Text {
        palette: Palette,
        lists: bool,
    },
    Json,
    Dot,
    Mermaid,
}

pub(crate) struct Writer<W> {
    out: W,
    format: Format,
    written: u64,
}

impl<W: Write> Writer<W> {
    pub(crate) fn new(mut out: W, format: Format) -> io::Result<Writer<W>> {
        match format {
            Format::Text { .. } => {}
            Format::Json => json::begin(&mut out)?,
            Format::Dot => dot::begin(&mut out)?,
            Format::Mermaid => mermaid::begin(&mut out)?,
        }
        Ok(Writer { out, format, written: 0 })
    }

    /// `number` is its place among the capture's computations, from 1.
    pub(crate) fn computation(&mut self, number: u64, computation: &Computation) -> io::Result<()> {
        let (out, first) = (&mut self.out, self.written == 0);
        self.written += 1;
        match self.format {
            Format::Text { palette, lists } => {
                let mut text = text::Text { out, palette, lists };
                text.computation(number, computation, first)
            }
            Format::Json => json::computation(out, number, computation, first),
            Format::Dot => dot::computation(out, number, computation),
            Format::Mermaid => mermaid::computation(out, number, computation),
        }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub(crate) fn finish(mut self, hierarchy: &Hierarchy) -> io::Result<()> {
        let (out, first) = (&mut self.out, self.written == 0);
        match self.format {
            Format::Text { palette, lists } => {
                text::Text { out, palette, lists }.hierarchy(hierarchy, first)?;
            }
            Format::Json => json::end(out, hierarchy)?,
            Format::Dot => writeln!(out, "}}")?,
            Format::Mermaid => {}
        }
        self.flush()
    }
}

/// Such as `Computation 1: FSPC P2P, 10.1.0.1 to 10.4.0.5`.
fn title(number: u64, computation: &Computation) -> String {
    format!("Computation {number}: {}, {}", computation.kind, computation.ends)
}

/// The result in a few words.
fn verdict(computation: &Computation) -> String {
    match &computation.answer {
        Some(answer) => answer.to_string(),
        None => format!("no result in the capture; last seen at {}", computation.last().holder),
    }
}
