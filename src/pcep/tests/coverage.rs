//! Generates `docs/coverage.md` from the registry.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::pcep::elements::{association, fspc, vendor};
use crate::pcep::field::Names;
use crate::pcep::header::message::DATA;
use crate::pcep::table::{Row, Space};
use crate::pcep::{Dialect, Field, Kind, Level, Tree, names, registry, samples};

const INTRODUCTION: &str = "\
# What is decoded

pcepscope knows every message, object, TLV, sub-TLV and subobject in IANA's PCEP registry of August
2026. `UPDATE_DOCS=1 cargo test` generates this page from the decoder's tables; `pcepscope fields`
lists each field.

An element marked *named only* shows its name and keeps its value as bytes, under `data`. So does
an unknown one, without the name. A generalized bandwidth's traffic parameters, a route
distinguisher and RSVP's USER_ERROR_SPEC are bytes too, and GMPLS encoding and switching types, SRv6
behaviors and SR algorithms are plain numbers.
";

const DIALECTS: &str = "
## Dialects

These are decoded only where the container and the bytes fit their source. The tree marks them
`[vendor]` or `[pre-standard]`, JSON has `dialect` and `dialect_note`, and `check` gives a note. One
that only renumbers a standard element has that element's fields, so `pcep.binding.label` finds
Cisco's binding SID too; its `type` tells them apart.

The bytes do not tell the LSP flags of stateful draft 02 (O is 0x4, R is 0x8) from those of RFC 8231,
so they are read as the RFC has them. What Cisco puts in a VENDOR-INFORMATION TLV has no published
meaning and is kept as bytes.

| Code point | Kind | What it is | Source |
|---|---|---|---|
";

/// Such as `object 4/1` or `ERO/IRO subobject 36`.
fn code_point(row: &Row) -> String {
    let routes = row.spaces.iter().filter_map(|space| match space {
        Space::Explicit => Some("ERO"),
        Space::Included => Some("IRO"),
        Space::Recorded => Some("RRO"),
        Space::Excluded => Some("XRO"),
        _ => None,
    });
    let code = row.code;
    let number = match row.spaces[0] {
        Space::Object => return format!("object {}/{}", code >> 4, code & 0xf),
        Space::Tlv => format!("TLV {code}"),
        Space::SrPolicy | Space::JuniperPolicy => format!("TLV {code} in an SR policy"),
        Space::SubTlv => format!("sub-TLV {code}"),
        _ => format!("{} subobject {code}", routes.collect::<Vec<_>>().join("/")),
    };
    let containers: Vec<_> = row.within.iter().map(|container| container.label).collect();
    if containers.is_empty() { number } else { format!("{number} in {}", containers.join(" or ")) }
}

/// The document in a reference, with a key that puts RFCs first and in order.
fn document(field: &Field) -> (bool, &'static str) {
    let name = field.reference.split(" §").next().unwrap_or_default();
    (!name.starts_with("RFC"), name)
}

/// The elements whose samples hold nothing but their header and undecoded bytes.
fn named_only() -> Vec<&'static Field> {
    let (mut tree, mut found) = (Tree::default(), registry::elements());
    found.retain(|element| element.parts.is_empty());
    for bytes in samples::messages() {
        for node in super::descendants(tree.dissect(&bytes, true).root()) {
            let mut contents = node.children().filter(|child| !child.is_header());
            if contents.next().is_some_and(|first| !first.is(&DATA)) {
                found.retain(|element| !node.is(element));
            }
        }
    }
    found
}

fn values(page: &mut String) {
    let listed = |names: Names| {
        names.iter().map(|(code, name)| format!("{code} {name}")).collect::<Vec<_>>().join(", ")
    };
    let (types, values) = (names::ERROR_TYPES.len(), names::ERROR_VALUES.len());
    page.push_str("\n## Messages and values\n\n| Registry | Named |\n|---|---|\n");
    for (registry, named) in [
        ("Messages", listed(names::MESSAGES)),
        ("Path setup types", listed(names::SETUP_TYPES)),
        ("Metric types", listed(names::METRICS)),
        ("Objective functions", listed(names::OBJECTIVE_FUNCTIONS)),
        ("Association types", listed(association::TYPES)),
        ("Errors", format!("{types} types and {values} values")),
    ] {
        writeln!(page, "| {registry} | {named} |").unwrap();
    }
}

fn specifications(page: &mut String) {
    let (mut documents, named_only) = (BTreeMap::<_, String>::new(), named_only());
    let mut add = |field: &Field, name: &str, codes: String, filter: &str| {
        let section = field.reference.split_once(" §").map_or("", |(_, section)| section);
        let line = format!("| {name} | {codes} | {section} | `{filter}` |\n");
        documents.entry(document(field)).or_default().push_str(&line);
    };
    for element in registry::elements() {
        let rows = registry::rows().filter(|row| row.element.is(element) && row.dialect.is_none());
        let codes = rows.map(code_point).collect::<Vec<_>>().join(", ");
        let is_fspc =
            element.reference.starts_with("FSPC") && element.level() != Some(Level::Group);
        let is_bare = named_only.iter().any(|other| other.is(element));
        let name = format!("{}{}", element.label, if is_bare { " (*named only*)" } else { "" });
        match codes.is_empty() {
            true if is_fspc => add(element, &name, "set by `--code-points`".into(), element.name),
            true => continue,
            false => add(element, &name, codes, element.name),
        }
        // What other documents added to the element goes under them.
        for field in element.parts.iter().flat_map(|field| [&[*field], field.parts].concat()) {
            let is_added = document(field) != document(element);
            // A reference with no section is only where IANA points for the name of a bit.
            let is_addition =
                is_added && (field.reference.contains('§') || field.reference.starts_with("draft"));
            if is_addition && !matches!(field.kind, Kind::Reserved | Kind::Flags) {
                add(field, field.label, format!("in {}", element.label), field.name);
            }
        }
    }
    for ((_, name), lines) in documents {
        let head = "| Element or field | Code point | Section | Filter name |\n|---|---|---|---|";
        write!(page, "\n### {name}\n\n{head}\n{lines}").unwrap();
    }
}

fn dialects(page: &mut String) {
    let mut all: Vec<(Vec<String>, &Dialect)> = Vec::new();
    for (row, dialect) in registry::rows().filter_map(|row| Some((row, row.dialect?))) {
        match all.iter_mut().find(|(_, known)| std::ptr::eq(*known, dialect)) {
            Some((codes, _)) => codes.push(code_point(row)),
            None => all.push((vec![code_point(row)], dialect)),
        }
    }
    all.push((vec!["TLV 17, 56 or 58".into()], &vendor::NUL_IN_NAME));
    all.push((vec!["FSPC-DOMAIN-ID".into()], &fspc::NARROW_TYPE));
    all.extend(
        vendor::MESSAGES.iter().map(|(kind, own)| (vec![format!("message {}", kind.0)], own)),
    );
    for (codes, Dialect { origin, text, source }) in all {
        let (codes, origin) = (codes.join(", "), origin.as_str());
        writeln!(page, "| {codes} | {origin} | {text} | {source} |").unwrap();
    }
}

#[test]
fn the_coverage_page_is_current() {
    let mut page = INTRODUCTION.to_owned();
    values(&mut page);
    page.push_str("\n## By specification\n");
    specifications(&mut page);
    page.push_str(DIALECTS);
    dialects(&mut page);
    crate::support::pages::assert_current("docs/coverage.md", &page);
}
