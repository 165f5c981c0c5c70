//! Point-to-multipoint requests (RFC 8306).

use foldhash::HashMap;

use crate::analysis::{Request, Session};
use crate::check::finding::{Case, Ledger};
use crate::check::rule::rules;
use crate::pcep::elements::computation::endpoints;
use crate::pcep::{Class, Node};
use crate::stream::Side;

rules! {
    "Point-to-multipoint";

    /// The N flag of the RP says whether a request is for a tree, and so does the type of its
    /// END-POINTS object. The two disagree.
    FLAG: Warning, "p2mp-flag-mismatch", "RFC 8306 §3.3.1", "mixed up P2P and P2MP in a request";

    /// A leaf type is not one of 1 to 4, or one leaf is listed under two types.
    LEAVES: Error, "p2mp-inconsistent-leaves", "RFC 8306 §3.10", "listed leaves inconsistently";

    /// The present routes of old leaves that stay (types 3 and 4) must follow their END-POINTS
    /// object as RROs. The rule stays silent if an LSP object lets a stateful PCE look them up.
    OLD_ROUTES: Error, "p2mp-old-leaves-without-route", "RFC 8306 §3.10", "listed old leaves without their routes";

    /// The last fragment of a request, the one with F clear, never came, although the session went
    /// on for a minute or more.
    FRAGMENT: Warning, "fragment-unfinished", "RFC 8306 §3.13.3", "never finished a fragmented request";
}

pub(in crate::check) fn request(case: &mut Case<'_, '_>, group: Node<'_>, request: &Request) {
    let (id, p2mp) = (request.id, request.constraints.p2mp);
    if let Some(object) =
        group.get(&endpoints::ELEMENT).filter(|object| object.has(&endpoints::SOURCE))
        && object.has(&endpoints::LEAF_TYPE) != p2mp
    {
        let (flag, kind) = if p2mp { ("set", "point-to-point") } else { ("clear", "P2MP") };
        let draft = case.fault(&FLAG).at(object);
        draft.say(format_args!(
            "request {id} has the N flag {flag}, but a {kind} END-POINTS object"
        ));
    }
    if !p2mp {
        return;
    }
    let has = |class| group.elements().any(|object| object.class() == Some(class));
    let in_pieces = request.constraints.fragmented
        || case.sender().requests.get(id).is_some()
        || !case.sender().is_whole();
    let routes_known = in_pieces || has(Class::RRO) || has(Class::SRRO) || has(Class::LSP);
    let mut types = HashMap::default();
    for object in group.all(&endpoints::ELEMENT) {
        let Some(kind) = object.uint(&endpoints::LEAF_TYPE) else { continue };
        if !(1..=4).contains(&kind) {
            let draft =
                case.fault(&LEAVES).at(object.get(&endpoints::LEAF_TYPE)).cite("RFC 8306 §3.3.2");
            return draft.expects(17, 4).say(format_args!("request {id} has leaf type {kind}"));
        }
        for leaf in object.all(&endpoints::LEAVES) {
            if let Some(other) = types.insert(leaf.bytes(), kind).filter(|&other| other != kind) {
                let draft = case.fault(&LEAVES).at(leaf).expects(17, 4);
                return draft.say(format_args!(
                    "request {id} lists {} under leaf types {other} and {kind}",
                    leaf.brief_value()
                ));
            }
        }
        if kind >= 3 && !routes_known {
            let draft = case.fault(&OLD_ROUTES).at(object).expects(6, 2);
            return draft
                .say(format_args!("request {id} has old leaves of type {kind}, but no RRO"));
        }
    }
}

/// `request` has waited in vain for a long time, and its last part had F set.
pub(super) fn unfinished(ledger: &mut Ledger, session: &Session, asker: Side, request: &Request) {
    if session[asker].is_whole_since(request.mark.frame()) {
        let draft = ledger.blame(&FRAGMENT, session, asker, request.mark).expects(18, 1);
        draft.say(format_args!(
            "request {} has F set, and no further fragment of it came",
            request.id
        ));
    }
}
