//! The messages as one Mermaid sequence diagram.

use std::io::{self, Write};
use std::net::IpAddr;

use super::title;
use crate::analysis::replay::{Action, Answer, Computation, Link, Step, show_cost};
use crate::output::table::joined;
use crate::pcep::MessageType;

pub(super) fn begin(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "sequenceDiagram")
}

/// Whatever could end a line or begin markup becomes an entity.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        ' ' | '.' | ',' | '(' | ')' | '/' | '-' | '?' | ':' => c.to_string(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_control() => "?".to_owned(),
        _ => format!("#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

fn participant(address: IpAddr) -> String {
    format!("p{}", address.to_string().replace(['.', ':'], "_"))
}

pub(super) fn computation(out: &mut impl Write, number: u64, it: &Computation) -> io::Result<()> {
    let (speakers, pces) = (it.speakers(), it.pces());
    for &speaker in &speakers {
        let domains = pces.iter().filter(|pce| pce.address == speaker).flat_map(|pce| &pce.domains);
        let lines = [speaker.to_string()].into_iter().chain(domains.map(ToString::to_string));
        let label = joined(lines.map(|line| escaped(&line)), "<br/>");
        writeln!(out, "    participant {} as {label}", participant(speaker))?;
    }
    let ends = [speakers.first(), speakers.last().filter(|_| speakers.len() > 1)];
    let everyone = joined(ends.into_iter().flatten().copied().map(participant), ",");
    writeln!(out, "    Note over {everyone}: {}", escaped(&title(number, it)))?;
    for step in &it.steps {
        if step.is_gap() {
            writeln!(out, "    Note over {everyone}: gap in the capture")?;
        }
        let arrow = match step.message {
            MessageType::PCREQ => "->>",
            MessageType::PCREP => "-->>",
            _ => "--x",
        };
        let transfer = if step.transfer { " transfer" } else { "" };
        let guess = if step.link == Link::Guess { " (a guess)" } else { "" };
        let head = format!("{} {}{transfer}{guess}", step.at.frame, step.message);
        let label = joined([head].into_iter().chain(gist(step)).map(|l| escaped(&l)), "<br/>");
        writeln!(out, "    {}{arrow}{}: {label}", participant(step.from), participant(step.to))?;
    }
    let verdict = super::verdict(it);
    let lines = textwrap::wrap(&verdict, 25 * speakers.len());
    writeln!(out, "    Note over {everyone}: {}", joined(lines.iter().map(|l| escaped(l)), "<br/>"))
}

/// A few words for the arrow.
fn gist(step: &Step) -> Option<String> {
    let cost =
        |answer: &Answer| answer.cost().map(|cost| format!("cost {}", show_cost(Some(cost))));
    match (&step.action, step.answer.as_deref()) {
        (Action::AskSegment { ends, .. }, _) => Some(ends.to_string()),
        (Action::Fragment, _) => Some("fragment".to_owned()),
        (Action::Cancel, _) => Some("cancel".to_owned()),
        (Action::Vspt, Some(answer)) => Some(format!("VSPT of {}", answer.paths().len())),
        (_, Some(answer @ Answer::Paths { .. })) => cost(answer),
        (_, Some(Answer::NoPath { .. })) => Some("no path".to_owned()),
        (_, Some(Answer::Error(codes))) => {
            codes.first().map(|code| format!("{}/{}", code.0, code.1))
        }
        _ => {
            let next = step.carried.as_ref()?.cheapest()?;
            Some(format!("next {} at {}", next.address, show_cost(next.cost)))
        }
    }
}
