//! H-PCE's segments and hierarchy, and BRPC's virtual shortest path tree.

use foldhash::{HashMap, HashSet};
use ratatui::text::{Line, Span};

use super::{Mark, Moment, Sheet, branches};
use crate::analysis::replay::{Child, Hierarchy, Path, show_cost};
use crate::tui::draw::text::{count, hanging, line, span};
use crate::tui::draw::theme;

const WAITING: Mark = Mark { sign: '?', style: theme::CHANGED, meaning: "no answer" };
const FAILED: Mark = Mark { sign: '✗', style: theme::BAD, meaning: "no path" };
const NEW: Mark = Mark { sign: '+', style: theme::ACCENT, meaning: "new" };

pub(super) const LEGEND: &[Mark] = &[WAITING, FAILED, NEW, Mark::FINAL];
pub(super) const VSPT_LEGEND: &[Mark] = &[NEW, Mark::FINAL];

/// What the parent has asked of its children so far, and what has come back.
pub(super) fn asked(moment: Moment<'_>, width: usize) -> Sheet {
    let mut segments = moment.computation.segments();
    segments.retain(|segment| segment.asked <= moment.position);
    let mut sheet = Sheet::new(format!("Segments ({})", segments.len()));
    for segment in segments {
        let answered = segment.answered.filter(|&position| position <= moment.position);
        let answer = answered.and(segment.answer.as_deref());
        let mark = match answer {
            None => WAITING,
            Some(answer) if answer.is_failure() => FAILED,
            Some(_) if segment.used_at.is_some() && moment.is_decided() => Mark::FINAL,
            Some(_) if answered == Some(moment.position) => NEW,
            Some(_) => Mark::NONE,
        };
        if answered.unwrap_or(segment.asked) == moment.position {
            sheet.highlight = sheet.lines.len();
        }
        let result = match answer {
            Some(answer) if answer.is_failure() || answer.cost().is_none() => format!(", {answer}"),
            Some(answer) => format!(", cost {}", show_cost(answer.cost())),
            None => String::new(),
        };
        let lead = vec![mark.span(), span(format_args!(" {} ", segment.child), theme::BOLD)];
        let text = format_args!("{}{result}", segment.ends);
        sheet.lines.extend(hanging(lead, text, mark.style.not_bold(), width));
    }
    sheet.or_say("The parent has asked no child so far.")
}

/// The parents in this computation with their children, and the counts of RFC 8685 §6.4.
pub(super) fn hierarchy(moment: Moment<'_>, hierarchy: &Hierarchy, width: usize) -> Sheet {
    let mut sheet = Sheet::new("Hierarchy");
    for parent in moment.computation.speakers() {
        let Some(children) = hierarchy.parents.get(&parent) else { continue };
        sheet.lines.push(vec![span(parent, theme::BOLD), span(" parent", theme::DIM)].into());
        for (place, (&address, child)) in children.iter().enumerate() {
            let (own, below) =
                if place + 1 == children.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            let involved = [moment.step.from, moment.step.to].contains(&address);
            if involved {
                sheet.highlight = sheet.lines.len();
            }
            let domains: String = child.domains.iter().map(|domain| format!(" {domain}")).collect();
            let name = span(address, if involved { theme::ACCENT } else { theme::PLAIN });
            sheet.lines.push(vec![span(own, theme::DIM), name, Span::raw(domains)].into());
            if child.requests > 0 {
                let lead = vec![span(format_args!("{below}  "), theme::DIM)];
                sheet.lines.extend(hanging(lead, counts(child), theme::DIM, width));
            }
        }
    }
    sheet.or_say("The capture lacks the Opens.")
}

fn counts(child: &Child) -> String {
    let outcomes = [
        (child.successes, "met"),
        (child.failures, "failed"),
        (child.unauthorized, "unauthorized"),
    ];
    let outcomes = outcomes.iter().filter(|(number, _)| *number > 0);
    let outcomes: String = outcomes.map(|(number, how)| format!(", {number} {how}")).collect();
    format!("{} in all{outcomes}", count(child.requests as usize, "request"))
}

/// The ways into the latest VSPT.
pub(super) fn entries(moment: Moment<'_>, width: usize) -> Sheet {
    let paths = moment.computation.vspt(moment.position);
    let mut sheet = Sheet::new(format!("Branches ({})", paths.len()));
    for path in paths {
        let lead = vec![span(format_args!("{:>5} ", show_cost(path.cost)), theme::BOLD)];
        sheet.lines.extend(hanging(lead, path, theme::PLAIN, width));
    }
    sheet.or_say("The request is on its way to the last domain.")
}

/// The latest VSPT, and at the end the result, as a tree from the destination.
pub(super) fn vspt(moment: Moment<'_>, width: usize) -> Sheet {
    let Moment { computation, position, .. } = moment;
    let result = computation.paths().filter(|_| moment.is_decided());
    let hops = |paths: &[Path]| -> HashSet<String> {
        paths.iter().flat_map(|path| &path.hops).map(ToString::to_string).collect()
    };
    let before = hops(position.checked_sub(1).map_or(&[], |before| computation.vspt(before)));
    let (mut nodes, mut parents, mut places) = (Vec::new(), Vec::new(), HashMap::default());
    let final_paths = result.map(|path| (path, true));
    for (path, is_final) in final_paths.chain(computation.vspt(position).iter().map(|p| (p, false)))
    {
        let mut parent = None;
        for hop in path.hops.iter().rev().map(ToString::to_string) {
            let place = *places.entry((parent, hop.clone())).or_insert(nodes.len());
            if place == nodes.len() {
                let unmarked = if before.contains(&hop) { Mark::NONE } else { NEW };
                nodes.push((hop, if is_final { Mark::FINAL } else { unmarked }, None));
                parents.push(parent);
            }
            parent = Some(place);
        }
        parent.into_iter().for_each(|entry| nodes[entry].2 = path.cost);
    }
    let mut sheet = Sheet::new("VSPT, from the destination");
    let widest = nodes.iter().map(|(hop, ..)| hop.len()).max().unwrap_or(0);
    for branch in branches::lay_out(&parents, width.saturating_sub(widest + 12)) {
        let (hop, mark, cost) = &nodes[branch.node];
        let cost = cost.map(|_| format!(" cost {}", show_cost(*cost))).unwrap_or_default();
        let mut row: Line<'_> = line(mark.sign, mark.style);
        row.extend([span(format_args!(" {}", branch.prefix), theme::DIM), span(hop, mark.style)]);
        row.push_span(cost);
        sheet.lines.push(row);
    }
    sheet.or_say("No tree has come back yet.")
}
