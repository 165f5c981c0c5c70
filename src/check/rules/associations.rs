//! Association groups (RFC 8697) and SR Policies (RFC 9862).

use std::hash::BuildHasher;

use foldhash::HashMap;

use crate::analysis::{Capabilities, LspItem, OperationKind};
use crate::check::finding::Case;
use crate::check::rule::rules;
use crate::pcep::elements::association::{
    SR_POLICY, association, association_range, association_ranges, extended_id,
};
use crate::pcep::elements::sr_policy::{cpath_id, enlp, invalidation, policy_capability, priority};
use crate::pcep::elements::stateful::lsp;
use crate::pcep::{MessageType, Node, SetupType};

rules! {
    "Associations and SR Policy";

    /// An operator-configured range must not start at 0 or 0xffff, be empty, run past 0xffff, or
    /// overlap another range of the same association type.
    RANGE: Error, "association-range-invalid", "RFC 8697 §5", "advertised an invalid association range";

    /// The Association ID 0 is reserved, and 0xffff stands for all groups, which makes sense only
    /// with the R flag. Vendors' own association types are not judged.
    ID: Error, "association-id-reserved", "RFC 8697 §6.1", "used a reserved association ID";

    /// The peer's Open has an ASSOC-Type-List without this association type, so it will refuse the
    /// association or ignore it. An Open without the list says nothing either way.
    UNSUPPORTED: Warning, "association-type-not-advertised", "RFC 8697 §4.1.1", "used an association type that its peer did not list";

    /// An SR Policy association needs type 6 in the ASSOC-Type-List of both Opens. A PCC without
    /// support may install the path with a default color.
    POLICY_NOT_NEGOTIATED: Error, "sr-policy-not-negotiated", "RFC 9862 §4", "used the SR Policy association without the capability";

    /// An SR Policy association also needs the SRPOLICY-CAPABILITY TLV in both Opens. Speakers built
    /// on the drafts do not know the TLV and work with each other without it; one that follows the
    /// RFC closes the session.
    POLICY_CAPABILITY: Warning, "sr-policy-capability-missing", "RFC 9862 §5.1", "used the SR Policy association without SRPOLICY-CAPABILITY";

    /// An SR Policy association must have Association ID 1, an Extended Association ID with a color
    /// other than 0, and the SRPOLICY-CPATH-ID TLV. An LSP can be in only one.
    POLICY_INVALID: Error, "sr-policy-association-invalid", "RFC 9862 §4.4", "sent an invalid SR Policy association";

    /// Both Opens advertise SR Policy, and a PCInitiate creates a segment-routed LSP without the
    /// association. A PCC that takes every such LSP as a candidate path refuses it.
    POLICY_MISSING: Warning, "sr-policy-association-missing", "RFC 9862 §4", "initiated an SR path outside any SR Policy";

    /// An LSP must keep its policy (head end, color and endpoint) and its candidate path identifier
    /// for the whole session, and no other LSP of that policy may have the same identifier.
    POLICY_IDENTITY: Error, "sr-policy-identity", "RFC 9862 §4.1", "changed or duplicated the identity of a candidate path";

    /// The peer's SRPOLICY-CAPABILITY does not have the flag for this TLV, so the peer must ignore it.
    POLICY_TLV: Note, "sr-policy-tlv-not-negotiated", "RFC 9862 §5.1", "sent an SR Policy TLV that its peer does not handle";

    /// A PCReq or PCRep for an SR Policy may go only to a peer that set L in SRPOLICY-CAPABILITY.
    POLICY_STATELESS: Error, "sr-policy-request-not-negotiated", "RFC 9862 §5.3", "sent a request or reply for an SR Policy without the capability";
}

const ALL_GROUPS: u32 = 0xffff;

pub(in crate::check) fn open(case: &mut Case<'_, '_>, object: Node<'_>) {
    let items = object
        .get(&association_ranges::ELEMENT)
        .into_iter()
        .flat_map(|tlv| tlv.all(&association_range::ELEMENT));
    let fields = [&association_range::TYPE, &association_range::START, &association_range::RANGE];
    let mut ranges: Vec<_> =
        items.map(|item| (fields.map(|field| item.uint(field).unwrap_or(0)), item)).collect();
    ranges.sort_by_key(|&(range, _)| range);
    let mut before = None;
    for ([kind, start, count], item) in ranges {
        let flaw = match before.replace((kind, start + count)) {
            _ if start == 0 || start == ALL_GROUPS => "starts at a reserved ID",
            _ if count == 0 => "is empty",
            _ if start + count > ALL_GROUPS + 1 => "runs past 0xffff",
            Some((other, end)) if other == kind && start < end => "overlaps another",
            _ => continue,
        };
        let draft = case.fault(&RANGE).at(item).expects(1, 1);
        return draft.say(format_args!(
            "the range of {count} from {start} for association type {kind} {flaw}"
        ));
    }
}

fn is_policy(object: Node<'_>) -> bool {
    object.uint(&association::TYPE) == Some(SR_POLICY) && !object.flag(&association::REMOVE)
}

/// The associations of a request, response, report, update or initiation. Gives its SR Policy's.
#[inline]
pub(in crate::check) fn group<'m>(case: &mut Case<'_, '_>, group: Node<'m>) -> Option<Node<'m>> {
    let mut policy: Option<Node<'_>> = None;
    for object in group.all(&association::ELEMENT) {
        let (kind, id) = (
            object.uint(&association::TYPE).unwrap_or(0),
            object.uint(&association::ID).unwrap_or(0),
        );
        if is_policy(object) {
            if policy.is_some_and(|first| identity(first)[0] != identity(object)[0]) {
                let draft =
                    case.fault(&POLICY_INVALID).at(object).cite("RFC 9862 §4").expects(26, 7);
                draft.say("the LSP is in more than one SR Policy association");
            }
            sr_policy(case, object, id);
            policy = policy.or(Some(object));
            continue;
        }
        let assigned = (1..=9).contains(&kind);
        if assigned && (id == 0 || (id == ALL_GROUPS && !object.flag(&association::REMOVE))) {
            let draft = case.fault(&ID).at(object.get(&association::ID));
            draft.say(format_args!("the association of type {kind} has the reserved ID {id:#x}"));
        }
        if let Some(peer) = case.receiver().capabilities()
            && peer.association_types.is_some()
            && !peer.lists_association(kind)
        {
            let draft = case
                .fault(&UNSUPPORTED)
                .at(object)
                .variant(kind)
                .related(peer.mark.frame(), "the peer's Open");
            draft.expects(26, 1).did(format_args!(
                "uses association type {kind}, which the peer's ASSOC-Type-List leaves out"
            ));
        }
    }
    policy
}

fn sr_policy(case: &mut Case<'_, '_>, object: Node<'_>, id: u32) {
    let (session, peer) = (case.session, case.seen.from().peer());
    let stateless = case.is(MessageType::PCREQ) || case.is(MessageType::PCREP);
    let unlisted = session.lacking(peer, |open| !open.lists_association(SR_POLICY));
    let lack = (unlisted
        .map(|lack| (lack, &POLICY_NOT_NEGOTIATED, (26, 1), "does not list association type 6")))
    .or_else(|| {
        let lack = session.lacking(peer, |open| open.sr_policy.is_none())?;
        Some((lack, &POLICY_CAPABILITY, (10, 44), "has no SRPOLICY-CAPABILITY TLV"))
    });
    if let Some(((side, open), rule, (kind, value), what)) = lack {
        let draft = case
            .fault(rule)
            .at(object)
            .related(open.frame(), "the Open that lacks it")
            .expects(kind, value);
        draft.did(format_args!(
            "uses an SR Policy association, but the Open of {} {what}",
            session[side].address()
        ));
    } else if let Some(open) = session[peer]
        .capabilities()
        .filter(|open| stateless && !open.has_policy_flag(&policy_capability::STATELESS))
    {
        let kind = case.kind();
        let draft =
            case.fault(&POLICY_STATELESS).at(object).related(open.mark.frame(), "the peer's Open");
        draft.say(format_args!(
            "the {kind} is for an SR Policy, but the peer's SRPOLICY-CAPABILITY has L clear"
        ));
    }
    let (flaw, reference, (kind, value)) =
        match object.get(&extended_id::ELEMENT).map(|tlv| tlv.uint(&extended_id::COLOR)) {
            _ if id != 1 => (format!("has Association ID {id}, not 1"), "RFC 9862 §4.4", (26, 20)),
            None => ("has no Extended Association ID TLV".to_owned(), "RFC 9862 §4.4", (26, 20)),
            Some(Some(0)) => ("has color 0".to_owned(), "RFC 9862 §4.4", (26, 20)),
            _ if !object.has(&cpath_id::ELEMENT) => {
                ("has no SRPOLICY-CPATH-ID TLV".to_owned(), "RFC 9862 §4.5", (6, 21))
            }
            _ => return,
        };
    let draft = case.fault(&POLICY_INVALID).at(object).cite(reference).expects(kind, value);
    draft.say(format_args!("the SR Policy association {flaw}"));
}

/// `policy` is what [`group`] gave for the item.
#[inline]
pub(in crate::check) fn item(
    case: &mut Case<'_, '_>,
    item: &LspItem<'_>,
    policy: Option<Node<'_>>,
) {
    let Some(peer) = case.receiver().capabilities().filter(|open| open.sr_policy.is_some()) else {
        return;
    };
    let flags = [
        (&priority::ELEMENT, &policy_capability::PRIORITY),
        (&enlp::ELEMENT, &policy_capability::ENLP),
        (&invalidation::ELEMENT, &policy_capability::INVALIDATION),
    ];
    for (element, flag) in flags {
        if let Some(tlv) =
            item.lsp.and_then(|object| object.get(element)).filter(|_| !peer.has_policy_flag(flag))
        {
            let draft = case
                .fault(&POLICY_TLV)
                .at(tlv)
                .variant(element.name)
                .related(peer.mark.frame(), "the peer's Open");
            draft.did(format_args!(
                "sent the {}, but the peer's Open has the flag {} clear",
                tlv.title(),
                flag.label
            ));
        }
    }
    let advertised =
        |open: &Capabilities| open.sr_policy.is_some() && open.lists_association(SR_POLICY);
    if policy.is_none()
        && case.is(MessageType::PCINITIATE)
        && OperationKind::of(case.seen.kind, item) == OperationKind::Create
        && [SetupType::SR, SetupType::SRV6].contains(&item.setup_type)
        && advertised(peer)
        && case.sender().capabilities().is_some_and(advertised)
    {
        let draft = case.fault(&POLICY_MISSING).at(item.lsp).expects(6, 22);
        draft.say(format_args!(
            "the PCInitiate with SRP-ID {} has no SR Policy association",
            item.srp_id
        ));
    }
}

/// Digests of the policy that an association names, and of that with the candidate path.
fn identity(object: Node<'_>) -> [u64; 2] {
    let bytes = |field| object.get(field).map(Node::bytes);
    let hasher = foldhash::quality::FixedState::default();
    let policy = hasher.hash_one((bytes(&association::SOURCE), bytes(&extended_id::ELEMENT)));
    let path = object.get(&cpath_id::ELEMENT).map(|tlv| {
        [&cpath_id::PROTOCOL, &cpath_id::ASN, &cpath_id::ORIGINATOR, &cpath_id::DISCRIMINATOR]
            .map(|f| tlv.get(f).map(Node::bytes))
    });
    [policy, hasher.hash_one((policy, path))]
}

/// The candidate paths that one PCC has reported.
#[derive(Default)]
pub(in crate::check) struct CandidatePaths {
    /// By PLSP-ID: its identity, and the first frame of the LSP that had it.
    by_lsp: HashMap<u32, ([u64; 2], u64)>,
    by_path: HashMap<u64, u32>,
}

impl CandidatePaths {
    pub(in crate::check) fn report(
        &mut self,
        case: &mut Case<'_, '_>,
        item: &LspItem<'_>,
        policy: Node<'_>,
    ) {
        let (pcc, id, frame) = (case.sender(), item.plsp_id, case.seen.envelope.at.frame);
        if item.flag(&lsp::REMOVE)
            || !policy.has(&cpath_id::ELEMENT)
            || !policy.has(&extended_id::ELEMENT)
        {
            return;
        }
        // An entry outlives its LSP, so it counts only while that same LSP is in the database.
        let live =
            |id: &u32, since: u64| pcc.lsps.get(*id).is_some_and(|lsp| lsp.first_frame == since);
        if self.by_lsp.len().max(self.by_path.len()) > 2 * pcc.lsps.len() + 64 {
            self.by_lsp.retain(|id, &mut (_, since)| live(id, since));
            self.by_path = self.by_lsp.iter().map(|(&id, &([_, path], _))| (path, id)).collect();
        }
        let new = identity(policy);
        let proven = |id: u32| {
            self.by_lsp
                .get(&id)
                .copied()
                .filter(|&(_, since)| live(&id, since) && pcc.is_whole_since(since))
        };
        let twin = self.by_path.get(&new[1]).copied().filter(|&other| other != id);
        if let Some((old, since)) = proven(id).filter(|&(old, _)| old != new) {
            let (what, reference, value) = if old[0] == new[0] {
                ("candidate path identifier", "RFC 9862 §4.2", 21)
            } else {
                ("policy", "RFC 9862 §4.1", 20)
            };
            let draft = case
                .fault(&POLICY_IDENTITY)
                .at(policy)
                .cite(reference)
                .related(since, "its first report");
            draft
                .expects(26, value)
                .say(format_args!("LSP {id} is reported with another {what} than before"));
        } else if let Some((other, (_, since))) =
            twin.and_then(|other| Some((other, proven(other).filter(|&(old, _)| old == new)?)))
        {
            let draft = case
                .fault(&POLICY_IDENTITY)
                .at(policy)
                .cite("RFC 9862 §4.2")
                .related(since, "the other LSP");
            draft.expects(26, 21).say(format_args!(
                "LSP {id} has the same policy and candidate path identifier as LSP {other}"
            ));
        }
        self.by_lsp.insert(id, (new, pcc.lsps.get(id).map_or(frame, |lsp| lsp.first_frame)));
        self.by_path.insert(new[1], id);
    }
}
