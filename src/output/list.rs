//! Messages as text: a line each, and on request the tree and the bytes.

use std::fmt::{Display, from_fn};
use std::io::{self, Write};

use super::Shown;
use super::style::{self, DIM, Palette};
use crate::capture::Time;
use crate::check::{Finding, Severity, elapsed};
use crate::pcep::{Escaped, Message, Node};

const BYTES_PER_ROW: usize = 16;

/// How a message's time is shown. All clock times are UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    /// Seconds since the first packet.
    #[default]
    Relative,
    Clock,
    Date,
    /// Seconds since the message shown before.
    Delta,
    Epoch,
}

impl TimeFormat {
    /// `origin` is the capture's first packet, and `previous` the message shown before.
    pub(crate) fn show(self, time: Time, origin: Time, previous: Option<Time>) -> impl Display {
        from_fn(move |f| {
            let nanos = match self {
                TimeFormat::Clock => {
                    return write!(f, "{}", time.timestamp().strftime("%H:%M:%S%.6f"));
                }
                TimeFormat::Date => {
                    return write!(f, "{}", time.timestamp().strftime("%Y-%m-%d %H:%M:%S%.6f"));
                }
                TimeFormat::Relative => time.nanos_since(origin),
                TimeFormat::Delta => time.nanos_since(previous.unwrap_or(time)),
                TimeFormat::Epoch => time.0,
            };
            let micros = nanos.unsigned_abs() / 1000;
            let (seconds, fraction) = (micros / 1_000_000, micros % 1_000_000);
            match (nanos < 0, f.width().unwrap_or(0).saturating_sub(7)) {
                (true, width) => write!(f, "{:>width$}.{fraction:06}", format!("-{seconds}")),
                (false, width) => write!(f, "{seconds:>width$}.{fraction:06}"),
            }
        })
    }
}

/// What to show of each message beside its line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) tree: bool,
    pub(crate) hex: bool,
    pub(crate) time: TimeFormat,
    pub(crate) palette: Palette,
}

impl Layout {
    /// `previous` is the time of the message shown before.
    pub(crate) fn write(
        &self,
        out: &mut impl Write,
        shown: &Shown<'_>,
        previous: Option<Time>,
    ) -> io::Result<()> {
        let envelope = shown.envelope;
        let time = self.time.show(envelope.at.time, envelope.origin, previous);
        write!(out, "{:>6} {time:>11} ", envelope.at.frame)?;
        if let Some(file) = shown.file {
            write!(out, "{}:{} ", Escaped(file.as_bytes()), envelope.file_frame)?;
        }
        write!(out, "{:>15} -> {:<15} {}", envelope.src.ip(), envelope.dst.ip(), shown.summary())?;
        if !self.tree {
            self.finding_marks(out, shown)?;
        }
        writeln!(out)?;
        if self.tree {
            self.context(out, shown)?;
        }
        self.details(out, shown.message)
    }

    /// The tree and the bytes, as far as they are asked for.
    pub(crate) fn details(&self, out: &mut impl Write, message: Message<'_>) -> io::Result<()> {
        if self.tree {
            self.contents(out, message.root(), 1)?;
        }
        if self.hex {
            write!(out, "{}", hex_dump(message.bytes()))?;
        }
        if self.tree || self.hex { writeln!(out) } else { Ok(()) }
    }

    /// Names the rules that the message broke, so that it still takes one line.
    fn finding_marks(&self, out: &mut impl Write, shown: &Shown<'_>) -> io::Result<()> {
        let findings = &shown.notes.findings;
        for severity in Severity::ALL {
            for (index, finding) in
                findings.iter().enumerate().filter(|(_, f)| f.severity() == severity)
            {
                // A habit that every message has would bury the lines; `-V` shows each time.
                let habit = finding.repeat && severity == Severity::Note;
                if !habit && !findings[..index].iter().any(|earlier| earlier.rule.is(finding.rule))
                {
                    let mark = format_args!(
                        "[{severity}: {}{}]",
                        finding.rule.name,
                        elsewhere(finding, shown)
                    );
                    let style = if severity == Severity::Note { DIM } else { style::of(severity) };
                    write!(out, " {}", self.palette.paint(style, mark))?;
                }
            }
        }
        Ok(())
    }

    fn context(&self, out: &mut impl Write, shown: &Shown<'_>) -> io::Result<()> {
        let envelope = shown.envelope;
        write!(out, "    Session {}: {} -> {}", envelope.session.0, envelope.src, envelope.dst)?;
        if shown.frames.len() > 1 {
            write!(out, ", from frames")?;
            shown.frames.iter().try_for_each(|frame| write!(out, " {frame}"))?;
        }
        writeln!(out)?;
        for asked in &shown.notes.links.answers {
            let time = elapsed(envelope.at.time.since(asked.time()));
            writeln!(out, "    Answers frame {} after {time}", asked.frame())?;
        }
        for finding in &shown.notes.findings {
            let name = format_args!("{}[{}]", finding.severity(), finding.rule.name);
            let name = self.palette.paint(style::of(finding.severity()), name);
            writeln!(
                out,
                "    {name}{}: {} ({})",
                elsewhere(finding, shown),
                finding.text,
                finding.reference
            )?;
        }
        Ok(())
    }

    /// A node and everything under it, indented by `depth`.
    pub(crate) fn subtree(
        &self,
        out: &mut impl Write,
        node: Node<'_>,
        depth: usize,
    ) -> io::Result<()> {
        let style = if node.level().is_some() { style::BOLD } else { anstyle::Style::new() };
        writeln!(out, "{:1$}{2}", "", depth * 4, self.palette.paint(style, node.heading()))?;
        self.contents(out, node, depth + 1)
    }

    fn contents(&self, out: &mut impl Write, node: Node<'_>, depth: usize) -> io::Result<()> {
        if node.level().is_some() {
            for problem in node.problems() {
                let word = if problem.flaw.is_malformed() { "Malformed" } else { "Incomplete" };
                let text = format_args!("{word} at byte {}: {}", problem.range.start, problem.flaw);
                writeln!(
                    out,
                    "{:1$}{2}",
                    "",
                    depth * 4,
                    self.palette.paint(style::of(Severity::Error), text)
                )?;
            }
            for dialect in node.dialects() {
                writeln!(
                    out,
                    "{:1$}Dialect ({2}): {3}",
                    "",
                    depth * 4,
                    dialect.origin.as_str(),
                    dialect.text
                )?;
            }
        }
        node.children().try_for_each(|child| self.subtree(out, child, depth))
    }
}

/// Names the frame of a finding that is shown with another message.
fn elsewhere(finding: &Finding, shown: &Shown<'_>) -> impl Display {
    let frame = Some(finding.at.frame).filter(|&frame| frame != shown.envelope.at.frame);
    from_fn(move |f| frame.map_or(Ok(()), |frame| write!(f, " at frame {frame}")))
}

/// Offsets, bytes and ASCII, as Wireshark lays them out.
pub(crate) fn hex_dump(bytes: &[u8]) -> impl Display {
    from_fn(move |f| {
        for (index, row) in bytes.chunks(BYTES_PER_ROW).enumerate() {
            write!(f, "{:04x} ", index * BYTES_PER_ROW)?;
            row.iter().try_for_each(|byte| write!(f, " {byte:02x}"))?;
            write!(f, "{:1$}", "", (BYTES_PER_ROW - row.len() + 1) * 3)?;
            row.iter().try_for_each(|&byte| write!(f, "{}", printable(byte)))?;
            writeln!(f)?;
        }
        Ok(())
    })
}

/// A byte as the ASCII column of a dump shows it.
pub(crate) fn printable(byte: u8) -> char {
    if byte.is_ascii_graphic() || byte == b' ' { char::from(byte) } else { '.' }
}
