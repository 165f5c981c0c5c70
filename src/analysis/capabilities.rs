//! What a speaker said about itself in its Open.

use super::observer::Mark;
use crate::pcep::elements::association::association_types;
use crate::pcep::elements::computation::of_list;
use crate::pcep::elements::hpce::{domain_id, hpce_capability};
use crate::pcep::elements::p2mp::p2mp_capable;
use crate::pcep::elements::session::open;
use crate::pcep::elements::sr::{setup_types, sr_capability};
use crate::pcep::elements::sr_policy::policy_capability;
use crate::pcep::elements::srv6::{srv6_capability, srv6_msd};
use crate::pcep::elements::stateful::{db_version, stateful};
use crate::pcep::{Domain, Field, Node, SetupType};

/// RFC 8664 §4.1.2
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SrCapability {
    pub(crate) msd: u8,
    pub(crate) unlimited: bool,
    pub(crate) resolves_nai: bool,
}

/// RFC 9603 §4.1.1
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Srv6Capability {
    /// MSD-Type and MSD-Value.
    pub(crate) msds: Vec<(u8, u8)>,
    pub(crate) resolves_nai: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Capabilities {
    pub(crate) mark: Mark,
    /// The OPEN object itself.
    pub(crate) object: Box<[u8]>,
    /// False if the object is damaged, so that what seems absent may only be unreadable.
    pub(crate) sound: bool,
    pub(crate) keepalive: u8,
    pub(crate) dead_timer: u8,
    /// The flags of STATEFUL-PCE-CAPABILITY.
    pub(crate) stateful: Option<u32>,
    /// The list in PATH-SETUP-TYPE-CAPABILITY.
    pub(crate) setup_types: Option<Vec<SetupType>>,
    /// The sub-TLV of RFC 8664.
    pub(crate) sr: Option<SrCapability>,
    /// The top-level TLV of its drafts.
    pub(crate) early_sr: Option<SrCapability>,
    pub(crate) srv6: Option<Srv6Capability>,
    pub(crate) association_types: Option<Vec<u32>>,
    /// The flags of SRPOLICY-CAPABILITY.
    pub(crate) sr_policy: Option<u32>,
    pub(crate) objective_functions: Option<Vec<u32>>,
    pub(crate) p2mp: bool,
    /// With H-PCE-CAPABILITY, whether it asks for the peer as its parent.
    pub(crate) wants_parent: Option<bool>,
    pub(crate) domains: Vec<Domain>,
    pub(crate) db_version: Option<u64>,
}

impl Capabilities {
    /// Reads an OPEN object. Of a repeated TLV the first counts, as the RFCs have it.
    pub(crate) fn of(object: Node<'_>, mark: Mark) -> Capabilities {
        let byte = |node: Node<'_>, field| node.uint(field).unwrap_or(0) as u8;
        let list = |tlv, field| {
            object
                .get(tlv)
                .map(|tlv| tlv.all(field).map(|item| item.raw() as u32).collect::<Vec<_>>())
        };
        let sr = |tlv: Node<'_>| SrCapability {
            msd: byte(tlv, &sr_capability::MSD),
            unlimited: tlv.flag(&sr_capability::UNLIMITED),
            resolves_nai: tlv.flag(&sr_capability::RESOLVES_NAI),
        };
        let srv6 = |tlv: Node<'_>| Srv6Capability {
            msds: (tlv.all(&srv6_msd::ELEMENT))
                .map(|msd| (byte(msd, &srv6_msd::TYPE), byte(msd, &srv6_msd::VALUE)))
                .collect(),
            resolves_nai: tlv.flag(&srv6_capability::RESOLVES_NAI),
        };
        let setup = object.get(&setup_types::ELEMENT);
        Capabilities {
            mark,
            object: object.bytes().into(),
            sound: object.message().is_sound(),
            keepalive: byte(object, &open::KEEPALIVE),
            dead_timer: byte(object, &open::DEAD_TIMER),
            stateful: object
                .get(&stateful::ELEMENT)
                .map(|tlv| tlv.uint(&stateful::FLAGS).unwrap_or(0)),
            setup_types: list(&setup_types::ELEMENT, &setup_types::PSTS)
                .map(|types| types.into_iter().map(|pst| SetupType(pst as u8)).collect()),
            sr: setup.and_then(|tlv| tlv.get(&sr_capability::ELEMENT)).map(sr),
            early_sr: object.get(&sr_capability::ELEMENT).map(sr),
            srv6: setup.and_then(|tlv| tlv.get(&srv6_capability::ELEMENT)).map(srv6),
            association_types: list(&association_types::ELEMENT, &association_types::TYPES),
            sr_policy: object
                .get(&policy_capability::ELEMENT)
                .and_then(|tlv| tlv.uint(&policy_capability::FLAGS)),
            objective_functions: list(&of_list::ELEMENT, &of_list::CODES),
            p2mp: object.has(&p2mp_capable::ELEMENT),
            wants_parent: object
                .get(&hpce_capability::ELEMENT)
                .map(|tlv| tlv.flag(&hpce_capability::PARENT_REQUEST)),
            domains: object.all(&domain_id::ELEMENT).filter_map(Domain::of).collect(),
            db_version: object
                .get(&db_version::ELEMENT)
                .and_then(|tlv| tlv.get(&db_version::VERSION))
                .map(Node::raw),
        }
    }

    /// Whether this flag of STATEFUL-PCE-CAPABILITY is set.
    #[inline]
    pub(crate) fn has(&self, flag: &Field) -> bool {
        self.stateful.is_some_and(|flags| flag.bits_in(&stateful::FLAGS, flags) != 0)
    }

    /// Whether this flag of SRPOLICY-CAPABILITY is set.
    pub(crate) fn has_policy_flag(&self, flag: &Field) -> bool {
        self.sr_policy.is_some_and(|flags| flag.bits_in(&policy_capability::FLAGS, flags) != 0)
    }

    /// The setup types that it advertised, in the RFC's way or the drafts' (RFC 8664 Appendix A).
    pub(crate) fn supported_setup_types(&self) -> &[SetupType] {
        match (&self.setup_types, self.early_sr) {
            (Some(types), _) => types,
            (None, Some(_)) => &[SetupType::RSVP_TE, SetupType::SR],
            (None, None) => &[SetupType::RSVP_TE],
        }
    }

    pub(crate) fn supports(&self, setup_type: SetupType) -> bool {
        self.supported_setup_types().contains(&setup_type)
    }

    /// The SR capability that counts.
    pub(crate) fn effective_sr(&self) -> Option<SrCapability> {
        self.sr.or(self.early_sr).filter(|_| self.supports(SetupType::SR))
    }

    pub(crate) fn lists_association(&self, kind: u32) -> bool {
        self.association_types.as_ref().is_some_and(|types| types.contains(&kind))
    }
}
