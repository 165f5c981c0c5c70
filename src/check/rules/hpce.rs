//! Hierarchical PCE (RFC 8685), and diverse paths, as far as one session shows them.

use std::net::IpAddr;
use std::sync::Arc;

use crate::analysis::{Capabilities, Mark, Request, SyncSet};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::elements::computation::{of, of_list, rp, svec};
use crate::pcep::elements::hpce::{hpce_capability, hpce_flag};
use crate::pcep::elements::route::ero;
use crate::pcep::grammar::path;
use crate::pcep::{Domain, Hop, Node};

rules! {
    "Hierarchical PCE and diversity";

    /// Both Opens set P in H-PCE-CAPABILITY, so each speaker wants the other as its parent. The
    /// session must fail. The finding names the sender of the later Open; either may be the one that
    /// is misconfigured.
    BOTH_CHILDREN: Error, "hpce-both-want-a-parent", "RFC 8685 §3.2.1", "asked for a parent that wants one itself";

    /// A request has the H-PCE-FLAG TLV, but the receiver's Open had no H-PCE-CAPABILITY. It refuses
    /// the request, or ignores the TLV and computes an ordinary path.
    NOT_ADVERTISED: Warning, "hpce-not-advertised", "RFC 8685 §4.1", "made an H-PCE request without the capability";

    /// An OF object with an OF-List must have an H-PCE function (12 to 14) as its own code, for the
    /// parent, and must not have one first in the list, which is for the children.
    INCOMPATIBLE_OF: Error, "hpce-incompatible-of", "RFC 8685 §3.4.2", "combined objective functions wrongly";

    /// The request set D in H-PCE-FLAG, and the domains in the reply's ERO enter one of them twice.
    REENTRY: Warning, "hpce-domain-reentry", "RFC 8685 §3.3.1", "returned a path that re-enters a domain";

    /// An SVEC has the unassigned flag 0x2000 set. IANA's bit 18, O for domain diversity, counts
    /// from the start of the 24-bit flags field and is 0x20; 0x2000 is bit 18 of the whole word. The
    /// PCE must ignore the flag, so it is free to return paths that share a domain.
    DIVERSITY_BIT: Warning, "svec-diversity-bit-misplaced", "RFC 8685 §3.6", "asked for domain diversity with the wrong bit";

    /// An SVEC set O, and two of its paths have a transit domain in common. The first and the last
    /// domain of a path are no transit domains.
    DOMAIN_DIVERSITY: Error, "not-domain-diverse", "RFC 8685 §3.6", "returned paths that share a transit domain";

    /// An SVEC with its P flag set N, and two of its paths have an address in common between their ends. Link and
    /// SRLG diversity cannot be judged without the topology.
    NODE_DIVERSITY: Error, "not-node-diverse", "RFC 5440 §7.13.2", "returned paths that share a node";
}

const MISPLACED_O: u64 = 0x2000;
const HPCE_FUNCTIONS: std::ops::RangeInclusive<u64> = 12..=14;

/// How many paths of synchronized sets one session keeps, and how many hops of each.
const MAX_PATHS: usize = 128;
const MAX_HOPS: usize = 256;

pub(in crate::check) fn open(case: &mut Case<'_, '_>, object: Node<'_>, open: &Capabilities) {
    if open.wants_parent == Some(true)
        && let Some(peer) =
            case.receiver().capabilities().filter(|peer| peer.wants_parent == Some(true))
    {
        let other = case.receiver().address();
        let draft = case.fault(&BOTH_CHILDREN).at(object.get(&hpce_capability::ELEMENT));
        let draft = draft.related(peer.mark.frame(), "the other Open").expects(1, 3);
        draft.did(format_args!("sets P to ask for {other} as its parent, and {other} sets P too"));
    }
}

pub(in crate::check) fn request(case: &mut Case<'_, '_>, group: Node<'_>, id: u32) {
    if let Some(tlv) = group.get(&rp::ELEMENT).and_then(|object| object.get(&hpce_flag::ELEMENT))
        && let Some(peer) =
            case.receiver().capabilities().filter(|peer| peer.wants_parent.is_none())
    {
        let other = case.receiver().address();
        let draft = case
            .fault(&NOT_ADVERTISED)
            .at(tlv)
            .related(peer.mark.frame(), "the peer's Open")
            .expects(28, 1);
        draft.say(format_args!(
            "request {id} is an H-PCE request, but the Open of {other} has no H-PCE-CAPABILITY"
        ));
    }
}

/// The OF and SVEC objects of a PCReq, which may stand outside its requests.
pub(in crate::check) fn message(case: &mut Case<'_, '_>) {
    for flags in case.seen.message.find(&svec::FLAGS).filter(|flags| flags.raw() & MISPLACED_O != 0)
    {
        let draft = case.fault(&DIVERSITY_BIT).at(flags);
        draft.say("the SVEC sets the unassigned flag 0x2000, which the PCE must ignore; O, for domain diversity, is 0x20");
    }
    for object in case.seen.message.find(&of::ELEMENT) {
        let inner = object.get(&of_list::ELEMENT).and_then(|tlv| tlv.get(&of_list::CODES));
        if let (Some(outer), Some(inner)) = (object.get(&of::CODE), inner)
            && (!HPCE_FUNCTIONS.contains(&outer.raw()) || HPCE_FUNCTIONS.contains(&inner.raw()))
        {
            let bound =
                case.receiver().capabilities().is_some_and(|peer| peer.wants_parent.is_some());
            case.fault(&INCOMPATIBLE_OF).at(object).demands_if(bound, 10, 23).say(format_args!(
                "the OF object has the code {} and lists {}; the first must be an H-PCE function and the second must not",
                outer.display_value(),
                inner.display_value(),
            ));
        }
    }
}

/// A domain, and for an area the AS that it is in: area IDs mean nothing outside their AS.
type Scoped = (Option<u32>, Domain);

/// The domains that a path enters, in order.
fn domains(path: Node<'_>) -> Vec<Scoped> {
    let named = path.get(&ero::ELEMENT).into_iter().flat_map(Node::elements).filter_map(Domain::of);
    let (mut system, mut entered) = (None, Vec::new());
    for domain in named.take(MAX_HOPS) {
        match domain {
            Domain::As(number) if system.replace(number) != Some(number) => {
                entered.push((None, domain))
            }
            Domain::As(_) => {}
            _ => entered.push((system, domain)),
        }
    }
    entered.dedup();
    entered
}

/// At least how many domains a path crosses. Where it names both ASes and areas, the ASes count.
pub(super) fn domain_count(path: Node<'_>) -> Option<usize> {
    Some(domains(path).iter().filter(|(system, _)| system.is_none()).count())
        .filter(|&count| count > 0)
}

pub(super) fn path(case: &mut Case<'_, '_>, path: Node<'_>, request: &Request) {
    if !request.constraints.no_reentry {
        return;
    }
    let entered = domains(path);
    if let Some((_, again)) =
        entered.iter().enumerate().find(|(index, domain)| entered[..*index].contains(domain))
    {
        let ero = path.get(&ero::ELEMENT).unwrap_or(path);
        let draft = case.fault(&REENTRY).at(ero).related(request.mark.frame(), "the request");
        draft.say(format_args!(
            "request {} has D set, but the path {} enters {} twice",
            request.id,
            ero.gist(),
            again.1
        ));
    }
}

/// The path that answered one request of a synchronized set.
struct Member {
    set: Arc<SyncSet>,
    id: u32,
    reply: Mark,
    /// Between its first and its last.
    domains: Vec<Scoped>,
    nodes: Vec<IpAddr>,
}

/// The latest such paths of one session.
#[derive(Default)]
pub(in crate::check) struct Diversity(std::collections::VecDeque<Member>);

fn interior<T: Clone + PartialEq>(all: &[T], ends: &[T]) -> Vec<T> {
    let ends: Vec<_> = all.first().into_iter().chain(all.last()).chain(ends).collect();
    all.iter().filter(|item| !ends.contains(item)).cloned().collect()
}

impl Diversity {
    pub(in crate::check) fn response(
        &mut self,
        case: &mut Case<'_, '_>,
        group: Node<'_>,
        request: &Request,
    ) {
        let (Some(set), Some(path)) = (&request.constraints.sync, group.get(&path::ELEMENT)) else {
            return;
        };
        let Some(ero) = path.get(&ero::ELEMENT).filter(|_| !request.constraints.p2mp) else {
            return;
        };
        let addresses = ero
            .hops()
            .take(MAX_HOPS)
            .filter(|hop| matches!(hop, Hop::Prefix(..)))
            .filter_map(|hop| hop.address());
        let ends = request
            .constraints
            .endpoints
            .map_or(Vec::new(), |(source, destination)| vec![source, destination]);
        // Areas of the first or last AS are left alone, with it.
        let systems: Vec<_> =
            domains(path).into_iter().filter(|(system, _)| system.is_none()).collect();
        let member = Member {
            set: set.clone(),
            id: request.id,
            reply: case.seen.mark(),
            domains: interior(&systems, &[]),
            nodes: interior(&addresses.collect::<Vec<_>>(), &ends),
        };
        for other in
            self.0.iter().filter(|other| Arc::ptr_eq(&other.set, set) && other.id != member.id)
        {
            let domain = member
                .domains
                .iter()
                .find(|domain| set.domain_diverse && other.domains.contains(domain));
            let node =
                member.nodes.iter().find(|node| set.node_diverse && other.nodes.contains(node));
            let (rule, flag, shared) = match (domain, node) {
                (Some((_, domain)), _) => (&DOMAIN_DIVERSITY, 'O', domain.to_string()),
                (_, Some(node)) => (&NODE_DIVERSITY, 'N', node.to_string()),
                _ => continue,
            };
            let mut draft = case.fault(rule).at(ero).related(request.mark.frame(), "the request");
            if other.reply != member.reply {
                draft = draft.related(other.reply.frame(), "the other path");
            }
            draft.say(format_args!(
                "the paths for requests {} and {} both pass through {shared}, although their SVEC has {flag} set",
                other.id, member.id
            ));
            break;
        }
        if self.0.len() == MAX_PATHS {
            self.0.pop_front();
        }
        self.0.push_back(member);
    }
}
