//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use crate::output::style::Palette;

pub(super) fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Colour follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
pub(super) fn palette() -> Palette {
    Palette { colored: anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never }
}

pub(super) fn is_interactive() -> bool {
    io::stdout().is_terminal()
}

/// A diagnostic on standard error. File names and the like in it cannot steer the terminal.
pub(super) fn diagnose(text: impl Display) {
    let harmless = |c: char| if c.is_control() && c != '\n' { '?' } else { c };
    let text: String = text.to_string().chars().map(harmless).collect();
    // With standard error gone, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "pcepscope: {text}");
}
