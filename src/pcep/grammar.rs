//! Groups a message's objects as its grammar does. It never refuses one: `check` judges the order.

use super::codes::{Class, MessageType};
use super::field::{Field, element};

element! { sync: Group, "pcep.sync", "Synchronized set", "RFC 5541 §3.2"; }
element! { request: Group, "pcep.request", "Request", "RFC 5440 §6.4"; }
element! { response: Group, "pcep.response", "Response", "RFC 5440 §6.5"; }
element! { path: Group, "pcep.path", "Path", "RFC 5440 §6.5"; }
element! { notify: Group, "pcep.notify", "Notification", "RFC 5440 §6.6"; }
element! { error_group: Group, "pcep.error_group", "Error", "RFC 5440 §6.7"; }
element! { metric_pce: Group, "pcep.metric_pce", "PCE metrics", "RFC 5886 §3.2"; }
element! { report: Group, "pcep.report", "Report", "RFC 8231 §6.1"; }
element! { update: Group, "pcep.update", "Update", "RFC 8231 §6.2"; }
element! { initiate: Group, "pcep.initiate", "Initiate", "RFC 8281 §5.1"; }
element! { candidate: Group, "pcep.candidate", "Candidate node", "FSPC P2P draft §7.3"; }
element! { tree_node: Group, "pcep.tree_node", "Result tree node", "FSPC P2P draft §7.4"; }

pub(super) static GROUPS: &[&Field] = &[
    &sync::ELEMENT,
    &request::ELEMENT,
    &response::ELEMENT,
    &path::ELEMENT,
    &notify::ELEMENT,
    &error_group::ELEMENT,
    &metric_pce::ELEMENT,
    &report::ELEMENT,
    &update::ELEMENT,
    &initiate::ELEMENT,
    &candidate::ELEMENT,
    &tree_node::ELEMENT,
];

/// The next object, as far as grouping cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Upcoming {
    Object(Class),
    /// An ERO with NODE-FLAGS after it.
    Node {
        on_tree: bool,
    },
}

type Group = Option<&'static Field>;

/// Close the groups from this depth down, then open these, outermost first.
type Move = (usize, [Group; 2]);

#[derive(Clone, Copy)]
enum Shape {
    Flat,
    /// Requests or responses, each led by an RP.
    Computation(&'static Field),
    /// Reports, updates or initiations: `[SRP] LSP ...`.
    Stateful(&'static Field),
    /// Identifiers, then the objects of this class that concern them.
    Notice(&'static Field, Class),
    MonitoringReply,
}

pub(super) struct Grammar {
    shape: Shape,
    outer: Group,
    /// Whether the open group has its key object: the LSP, or the error or notification.
    keyed: bool,
    previous: Option<Class>,
}

impl Grammar {
    pub(super) fn flat() -> Grammar {
        Grammar { shape: Shape::Flat, outer: None, keyed: false, previous: None }
    }

    pub(super) fn of(message: MessageType) -> Grammar {
        let shape = match message {
            MessageType::PCREQ | MessageType::PCMONREQ => Shape::Computation(&request::ELEMENT),
            MessageType::PCREP => Shape::Computation(&response::ELEMENT),
            MessageType::PCRPT => Shape::Stateful(&report::ELEMENT),
            MessageType::PCUPD => Shape::Stateful(&update::ELEMENT),
            MessageType::PCINITIATE => Shape::Stateful(&initiate::ELEMENT),
            MessageType::PCNTF => Shape::Notice(&notify::ELEMENT, Class::NOTIFICATION),
            MessageType::PCERR => Shape::Notice(&error_group::ELEMENT, Class::ERROR),
            MessageType::PCMONREP => Shape::MonitoringReply,
            _ => Shape::Flat,
        };
        Grammar { shape, ..Grammar::flat() }
    }

    /// What must be closed and opened before the next object, if anything.
    #[inline]
    pub(super) fn advance(&mut self, upcoming: Upcoming) -> Option<Move> {
        let class = match upcoming {
            Upcoming::Object(class) => class,
            Upcoming::Node { .. } => Class::ERO,
        };
        let step = match self.shape {
            Shape::Flat => None,
            Shape::Computation(group) => self.computation(group, class, upcoming),
            Shape::Stateful(group) => {
                let begins = class == Class::SRP || (class == Class::LSP && self.keyed);
                self.keyed_group(group, begins, class == Class::LSP)
            }
            Shape::Notice(group, key) => {
                let begins = self.keyed && matches!(class, Class::RP | Class::SRP);
                self.keyed_group(group, begins, class == key)
            }
            Shape::MonitoringReply => match class {
                Class::PCE_ID => Some((0, [Some(&metric_pce::ELEMENT), None])),
                Class::RP => Some((0, [None, None])),
                _ => None,
            },
        };
        if let Some((0, [outer, _])) = step {
            self.outer = outer;
        }
        self.previous = Some(class);
        step
    }

    fn keyed_group(&mut self, group: &'static Field, begins: bool, is_key: bool) -> Option<Move> {
        let begins = begins || self.outer.is_none();
        self.keyed = is_key || (self.keyed && !begins);
        begins.then_some((0, [Some(group), None]))
    }

    fn computation(&self, group: &'static Field, class: Class, next: Upcoming) -> Option<Move> {
        let is_reply = group.is(&response::ELEMENT);
        let inside = self.outer.is_some_and(|outer| outer.is(group));
        let inner = match (next, class) {
            (_, Class::SVEC) => return Some((0, [Some(&sync::ELEMENT), None])),
            (_, Class::RP) => return Some((0, [Some(group), None])),
            (Upcoming::Node { on_tree: true }, _) => Some(&tree_node::ELEMENT),
            (Upcoming::Node { on_tree: false }, _) => Some(&candidate::ELEMENT),
            // A multipath's ERO belongs to the PATH-ATTRIB before it.
            (_, Class::ERO) if self.previous == Some(Class::PATH_ATTRIB) => return None,
            (_, Class::ERO | Class::SERO | Class::PATH_ATTRIB) if is_reply => Some(&path::ELEMENT),
            (_, Class::END_POINTS | Class::NO_PATH | Class::UNREACH_DESTINATION) => None,
            (_, Class::PCE_ID) if inside => None,
            // RFC 5886 §3.1 puts these before the first request.
            (_, Class::MONITORING | Class::PCC_ID_REQ | Class::PCE_ID) => return None,
            _ if self.outer.is_some() => return None,
            _ => None,
        };
        // What comes before any RP is a request or response that lacks one.
        Some(if inside { (1, [inner, None]) } else { (0, [Some(group), inner]) })
    }
}
