//! A message in one line: what matters about it, not only its type.

use std::fmt::{self, Display, Formatter, from_fn};

use super::codes::{Class, MessageType};
use super::elements::association::extended_id;
use super::elements::computation::{bandwidth, metric, no_path, no_path_vector, of, rp, svec};
use super::elements::drafts::early_domain;
use super::elements::flowspec::flowspec;
use super::elements::fspc::previous_node;
use super::elements::gmpls::gmpls_capability;
use super::elements::hpce::{domain_id, hpce_capability, hpce_flag};
use super::elements::monitoring::{overload, pce_id, proc_time};
use super::elements::p2mp::p2mp_capable;
use super::elements::rsvp::rsvp_error;
use super::elements::session::{close, open};
use super::elements::sr::{setup_types, sr_capability};
use super::elements::stateful::{lsp, lsp_error, path_name, srp, stateful};
use super::field::Level;
use super::gist;
use super::grammar::{candidate, initiate, path, report, tree_node};
use super::hop::{Domain, show_route};
use super::message::Message;
use super::node::Node;
use super::value::Escaped;

/// How many groups, paths and hops a summary names before it only counts.
const GROUPS: usize = 3;
const PATHS: usize = 2;
const HOPS: usize = 10;

/// Finds the name of an LSP by its PLSP-ID, for messages that do not carry it.
pub(crate) type LspNames<'n> = &'n dyn Fn(u32) -> Option<&'n [u8]>;

const NO_NAMES: LspNames<'static> = &|_| None;

/// Writes phrases with commas between them.
struct Phrases<'f, 'w> {
    f: &'f mut Formatter<'w>,
    separator: &'static str,
}

impl Phrases<'_, '_> {
    fn add(&mut self, phrase: impl Display) -> fmt::Result {
        self.f.write_str(std::mem::replace(&mut self.separator, ", "))?;
        phrase.fmt(self.f)
    }

    /// Adds a value after its word, if there is one.
    fn add_some(&mut self, word: &str, value: Option<impl Display>) -> fmt::Result {
        value.map_or(Ok(()), |value| self.add(format_args!("{word}{value}")))
    }

    fn add_if(&mut self, condition: bool, phrase: &str) -> fmt::Result {
        if condition { self.add(phrase) } else { Ok(()) }
    }

    /// Adds to the last phrase the first few values of a list, and how many more there are.
    fn extend<'a>(&mut self, values: impl Iterator<Item = Node<'a>> + Clone) -> fmt::Result {
        gist::some_of(values.map(Node::brief_value)).fmt(self.f)
    }
}

impl<'a> Message<'a> {
    /// Such as `PCUpd srp 1, LSP 5, SR 16030 16040 16020`. Safe for a terminal.
    pub(crate) fn summary(self) -> impl Display + 'a {
        from_fn(move |f| self.summary_with(NO_NAMES).fmt(f))
    }

    /// The summary, with the names of LSPs that earlier messages reported.
    pub(crate) fn summary_with<'n>(self, names: LspNames<'n>) -> impl Display + use<'a, 'n> {
        from_fn(move |f| {
            match self.kind() {
                Some(kind) => kind.fmt(f)?,
                None => f.write_str("Unknown")?,
            }
            let mut out = Phrases { f, separator: " " };
            self.root().dialects().try_for_each(|dialect| out.add(dialect.text))?;
            let mut groups = 0;
            for node in self.root().elements() {
                if node.level() != Some(Level::Group) {
                    object_phrases(&mut out, node, names)?;
                    continue;
                }
                groups += 1;
                if groups <= GROUPS {
                    out.separator = if out.separator == " " { " " } else { "; " };
                    group_phrases(&mut out, node, names)?;
                }
            }
            if groups > GROUPS {
                write!(f, "; and {} more", groups - GROUPS)?;
            }
            if let Some((node, problem)) = self.problems().find(|(_, p)| p.flaw.is_malformed()) {
                write!(f, " [malformed {}: {}]", node.title(), problem.flaw)?;
            } else if let Some((_, problem)) = self.problems().next() {
                write!(f, " [incomplete: {}]", problem.flaw)?;
            }
            Ok(())
        })
    }
}

/// What a request, a report or another group says.
pub(super) fn group(node: Node<'_>) -> impl Display + '_ {
    from_fn(move |f| group_phrases(&mut Phrases { f, separator: "" }, node, NO_NAMES))
}

fn group_phrases(out: &mut Phrases, group: Node<'_>, names: LspNames<'_>) -> fmt::Result {
    if group.is(&candidate::ELEMENT) || group.is(&tree_node::ELEMENT) {
        return search_node(out, group);
    }
    if group.is(&report::ELEMENT)
        && let Some(lsp) = group.get(&lsp::ELEMENT)
        && lsp.uint(&lsp::PLSP_ID) == Some(0)
        && !lsp.flag(&lsp::SYNC)
    {
        return out.add("end of sync");
    }
    let (mut paths, mut candidates, mut on_tree) = (0, 0, 0);
    for node in group.elements() {
        if node.is(&candidate::ELEMENT) {
            candidates += 1;
        } else if node.is(&tree_node::ELEMENT) {
            on_tree += 1;
        } else if node.is(&path::ELEMENT) {
            paths += 1;
            if paths <= PATHS {
                group_phrases(out, node, names)?;
            }
        } else {
            object_phrases(out, node, names)?;
        }
    }
    if paths > PATHS {
        out.add(format_args!("{paths} paths in all"))?;
    }
    if candidates + on_tree > 0 {
        let plural = if candidates == 1 { "" } else { "s" };
        out.add(format_args!("{candidates} candidate{plural}, {on_tree} on the tree"))?;
    }
    Ok(())
}

fn search_node(out: &mut Phrases, node: Node<'_>) -> fmt::Result {
    for object in node.elements() {
        if object.class() == Some(Class::ERO) {
            object.hops().last().map_or(Ok(()), |hop| out.add(hop))?;
        } else if object.is(&metric::ELEMENT) {
            out.add(object.gist())?;
        } else if let Some(previous) = object.get(&previous_node::ELEMENT)
            && let Some(address) = previous.address(&previous_node::ADDRESS)
        {
            out.add(format_args!("from {address}"))?;
        }
    }
    Ok(())
}

fn object_phrases(out: &mut Phrases, object: Node<'_>, names: LspNames<'_>) -> fmt::Result {
    let Some(class) = object.class() else { return Ok(()) };
    if object.is_unknown() {
        return out.add(format_args!("unknown {}", object.title()));
    }
    let message = object.message().kind();
    let stateful = message.is_some_and(|kind| kind >= MessageType::PCRPT);
    let is_report = message == Some(MessageType::PCRPT);
    match class {
        Class::OPEN => open_phrases(out, object),
        Class::RP => request_phrases(out, object),
        Class::SRP => {
            match object.uint(&srp::ID) {
                Some(0) if is_report => {}
                Some(id) => out.add(format_args!("srp {id}"))?,
                None => {}
            }
            out.add_if(object.flag(&srp::REMOVE) && !is_report, "delete")
        }
        Class::LSP => lsp_phrases(out, object, names),
        Class::END_POINTS => out.add_some("", gist::ends(object)),
        Class::ERO | Class::SERO if object.elements().next().is_none() => out.add("empty ERO"),
        Class::ERO | Class::SERO => {
            out.add(from_fn(|f| show_route(f, object.hops(), object.elements().count(), HOPS)))
        }
        Class::NO_PATH => {
            out.add("no path")?;
            out.add_if(object.uint(&no_path::ISSUE) == Some(1), "PCE chain broken")?;
            let flags =
                object.get(&no_path_vector::ELEMENT).and_then(|v| v.get(&no_path_vector::FLAGS));
            let mut reasons = flags.into_iter().flat_map(Node::parts).filter(|bit| bit.raw() != 0);
            reasons.try_for_each(|reason| out.add(reason.field().label))
        }
        // A report's attributes rarely change, and would push its path out of sight.
        Class::BANDWIDTH
            if !stateful && object.float(&bandwidth::VALUE).is_some_and(|b| b != 0.0) =>
        {
            out.add(object.gist())
        }
        Class::METRIC if !stateful && object.float(&metric::VALUE).is_some_and(|v| v != 0.0) => {
            out.add(object.gist())
        }
        Class::OF => object
            .get(&of::CODE)
            .map_or(Ok(()), |c| out.add(format_args!("OF {}", c.brief_value()))),
        Class::SVEC => {
            out.add("SVEC")?;
            out.extend(object.all(&svec::REQUEST_IDS))
        }
        Class::ERROR => object.error_code().map_or(Ok(()), |code| out.add(code)),
        Class::NOTIFICATION => out.add(object.gist()),
        Class::CLOSE => object
            .get(&close::REASON)
            .map_or(Ok(()), |reason| out.add(format_args!("reason {}", reason.display_value()))),
        Class::XRO if !stateful => out.add(format_args!("excluding {}", object.gist())),
        Class::PATH_KEY => out.add_some("expand ", object.elements().next().map(Node::gist)),
        // An SR policy reads better by its color, which is told beside the LSP.
        Class::ASSOCIATION if !is_report && !is_colored(object) => {
            out.add_some("", gist::association_group(object))
        }
        Class::MONITORING => out.add(format_args!("monitoring {}", object.gist())),
        Class::PCE_ID => out.add_some("PCE ", object.address(&pce_id::ADDRESS)),
        Class::PROC_TIME => {
            // A reply to a general request has statistics and no current time.
            let time = |field| object.get(field).filter(|ms| ms.raw() != 0).map(Node::brief_value);
            out.add_some("took ", time(&proc_time::CURRENT))?;
            out.add_some("average ", time(&proc_time::AVERAGE))
        }
        Class::OVERLOAD => {
            out.add_some("overloaded for ", object.get(&overload::DURATION).map(Node::brief_value))
        }
        Class::FLOWSPEC => {
            let word = if object.flag(&flowspec::REMOVE) { "remove flow " } else { "flow " };
            out.add_some(word, object.uint(&flowspec::ID))
        }
        Class::CCI | Class::BPI | Class::EPR | Class::PPA => {
            out.add(format_args!("{class} {}", object.gist()))
        }
        _ => Ok(()),
    }
}

fn is_colored(association: Node<'_>) -> bool {
    association.message().kind() == Some(MessageType::PCINITIATE)
        && association.get(&extended_id::ELEMENT).is_some_and(|id| id.has(&extended_id::COLOR))
}

fn open_phrases(out: &mut Phrases, object: Node<'_>) -> fmt::Result {
    if let (Some(keepalive), Some(dead)) =
        (object.uint(&open::KEEPALIVE), object.uint(&open::DEAD_TIMER))
    {
        out.add(format_args!("keepalive {keepalive}, dead {dead}"))?;
    }
    for tlv in object.elements() {
        if tlv.is(&stateful::ELEMENT) {
            out.add("stateful")?;
            out.add_if(tlv.flag(&stateful::UPDATE), "update")?;
            out.add_if(tlv.flag(&stateful::INSTANTIATION), "initiate")?;
        } else if tlv.is(&setup_types::ELEMENT) {
            out.add("setup")?;
            out.extend(tlv.all(&setup_types::PSTS))?;
            tlv.get(&sr_capability::ELEMENT).map_or(Ok(()), |sr| depth_phrase(out, sr))?;
        } else if tlv.is(&sr_capability::ELEMENT) {
            out.add("pre-standard SR")?;
            depth_phrase(out, tlv)?;
        } else if tlv.is(&hpce_capability::ELEMENT) {
            out.add(if tlv.flag(&hpce_capability::PARENT_REQUEST) {
                "H-PCE child"
            } else {
                "H-PCE"
            })?;
        } else if tlv.is(&domain_id::ELEMENT) || tlv.is(&early_domain::ELEMENT) {
            out.add_some("", Domain::of(tlv))?;
        } else {
            out.add_if(tlv.is(&gmpls_capability::ELEMENT), "GMPLS")?;
            out.add_if(tlv.is(&p2mp_capable::ELEMENT), "P2MP")?;
        }
    }
    Ok(())
}

fn depth_phrase(out: &mut Phrases, capability: Node<'_>) -> fmt::Result {
    match capability.uint(&sr_capability::MSD) {
        Some(depth) if !capability.flag(&sr_capability::UNLIMITED) => {
            out.add(format_args!("MSD {depth}"))
        }
        _ => Ok(()),
    }
}

fn request_phrases(out: &mut Phrases, object: Node<'_>) -> fmt::Result {
    object.uint(&rp::REQUEST_ID).map_or(Ok(()), |id| out.add(format_args!("id {id}")))?;
    let marks = [
        (&rp::FSPC, "FSPC"),
        (&rp::TRANSFER, "transfer"),
        (&rp::P2MP, "P2MP"),
        (&rp::VSPT, "VSPT"),
        (&rp::FRAGMENTED, "fragment"),
        (&rp::REOPTIMIZATION, "reoptimize"),
    ];
    marks.into_iter().try_for_each(|(flag, word)| out.add_if(object.flag(flag), word))?;
    if let Some(flags) = object.get(&hpce_flag::ELEMENT) {
        out.add("H-PCE")?;
        out.add_if(flags.flag(&hpce_flag::DOMAIN_SEQUENCE), "domain sequence only")?;
    }
    Ok(())
}

fn lsp_phrases(out: &mut Phrases, object: Node<'_>, names: LspNames<'_>) -> fmt::Result {
    let Some(id) = object.uint(&lsp::PLSP_ID) else { return Ok(()) };
    let group = object.parent();
    let creates = id == 0
        && group.is_some_and(|group| {
            group.is(&initiate::ELEMENT)
                && !group.get(&srp::ELEMENT).is_some_and(|srp| srp.flag(&srp::REMOVE))
        });
    if creates {
        out.add("new LSP")?
    } else {
        out.add(format_args!("LSP {id}"))?
    }
    let carried = object.get(&path_name::ELEMENT).and_then(|tlv| tlv.get(&path_name::NAME));
    if let Some(name) = carried.map(Node::bytes).or_else(|| names(id)) {
        write!(out.f, " \"{}\"", Escaped(name))?;
    }
    match object.message().kind() {
        Some(MessageType::PCRPT) => {
            match object.get(&lsp::OPERATIONAL) {
                _ if object.flag(&lsp::REMOVE) => out.add("removed")?,
                Some(state) => out.add(state.brief_value())?,
                None => {}
            }
            out.add_if(object.flag(&lsp::DELEGATE), "delegated")?;
            out.add_if(object.flag(&lsp::SYNC), "sync")?;
            out.add_some("", object.get(&lsp_error::ELEMENT).map(Node::gist))?;
            out.add_some("RSVP error ", object.get(&rsvp_error::ELEMENT).map(Node::gist))
        }
        Some(MessageType::PCUPD) if object.flag(&lsp::SYNC) => out.add("resync"),
        Some(MessageType::PCUPD) => {
            out.add_if(!object.flag(&lsp::DELEGATE), "D clear")?;
            out.add_some("binding ", object.binding_sid())
        }
        Some(MessageType::PCINITIATE) => {
            out.add_some("color ", group.and_then(Node::color))?;
            out.add_some("preference ", group.and_then(Node::preference))?;
            out.add_some("binding ", object.binding_sid())
        }
        _ => Ok(()),
    }
}
