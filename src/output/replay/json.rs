//! One JSON document, with a line for each computation. `schema` describes it.

use std::io::{self, Write};
use std::net::IpAddr;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::analysis::replay::{
    Action, Answer, Change, Computation, Effect, Hierarchy, Link, Lists, Path, SearchNode, Step,
};
use crate::output::SCHEMA;
use crate::output::json::ErrorJson;

pub(super) fn begin(out: &mut impl Write) -> io::Result<()> {
    write!(out, "{{\"schema\":{SCHEMA},\"computations\":[")
}

pub(super) fn computation(
    out: &mut impl Write,
    number: u64,
    it: &Computation,
    first: bool,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Whole<S> {
        #[serde(flatten)]
        summary: Value,
        steps: S,
    }
    let steps = Each(it.steps.iter().map(|step| StepJson::of(step, it.kind.is_fspc())));
    out.write_all(if first { b"\n" } else { b",\n" })?;
    Ok(serde_json::to_writer(out, &Whole { summary: summary(number, it), steps })?)
}

pub(super) fn end(out: &mut impl Write, hierarchy: &Hierarchy) -> io::Result<()> {
    let parents = hierarchy.parents.iter().map(|(parent, children)| {
        let children = children.iter().map(|(address, child)| {
            json!({
                "address": address,
                "domains": texts(&child.domains),
                "requests": child.requests,
                "successes": child.successes,
                "failures": child.failures,
                "unauthorized": child.unauthorized,
            })
        });
        json!({ "parent": parent, "children": Each(children) })
    });
    writeln!(out, "\n],\"hierarchy\":{}}}", Value::from_iter(parents))
}

/// An array that is written as its items are made.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// Written as a string.
struct Shown<T>(T);

impl<T: std::fmt::Display> Serialize for Shown<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

fn texts<T: std::fmt::Display>(items: &[T]) -> impl Serialize {
    Each(items.iter().map(Shown))
}

/// A whole number has no fraction, and a fraction no more digits than its 32 bits hold. Infinity
/// is null, as is a cost that is not known.
fn cost(cost: Option<f32>) -> Value {
    match cost.filter(|cost| cost.is_finite()) {
        Some(cost) if cost.fract() == 0.0 && cost.abs() < 1e15 => (cost as i64).into(),
        Some(cost) => cost.to_string().parse::<f64>().ok().into(),
        None => Value::Null,
    }
}

fn hops<'a>(paths: impl Iterator<Item = &'a Path> + Clone) -> impl Serialize {
    Each(paths.map(|path| texts(&path.hops)))
}

fn summary(number: u64, it: &Computation) -> Value {
    let pces = it.pces().into_iter().map(|pce| {
        json!({
            "address": pce.address,
            "domains": texts(&pce.domains),
            "seconds": pce.time.as_secs_f64(),
        })
    });
    let frame = |position: usize| it.steps[position].at.frame;
    let segments = it.segments().into_iter().map(|segment| {
        json!({
            "child": segment.child,
            "source": segment.ends.source,
            "destinations": segment.ends.destinations,
            "request_frame": (segment.answered != Some(segment.asked)).then(|| frame(segment.asked)),
            "reply_frame": segment.answered.map(frame),
            "used": segment.used_at.is_some(),
            "answer": segment.answer.as_deref().map(answer),
        })
    });
    let result = it.answer.as_deref().unwrap_or(&Answer::Unreadable);
    json!({
        "number": number,
        "kind": it.kind.as_str(),
        "source": it.ends.source,
        "destinations": it.ends.destinations,
        "outcome": it.outcome().as_str(),
        "paths": hops(it.paths()),
        "path_costs": Each(it.paths().map(|path| cost(it.cost_of(path)))),
        "cost": cost(it.cost()),
        "domain_sequence": texts(&it.domain_sequence()),
        "sequence_only": it.sequence_only,
        "reasons": result.reasons(),
        "errors": errors(result),
        "unreachable": result.unreachable(),
        "delivered": it.delivered,
        "gaps": it.steps.iter().filter(|step| step.is_gap()).count(),
        "seconds": it.duration().as_secs_f64(),
        "pces": Each(pces),
        "segments": Each(segments),
    })
}

fn errors(answer: &Answer) -> Value {
    json!(Each(answer.errors().iter().copied().map(ErrorJson::of)))
}

fn answer(answer: &Answer) -> Value {
    json!({
        "outcome": answer.outcome().as_str(),
        "paths": hops(answer.paths().iter()),
        "path_costs": Each(answer.paths().iter().map(|path| cost(path.cost))),
        "cost": cost(answer.cost()),
        "reasons": answer.reasons(),
        "errors": errors(answer),
        "unreachable": answer.unreachable(),
    })
}

#[derive(Serialize)]
struct StepJson<'a> {
    frame: u64,
    time: Shown<crate::capture::Time>,
    session: crate::stream::SessionId,
    from: IpAddr,
    to: IpAddr,
    message: Shown<crate::pcep::MessageType>,
    request_id: u32,
    action: &'static str,
    holder: IpAddr,
    gap: bool,
    guess: bool,
    damaged: bool,
    sentence: &'a str,
    answer: Option<Value>,
    #[serde(flatten)]
    search: Option<SearchJson<'a>>,
}

#[derive(Serialize)]
struct SearchJson<'a> {
    transfer: bool,
    changes: Vec<Value>,
    candidates: Vec<NodeJson<'a>>,
    tree: Vec<NodeJson<'a>>,
}

impl<'a> StepJson<'a> {
    fn of(step: &'a Step, fspc: bool) -> StepJson<'a> {
        let nodes = |list: fn(&Lists) -> &[std::sync::Arc<SearchNode>]| {
            step.carried
                .iter()
                .flat_map(|lists| list(lists))
                .map(|node| NodeJson::of(node))
                .collect()
        };
        StepJson {
            frame: step.at.frame,
            time: Shown(step.at.time),
            session: step.session,
            from: step.from,
            to: step.to,
            message: Shown(step.message),
            request_id: step.request_id,
            action: match step.action {
                Action::Ask => "ask",
                Action::HandOver => "hand-over",
                Action::Forward => "forward",
                Action::AskSegment { .. } => "ask-segment",
                Action::Segment => "segment",
                Action::Vspt => "vspt",
                Action::Answer => "answer",
                Action::Cancel => "cancel",
                Action::Repeat => "repeat",
                Action::Fragment => "fragment",
                Action::Late => "late",
            },
            holder: step.holder,
            gap: step.is_gap(),
            guess: step.link == Link::Guess,
            damaged: step.damaged,
            sentence: &step.sentence,
            answer: step.answer.as_deref().map(answer),
            search: fspc.then(|| SearchJson {
                transfer: step.transfer,
                changes: step.changes.iter().map(|it| change(it, step.is_deduced())).collect(),
                candidates: nodes(|lists| &lists.candidates),
                tree: nodes(|lists| &lists.tree),
            }),
        }
    }
}

fn change(Change { effect, node, old }: &Change, deduced: bool) -> Value {
    let mut change = json!({
        "change": effect.as_str(),
        "node": node.address,
        "cost": cost(node.cost),
        "previous": node.previous,
        "deduced": deduced,
    });
    match (effect, old) {
        (Effect::Expanded(domain), _) => change["domain"] = domain.to_string().into(),
        (Effect::Improved | Effect::Rerouted | Effect::Raised | Effect::Altered, Some(old)) => {
            change["old_cost"] = cost(old.cost);
            change["old_previous"] = json!(old.previous);
        }
        _ => {}
    }
    change
}

#[derive(Serialize)]
struct NodeJson<'a> {
    node: IpAddr,
    cost: Value,
    previous: Option<IpAddr>,
    hop_count: Option<u32>,
    added_by: Option<IpAddr>,
    source: bool,
    destination: bool,
    domains: Vec<MembershipJson<'a>>,
}

#[derive(Serialize)]
struct MembershipJson<'a> {
    domain: Shown<&'a crate::pcep::Domain>,
    added: bool,
    expanded: bool,
}

impl<'a> NodeJson<'a> {
    fn of(node: &'a SearchNode) -> NodeJson<'a> {
        let domains = node.domains.iter().map(|member| MembershipJson {
            domain: Shown(&member.domain),
            added: member.added,
            expanded: member.expanded,
        });
        NodeJson {
            node: node.address,
            cost: cost(node.cost),
            previous: node.previous,
            hop_count: node.hop_count,
            added_by: node.added_by,
            source: node.is_source,
            destination: node.is_destination,
            domains: domains.collect(),
        }
    }
}
