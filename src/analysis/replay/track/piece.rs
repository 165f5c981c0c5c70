//! One request or response, read for the tracker.

use std::hash::{BuildHasher, Hash};
use std::net::IpAddr;

use crate::analysis::replay::answer::Reply;
use crate::analysis::replay::{Ends, Lists};
use crate::pcep::elements::computation::{endpoints, of, of_list, rp};
use crate::pcep::elements::fspc::node_flags;
use crate::pcep::elements::hpce::hpce_flag;
use crate::pcep::elements::route::ero;
use crate::pcep::{Class, Node, Value, grammar};

/// The size of an object's header, whose flags a PCE may change as it passes the object on.
const OBJECT_HEADER: usize = 4;

/// The OF codes of RFC 8685 §3.4.1.
const HPCE_OBJECTIVES: std::ops::RangeInclusive<u32> = 12..=14;

/// The same for the same input, so that a replay comes out the same on every run.
pub(super) fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// Stands for a source and its destinations, in any order.
pub(super) fn ends_key(source: Option<IpAddr>, destinations: impl Iterator<Item = IpAddr>) -> u64 {
    destinations.map(fingerprint).fold(fingerprint(source), u64::wrapping_add)
}

pub(in crate::analysis::replay) fn address_of(field: Node<'_>) -> Option<IpAddr> {
    match field.value() {
        Value::Address(address) => Some(address),
        _ => None,
    }
}

fn source(group: Node<'_>) -> Option<IpAddr> {
    group.get(&endpoints::ELEMENT)?.address(&endpoints::SOURCE)
}

fn destinations(group: Node<'_>) -> impl Iterator<Item = IpAddr> {
    let objects = group.all(&endpoints::ELEMENT);
    let fields =
        objects.flat_map(|o| o.all(&endpoints::DESTINATION).chain(o.all(&endpoints::LEAVES)));
    fields.filter_map(address_of)
}

pub(super) fn ends_key_of(request: Node<'_>) -> u64 {
    ends_key(source(request), destinations(request))
}

fn is_node(element: Node<'_>) -> bool {
    element.is(&grammar::candidate::ELEMENT) || element.is(&grammar::tree_node::ELEMENT)
}

/// What tells whether a request or response matters here. Reading it allocates nothing.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub(super) id: u32,
    pub(super) fspc: bool,
    pub(super) transfer: bool,
    pub(super) p2mp: bool,
    pub(super) vspt: bool,
    pub(super) fragmented: bool,
    /// Whether it has an H-PCE-FLAG TLV or an H-PCE objective.
    pub(super) hierarchical: bool,
    pub(super) sequence_only: bool,
    pub(super) objective: Option<u32>,
    /// The OF code that the children are to use (RFC 8685 §3.4.2), if it is a legal one.
    pub(super) inner_objective: Option<u32>,
    /// Stands for its bandwidth, affinities and route constraints; 0 if it has none.
    pub(super) constraints: u64,
}

impl Head {
    pub(super) fn of(group: Node<'_>) -> Option<Head> {
        let parameters = group.get(&rp::ELEMENT)?;
        let hpce = parameters.get(&hpce_flag::ELEMENT);
        let mut head = Head {
            id: parameters.uint(&rp::REQUEST_ID)?,
            fspc: parameters.flag(&rp::FSPC),
            transfer: parameters.flag(&rp::TRANSFER),
            p2mp: parameters.flag(&rp::P2MP),
            vspt: parameters.flag(&rp::VSPT),
            fragmented: parameters.flag(&rp::FRAGMENTED),
            hierarchical: hpce.is_some(),
            sequence_only: hpce.is_some_and(|tlv| tlv.flag(&hpce_flag::DOMAIN_SEQUENCE)),
            objective: None,
            inner_objective: None,
            constraints: 0,
        };
        for element in group.elements() {
            match element.class() {
                Some(Class::BANDWIDTH | Class::LSPA | Class::XRO) => {
                    let body = fingerprint(element.bytes().get(OBJECT_HEADER..));
                    head.constraints = head.constraints.wrapping_add(body);
                }
                Some(Class::OF) => head.read_objective(element),
                // The class is an experimental one, so an object alone does not make a search.
                None if !head.fspc && is_node(element) => {
                    let is_source = |flags: Node<'_>| flags.flag(&node_flags::SOURCE);
                    head.fspc = element.get(&node_flags::ELEMENT).is_some_and(is_source)
                        && element
                            .get(&ero::ELEMENT)
                            .is_some_and(|route| route.elements().count() == 1);
                }
                _ => {}
            }
        }
        Some(head)
    }

    fn read_objective(&mut self, object: Node<'_>) {
        self.objective = object.uint(&of::CODE);
        if self.objective.is_some_and(|code| HPCE_OBJECTIVES.contains(&code)) {
            let inner = object.get(&of_list::ELEMENT).and_then(|tlv| tlv.uint(&of_list::CODES));
            self.inner_objective = inner.filter(|code| !HPCE_OBJECTIVES.contains(code));
            self.hierarchical = true;
        }
    }
}

/// The content of a request or response, gathered over its fragments.
#[derive(Default)]
pub(super) struct Body {
    pub(super) ends: Ends,
    pub(super) lists: Lists,
    pub(super) reply: Reply,
    /// Whether some of it could not be read.
    pub(super) damaged: bool,
}

impl Body {
    pub(super) fn read(&mut self, group: Node<'_>) {
        self.damaged |= !group.message().is_sound();
        self.ends.source = self.ends.source.or_else(|| source(group));
        self.ends.destinations.extend(destinations(group));
        let mut read = 0;
        for node in group.elements().filter(|&element| is_node(element)) {
            read += usize::from(self.lists.read(node));
        }
        self.damaged |= read < group.objects().filter(|o| o.is(&node_flags::ELEMENT)).count();
        self.reply.read(group);
    }

    /// Fragments may each repeat the END-POINTS.
    pub(super) fn finish(&mut self) {
        if self.ends.destinations.len() > 1 {
            let mut seen = foldhash::HashSet::default();
            self.ends.destinations.retain(|&leaf| seen.insert(leaf));
        }
    }
}

impl Ends {
    pub(super) fn key(&self) -> u64 {
        ends_key(self.source, self.destinations.iter().copied())
    }

    pub(super) fn is_known(&self) -> bool {
        self.source.is_some() && !self.destinations.is_empty()
    }
}
