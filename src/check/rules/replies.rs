//! Requests and their replies (RFC 5440 §6.4 and §6.5, RFC 5541).

use std::time::Duration;

use super::routes::{self, SID_DEPTH};
use super::{hpce, p2mp};
use crate::analysis::{Mark, MetricConstraint, Request, Session, Settled, setup_type_of};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::elements::computation::{bandwidth, metric, no_path, of, rp};
use crate::pcep::elements::route::{ero, prefix};
use crate::pcep::grammar::path;
use crate::pcep::header::object::IGNORE;
use crate::pcep::{BitRate, Node, Number};
use crate::stream::Side;

rules! {
    "Requests and replies";

    /// A PCRep has a request id that the peer never used on this session. The rule needs all of the
    /// peer's messages in the capture.
    UNKNOWN: Error, "reply-to-unknown-request", "RFC 5440 §6.5", "replied to a request that was never made";

    /// A second PCRep came for a request that was sent only once. The PCC discards it, or answers
    /// with PCErr 8.
    DUPLICATE: Warning, "duplicate-reply", "RFC 5440 §7.4.1", "replied twice to one request";

    /// A request has the id of a pending one, but other end points. To send the same request again
    /// under its id is legal.
    REUSED: Error, "request-id-reused", "RFC 5440 §7.4.1", "used one request id for two requests";

    /// A request got no reply, error or cancellation, although the session went on for a minute or
    /// more. It is reported when the session or the capture ends, so a slow reply is no fault.
    UNANSWERED: Warning, "request-unanswered", "RFC 5440 §6.5", "never answered a request";

    /// An SVEC lists a request that never came, so the PCE could not compute the others, which went
    /// unanswered for a minute or more.
    SET_INCOMPLETE: Warning, "svec-request-missing", "RFC 5440 §7.13.3", "never sent a request that its SVEC lists";

    /// The path breaks a bound of the request, by the reply's own METRIC or by the hops, SIDs or domains in
    /// its ERO. Either the bound had its P flag set, or the reply has that metric with the I flag
    /// clear, which says that the PCE took it into account.
    BOUND: Error, "bound-exceeded", "RFC 5440 §7.8", "returned a path that breaks a bound";

    /// The path breaks a bound whose P flag was clear. The PCE was free to ignore it, but the PCC
    /// will probably not accept the path.
    OPTIONAL_BOUND: Note, "optional-bound-exceeded", "RFC 5440 §7.2", "ignored an optional bound";

    /// The request's BANDWIDTH had its P flag set, and the one path in the reply has less.
    BANDWIDTH: Warning, "bandwidth-not-met", "RFC 5440 §7.7", "returned a path with too little bandwidth";

    /// The request's O flag was clear, which asks for strict hops only, and the path has a loose
    /// address. Multi-domain computations are not judged.
    LOOSE: Warning, "loose-hop-in-strict-path", "RFC 5440 §7.4.1", "returned a loose path where a strict one was asked for";

    /// The request's OF had its P flag set, and the reply says that another function was used.
    OBJECTIVE: Error, "objective-function-differs", "RFC 5541 §3.1.1", "used another objective function than the required one";

    /// The request asked to be told a metric's value (C flag) or the objective function (S flag), and
    /// the reply has a path without it. Policy may forbid the first, and a PCE that predates
    /// RFC 5541 ignores the second.
    NOT_SUPPLIED: Note, "reply-omits-attribute", "RFC 5440 §7.8", "left a requested attribute out of a reply";

    /// A reply must have the setup type of its request, and a report that of the update or initiation
    /// that it answers. The receiver must close the session.
    SETUP_TYPE: Error, "setup-type-mismatch", "RFC 8408 §5", "answered with another setup type";
}

/// How long a session must have gone on after a request or update for its silence to count.
const OVERDUE: Duration = Duration::from_secs(60);

const DOMAIN_COUNT: u8 = 20;

const HOP_COUNT: u8 = 3;

/// Whether a bound on this metric is known to be a maximum: not so for the bandwidth metrics of
/// RFC 9933, or for those that users define.
fn is_maximum(kind: u8) -> bool {
    !matches!(kind, 24 | 25 | 128..)
}

pub(in crate::check) fn request(case: &mut Case<'_, '_>, request: &Request) {
    if let Some(earlier) = case.sender().requests.get(request.id)
        && let (Some(old), Some(new)) =
            (earlier.constraints.endpoints, request.constraints.endpoints)
        && old != new
        && !earlier.constraints.fragmented
        && case.receiver().is_whole_since(earlier.mark.frame())
        && case.sender().is_whole_since(earlier.mark.frame())
    {
        let draft = case.fault(&REUSED).related(earlier.mark.frame(), "the pending request");
        draft.say(format_args!(
            "request {} is for {} -> {}, but that id is pending for {} -> {}",
            request.id, new.0, new.1, old.0, old.1
        ));
    }
}

pub(in crate::check) fn response(
    case: &mut Case<'_, '_>,
    group: Node<'_>,
    request: Option<&Request>,
) {
    let Some(parameters) = group.get(&rp::ELEMENT) else { return };
    let (id, setup_type) =
        (parameters.uint(&rp::REQUEST_ID).unwrap_or(0), setup_type_of(parameters));
    // Beside an unknown object, an ERO may be something else than a path: a search's node, say.
    let readable = !group.objects().any(Node::is_unknown);
    let paths = group.all(&path::ELEMENT).filter(|_| readable);
    let segments: Vec<_> = (paths.clone())
        .map(|path| {
            path.get(&ero::ELEMENT)
                .map_or(0, |ero| routes::route(case, ero, Some(setup_type)).segments())
        })
        .collect();
    let Some(request) = request else { return unsolicited(case, parameters, id) };
    if !request.sound {
        return;
    }
    let asked = &request.constraints;
    if asked.setup_type != setup_type && !asked.domain_sequence {
        let draft =
            case.fault(&SETUP_TYPE).at(parameters).related(request.mark.frame(), "the request");
        draft.demands(21, 2).say(format_args!(
            "request {id} has the setup type {}, but its reply has {setup_type}",
            asked.setup_type
        ));
    }
    if group.has(&no_path::ELEMENT) || segments.is_empty() {
        return;
    }
    // Of two bounds of one type the first counts (RFC 5440 §7.8).
    let mut limits: Vec<_> =
        asked.metrics.iter().filter(|metric| metric.bound && is_maximum(metric.kind)).collect();
    limits.sort_by_key(|bound| bound.kind);
    limits.dedup_by_key(|bound| bound.kind);
    let shared: Vec<_> = group.all(&metric::ELEMENT).take(asked.metrics.len()).collect();
    for (path, &segments) in paths.clone().zip(&segments) {
        for bound in &limits {
            check_bound(case, bound, (path, &shared), segments, request);
        }
        strictness(case, path, request);
        hpce::path(case, path, request);
    }
    if !parameters.flag(&rp::FRAGMENTED) {
        attributes(case, group, request, segments.len());
    }
}

fn unsolicited(case: &mut Case<'_, '_>, parameters: Node<'_>, id: u32) {
    let (asker, field) = (case.receiver(), parameters.get(&rp::REQUEST_ID));
    match asker.requests.settled(id) {
        None if asker.is_whole() && id != 0 => case.fault(&UNKNOWN).at(field).demands(8, 0).say(
            format_args!("the PCRep answers request {id}, which {} never sent", asker.address()),
        ),
        Some(Settled::Replied(first)) if asker.is_whole() => case
            .fault(&DUPLICATE)
            .at(field)
            .related(first.frame(), "the first reply")
            .say(format_args!("request {id} is answered a second time")),
        _ => {}
    }
}

/// `shared` are the metrics that the response gives for all its paths.
fn check_bound(
    case: &mut Case<'_, '_>,
    bound: &MetricConstraint,
    (path, shared): (Node<'_>, &[Node<'_>]),
    segments: usize,
    request: &Request,
) {
    let of_kind = |object: &Node<'_>| object.uint(&metric::TYPE) == Some(bound.kind.into());
    let stated = path.all(&metric::ELEMENT).chain(shared.iter().copied()).filter(of_kind);
    let counted = match bound.kind {
        SID_DEPTH => Some(segments),
        DOMAIN_COUNT => hpce::domain_count(path),
        // An ERO may name the source, and each hop by both ends of its link and by its node.
        HOP_COUNT => path
            .get(&ero::ELEMENT)
            .map(|ero| ero.all(&prefix::ELEMENT).count().saturating_sub(1).div_ceil(3)),
        _ => None,
    };
    let values =
        stated.clone().filter_map(|object| Some((object, object.float(&metric::VALUE)?, "")));
    let mut values = values.chain(counted.map(|count| (path, count as f32, "at least ")));
    let Some((evidence, value, least)) = values.find(|&(_, value, _)| value > bound.value) else {
        return;
    };
    let heeded =
        stated.clone().next().is_some() && stated.clone().all(|object| !object.flag(&IGNORE));
    let (rule, reference) = match (bound.mandatory || heeded, bound.kind) {
        (_, SID_DEPTH) => (&BOUND, "RFC 8664 §4.5"),
        (true, DOMAIN_COUNT | 21) => (&BOUND, "RFC 8685 §3.5"),
        (true, _) => (&BOUND, BOUND.reference),
        (false, _) => (&OPTIONAL_BOUND, OPTIONAL_BOUND.reference),
    };
    let name = metric::TYPE.value_name(bound.kind.into()).unwrap_or("unassigned");
    let draft = case.fault(rule).at(evidence).cite(reference).variant(bound.kind);
    draft.related(request.mark.frame(), "the request").say(format_args!(
        "the {name} metric of the path is {least}{}, but request {} set a bound of {}",
        Number(value),
        request.id,
        Number(bound.value),
    ));
}

fn strictness(case: &mut Case<'_, '_>, path: Node<'_>, request: &Request) {
    let asked = &request.constraints;
    let mut hops = path.get(&ero::ELEMENT).into_iter().flat_map(|ero| ero.all(&prefix::ELEMENT));
    if !asked.loose_accepted
        && !asked.multi_domain
        && let Some(hop) = hops.find(|hop| hop.is_loose())
    {
        let draft = case.fault(&LOOSE).at(hop).related(request.mark.frame(), "the request");
        draft.say(format_args!(
            "request {} has O clear, but the path has the hop {}",
            request.id,
            hop.gist()
        ));
    }
}

/// What a reply with `paths` paths says besides them.
fn attributes(case: &mut Case<'_, '_>, group: Node<'_>, request: &Request, paths: usize) {
    let (asked, id, frame) = (&request.constraints, request.id, request.mark.frame());
    let first = |element| group.objects().find(|object| object.is(element));
    if let (Some(wanted), Some(object), 1) = (asked.bandwidth, first(&bandwidth::ELEMENT), paths)
        && let Some(given) = object.float(&bandwidth::VALUE).filter(|&given| given < wanted * 0.999)
    {
        let draft = case.fault(&BANDWIDTH).at(object).related(frame, "the request");
        draft.say(format_args!(
            "request {id} requires {}, but the path has {}",
            BitRate(wanted),
            BitRate(given)
        ));
    }
    let used = first(&of::ELEMENT).and_then(|object| object.get(&of::CODE));
    if let (Some(wanted), Some(used)) = (asked.objective, used)
        && used.raw() != u64::from(wanted)
    {
        let draft = case.fault(&OBJECTIVE).at(used).related(frame, "the request");
        draft.say(format_args!(
            "request {id} requires OF code {wanted}, but the reply has {}",
            used.display_value()
        ));
    }
    // A synchronized set has its OF and metrics after the SVEC, outside the responses.
    if case.seen.message.root().has(&crate::pcep::grammar::sync::ELEMENT) {
        return;
    }
    if asked.supply_of && used.is_none() {
        let draft = case
            .fault(&NOT_SUPPLIED)
            .cite("RFC 5541 §3.3")
            .variant(0)
            .related(frame, "the request");
        draft.say(format_args!("request {id} has the S flag set, but the reply has no OF object"));
    }
    let stated =
        |kind: u8| group.objects().any(|object| object.uint(&metric::TYPE) == Some(kind.into()));
    if let Some(wanted) =
        asked.metrics.iter().find(|metric| metric.computed && !stated(metric.kind))
    {
        let draft = case.fault(&NOT_SUPPLIED).variant(1).related(frame, "the request");
        draft.say(format_args!(
            "request {id} asks for the value of metric type {}, but the reply has none",
            wanted.kind
        ));
    }
}

/// For how long the peer of `asker` left `asked` unanswered, if that is long enough to be a fault.
pub(super) fn overdue(session: &Session, asker: Side, asked: Mark) -> Option<Duration> {
    let peer = &session[asker.peer()];
    let waited = session.end().time.since(asked.time());
    // Unless a later message of the peer acknowledges it, the question may never have arrived.
    let arrived = peer.acknowledged >= asked.end_offset;
    (waited >= OVERDUE && arrived && peer.is_whole_since(asked.frame())).then_some(waited)
}

pub(in crate::check) fn unanswered(
    ledger: &mut Ledger,
    session: &Session,
    asker: Side,
    request: &Request,
) {
    let Some(waited) = overdue(session, asker, request.mark).filter(|_| request.sound) else {
        return;
    };
    if request.constraints.fragmented {
        return p2mp::unfinished(ledger, session, asker, request);
    }
    let mut set = request.constraints.sync.iter().flat_map(|set| &set.request_ids);
    if let Some(missing) = set.find(|&&id| {
        session[asker].requests.get(id).is_none() && session[asker].requests.settled(id).is_none()
    }) {
        if session[asker].is_whole() {
            let draft = ledger.blame(&SET_INCOMPLETE, session, asker, request.mark).expects(7, 0);
            draft.say(format_args!(
                "request {} is synchronized with request {missing}, which never came",
                request.id
            ));
        }
        return;
    }
    // A request that the capture lost may have cancelled it.
    if session[asker].is_whole_since(request.mark.frame()) {
        ledger.blame(&UNANSWERED, session, asker.peer(), request.mark).say(format_args!(
            "request {} from {} got no reply, error or cancellation in {}",
            request.id,
            session[asker].address(),
            elapsed(waited),
        ));
    }
}
