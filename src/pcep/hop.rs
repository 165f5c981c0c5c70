//! Routes and domains as values that can be kept, compared and shown.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr};

use super::codes::SetupType;
use super::elements::drafts::early_domain;
use super::elements::fspc::node_domain;
use super::elements::hpce::domain_id;
use super::elements::route::{as_number, isis_area, ospf_area, prefix, unnumbered};
use super::elements::sr::{nai, sr};
use super::elements::srv6::srv6;
use super::header;
use super::node::Node;
use super::value::IsisArea;

/// An AS or an IGP area, however it was encoded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Domain {
    As(u32),
    Area(Ipv4Addr),
    IsisArea(Box<[u8]>),
}

impl Domain {
    /// From a domain subobject, or the domain TLV of RFC 8685, of FSPC or of netphony.
    pub(crate) fn of(element: Node<'_>) -> Option<Domain> {
        let first = |fields: &[_]| fields.iter().find_map(|&field| element.get(field));
        let number = first(&[
            &as_number::NUMBER,
            &domain_id::AS_NUMBER,
            &node_domain::AS_NUMBER,
            &early_domain::AS_NUMBER,
        ]);
        let area = || {
            first(&[
                &ospf_area::AREA,
                &domain_id::OSPF_AREA,
                &node_domain::AREA,
                &early_domain::AREA,
            ])
        };
        let isis = || first(&[&isis_area::AREA, &domain_id::ISIS_AREA]);
        (number.map(|node| Domain::As(node.raw() as u32)))
            .or_else(|| area().map(|node| Domain::Area((node.raw() as u32).into())))
            .or_else(|| isis().map(|node| Domain::IsisArea(node.bytes().into())))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Domain::As(number) => write!(f, "AS{number}"),
            Domain::Area(area) => write!(f, "area {area}"),
            Domain::IsisArea(area) => write!(f, "IS-IS area {}", IsisArea(area)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sid {
    Label(u32),
    Index(u32),
    V6(IpAddr),
}

/// RFC 8664 §4.3.2
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Nai {
    Node(IpAddr),
    Adjacency(IpAddr, IpAddr),
}

/// What one subobject of a route names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hop {
    Prefix(IpAddr, u8),
    Unnumbered(IpAddr, u32),
    Domain(Domain),
    /// `plane` is SR or SRv6.
    Segment {
        plane: SetupType,
        sid: Option<Sid>,
        nai: Option<Nai>,
    },
    /// Any other subobject, in words.
    Other(String),
}

impl Hop {
    pub(crate) fn of(subobject: Node<'_>) -> Hop {
        Hop::known(subobject).unwrap_or_else(|| Hop::Other(subobject.heading().to_string()))
    }

    pub(super) fn known(subobject: Node<'_>) -> Option<Hop> {
        if subobject.is(&sr::ELEMENT) {
            let label = subobject.uint(&sr::LABEL).map(Sid::Label);
            let sid = label.or_else(|| subobject.uint(&sr::INDEX).map(Sid::Index));
            Some(Hop::Segment { plane: SetupType::SR, sid, nai: Nai::of(subobject) })
        } else if subobject.is(&srv6::ELEMENT) {
            let sid = subobject.address(&srv6::SID).map(Sid::V6);
            Some(Hop::Segment { plane: SetupType::SRV6, sid, nai: Nai::of(subobject) })
        } else if subobject.is(&prefix::ELEMENT) {
            let address = subobject.address(&prefix::ADDRESS)?;
            Some(Hop::Prefix(address, subobject.uint(&prefix::LENGTH)? as u8))
        } else if subobject.is(&unnumbered::ELEMENT) {
            let router = subobject.address(&unnumbered::ROUTER_ID)?;
            Some(Hop::Unnumbered(router, subobject.uint(&unnumbered::INTERFACE_ID)?))
        } else {
            Domain::of(subobject).map(Hop::Domain)
        }
    }

    /// The node or interface that the hop reaches, where it names one.
    pub(crate) fn address(&self) -> Option<IpAddr> {
        match *self {
            Hop::Prefix(address, _) | Hop::Unnumbered(address, _) => Some(address),
            Hop::Segment { nai: Some(Nai::Node(address) | Nai::Adjacency(_, address)), .. } => {
                Some(address)
            }
            _ => None,
        }
    }
}

impl Nai {
    fn of(subobject: Node<'_>) -> Option<Nai> {
        subobject.address(&nai::NODE).map(Nai::Node).or_else(|| {
            Some(Nai::Adjacency(subobject.address(&nai::LOCAL)?, subobject.address(&nai::REMOTE)?))
        })
    }
}

impl fmt::Display for Sid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sid::Label(label) => label.fmt(f),
            Sid::Index(index) => write!(f, "index:{index}"),
            Sid::V6(address) => address.fmt(f),
        }
    }
}

impl fmt::Display for Nai {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Nai::Node(node) => node.fmt(f),
            Nai::Adjacency(local, remote) => write!(f, "{local}->{remote}"),
        }
    }
}

/// The shortest form that identifies the hop: of a segment, its SID if it has one.
impl fmt::Display for Hop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Hop::Prefix(address @ IpAddr::V4(_), 32)
            | Hop::Prefix(address @ IpAddr::V6(_), 128) => address.fmt(f),
            Hop::Prefix(address, length) => write!(f, "{address}/{length}"),
            Hop::Unnumbered(router, interface) => write!(f, "{router}%{interface}"),
            Hop::Domain(domain) => domain.fmt(f),
            Hop::Segment { sid: Some(sid), .. } => sid.fmt(f),
            Hop::Segment { nai: Some(nai), .. } => nai.fmt(f),
            Hop::Segment { .. } => f.write_str("(empty)"),
            Hop::Other(text) => write!(f, "[{text}]"),
        }
    }
}

impl<'a> Node<'a> {
    /// The hops of this route object.
    pub(crate) fn hops(self) -> impl Iterator<Item = Hop> + Clone + 'a {
        self.elements().map(Hop::of)
    }

    /// Whether this subobject is a loose hop.
    pub(crate) fn is_loose(self) -> bool {
        self.flag(&header::explicit::LOOSE)
    }
}

/// A route of `count` hops in one line, such as `SR 16030 16040`. A long one is cut short in the middle.
pub(crate) fn show_route(
    f: &mut impl fmt::Write,
    hops: impl Iterator<Item = Hop>,
    count: usize,
    most: usize,
) -> fmt::Result {
    for (index, hop) in hops.enumerate() {
        match (index, &hop) {
            (0, Hop::Segment { plane, .. }) => write!(f, "{plane} ")?,
            (0, _) => {}
            _ if count <= most || index + 1 < most || index + 1 == count => f.write_char(' ')?,
            _ if index + 1 == most => {
                write!(f, " ...{} more...", count - most)?;
                continue;
            }
            _ => continue,
        }
        write!(f, "{hop}")?;
    }
    if count == 0 { f.write_str("empty") } else { Ok(()) }
}
