//! What an element says in a few words, for those whose fields in a row would read badly.

use std::fmt::{self, Display, Formatter, from_fn};

use super::elements::association::{association, extended_id};
use super::elements::binding::binding;
use super::elements::computation::{bandwidth, endpoints, metric};
use super::elements::constraints::{bu, inter_layer, switch_layer};
use super::elements::exclusion::{excluded_lsp, exrs, pks, srlg};
use super::elements::gmpls::{ipv4_address, ipv6_address, traffic, unnumbered_endpoint};
use super::elements::monitoring::monitoring;
use super::elements::pcecc::{bpi, cci, epr, peer_prefix, ppa};
use super::elements::route::{prefix, unnumbered};
use super::elements::rsvp::{label, rsvp_error};
use super::elements::session::{error, notification};
use super::elements::sr::{sr, sr_algorithm, sr_capability};
use super::elements::sr_policy::{cpath_name, cpath_preference, policy_name};
use super::elements::srv6::srv6;
use super::elements::vendor::{cisco_color, cisco_preference, vendor, vendor_tlv};
use super::field::{Field, Level};
use super::header;
use super::hop::{Hop, show_route};
use super::node::Node;
use super::policy::bound;

/// How many hops, and how many items of other lists, a gist shows.
const HOPS: usize = 16;
const LISTED: usize = 4;

/// Gives `None`, having written nothing, if the element lacks the fields that it needs.
type Gist = fn(&mut Formatter<'_>, Node<'_>) -> Option<fmt::Result>;

static GISTS: &[(&Field, Gist)] = &[
    (&metric::ELEMENT, metric),
    (&endpoints::ELEMENT, end_points),
    (&bandwidth::ELEMENT, bandwidth),
    (&error::ELEMENT, |f, object| Some(object.error_code()?.fmt(f))),
    (&notification::ELEMENT, |f, object| {
        Some(f.write_str(object.get(&notification::VALUE)?.value_name()?))
    }),
    (&sr_capability::ELEMENT, |f, tlv| {
        let depth = tlv.uint(&sr_capability::MSD)?;
        let nai = when(tlv.flag(&sr_capability::RESOLVES_NAI), ", resolves NAIs");
        let algorithm = when(tlv.flag(&sr_capability::ALGORITHM), ", SR-Algorithm");
        let unlimited = when(tlv.flag(&sr_capability::UNLIMITED), " (unlimited)");
        Some(write!(f, "MSD {depth}{unlimited}{nai}{algorithm}"))
    }),
    (&inter_layer::ELEMENT, |f, object| perhaps(f, object, "color")),
    (&switch_layer::ELEMENT, |f, object| perhaps(f, object, "preference")),
    (&association::ELEMENT, association),
    (&binding::ELEMENT, binding),
    (&vendor::ELEMENT, |f, node| vendor(f, node, &vendor::ENTERPRISE, &vendor::INFORMATION)),
    (&vendor_tlv::ELEMENT, |f, node| {
        vendor(f, node, &vendor_tlv::ENTERPRISE, &vendor_tlv::INFORMATION)
    }),
    (&label::ELEMENT, label),
    (&srlg::ELEMENT, |f, hop| Some(brief(hop, &srlg::ID)?.fmt(f))),
    (&excluded_lsp::ELEMENT, |f, hop| Some(brief(hop, &excluded_lsp::NAME)?.fmt(f))),
    (&pks::ELEMENT, |f, hop| {
        Some(write!(f, "key {} of {}", brief(hop, &pks::KEY)?, brief(hop, &pks::PCE_ID)?))
    }),
    (&rsvp_error::ELEMENT, rsvp_error),
    (&bu::ELEMENT, |f, object| {
        Some(write!(f, "{} <= {} %", named(object, &bu::TYPE)?, brief(object, &bu::UTILIZATION)?))
    }),
    (&sr_algorithm::ELEMENT, |f, tlv| {
        let strict = when(tlv.flag(&sr_algorithm::STRICT), " (strict)");
        Some(write!(f, "{}{strict}", brief(tlv, &sr_algorithm::ALGORITHM)?))
    }),
    (&monitoring::ELEMENT, monitoring),
    (&cci::ELEMENT, instruction),
    (&bpi::ELEMENT, bgp_peer),
    (&epr::ELEMENT, |f, object| {
        Some(write!(f, "{} via {}", brief(object, &epr::PEER)?, brief(object, &epr::NEXT_HOP)?))
    }),
    (&peer_prefix::ELEMENT, |f, item| {
        let length = brief(item, &peer_prefix::LENGTH)?;
        Some(write!(f, "{}/{length}", brief(item, &peer_prefix::ADDRESS)?))
    }),
    (&ppa::ELEMENT, |f, object| {
        let prefixes = some_of(object.all(&peer_prefix::ELEMENT).map(Node::gist));
        Some(write!(f, "to {}:{prefixes}", brief(object, &ppa::PEER)?))
    }),
];

pub(super) fn write(f: &mut Formatter<'_>, node: Node<'_>) -> Option<fmt::Result> {
    if node.is_route() || node.is(&exrs::ELEMENT) {
        return Some(show_route(f, node.hops(), node.elements().count(), HOPS));
    }
    if node.level() == Some(Level::Subobject)
        && let Some(hop) = Hop::known(node)
    {
        return Some(route_hop(f, node, &hop));
    }
    GISTS.iter().find(|(element, _)| node.is(element)).and_then(|(_, gist)| gist(f, node))
}

fn brief<'a>(node: Node<'a>, field: &'static Field) -> Option<impl Display + 'a> {
    node.get(field).map(Node::brief_value)
}

/// A type by its name, or as `type 99`.
fn named<'a>(node: Node<'a>, field: &'static Field) -> Option<impl Display + 'a> {
    let kind = node.get(field)?;
    Some(from_fn(move |f| {
        write!(f, "{}{}", when(kind.value_name().is_none(), "type "), kind.brief_value())
    }))
}

fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// A value with the words before it, or nothing.
fn after(words: &'static str, value: Option<impl Display>) -> impl Display {
    from_fn(move |f| value.as_ref().map_or(Ok(()), |value| write!(f, "{words}{value}")))
}

/// The first few of a list, each after a space, and how many more there are.
pub(super) fn some_of(values: impl Iterator<Item = impl Display> + Clone) -> impl Display {
    from_fn(move |f| {
        values.clone().take(LISTED).try_for_each(|value| write!(f, " {value}"))?;
        match values.clone().skip(LISTED).count() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    })
}

fn route_hop(f: &mut Formatter<'_>, node: Node<'_>, hop: &Hop) -> fmt::Result {
    hop.fmt(f)?;
    if let Hop::Segment { sid: Some(_), nai: Some(nai), .. } = hop {
        write!(f, " at {nai}")?;
    }
    let srv6_algorithm = node.uint(&srv6::ALGORITHM).filter(|_| node.flag(&srv6::HAS_ALGORITHM));
    let algorithm = after(", algorithm ", node.uint(&sr::ALGORITHM).or(srv6_algorithm));
    let attribute = brief(node, &prefix::ATTRIBUTE).or_else(|| brief(node, &unnumbered::ATTRIBUTE));
    let loose = when(node.is_loose(), " (loose)");
    let desired = when(node.flag(&header::excluded::DESIRED), " (if possible)");
    write!(f, "{algorithm}{}{loose}{desired}", after(", ", attribute))
}

fn metric(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let bound = when(object.flag(&metric::BOUND), "<= ");
    Some(write!(f, "{} {bound}{}", named(object, &metric::TYPE)?, brief(object, &metric::VALUE)?))
}

fn bandwidth(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    match brief(object, &bandwidth::VALUE) {
        Some(value) => Some(value.fmt(f)),
        None => Some(write!(f, "generalized, {}", named(object, &traffic::SPEC_TYPE)?)),
    }
}

/// The addresses and unnumbered interfaces in an object's TLVs.
fn addresses(object: Node<'_>) -> impl Iterator<Item = Hop> + Clone {
    object.elements().filter_map(|tlv| {
        let v4 = tlv.address(&ipv4_address::ADDRESS).map(|address| Hop::Prefix(address, 32));
        let v6 = tlv.address(&ipv6_address::ADDRESS).map(|address| Hop::Prefix(address, 128));
        v4.or(v6).or_else(|| {
            let router = tlv.address(&unnumbered_endpoint::ROUTER_ID)?;
            Some(Hop::Unnumbered(router, tlv.uint(&unnumbered_endpoint::INTERFACE_ID)?))
        })
    })
}

/// The source, and the destination or leaves.
pub(super) fn ends(object: Node<'_>) -> Option<impl Display> {
    let source = object.address(&endpoints::SOURCE);
    let mut generalized = addresses(object);
    let first = generalized.next();
    (source.is_some() || first.is_some()).then(|| {
        from_fn(move |f| {
            if let Some(first) = &first {
                return write!(f, "{first} ->{}", some_of(generalized.clone()));
            }
            let others = object.all(&endpoints::DESTINATION).chain(object.all(&endpoints::LEAVES));
            write!(f, "{} ->{}", after("", source), some_of(others.map(Node::brief_value)))
        })
    })
}

fn end_points(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let leaf_type = after(", leaves ", named(object, &endpoints::LEAF_TYPE));
    Some(write!(f, "{}{leaf_type}", ends(object)?))
}

/// Such as `disjoint group 7`.
pub(super) fn association_group(object: Node<'_>) -> Option<impl Display> {
    let (kind, id) = (named(object, &association::TYPE)?, object.uint(&association::ID)?);
    let removal = when(object.flag(&association::REMOVE), "leave ");
    Some(from_fn(move |f| write!(f, "{removal}{kind} group {id}")))
}

fn association(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let inner = |tlv, field| brief(object.get(tlv)?, field);
    Some(write!(
        f,
        "{} of {}{}{}{}{}{}",
        association_group(object)?,
        brief(object, &association::SOURCE)?,
        after(", color ", inner(&extended_id::ELEMENT, &extended_id::COLOR)),
        after(" to ", inner(&extended_id::ELEMENT, &extended_id::ENDPOINT)),
        after(", policy ", inner(&policy_name::ELEMENT, &policy_name::NAME)),
        after(", path ", inner(&cpath_name::ELEMENT, &cpath_name::NAME)),
        after(", preference ", inner(&cpath_preference::ELEMENT, &cpath_preference::PREFERENCE)),
    ))
}

fn binding(f: &mut Formatter<'_>, tlv: Node<'_>) -> Option<fmt::Result> {
    let removal = when(tlv.flag(&binding::REMOVE), "remove ");
    let kind = if tlv.has(&binding::SID) { "SID" } else { "label" };
    match bound(tlv) {
        Some(sid) => Some(write!(f, "{removal}{kind} {sid}")),
        None if tlv.has(&header::message::DATA) || !tlv.has(&binding::RESERVED) => None,
        None => Some(write!(f, "{removal}empty, {}", named(tlv, &binding::TYPE)?)),
    }
}

fn vendor(
    f: &mut Formatter<'_>,
    node: Node<'_>,
    enterprise: &'static Field,
    information: &'static Field,
) -> Option<fmt::Result> {
    let enterprise = node.get(enterprise)?;
    let inner = |tlv, field| node.get(tlv)?.uint(field);
    let information = node.get(information).filter(|field| !field.bytes().is_empty());
    Some(write!(
        f,
        "{}{}{}{}{}",
        when(enterprise.value_name().is_none(), "enterprise "),
        enterprise.brief_value(),
        after(", color ", inner(&cisco_color::ELEMENT, &cisco_color::COLOR)),
        after(", preference ", inner(&cisco_preference::ELEMENT, &cisco_preference::PREFERENCE)),
        after(", ", information.map(Node::brief_value)),
    ))
}

/// The other reading of an object that may be a vendor's single number.
fn perhaps(f: &mut Formatter<'_>, object: Node<'_>, meaning: &str) -> Option<fmt::Result> {
    object.dialects().next()?;
    Some(write!(f, "perhaps {meaning} {}", u32::from_be_bytes(*object.bytes().last_chunk()?)))
}

fn label(f: &mut Formatter<'_>, hop: Node<'_>) -> Option<fmt::Result> {
    let value = brief(hop, &label::LABEL).or_else(|| brief(hop, &label::LONG))?;
    let upstream = hop.flag(&label::UPSTREAM) || hop.flag(&label::RECORDED_UPSTREAM);
    Some(write!(f, "{value}{}", when(upstream, " upstream")))
}

fn rsvp_error(f: &mut Formatter<'_>, tlv: Node<'_>) -> Option<fmt::Result> {
    let (code, value) = (tlv.get(&rsvp_error::CODE)?, tlv.get(&rsvp_error::VALUE)?);
    let node = brief(tlv, &rsvp_error::NODE)?;
    let name = value.value_name().or(code.value_name());
    let name = from_fn(|f| name.map_or(Ok(()), |name| write!(f, " ({name})")));
    Some(write!(f, "{}/{}{name} at {node}", code.raw(), value.raw()))
}

fn monitoring(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let marks = [
        (&monitoring::GENERAL, ", general"),
        (&monitoring::LIVENESS, ", liveness"),
        (&monitoring::PROCESSING_TIME, ", processing time"),
        (&monitoring::OVERLOAD, ", overload"),
        (&monitoring::INCOMPLETE, ", incomplete"),
    ];
    let marks =
        from_fn(|f| marks.iter().try_for_each(|m| f.write_str(when(object.flag(m.0), m.1))));
    Some(write!(f, "id {}{marks}", object.uint(&monitoring::ID)?))
}

fn instruction(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let direction = if object.flag(&cci::OUT_LABEL) { " out-label " } else { " in-label " };
    Some(write!(
        f,
        "id {}{}{}{}",
        object.uint(&cci::ID)?,
        after(direction, object.uint(&cci::LABEL)),
        when(object.flag(&cci::PCC_ALLOCATION), " (allocated by the PCC)"),
        after(" via ", addresses(object).next()),
    ))
}

fn bgp_peer(f: &mut Formatter<'_>, object: Node<'_>) -> Option<fmt::Result> {
    let told = |field| object.get(field).filter(|node| node.raw() != 0).map(Node::brief_value);
    Some(write!(
        f,
        "{} -> {} in AS{}{}{}",
        brief(object, &bpi::LOCAL)?,
        brief(object, &bpi::PEER)?,
        object.uint(&bpi::PEER_AS)?,
        after(", ", told(&bpi::STATUS)),
        after(", ", told(&bpi::ERROR)),
    ))
}
