//! The looks. Text keeps the terminal's own colours and background, and colour never carries a
//! meaning alone. Yellow and blue are left out: one is lost on white, the other on black.

use ratatui::style::{Color, Style};
use ratatui::text::Span;

use crate::check::Severity;
use crate::pcep::MessageType;

pub(super) const PLAIN: Style = Style::new();
pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dim();
pub(super) const ACCENT: Style = Style::new().fg(Color::Cyan).bold();
pub(super) const GOOD: Style = Style::new().fg(Color::Green);
pub(super) const BAD: Style = Style::new().fg(Color::Red).bold();
pub(super) const CHANGED: Style = Style::new().fg(Color::Magenta).bold();
/// One colour across the row, whatever its parts had.
pub(super) const SELECTED: Style = Style::new().fg(Color::Reset).not_dim().reversed();
/// The selected row of a pane that lacks the focus.
pub(super) const MARKED: Style = Style::new().not_dim().bold();
/// Plain, over whatever was there.
pub(super) const RESET: Style = Style::new().fg(Color::Reset).not_dim().not_bold();

pub(super) fn severity(severity: Severity) -> Style {
    match severity {
        Severity::Error => BAD,
        Severity::Warning => CHANGED,
        Severity::Note => DIM,
    }
}

/// One column that tells the worst finding on a row.
pub(super) fn mark(worst: Option<Severity>) -> Span<'static> {
    let letter = match worst {
        Some(Severity::Error) => "E",
        Some(Severity::Warning) => "W",
        Some(Severity::Note) => "n",
        None => " ",
    };
    Span::styled(letter, worst.map_or(PLAIN, severity))
}

pub(super) fn message(kind: Option<MessageType>) -> Style {
    match kind {
        Some(MessageType::KEEPALIVE) => DIM,
        Some(MessageType::PCREQ | MessageType::PCUPD | MessageType::PCINITIATE) => {
            Style::new().fg(Color::Cyan)
        }
        Some(MessageType::PCREP | MessageType::PCRPT) => GOOD,
        Some(MessageType::PCERR | MessageType::CLOSE) | None => BAD,
        Some(_) => BOLD,
    }
}
