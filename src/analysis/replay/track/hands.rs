//! Whose work a step of a forward search shows. Between two messages of one PCE, the search may
//! have been with others whose sessions the capture does not cover.

use std::collections::BTreeSet;
use std::net::IpAddr;

use super::Search;
use crate::analysis::replay::{Action, Effect, Link, SearchNode, Step};
use crate::pcep::Domain;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hands {
    Own,
    /// It worked in more than one domain, which may or may not all be its own.
    Unclear,
    Foreign,
}

/// Tells whether the step's sender worked alone, and notes the domains that it worked in. A step
/// that shows another PCE's hand becomes a gap.
pub(super) fn attribute(search: &mut Search, step: &mut Step) -> bool {
    let hands = match step.action {
        Action::Answer => of_result(search, step),
        Action::HandOver if step.link != Link::Gap => of_lists(search, step),
        _ => Hands::Own,
    };
    if hands == Hands::Foreign && step.link == Link::Sure {
        step.link = Link::Gap;
    }
    hands == Hands::Own
}

fn is_anothers(search: &Search, domain: &Domain, pce: IpAddr) -> bool {
    search.servers.get(domain).is_some_and(|&server| server != pce)
}

/// Only the PCE of the last destination can end a search with a path.
fn of_result(search: &Search, step: &Step) -> Hands {
    let found = search.answer.is_none() && step.answer.iter().any(|it| !it.paths().is_empty());
    let waits_for_another = |node: &SearchNode| {
        let mut domains = node.waiting().peekable();
        domains.peek().is_some() && domains.all(|domain| is_anothers(search, domain, step.from))
    };
    let mut left = search.lists.candidates.iter().filter(|node| node.is_destination);
    if found && left.any(|node| waits_for_another(node)) { Hands::Foreign } else { Hands::Own }
}

fn of_lists(search: &mut Search, step: &Step) -> Hands {
    let from = step.from;
    let changes = step.changes.iter().filter(|c| !search.disputed.contains(&c.node.address));
    let reached = changes.clone().filter(|c| matches!(c.effect, Effect::Added | Effect::Improved));
    let expanded = changes.filter_map(|change| match &change.effect {
        Effect::Expanded(domain) => Some(domain),
        _ => None,
    });
    let worked: BTreeSet<_> =
        expanded.chain(reached.clone().filter_map(|c| c.node.added_in())).collect();
    let known = search.servers.values().any(|&pce| pce == from);
    let new = worked.iter().filter(|&&domain| !search.servers.contains_key(domain)).count();
    let several = new + usize::from(known) > 1;

    // A PCE-ID need not be the address of the session, but one PCE has only one.
    let signers: BTreeSet<_> = reached.filter_map(|change| change.node.added_by).collect();
    let signs =
        |pce: IpAddr| step.lists.nodes().any(|node| node.added_by == Some(pce) && !node.is_source);
    let is_stranger =
        |&signer: &IpAddr| signer != from && (signs(from) || (several && signs(search.came_from)));
    if signers.len() > 1
        || signers.iter().any(is_stranger)
        || worked.iter().any(|domain| is_anothers(search, domain, from))
    {
        return Hands::Foreign;
    }
    search.servers.extend(worked.into_iter().map(|domain| (domain.clone(), from)));
    if several { Hands::Unclear } else { Hands::Own }
}
