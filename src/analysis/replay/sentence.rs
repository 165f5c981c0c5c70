//! Each step in one sentence.

use std::fmt::{self, Display, from_fn};

use super::{Action, Answer, Computation, Effect, Kind, Link, Path, Step, show_cost};
use crate::pcep::elements::computation::of;
use crate::pcep::{MessageType, Number, show_route};

/// How many items of a series and hops of a path a sentence names.
const NAMED: usize = 4;
const NAMED_HOPS: usize = 10;

/// Such as `a, b and c`, or `a, b, c and 7 more`.
pub(super) fn series<T: Display>(items: &[T]) -> impl Display {
    from_fn(move |f| {
        let named = if items.len() > NAMED { NAMED - 1 } else { items.len() };
        for (place, item) in items[..named].iter().enumerate() {
            let last = place + 1 == items.len();
            let joint = if place == 0 {
                ""
            } else if last {
                " and "
            } else {
                ", "
            };
            write!(f, "{joint}{item}")?;
        }
        if named < items.len() { write!(f, " and {} more", items.len() - named) } else { Ok(()) }
    })
}

fn count(number: usize, one: &str, several: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { several })
}

/// An OF code by its name, such as `MCP`.
pub(crate) fn show_objective(code: u32) -> String {
    of::CODE.name_or_number(code)
}

fn at_cost(cost: Option<f32>) -> String {
    cost.map_or(String::new(), |cost| format!(" at cost {}", Number(cost)))
}

/// The hops, with the middle of a long path left out.
impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show_route(f, self.hops.iter().cloned(), self.hops.len(), NAMED_HOPS)
    }
}

/// Worded to follow "answers with".
impl Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cost = at_cost(self.cost());
        match (self, self.paths()) {
            (_, [only]) if only.is_domain_sequence() => write!(f, "the domain sequence {only}")?,
            (_, [only]) => write!(f, "the path {only}{cost}")?,
            (Answer::Paths { .. }, paths) => write!(f, "{} paths{cost}", paths.len())?,
            (Answer::NoPath { reasons, .. }, _) if reasons.is_empty() => f.write_str("no path")?,
            (Answer::NoPath { reasons, .. }, _) => write!(f, "no path ({})", reasons.join("; "))?,
            (Answer::Error(codes), _) if codes.is_empty() => f.write_str("an error")?,
            (Answer::Error(codes), _) => write!(f, "error {}", series(codes))?,
            (Answer::Unreadable, _) => f.write_str("a reply that shows no result")?,
        }
        match self.unreachable() {
            [] => Ok(()),
            leaves => write!(f, ", with {} out of reach", series(leaves)),
        }
    }
}

/// `computation` has the steps before `step`.
pub(super) fn of(computation: &Computation, step: &Step) -> String {
    let Step { from, to, .. } = step;
    let ends = &computation.ends;
    let answer = step.answer.as_deref().unwrap_or(&Answer::Unreadable);
    match &step.action {
        Action::Ask => format!("{from} asks {to} for {} from {ends}", wanted(computation)),
        Action::HandOver => hand_over(computation, step),
        Action::Forward if computation.kind == Kind::Brpc || computation.answer.is_some() => {
            format!("{from} passes the request on to {to}")
        }
        Action::Forward => format!("{from} passes the request up to {to}"),
        Action::AskSegment { ends, objective } => {
            let objective =
                objective.map(|code| format!(", by objective {}", show_objective(code)));
            let objective = objective.unwrap_or_default();
            format!("{from} asks its child {to} for a segment from {ends}{objective}")
        }
        Action::Segment => format!("{from} answers its parent with {answer}"),
        Action::Vspt => {
            let branch = |path: &Path| {
                let entry = path.hops.first().map(ToString::to_string).unwrap_or_default();
                format!("{entry}{}", at_cost(path.cost))
            };
            let branches: Vec<_> = answer.paths().iter().map(branch).collect();
            let size = count(branches.len(), "branch", "branches");
            format!("{from} gives {to} a VSPT of {size}, from {}", series(&branches))
        }
        Action::Answer => result(computation, step, answer),
        Action::Cancel => format!("{from} cancels request {} with {to}", step.request_id),
        Action::Repeat => format!("{from} sends request {} to {to} again", step.request_id),
        Action::Fragment => format!("{from} sends {to} a fragment; more follow"),
        Action::Late => {
            format!("{from} had moved the search to {to}; the clocks put this message too late")
        }
    }
}

fn wanted(computation: &Computation) -> &'static str {
    match computation.kind {
        Kind::FspcP2mp => "a tree",
        _ if computation.sequence_only => "the sequence of domains",
        _ => "a path",
    }
}

/// Such as `grafted 3 nodes and added 4 candidates`; empty if nothing changed.
fn work(step: &Step) -> String {
    let tally = |wanted: fn(&Effect) -> bool| {
        let waiting = step.changes.iter().filter(|change| !change.node.on_tree);
        waiting.filter(|change| wanted(&change.effect)).count()
    };
    let all =
        |wanted: fn(&Effect) -> bool| step.changes.iter().filter(|c| wanted(&c.effect)).count();
    let deeds = [
        ("grafted", all(|e| *e == Effect::Grafted), "node", "nodes"),
        ("expanded", tally(|e| matches!(e, Effect::Expanded(_))), "candidate", "candidates"),
        ("added", tally(|e| *e == Effect::Added), "candidate", "candidates"),
        ("improved", tally(|e| *e == Effect::Improved), "cost", "costs"),
        ("rerouted", all(|e| *e == Effect::Rerouted), "node", "nodes"),
        ("raised", all(|e| *e == Effect::Raised), "cost", "costs"),
        (
            "changed",
            all(|e| matches!(e, Effect::Altered | Effect::Ungrafted)),
            "tree node",
            "tree nodes",
        ),
        ("dropped", all(|e| *e == Effect::Dropped), "node", "nodes"),
    ];
    let done = deeds.into_iter().filter(|&(_, number, ..)| number > 0);
    let mut done: Vec<_> = done
        .map(|(verb, number, one, several)| format!("{verb} {}", count(number, one, several)))
        .collect();
    match done.pop() {
        Some(last) if !done.is_empty() => format!("{} and {last}", done.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn hand_over(computation: &Computation, step: &Step) -> String {
    let Step { from, to, .. } = step;
    let back = step.transfer || step.message == MessageType::PCREP;
    if step.damaged || step.carried.is_none() {
        let lists = if step.damaged { "cannot be read in full" } else { "are not in the message" };
        return format!("{from} moves the search to {to}; its lists {lists}");
    }
    let work = work(step);
    let did = match step.link {
        Link::Gap if computation.steps.is_empty() => format!("The search is first seen at {from}"),
        Link::Gap if work.is_empty() => format!("The search turns up at {from}, unchanged"),
        Link::Gap => format!("The search turns up at {from}, and the PCEs on its way have {work}"),
        _ if work.is_empty() => format!("{from} changed nothing"),
        _ => format!("{from} {work}"),
    };
    let Some(next) = step.lists.cheapest() else {
        return format!("{did}; no candidate is in reach, yet the search moves to {to}");
    };
    let cheapest = format!("the cheapest candidate, {} at {}", next.address, show_cost(next.cost));
    let waiting: Vec<_> = next.waiting().collect();
    let place = match &waiting[..] {
        [] => return format!("{did}; with {cheapest}, the search moves to {to}"),
        domains => format!("is in {}", series(domains)),
    };
    match back {
        true => format!("{did}; {cheapest}, {place}, so the search goes back to {to}"),
        false => format!("{did}; {cheapest}, {place}, so the search moves to {to}"),
    }
}

fn result(computation: &Computation, step: &Step, answer: &Answer) -> String {
    let Step { from, to, .. } = step;
    let passes_on = computation.answer.as_deref() == Some(answer);
    if passes_on && !answer.is_failure() {
        return format!("{from} passes the result back to {to}");
    } else if passes_on {
        return format!("{from} passes the failure back to {to}");
    }
    let since = computation.steps.iter().rev().take_while(|step| step.action != Action::Answer);
    let mut answered = foldhash::HashSet::default();
    let mut silent = Vec::new();
    for step in since {
        let key = (step.session, step.request_id);
        match step.action {
            Action::Segment => drop(answered.insert(key)),
            Action::AskSegment { .. } if !answered.contains(&key) => silent.push(step.to),
            _ => {}
        }
    }
    silent.sort();
    silent.dedup();
    match silent[..] {
        [] => format!("{from} answers {to} with {answer}"),
        _ if step.is_gap() => format!(
            "{from} answers {to} with {answer}; the capture has no answer from {}",
            series(&silent)
        ),
        _ => format!("{from} answers {to} with {answer}; {} had not answered", series(&silent)),
    }
}
