//! The few colours of text output.

use std::fmt::{Display, from_fn};

use anstyle::{AnsiColor, Style};

use crate::check::Severity;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();

pub(crate) fn of(severity: Severity) -> Style {
    let color = match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::Cyan,
    };
    color.on_default().bold()
}

/// Whether text gets colour codes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Palette {
    pub(crate) colored: bool,
}

impl Palette {
    pub(crate) fn paint(self, style: Style, text: impl Display) -> impl Display {
        from_fn(
            move |f| if self.colored { write!(f, "{style}{text}{style:#}") } else { text.fmt(f) },
        )
    }
}
