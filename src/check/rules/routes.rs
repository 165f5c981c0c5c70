//! The hops of a route, above all segments (RFC 8664, RFC 9603).

use crate::check::finding::{Case, Draft};
use crate::check::rule::{Rule, rules};
use crate::pcep::elements::computation::metric;
use crate::pcep::elements::route::prefix;
use crate::pcep::elements::sr::{nai, sr};
use crate::pcep::elements::srv6::srv6;
use crate::pcep::{Class, MessageType, Node, SetupType};

rules! {
    "Routes and segment routing";

    /// A prefix subobject's length is more than its address has bits.
    PREFIX: Error, "prefix-too-long", "RFC 3209 §4.3.3.2", "sent an impossible prefix length";

    /// A segment must have a SID, an NAI or both, but its S and F flags say that both are absent.
    EMPTY: Error, "sr-hop-empty", "RFC 8664 §5.2.1", "sent a segment with neither SID nor NAI";

    /// A segment's flags contradict each other or its NAI type: F must be set exactly when the NAI
    /// type is 0, M and C need a SID, C needs M, an SRv6 SID structure needs a SID, and an adjacency
    /// given by an index cannot be loose.
    FLAGS: Error, "sr-hop-inconsistent", "RFC 8664 §5.2.1", "sent a segment whose flags contradict each other";

    /// A segment's NAI type is not assigned, or is an IPv4 one in an SRv6 segment.
    NAI_TYPE: Error, "sr-nai-type-unknown", "RFC 8664 §5.2.1", "sent an unassigned NAI type";

    /// A route has segments and other subobjects, or its SR-MPLS segments are not all of one kind:
    /// all labels, all indexes, or all without a SID.
    MIXED: Error, "sr-hops-mixed", "RFC 8664 §5.2.1", "mixed kinds of hops in a route";

    /// A PCC must not accept the label 3, implicit null, as a segment.
    LABEL: Error, "sr-label-implicit-null", "RFC 8664 §5.2.1", "sent the label 3";

    /// The four parts of an SRv6 SID's structure add up to more than 128 bits.
    STRUCTURE: Error, "srv6-structure-too-long", "RFC 9603 §4.3.1.1", "sent an impossible SID structure";

    /// A segment without a SID may go only to a PCC that set N in its SR capability.
    NAI_ONLY: Error, "sr-nai-not-resolvable", "RFC 8664 §5.1", "sent a segment without a SID to a PCC that cannot resolve it";

    /// The path has more SIDs than the Maximum SID Depth in the PCC's Open. For SRv6 the limit is
    /// Max H.Encaps, plus the first SID, which a reduced header leaves out. A PCE that learned a
    /// greater depth from the IGP is bound by the Open all the same.
    DEPTH: Error, "sid-depth-exceeded", "RFC 8664 §5.1", "sent more SIDs than the PCC can impose";

    /// A request's SID depth metric is above the MSD in the PCC's own Open, or is not a bound
    /// although the PCC has a limit.
    DEPTH_METRIC: Error, "sid-depth-metric", "RFC 8664 §4.5", "asked for a SID depth that contradicts its Open";

    /// The hops do not fit the setup type in the RP or SRP. Without a PATH-SETUP-TYPE TLV the type
    /// is RSVP-TE, so a path of segments must have the TLV, and a report of one must have an SRP to
    /// carry it.
    SETUP_TYPE: Error, "setup-type-contradicts-path", "RFC 8664 §4.2", "sent a path that does not fit its setup type";

    /// An interface ID has its three lower bytes zero and its highest not, as a small number has
    /// when it is sent in host byte order. That is legal, but rarely meant.
    SWAPPED: Note, "interface-id-byte-swapped", "RFC 8664 §4.3.2", "sent an interface ID that looks byte-swapped";
}

const IMPLICIT_NULL: u32 = 3;
const MAX_H_ENCAPS: u8 = 44;
pub(super) const SID_DEPTH: u8 = 11;

/// What a route is made of.
#[derive(Clone, Copy, Default)]
pub(in crate::check) struct Makeup {
    labels: usize,
    indexes: usize,
    /// SR-MPLS segments with only an NAI.
    bare: usize,
    srv6: usize,
    bare_srv6: usize,
    /// Addresses, interfaces and whatever else RSVP-TE signals.
    pub(in crate::check) others: usize,
}

impl Makeup {
    fn sr(self) -> usize {
        self.labels + self.indexes + self.bare
    }

    pub(in crate::check) fn segments(self) -> usize {
        self.sr() + self.srv6
    }
}

/// One route object under judgement.
struct Route<'c, 'a, 'm> {
    case: &'c mut Case<'a, 'm>,
    object: Node<'c>,
    recorded: bool,
}

/// Judges an ERO or RRO, against its setup type if that is known.
#[inline]
pub(in crate::check) fn route(
    case: &mut Case<'_, '_>,
    object: Node<'_>,
    setup_type: Option<SetupType>,
) -> Makeup {
    let recorded = object.class() == Some(Class::RRO);
    let mut route = Route { case, object, recorded };
    let mut makeup = Makeup::default();
    for (hop, number) in object.elements().zip(1..) {
        if hop.is(&sr::ELEMENT) {
            route.segment(hop, number, &mut makeup);
        } else if hop.is(&srv6::ELEMENT) {
            route.srv6_segment(hop, number, &mut makeup);
        } else if !hop.is_unknown() {
            makeup.others += 1;
            route.prefix(hop, number);
        }
    }
    route.whole(makeup, setup_type);
    makeup
}

impl Route<'_, '_, '_> {
    /// Whether the route goes to a PCC that is to set it up.
    fn is_instruction(&self) -> bool {
        !self.recorded && !self.case.is(MessageType::PCRPT) && !self.case.is(MessageType::PCREQ)
    }

    /// A fault for which the RFC has the error 10/`value`, in SR-MPLS or else in SRv6.
    #[cold]
    fn fault(
        &mut self,
        rule: &'static Rule,
        at: Node<'_>,
        kind: SetupType,
        value: u8,
    ) -> Draft<'_> {
        let reference = match (kind, self.recorded) {
            (SetupType::SRV6, false) => "RFC 9603 §5.2.1",
            (SetupType::SRV6, true) => "RFC 9603 §5.3",
            (_, false) => "RFC 8664 §5.2.1",
            (_, true) => "RFC 8664 §5.3",
        };
        let supported = self.case.receiver().capabilities().is_some_and(|open| open.supports(kind));
        let bound = supported && self.is_instruction();
        self.case.fault(rule).at(at).cite(reference).demands_if(bound, 10, value)
    }

    fn prefix(&mut self, hop: Node<'_>, number: usize) {
        if let (Some(address), Some(length)) = (hop.get(&prefix::ADDRESS), hop.get(&prefix::LENGTH))
            && length.raw() > address.bit_width() as u64
        {
            let (route, prefix) = (self.object.field().label, hop.gist());
            self.case
                .fault(&PREFIX)
                .at(length)
                .say(format_args!("hop {number} of the {route} is {prefix}"));
        }
    }

    #[inline]
    fn segment(&mut self, hop: Node<'_>, number: usize, makeup: &mut Makeup) {
        let Some(head) = hop.read(&sr::BODY) else { return };
        let (nai_type, set) = (head.uint(&sr::NAI_TYPE), |flag| head.flag(flag));
        let (no_nai, no_sid, mpls) = (set(&sr::NAI_ABSENT), set(&sr::SID_ABSENT), set(&sr::MPLS));
        *match (no_sid, mpls) {
            (true, _) => &mut makeup.bare,
            (false, true) => &mut makeup.labels,
            (false, false) => &mut makeup.indexes,
        } += usize::from(!(no_sid && no_nai));
        let contradiction = match () {
            () if no_sid && (mpls || set(&sr::FULL_ENTRY)) => Some("has M or C set, but no SID"),
            () if set(&sr::FULL_ENTRY) && !mpls => Some("has C set without M"),
            () if !no_sid && !mpls && nai_type >= 3 && hop.is_loose() => {
                Some("is a loose adjacency given by an index")
            }
            () => None,
        };
        let sound =
            self.common(hop, number, SetupType::SR, (nai_type, no_nai, no_sid), contradiction);
        if sound && mpls && self.is_instruction() && hop.uint(&sr::LABEL) == Some(IMPLICIT_NULL) {
            self.fault(&LABEL, hop, SetupType::SR, 2)
                .say(format_args!("hop {number} of the ERO has the label 3"));
        }
        if nai_type >= 5 {
            let ids = hop.all(&nai::LOCAL_INTERFACE).chain(hop.all(&nai::REMOTE_INTERFACE));
            if let Some(id) = ids.into_iter().find(|id| id.raw() != 0 && id.raw() % (1 << 24) == 0)
            {
                let draft = self.case.fault(&SWAPPED).at(id);
                draft.say(format_args!(
                    "hop {number} has interface ID {:#010x}, which may mean {}",
                    id.raw(),
                    id.raw() >> 24
                ));
            }
        }
    }

    fn srv6_segment(&mut self, hop: Node<'_>, number: usize, makeup: &mut Makeup) {
        let (no_nai, no_sid) = (hop.flag(&srv6::NAI_ABSENT), hop.flag(&srv6::SID_ABSENT));
        makeup.srv6 += 1;
        makeup.bare_srv6 += usize::from(no_sid && !no_nai);
        let contradiction =
            (no_sid && hop.flag(&srv6::HAS_STRUCTURE)).then_some("has T set, but no SID");
        self.common(
            hop,
            number,
            SetupType::SRV6,
            (hop.uint(&srv6::NAI_TYPE).unwrap_or(0), no_nai, no_sid),
            contradiction,
        );
        let parts = [&srv6::BLOCK, &srv6::NODE, &srv6::FUNCTION, &srv6::ARGUMENT];
        let bits: u32 = parts.into_iter().filter_map(|part| hop.uint(part)).sum();
        if bits > 128 {
            let draft = self.fault(&STRUCTURE, hop, SetupType::SRV6, 37).cite(STRUCTURE.reference);
            draft.say(format_args!("the SID structure of hop {number} adds up to {bits} bits"));
        }
    }

    /// What SR-MPLS and SRv6 segments share. Tells whether the segment passed.
    #[inline(always)]
    fn common(
        &mut self,
        hop: Node<'_>,
        number: usize,
        kind: SetupType,
        (nai_type, no_nai, no_sid): (u32, bool, bool),
        contradiction: Option<&'static str>,
    ) -> bool {
        let (route, v6) = (self.object.field().label, kind == SetupType::SRV6);
        let contradiction = match (nai_type, no_nai) {
            (0, false) => Some("has NAI type 0, but F clear"),
            (1.., true) => Some("has an NAI type, but F set"),
            _ => contradiction,
        };
        if no_nai && no_sid {
            let value = [[6, 7], [42, 35]][usize::from(v6)][usize::from(self.recorded)];
            let draft = self.fault(&EMPTY, hop, kind, value);
            draft.say(format_args!(
                "hop {number} of the {route} has both S and F set: no SID and no NAI"
            ));
        } else if !no_nai && (nai_type > 6 || (v6 && nai_type % 2 == 1)) {
            let draft = self.fault(&NAI_TYPE, hop, kind, if v6 { 41 } else { 13 });
            draft.say(format_args!("hop {number} of the {route} has NAI type {nai_type}"));
        } else if let Some(contradiction) = contradiction {
            let draft = self.fault(&FLAGS, hop, kind, 11).variant(contradiction);
            draft.say(format_args!("hop {number} of the {route} {contradiction}"));
        } else {
            return true;
        }
        false
    }

    #[inline]
    fn whole(&mut self, makeup: Makeup, setup_type: Option<SetupType>) {
        let Makeup { labels, indexes, bare, srv6, others, .. } = makeup;
        let (object, route, segments) = (self.object, self.object.field().label, makeup.segments());
        let implied = match () {
            () if srv6 > 0 => SetupType::SRV6,
            () if segments > 0 => SetupType::SR,
            () if others > 0 && matches!(setup_type, Some(SetupType::SR | SetupType::SRV6)) => {
                SetupType::RSVP_TE
            }
            () => return,
        };
        if segments > 0 && (others > 0 || (srv6 > 0 && srv6 < segments)) {
            let value = [[5, 10], [43, 36]][usize::from(srv6 > 0)][usize::from(self.recorded)];
            let draft = self.fault(&MIXED, object, implied, value);
            return draft.say(format_args!(
                "the {route} mixes {implied} segments with other hops: {}",
                object.gist()
            ));
        }
        if [labels, indexes, bare].iter().filter(|&&count| count > 0).count() > 1 {
            let draft = self.fault(&MIXED, object, implied, 20);
            draft.say(format_args!("the {route} has {labels} labels, {indexes} indexes and {bare} segments without a SID"));
        }
        if let Some(named) = setup_type.filter(|_| !self.recorded) {
            self.setup_type(implied, named);
        }
        if self.is_instruction() {
            self.fits_pcc(makeup);
        }
    }

    #[inline]
    fn setup_type(&mut self, implied: SetupType, named: SetupType) {
        // Other setup types, such as a central controller's, say nothing about the hops. Nor does a
        // reply that is only a domain sequence or hides its hops behind a path key.
        let judged = [SetupType::RSVP_TE, SetupType::SR, SetupType::SRV6].contains(&named);
        if implied == named
            || !judged
            || (implied == SetupType::RSVP_TE && !self.object.has(&prefix::ELEMENT))
        {
            return;
        }
        let (kind, gist) = (self.case.kind(), self.object.gist());
        let mut draft = self.case.fault(&SETUP_TYPE).at(self.object).variant((implied, named));
        if implied == SetupType::SRV6 {
            draft = draft.cite("RFC 9603 §4.2").expects(19, 19);
        } else if implied == SetupType::RSVP_TE {
            draft =
                draft.cite(if named == SetupType::SR { "RFC 8664 §4.3" } else { "RFC 8408 §5" });
        }
        draft.say(format_args!("the {kind} has the setup type {named}, but its path is {gist}"));
    }

    #[inline]
    fn fits_pcc(&mut self, makeup: Makeup) {
        let (Some(open), object) = (self.case.receiver().capabilities(), self.object) else {
            return;
        };
        let limits = if makeup.srv6 > 0 {
            open.srv6.as_ref().map(|srv6| {
                let encaps = srv6.msds.iter().find(|&&(kind, _)| kind == MAX_H_ENCAPS);
                let depth = encaps.map(|&(_, depth)| usize::from(depth) + 1);
                (depth, srv6.resolves_nai, makeup.bare_srv6, 40, "RFC 9603 §5.1")
            })
        } else {
            open.effective_sr().map(|sr| {
                let depth = Some(usize::from(sr.msd)).filter(|&depth| depth > 0 && !sr.unlimited);
                // The drafts that sent the capability on its own had no N flag at first.
                (depth, sr.resolves_nai || open.sr.is_none(), makeup.bare, 3, "RFC 8664 §5.1")
            })
        };
        let Some((depth, resolves, bare, value, reference)) = limits else { return };
        let (count, pcc) = (makeup.segments(), self.case.receiver().address());
        if let Some(depth) = depth.filter(|&depth| count > depth) {
            let draft = self
                .case
                .fault(&DEPTH)
                .at(object)
                .cite(reference)
                .related(open.mark.frame(), "the PCC's Open");
            draft.demands(10, value).say(format_args!(
                "the path has {count} SIDs, but {pcc} can impose at most {depth}"
            ));
        }
        if bare > 0 && !resolves {
            let reference = if makeup.srv6 > 0 { "RFC 9603 §5.2.1" } else { reference };
            let draft = self
                .case
                .fault(&NAI_ONLY)
                .at(object)
                .cite(reference)
                .related(open.mark.frame(), "the PCC's Open");
            draft.expects(4, 4).say(format_args!(
                "{bare} of the hops have no SID, but {pcc} did not set N in its Open"
            ));
        }
    }
}

/// The SID depth metric of a request.
pub(in crate::check) fn depth_metric(case: &mut Case<'_, '_>, group: Node<'_>) {
    let Some(open) = case.sender().capabilities() else { return };
    let Some(limit) = open.sr.filter(|sr| !sr.unlimited && sr.msd > 0).map(|sr| sr.msd) else {
        return;
    };
    for object in group
        .all(&metric::ELEMENT)
        .filter(|object| object.uint(&metric::TYPE) == Some(SID_DEPTH.into()))
    {
        let value = object.float(&metric::VALUE).unwrap_or(0.0);
        if value > f32::from(limit) {
            let draft = case
                .fault(&DEPTH_METRIC)
                .at(object)
                .related(open.mark.frame(), "its Open")
                .demands(10, 9);
            draft.say(format_args!(
                "the request allows {value} SIDs, but the PCC's Open has MSD {limit}"
            ));
        } else if !object.flag(&metric::BOUND) {
            let draft = case.fault(&DEPTH_METRIC).at(object).related(open.mark.frame(), "its Open");
            draft.say(format_args!("the SID depth metric has B clear, although the PCC's Open has MSD {limit} and X clear"));
        }
    }
}
