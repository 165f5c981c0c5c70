//! Typed views of the groups in a message, read once for all who need them.

use std::hash::BuildHasher;
use std::net::IpAddr;
use std::sync::Arc;

use crate::pcep::elements::computation::{bandwidth, endpoints, metric, of, rp, svec};
use crate::pcep::elements::hpce::hpce_flag;
use crate::pcep::elements::p2mp::p2mp_ids;
use crate::pcep::elements::sr::setup_type;
use crate::pcep::elements::stateful::{db_version, lsp, lsp_ids, path_name, srp};
use crate::pcep::{Class, Field, Node, SetupType, header};

/// How many of a request's metrics and of an SVEC's requests are kept to check the replies by.
const KEPT: usize = 64;

/// One report, update or initiation (RFC 8231 §6, RFC 8281 §5.1).
#[derive(Clone, Copy)]
pub(crate) struct LspItem<'a> {
    pub(crate) group: Node<'a>,
    pub(crate) srp: Option<Node<'a>>,
    pub(crate) lsp: Option<Node<'a>>,
    pub(crate) ero: Option<Node<'a>>,
    pub(crate) rro: Option<Node<'a>>,
    pub(crate) identifiers: Option<Node<'a>>,
    pub(crate) name: Option<&'a [u8]>,
    pub(crate) db_version: Option<u64>,
    /// 0 without an SRP (RFC 8231 §6.1).
    pub(crate) srp_id: u32,
    /// 0 without an LSP object.
    pub(crate) plsp_id: u32,
    pub(crate) setup_type: SetupType,
    /// Whether it has several EROs, as a tree or a multipath has.
    pub(crate) several_paths: bool,
    /// Whether it carries a central controller's instructions, not an LSP's path (RFC 9050).
    pub(crate) central: bool,
    srp_flags: u32,
    lsp_flags: u32,
}

impl<'a> LspItem<'a> {
    pub(crate) fn of(group: Node<'a>) -> LspItem<'a> {
        let mut item = LspItem {
            group,
            srp: None,
            lsp: None,
            ero: None,
            rro: None,
            identifiers: None,
            name: None,
            db_version: None,
            srp_id: 0,
            plsp_id: 0,
            setup_type: SetupType::RSVP_TE,
            several_paths: false,
            central: false,
            srp_flags: 0,
            lsp_flags: 0,
        };
        for object in group.elements() {
            match object.class() {
                Some(Class::SRP) if object.is(&srp::ELEMENT) => {
                    item.srp = Some(object);
                    if let Some(body) = object.read(&srp::BODY) {
                        (item.srp_id, item.srp_flags) =
                            (body.uint(&srp::ID), body.uint(&srp::FLAGS));
                    }
                    item.setup_type = setup_type_of(object);
                }
                Some(Class::LSP) if object.is(&lsp::ELEMENT) => {
                    item.lsp = Some(object);
                    if let Some(body) = object.read(&lsp::BODY) {
                        (item.plsp_id, item.lsp_flags) =
                            (body.uint(&lsp::PLSP_ID), body.uint(&lsp::FLAGS));
                    }
                    object.elements().for_each(|tlv| item.take_tlv(tlv));
                }
                Some(Class::ERO) if item.ero.is_none() => item.ero = Some(object),
                Some(Class::ERO | Class::SERO) => item.several_paths = true,
                Some(Class::RRO) if item.rro.is_none() => item.rro = Some(object),
                Some(Class::CCI) => item.central = true,
                _ => {}
            }
        }
        item
    }

    /// A TLV of the LSP object. Of a repeated one the first counts.
    #[inline]
    fn take_tlv(&mut self, tlv: Node<'a>) {
        if tlv.is(&path_name::ELEMENT) {
            self.name = self.name.or(tlv.get(&path_name::NAME).map(Node::bytes));
        } else if tlv.is(&lsp_ids::ELEMENT) || tlv.is(&p2mp_ids::ELEMENT) {
            self.identifiers.get_or_insert(tlv);
        } else if tlv.is(&db_version::ELEMENT) {
            self.db_version = self.db_version.or(tlv.get(&db_version::VERSION).map(Node::raw));
        }
    }

    /// The LSP ID in its identifiers: which of the LSP's signalled paths it is about. 0 for none.
    pub(super) fn instance(&self) -> u16 {
        let id = self
            .identifiers
            .and_then(|tlv| tlv.uint(&lsp_ids::LSP_ID).or_else(|| tlv.uint(&p2mp_ids::LSP_ID)));
        id.unwrap_or(0) as u16
    }

    /// A flag of the LSP object.
    #[inline]
    pub(crate) fn flag(&self, flag: &Field) -> bool {
        flag.bits_in(&lsp::FLAGS, self.lsp_flags) != 0
    }

    /// A flag of the SRP object.
    #[inline]
    pub(crate) fn srp_flag(&self, flag: &Field) -> bool {
        flag.bits_in(&srp::FLAGS, self.srp_flags) != 0
    }

    pub(crate) fn operational(&self) -> u8 {
        lsp::OPERATIONAL.bits_in(&lsp::FLAGS, self.lsp_flags) as u8
    }

    /// Tells one ERO from another without keeping either.
    pub(crate) fn path_digest(&self) -> u64 {
        foldhash::fast::FixedState::default().hash_one(self.ero.map(Node::bytes))
    }

    /// In a report: the end-of-synchronization marker (RFC 8231 §5.6).
    pub(crate) fn ends_sync(&self) -> bool {
        self.lsp.is_some() && self.plsp_id == 0 && !self.flag(&lsp::SYNC)
    }
}

/// The setup type in an RP or SRP; RSVP-TE if it names none (RFC 8408 §4).
pub(crate) fn setup_type_of(object: Node<'_>) -> SetupType {
    let named = object.get(&setup_type::ELEMENT).and_then(|tlv| tlv.uint(&setup_type::PST));
    SetupType(named.unwrap_or(0) as u8)
}

/// What an SVEC asks of a set of requests (RFC 5440 §7.13.2).
#[derive(Debug)]
pub(crate) struct SyncSet {
    pub(crate) request_ids: Vec<u32>,
    /// Only with the P flag, without which the PCE is free to ignore the SVEC.
    pub(crate) node_diverse: bool,
    pub(crate) domain_diverse: bool,
}

impl SyncSet {
    /// `None` if it has too many requests to keep.
    pub(super) fn of(object: Node<'_>) -> Option<SyncSet> {
        let set = SyncSet {
            request_ids: object.all(&svec::REQUEST_IDS).map(|id| id.raw() as u32).collect(),
            node_diverse: object.flag(&svec::NODE_DIVERSE)
                && object.flag(&header::object::PROCESSING_RULE),
            domain_diverse: object.flag(&svec::DOMAIN_DIVERSE),
        };

        (set.request_ids.len() <= KEPT).then_some(set)
    }
}

/// One METRIC object of a request (RFC 5440 §7.8).
#[derive(Clone, Copy, Debug)]
pub(crate) struct MetricConstraint {
    pub(crate) kind: u8,
    pub(crate) value: f32,
    pub(crate) bound: bool,
    pub(crate) computed: bool,
    /// The object's P flag: without it the PCE is free to ignore the object.
    pub(crate) mandatory: bool,
}

/// What a request asks for, kept until its reply.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constraints {
    pub(crate) setup_type: SetupType,
    pub(crate) endpoints: Option<(IpAddr, IpAddr)>,
    pub(crate) metrics: Vec<MetricConstraint>,
    /// The bandwidth, if its P flag is set.
    pub(crate) bandwidth: Option<f32>,
    /// The OF code, if its P flag is set.
    pub(crate) objective: Option<u32>,
    pub(crate) supply_of: bool,
    pub(crate) loose_accepted: bool,
    pub(crate) p2mp: bool,
    /// Whether several PCEs build the path, so that loose hops and partial paths are in order.
    pub(crate) multi_domain: bool,
    pub(crate) fragmented: bool,
    pub(crate) no_reentry: bool,
    pub(crate) domain_sequence: bool,
    pub(crate) sync: Option<Arc<SyncSet>>,
}

impl Constraints {
    /// `group` is a request and `parameters` its RP.
    pub(super) fn of(group: Node<'_>, parameters: Node<'_>) -> Constraints {
        let mandatory = |object: &Node<'_>| object.flag(&header::object::PROCESSING_RULE);
        let hpce = parameters.get(&hpce_flag::ELEMENT);
        let metrics = group.all(&metric::ELEMENT).take(KEPT).map(|object| MetricConstraint {
            kind: object.uint(&metric::TYPE).unwrap_or(0) as u8,
            value: object.float(&metric::VALUE).unwrap_or(0.0),
            bound: object.flag(&metric::BOUND),
            computed: object.flag(&metric::COMPUTED),
            mandatory: mandatory(&object),
        });
        Constraints {
            setup_type: setup_type_of(parameters),
            endpoints: group.get(&endpoints::ELEMENT).and_then(|object| {
                object.address(&endpoints::SOURCE).zip(object.address(&endpoints::DESTINATION))
            }),
            metrics: metrics.collect(),
            bandwidth: (group.get(&bandwidth::ELEMENT).filter(mandatory))
                .filter(|object| object.uint(&header::object::TYPE) == Some(1))
                .and_then(|object| object.float(&bandwidth::VALUE)),
            objective: group.get(&of::ELEMENT).filter(mandatory).and_then(|of| of.uint(&of::CODE)),
            supply_of: parameters.flag(&rp::SUPPLY_OF),
            loose_accepted: parameters.flag(&rp::LOOSE),
            p2mp: parameters.flag(&rp::P2MP),
            multi_domain: parameters.flag(&rp::FSPC)
                || parameters.flag(&rp::VSPT)
                || hpce.is_some(),
            fragmented: parameters.flag(&rp::FRAGMENTED),
            no_reentry: hpce.is_some_and(|tlv| tlv.flag(&hpce_flag::NO_REENTRY)),
            domain_sequence: hpce.is_some_and(|tlv| tlv.flag(&hpce_flag::DOMAIN_SEQUENCE)),
            sync: None,
        }
    }
}
