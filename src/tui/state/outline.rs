//! A message as the items of the tree pane: its fields, and what is known about it.

use std::fmt::{Display, from_fn};
use std::ops::Range;

use crate::check::{Finding, Severity, elapsed};
use crate::output::Shown;
use crate::pcep::{Dialect, Escaped, Node, Problem};
use crate::tui::model::Capture;

#[derive(Clone, Copy)]
pub(in crate::tui) enum Content<'a> {
    Field(Node<'a>),
    /// Where the message is in the capture.
    Frame,
    /// A message that this one answers.
    Question(usize),
    Answer(usize),
    Finding(&'a Finding),
    Problem(&'a Problem),
    Dialect(&'static Dialect),
}

pub(in crate::tui) struct Item<'a> {
    pub(in crate::tui) content: Content<'a>,
    pub(in crate::tui) depth: usize,
    pub(in crate::tui) parent: Option<usize>,
    /// The position just past its last descendant.
    pub(in crate::tui) end: usize,
}

impl<'a> Item<'a> {
    pub(in crate::tui) fn node(&self) -> Option<Node<'a>> {
        match self.content {
            Content::Field(node) => Some(node),
            _ => None,
        }
    }

    /// The bytes that it is about.
    pub(in crate::tui) fn range(&self) -> Range<usize> {
        match self.content {
            Content::Field(node) => node.range(),
            Content::Finding(finding) => finding.bytes.clone().unwrap_or_default(),
            Content::Problem(problem) => problem.range.clone(),
            _ => 0..0,
        }
    }

    pub(in crate::tui) fn severity(&self) -> Option<Severity> {
        match self.content {
            Content::Finding(finding) => Some(finding.severity()),
            Content::Problem(problem) if problem.flaw.is_malformed() => Some(Severity::Error),
            Content::Problem(_) | Content::Dialect(_) => Some(Severity::Note),
            _ => None,
        }
    }

    /// What items in different messages share if they say the same sort of thing.
    pub(in crate::tui) fn kind(&self) -> &'static str {
        match self.content {
            Content::Field(node) => node.field().name,
            Content::Frame => "frame",
            Content::Question(_) | Content::Answer(_) => "link",
            Content::Finding(_) | Content::Problem(_) | Content::Dialect(_) => "remark",
        }
    }
}

/// Every item, folded away or not, each before its descendants.
pub(in crate::tui) struct Outline<'a> {
    pub(in crate::tui) items: Vec<Item<'a>>,
    pub(in crate::tui) shown: &'a Shown<'a>,
    capture: &'a Capture,
}

impl<'a> Outline<'a> {
    pub(in crate::tui) fn of(capture: &'a Capture, index: usize, shown: &'a Shown<'a>) -> Self {
        let mut outline = Outline { items: Vec::new(), shown, capture };
        let findings = |severity| {
            let all = shown.notes.findings.iter();
            all.filter(move |finding| finding.severity() == severity).map(Content::Finding)
        };
        // A small pane shows only the first rows, so all that can wait goes below the fields.
        let above = findings(Severity::Error).chain(findings(Severity::Warning));
        above.for_each(|content| outline.push(content, None));
        outline.contents(shown.message.root(), None);
        let below = findings(Severity::Note)
            .chain(capture.store.questions(index).map(Content::Question))
            .chain(capture.store.answer(index).map(Content::Answer))
            .chain([Content::Frame]);
        below.for_each(|content| outline.push(content, None));
        outline
    }

    fn push(&mut self, content: Content<'a>, parent: Option<usize>) {
        let position = self.items.len();
        let depth = parent.map_or(0, |parent| self.items[parent].depth + 1);
        self.items.push(Item { content, depth, parent, end: 0 });
        if let Content::Field(node) = content {
            self.contents(node, Some(position));
        }
        self.items[position].end = self.items.len();
    }

    fn contents(&mut self, node: Node<'a>, parent: Option<usize>) {
        if node.level().is_some() {
            node.problems().for_each(|problem| self.push(Content::Problem(problem), parent));
            node.dialects().for_each(|dialect| self.push(Content::Dialect(dialect), parent));
        }
        node.children().for_each(|child| self.push(Content::Field(child), parent));
    }

    pub(in crate::tui) fn has_children(&self, item: usize) -> bool {
        self.items[item].end > item + 1
    }

    pub(in crate::tui) fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        let (first, end) =
            parent.map_or((0, self.items.len()), |item| (item + 1, self.items[item].end));
        let within = move |item: usize| Some(item).filter(|&item| item < end);
        std::iter::successors(within(first), move |&item| within(self.items[item].end))
    }

    /// The item and those that hold it, from the inside out.
    pub(in crate::tui) fn lineage(&self, item: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(item), |&item| self.items[item].parent)
    }

    /// The narrowest field that holds a byte. Several flags in it count as the field around them.
    pub(in crate::tui) fn at_byte(&self, byte: usize) -> Option<usize> {
        let mut found = None;
        loop {
            let holds = |&item: &usize| {
                self.items[item].node().is_some_and(|node| node.range().contains(&byte))
            };
            let mut holders = self.children(found).filter(holds);
            let is_flag = |item: usize| self.items[item].node().is_some_and(|n| n.bit_width() == 1);
            match holders.next() {
                Some(item) if !is_flag(item) => found = Some(item),
                _ => return found,
            }
        }
    }

    pub(in crate::tui) fn text(&self, item: usize) -> impl Display {
        let (envelope, rows) = (self.shown.envelope, self.capture.store.rows());
        from_fn(move |f| match self.items[item].content {
            Content::Field(node) => node.heading().fmt(f),
            Content::Frame => {
                write!(f, "Frame {}", envelope.at.frame)?;
                if let Some(file) = self.shown.file {
                    write!(f, " ({}:{})", Escaped(file.as_bytes()), envelope.file_frame)?;
                }
                write!(f, ", session {}: {} → {}", envelope.session.0, envelope.src, envelope.dst)?;
                if self.shown.frames.len() > 1 {
                    write!(f, ", from frames")?;
                    self.shown.frames.iter().try_for_each(|frame| write!(f, " {frame}"))?;
                }
                Ok(())
            }
            Content::Question(asked) => {
                let time = elapsed(envelope.at.time.since(rows[asked].at.time));
                write!(f, "Answers frame {} after {time}", rows[asked].at.frame)
            }
            Content::Answer(answer) => {
                let time = elapsed(rows[answer].at.time.since(envelope.at.time));
                write!(f, "Answered in frame {} after {time}", rows[answer].at.frame)
            }
            Content::Finding(finding) => {
                write!(f, "{}[{}]: {}", finding.severity(), finding.rule.name, finding.text)
            }
            Content::Problem(Problem { flaw, range }) => {
                let word = if flaw.is_malformed() { "Malformed" } else { "Incomplete" };
                write!(f, "{word} at byte {}: {flaw}", range.start)
            }
            Content::Dialect(dialect) => {
                write!(f, "Dialect ({}): {}", dialect.origin.as_str(), dialect.text)
            }
        })
    }
}
