//! What an H-PCE parent or a PCE in a BRPC chain owes to the request that it received.

use crate::analysis::replay::{Action, Advance, Answer, Kind, show_objective};
use crate::check::finding::Case;
use crate::check::rule::rules;

/// The Error-Type of RFC 5441 §9.
const BRPC_FAILURE: u8 = 13;

rules! {
    "H-PCE and BRPC across sessions";

    /// A child's request named, in the OF-List of its OF object, the objective function for the
    /// paths inside the domains. The parent must put that code in the OF object of its requests to
    /// the children, and it sent another or none. The rule is silent while the parent has more
    /// than one request to work on, as its own request could then be for any of them.
    INNER_OF: Error, "hpce-inner-of-not-passed", "RFC 8685 §3.4.2", "did not pass the intra-domain objective on to a child";

    /// A branch of a virtual shortest path tree has no METRIC. The PCE before it in the chain
    /// needs each branch's cost to choose among them.
    BRANCH_COST: Error, "brpc-branch-without-cost", "RFC 5441 §5", "returned a VSPT branch without its cost";

    /// A PCE was told by a PCErr that BRPC is not supported further down the chain. It must relay
    /// that PCErr, and it answered with NO-PATH, which hides the cause from the PCC. This is a
    /// warning because it may have tried another PCE that the capture does not show.
    NOT_RELAYED: Warning, "brpc-error-not-relayed", "RFC 5441 §9", "hid a BRPC failure behind NO-PATH";

    /// More multi-domain computations were under way at once than fit in the memory set aside for
    /// them. Those that had been quiet for longest were let go, so a fault in their next step goes
    /// unnoticed. `replay` has more room.
    CROWDED: Note, "too-many-computations", "pcepscope", "had too many computations under way to follow";
}

/// The step is witnessed.
pub(super) fn judge(case: &mut Case<'_, '_>, Advance { search, step, .. }: &Advance<'_>) {
    let asked = search.arrival.frame();
    match (&step.action, step.answer.as_deref()) {
        (&Action::AskSegment { objective, .. }, _) => {
            let Some(wanted) = search.inner_objective.filter(|&code| Some(code) != objective)
            else {
                return;
            };
            let sent = objective.map_or("no OF object".to_owned(), |code| {
                format!("objective {}", show_objective(code))
            });
            case.fault(&INNER_OF).related(asked, "the request with the OF-List").say(format_args!(
                "the request to the child {} has {sent}, but {} asked for {} inside the domains",
                step.to,
                search.came_from,
                show_objective(wanted),
            ));
        }
        (Action::Vspt, Some(answer)) => {
            if let Some(branch) = answer.paths().iter().find(|path| path.cost.is_none()) {
                case.fault(&BRANCH_COST)
                    .say(format_args!("the branch {branch} has no METRIC with its cost"));
            }
        }
        (Action::Answer, Some(Answer::NoPath { .. })) if search.kind == Kind::Brpc => {
            let mut errors = search.answer.iter().flat_map(|answer| answer.errors());
            if let Some(code) = errors.find(|code| code.0 == BRPC_FAILURE) {
                case.fault(&NOT_RELAYED).related(asked, "the PCErr that it received").say(
                    format_args!(
                        "{} sent error {code}, and {} got NO-PATH in its place",
                        search.came_from, step.to,
                    ),
                );
            }
        }
        _ => {}
    }
}

pub(super) fn crowded(case: &mut Case<'_, '_>) {
    let draft = case.ledger.remark(&CROWDED, case.seen.envelope.at);
    draft.say("too many multi-domain computations are under way; the quietest are not followed");
}
