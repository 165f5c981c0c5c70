//! The two Opens of a session, side by side.

use serde::Serialize;

use super::table;
use crate::analysis::{Capabilities, Overview};
use crate::pcep::elements::association::association;
use crate::pcep::elements::computation::{of, of_list};
use crate::pcep::elements::hpce::{domain_id, hpce_capability};
use crate::pcep::elements::p2mp::p2mp_capable;
use crate::pcep::elements::sr::{setup_types, sr_capability};
use crate::pcep::elements::stateful::{db_version, speaker, stateful};
use crate::pcep::{Field, Tree};

/// One row of a table with a column for each speaker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub(crate) label: String,
    /// By `Side::index`; `-` where a speaker has nothing.
    pub(crate) values: [String; 2],
    /// Whether the difference keeps the two from using a feature.
    pub(crate) mismatch: bool,
}

impl Comparison {
    /// `None` if neither speaker has anything.
    pub(super) fn of(label: &str, values: [Option<String>; 2]) -> Option<Comparison> {
        values.iter().any(Option::is_some).then(|| Comparison {
            label: label.to_owned(),
            values: values.map(table::or_dash),
            mismatch: false,
        })
    }
}

struct Rows<'a> {
    opens: [Option<&'a Capabilities>; 2],
    rows: Vec<Comparison>,
}

impl Rows<'_> {
    /// A row that is a mismatch if both Opens are there and `clash`.
    fn add(
        &mut self,
        label: &str,
        cell: impl Fn(&Capabilities) -> Option<String>,
        clash: impl Fn(&Capabilities, &Capabilities) -> bool,
    ) {
        let row = Comparison::of(label, self.opens.map(|open| open.and_then(&cell)));
        let mismatch = matches!(self.opens, [Some(a), Some(b)] if clash(a, b));
        self.rows.extend(row.map(|row| Comparison { mismatch, ..row }));
    }

    /// A row of values that each speaker chooses for itself.
    fn own(&mut self, label: &str, cell: impl Fn(&Capabilities) -> Option<String>) {
        self.add(label, cell, |_, _| false);
    }

    /// A row for a feature that needs both speakers.
    fn shared(&mut self, label: &str, cell: impl Fn(&Capabilities) -> Option<String>) {
        self.add(label, &cell, |a, b| cell(a).is_some() != cell(b).is_some());
    }
}

fn yes(present: bool) -> Option<String> {
    present.then(|| "yes".to_owned())
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> Option<String> {
    Some(table::joined(items, ", ")).filter(|text| !text.is_empty())
}

fn named(field: &Field, codes: Option<&Vec<u32>>) -> Option<String> {
    joined(codes?.iter().map(|&code| field.name_or_number(code)))
}

fn segment_routing(open: &Capabilities) -> Option<String> {
    let sr = open.sr.or(open.early_sr)?;
    let depth = if sr.unlimited { "no SID limit".to_owned() } else { format!("MSD {}", sr.msd) };
    let notes = [(sr.resolves_nai, "resolves NAIs"), (open.sr.is_none(), "pre-standard TLV")];
    joined(
        [depth.as_str()]
            .into_iter()
            .chain(notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note)),
    )
}

/// The TLVs of an Open that have no row of their own: each one's name and gist.
fn other_tlvs(open: &Capabilities) -> Vec<(String, String)> {
    let covered = [
        &stateful::ELEMENT,
        &setup_types::ELEMENT,
        &sr_capability::ELEMENT,
        &crate::pcep::elements::association::association_types::ELEMENT,
        &of_list::ELEMENT,
        &p2mp_capable::ELEMENT,
        &hpce_capability::ELEMENT,
        &domain_id::ELEMENT,
    ];
    let mut tree = Tree::default();
    let tlvs = tree.dissect_objects(&open.object).objects().flat_map(|object| object.elements());
    let others = tlvs.filter(|tlv| !covered.iter().any(|element| tlv.is(element)));
    let name = |tlv: crate::pcep::Node<'_>| {
        if tlv.is_unknown() { tlv.title().to_string() } else { tlv.field().label.to_owned() }
    };
    others.take(32).map(|tlv| (name(tlv), tlv.gist().to_string())).collect()
}

/// Empty if the capture has neither Open.
pub(crate) fn compare(overview: &Overview) -> Vec<Comparison> {
    let opens = overview.speakers.each_ref().map(|speaker| speaker.open.as_deref());
    let mut rows = Rows { opens, rows: Vec::new() };
    rows.own("Frame", |open| Some(open.mark.frame().to_string()));
    rows.own("Keepalive", |open| Some(format!("{} s", open.keepalive)));
    rows.own("DeadTimer", |open| Some(format!("{} s", open.dead_timer)));
    rows.shared("Stateful", |open| yes(open.stateful.is_some()));
    for flag in stateful::FLAGS.parts.iter().rev() {
        rows.shared(flag.label, |open| yes(open.has(flag)));
    }
    if opens.iter().flatten().any(|open| open.setup_types.is_some() || open.early_sr.is_some()) {
        let types = |open: &Capabilities| joined(open.supported_setup_types());
        rows.add("Setup types", types, |a, b| types(a) != types(b));
    }
    rows.add("SR", segment_routing, |a, b| {
        !((a.sr.is_some() && b.sr.is_some()) || (a.early_sr.is_some() && b.early_sr.is_some()))
    });
    rows.shared("SRv6", |open| {
        let msds = open
            .srv6
            .as_ref()?
            .msds
            .iter()
            .map(|(kind, value)| format!("MSD type {kind}: {value}"));
        joined(msds).or_else(|| yes(true))
    });
    let associations =
        |open: &Capabilities| named(&association::TYPE, open.association_types.as_ref());
    let lacks = |a: &Capabilities, b: &Capabilities| {
        a.association_types.iter().flatten().any(|&kind| !b.lists_association(kind))
    };
    rows.add("Association types", associations, |a, b| lacks(a, b) || lacks(b, a));
    rows.own("Objective functions", |open| named(&of::CODE, open.objective_functions.as_ref()));
    rows.own("P2MP computation", |open| yes(open.p2mp));
    rows.add(
        "H-PCE",
        |open| {
            open.wants_parent.map(|child| if child { "wants a parent" } else { "yes" }.to_owned())
        },
        |a, b| !matches!((a.wants_parent, b.wants_parent), (Some(a), Some(b)) if !(a && b)),
    );
    rows.own("Domains", |open| joined(&open.domains));
    let mut names: Vec<_> =
        opens.iter().flatten().flat_map(|open| other_tlvs(open)).map(|(name, _)| name).collect();
    names.sort();
    names.dedup();
    for name in names {
        let cell = |open: &Capabilities| {
            let (_, gist) = other_tlvs(open).into_iter().find(|(other, _)| *other == name)?;
            Some(gist).filter(|gist| !gist.is_empty()).or_else(|| yes(true))
        };
        match name.as_str() {
            name if name == db_version::ELEMENT.label => {
                rows.add(name, cell, |a, b| a.db_version != b.db_version)
            }
            name if name != speaker::ELEMENT.label && name.contains("CAP") => {
                rows.shared(name, cell)
            }
            name => rows.own(name, cell),
        }
    }
    rows.rows
}

#[derive(Serialize)]
pub(super) struct OpenJson<'a> {
    frame: u64,
    keepalive: u8,
    dead_timer: u8,
    stateful: bool,
    /// The keys of the flags that are set.
    stateful_flags: Vec<&'static str>,
    setup_types: Vec<u8>,
    sr: Option<SrJson>,
    srv6: bool,
    association_types: Option<&'a [u32]>,
    objective_functions: Option<&'a [u32]>,
    p2mp: bool,
    hpce: bool,
    wants_parent: bool,
    domains: Vec<String>,
}

#[derive(Serialize)]
struct SrJson {
    msd: u8,
    unlimited_msd: bool,
    resolves_nai: bool,
    pre_standard: bool,
}

impl OpenJson<'_> {
    pub(super) fn of(open: &Capabilities) -> OpenJson<'_> {
        OpenJson {
            frame: open.mark.frame(),
            keepalive: open.keepalive,
            dead_timer: open.dead_timer,
            stateful: open.stateful.is_some(),
            stateful_flags: stateful::FLAGS
                .parts
                .iter()
                .rev()
                .filter(|flag| open.has(flag))
                .map(|flag| flag.key)
                .collect(),
            setup_types: open.supported_setup_types().iter().map(|kind| kind.0).collect(),
            sr: open.sr.or(open.early_sr).map(|sr| SrJson {
                msd: sr.msd,
                unlimited_msd: sr.unlimited,
                resolves_nai: sr.resolves_nai,
                pre_standard: open.sr.is_none(),
            }),
            srv6: open.srv6.is_some(),
            association_types: open.association_types.as_deref(),
            objective_functions: open.objective_functions.as_deref(),
            p2mp: open.p2mp,
            hpce: open.wants_parent.is_some(),
            wants_parent: open.wants_parent == Some(true),
            domains: open.domains.iter().map(ToString::to_string).collect(),
        }
    }
}
