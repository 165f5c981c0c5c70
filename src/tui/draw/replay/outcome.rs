//! How a computation came out.

use ratatui::text::Line;

use super::{Moment, Sheet};
use crate::analysis::replay::show_cost;
use crate::check::elapsed;
use crate::tui::draw::text::{fit, hanging, line, span};
use crate::tui::draw::theme;

/// Puts the outcome above what the pane shows during the computation.
pub(super) fn above(rest: Sheet, Moment { computation, .. }: Moment<'_>, width: usize) -> Sheet {
    let mut sheet = Sheet::new("Outcome");
    let mut fact = |name: &str, text: String, style| {
        sheet.lines.extend(hanging(vec![span(fit(name, 8), theme::DIM)], text, style, width));
    };
    for path in computation.paths() {
        let hops: Vec<_> = path.hops.iter().map(ToString::to_string).collect();
        let cost = computation.cost_of(path).filter(|_| computation.paths().nth(1).is_some());
        let cost = cost.map(|_| format!(" (cost {})", show_cost(cost))).unwrap_or_default();
        fact("Path", hops.join(" ") + &cost, theme::GOOD.bold());
    }
    match computation.answer.as_deref() {
        None => fact("Result", "none in the capture".to_owned(), theme::CHANGED),
        Some(answer) if answer.paths().is_empty() => fact("Result", answer.to_string(), theme::BAD),
        Some(answer) => answer
            .unreachable()
            .iter()
            .for_each(|leaf| fact("No path", leaf.to_string(), theme::BAD)),
    }
    if let cost @ Some(_) = computation.cost() {
        fact("Cost", show_cost(cost).to_string(), theme::BOLD);
    }
    let domains: Vec<_> = computation.domain_sequence().iter().map(ToString::to_string).collect();
    if !domains.is_empty() {
        fact("Domains", domains.join(" "), theme::PLAIN);
    }
    fact("Time", elapsed(computation.duration()).to_string(), theme::PLAIN);
    for pce in computation.pces() {
        fact("", format!("{} in {}", elapsed(pce.time), pce.address), theme::PLAIN);
    }
    sheet.lines.extend([Line::default(), line(rest.title, theme::BOLD)]);
    sheet.lines.extend(rest.heading.into_iter().chain(rest.lines));
    sheet
}
