//! A computation as a story.

use std::fmt::Display;
use std::io::{self, Write};

use super::{title, verdict};
use crate::analysis::replay::{
    Action, Answer, Computation, Effect, Hierarchy, Kind, Link, Path, SearchNode, Step, show_cost,
};
use crate::check::{Severity, elapsed};
use crate::output::style::{self, BOLD, DIM, Palette};
use crate::output::table::joined;

/// Where what belongs to a step begins.
const INDENT: &str = "      ";

pub(super) struct Text<'a, W> {
    pub(super) out: &'a mut W,
    pub(super) palette: Palette,
    pub(super) lists: bool,
}

impl<W: Write> Text<'_, W> {
    fn heading(&mut self, text: impl Display, first: bool) -> io::Result<()> {
        let space = if first { "" } else { "\n" };
        writeln!(self.out, "{space}{}", self.palette.paint(BOLD, text))
    }

    pub(super) fn computation(
        &mut self,
        number: u64,
        it: &Computation,
        first: bool,
    ) -> io::Result<()> {
        self.heading(title(number, it), first)?;
        if it.steps.iter().any(|step| step.changes.len() > 1) {
            let remark = "The order of the changes inside a step is deduced from the costs.";
            writeln!(self.out, "{}", self.palette.paint(DIM, remark))?;
        }
        writeln!(self.out)?;
        for (number, step) in (1..).zip(&it.steps) {
            self.step(number, step, it)?;
        }
        writeln!(self.out)?;
        self.result(it)
    }

    fn step(&mut self, number: usize, step: &Step, it: &Computation) -> io::Result<()> {
        let (palette, warning) = (self.palette, style::of(Severity::Warning));
        if step.is_gap() {
            let gap = "... gap: the capture lacks messages here";
            writeln!(self.out, "{INDENT}{}", palette.paint(warning, gap))?;
        }
        let Step { from, to, message, at, .. } = step;
        let transfer = if step.transfer { " (transfer)" } else { "" };
        let line =
            format_args!("{number:>4}  frame {}: {from} -> {to} {message}{transfer}", at.frame);
        let time = format_args!("+{}", elapsed(at.time.since(it.first().at.time)));
        write!(self.out, "{}  {}", palette.paint(BOLD, line), palette.paint(DIM, time))?;
        if step.link == Link::Guess {
            write!(self.out, "  {}", palette.paint(warning, "(that it belongs here is a guess)"))?;
        }
        writeln!(self.out, "\n{INDENT}{}.", step.sentence)?;
        if step.is_deduced() {
            writeln!(self.out, "{INDENT}Its last moves, deduced from the result:")?;
        }
        for change in &step.changes {
            let sign = change.effect.sign();
            if change.effect.is_fault() {
                let line = format_args!("{sign} {change}");
                writeln!(
                    self.out,
                    "{INDENT}  {}",
                    palette.paint(style::of(Severity::Error), line)
                )?;
            } else if matches!(change.effect, Effect::Added | Effect::Improved) {
                let about = palette.paint(DIM, about(&change.node));
                writeln!(self.out, "{INDENT}  {sign} {change}{about}")?;
            } else {
                writeln!(self.out, "{INDENT}  {sign} {change}")?;
            }
        }
        if let Some(lists) = step.carried.as_ref().filter(|_| self.lists) {
            self.nodes("Candidates", &lists.candidates)?;
            self.nodes("Result tree", &lists.tree)?;
        }
        let branches = step.answer.iter().filter(|_| step.action == Action::Vspt);
        for branch in branches.flat_map(|answer| answer.paths()) {
            writeln!(self.out, "{INDENT}  {}", whole(branch))?;
        }
        Ok(())
    }

    fn nodes(&mut self, name: &str, nodes: &[std::sync::Arc<SearchNode>]) -> io::Result<()> {
        writeln!(self.out, "{INDENT}{name}:{}", if nodes.is_empty() { " none" } else { "" })?;
        let via = |node: &SearchNode| node.previous.map_or(String::new(), |p| format!("via {p}"));
        let width = |cell: &dyn Fn(&SearchNode) -> String| {
            nodes.iter().map(|node| cell(node).len()).max().unwrap_or(0)
        };
        let (name, previous) = (width(&|node| node.address.to_string()), width(&via));
        let cost = width(&|node| show_cost(node.cost).to_string());
        for node in nodes {
            let (address, value) = (node.address, show_cost(node.cost));
            let line =
                format!("{address:name$}  {value:>cost$}  {:previous$}{}", via(node), about(node));
            writeln!(self.out, "{INDENT}  {}", line.trim_end())?;
        }
        Ok(())
    }

    /// A label and its lines.
    fn row(&mut self, label: &str, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        for (place, line) in lines.into_iter().enumerate() {
            let label = format_args!("{:<9}", if place == 0 { label } else { "" });
            writeln!(self.out, "  {} {line}", self.palette.paint(BOLD, label))?;
        }
        Ok(())
    }

    fn result(&mut self, it: &Computation) -> io::Result<()> {
        match it.answer.as_deref() {
            Some(answer @ Answer::Paths { .. }) => {
                let is_tree = it.kind == Kind::FspcP2mp;
                let lines = it
                    .paths()
                    .map(|path| whole(&Path { hops: path.hops.clone(), cost: it.cost_of(path) }));
                self.row(if is_tree { "Tree" } else { "Path" }, lines)?;
                let total = it.cost().filter(|_| is_tree || it.paths().next().is_none());
                self.row("Cost", total.map(|cost| show_cost(Some(cost)).to_string()))?;
                self.row("Unreached", line(answer.unreachable()))?;
                self.row("Domains", line(&it.domain_sequence()))?;
            }
            _ => self.row("Result", [verdict(it)])?,
        }
        let undelivered = it.answer.is_some() && !it.delivered;
        let remark = "the capture does not show the result reaching the PCC";
        self.row("Note", undelivered.then(|| remark.to_owned()))?;
        let has_gaps = it.steps.iter().any(Step::is_gap);
        let segments = it.segments().into_iter().map(|segment| {
            let fate = match (&segment.answer, segment.used_at) {
                (None, _) if has_gaps => "no answer in the capture".to_owned(),
                (None, _) => "never answered".to_owned(),
                (Some(answer), Some(_)) => format!("{answer}, used"),
                (Some(answer), None) if answer.is_failure() => answer.to_string(),
                (Some(answer), None) => format!("{answer}, not used"),
            };
            format!("{}, {}: {fate}", segment.child, segment.ends)
        });
        self.row("Segments", segments)?;
        let pces = it.pces();
        let width = pces.iter().map(|pce| pce.address.to_string().len()).max().unwrap_or(0);
        let times = pces.iter().map(|pce| {
            let (time, domains) = (elapsed(pce.time), joined(&pce.domains, ", "));
            format!("{:width$}  {time:>8}  {domains}", pce.address).trim_end().to_owned()
        });
        let total = format!("{} in all", elapsed(it.duration()));
        self.row("Time", [total].into_iter().chain(times))
    }

    pub(super) fn hierarchy(&mut self, hierarchy: &Hierarchy, first: bool) -> io::Result<()> {
        for (place, (parent, children)) in hierarchy.parents.iter().enumerate() {
            self.heading(format_args!("Children of the parent PCE {parent}"), first && place == 0)?;
            let width = children.keys().map(|child| child.to_string().len()).fold(5, usize::max);
            let head = "requests  successes  failures  unauthorized  domains";
            writeln!(self.out, "  {:width$}  {head}", "child")?;
            for (address, child) in children {
                let line = format!(
                    "  {address:width$}  {:>8}  {:>9}  {:>8}  {:>12}  {}",
                    child.requests,
                    child.successes,
                    child.failures,
                    child.unauthorized,
                    joined(&child.domains, ", "),
                );
                writeln!(self.out, "{}", line.trim_end())?;
            }
        }
        Ok(())
    }
}

fn line(items: &[impl ToString + Clone]) -> Option<String> {
    (!items.is_empty()).then(|| joined(items.iter().cloned(), ", "))
}

/// Every hop, and the cost.
fn whole(path: &Path) -> String {
    let cost = path.cost.map(|cost| format!(", cost {}", show_cost(Some(cost))));
    joined(&path.hops, " ") + &cost.unwrap_or_default()
}

/// Such as `  (AS64504, AS64501; 2 hops; by 192.0.2.1)`.
fn about(node: &SearchNode) -> String {
    let domains = joined(node.domains.iter().map(|member| &member.domain), ", ");
    let hops = node.hop_count.filter(|_| node.previous.is_some());
    let parts = [
        Some(domains).filter(|text| !text.is_empty()),
        hops.map(|hops| format!("{hops} {}", if hops == 1 { "hop" } else { "hops" })),
        node.added_by.map(|pce| format!("by {pce}")),
    ];
    let text = joined(parts.into_iter().flatten(), "; ");
    if text.is_empty() { text } else { format!("  ({text})") }
}
