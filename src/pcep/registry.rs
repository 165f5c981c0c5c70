//! Finds rows by code point, and lists every field.

use std::sync::LazyLock;

use super::elements::AREAS;
use super::field::Field;
use super::table::{Row, Space};
use super::{grammar, header};

const SPACES: usize = Space::SubTlv as usize + 1;

/// Codes are spread over this many buckets a space; no two assigned ones share a bucket.
const BUCKETS: usize = 1024;

pub(super) struct Index(Vec<Vec<&'static Row>>);

pub(super) static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut buckets = vec![Vec::new(); SPACES * BUCKETS];
    for row in rows() {
        for &space in row.spaces {
            buckets[bucket(space, row.code)].push(row);
        }
    }
    for rows in &mut buckets {
        rows.sort_by_key(|row| !row.is_conditional());
    }
    Index(buckets)
});

fn bucket(space: Space, code: u16) -> usize {
    space as usize * BUCKETS + usize::from(code) % BUCKETS
}

impl Index {
    #[inline(always)]
    pub(super) fn find(
        &self,
        space: Space,
        code: u16,
        container: &Field,
        body: &[u8],
    ) -> Option<&'static Row> {
        let within = |space| {
            let mut rows = self.0[bucket(space, code)].iter().copied();
            rows.find(|row| row.code == code && row.applies(container, body))
        };
        match within(space) {
            None if matches!(space, Space::SrPolicy | Space::JuniperPolicy) => within(Space::Tlv),
            found => found,
        }
    }
}

pub(crate) fn rows() -> impl Iterator<Item = &'static Row> {
    AREAS.iter().flat_map(|area| area.rows)
}

/// Every element once, in the order of definition.
pub(crate) fn elements() -> Vec<&'static Field> {
    let framing = [
        &header::message::ELEMENT,
        &header::object::ELEMENT,
        &header::tlv::ELEMENT,
        &header::explicit::ELEMENT,
        &header::recorded::ELEMENT,
        &header::excluded::ELEMENT,
        &header::unknown_object::ELEMENT,
        &header::unknown_tlv::ELEMENT,
        &header::unknown_subobject::ELEMENT,
    ];
    let defined = AREAS.iter().flat_map(|area| {
        area.rows.iter().map(|row| row.element).chain(area.others.iter().copied())
    });
    let mut seen = foldhash::HashSet::default();
    let all = framing.into_iter().chain(grammar::GROUPS.iter().copied()).chain(defined);
    all.filter(|&element| seen.insert(std::ptr::from_ref(element))).collect()
}

/// Every element, each followed by its fields. A name stands for several descriptors where the
/// same thing is laid out in several ways, as a subobject's type is.
pub(crate) fn fields() -> Vec<&'static Field> {
    fn add(field: &'static Field, all: &mut Vec<&'static Field>) {
        all.push(field);
        field.parts.iter().for_each(|part| add(part, all));
    }
    let mut all = Vec::new();
    elements().into_iter().for_each(|element| add(element, &mut all));
    all
}
