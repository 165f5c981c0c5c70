//! Every name that a filter or a column can use, and how each is read.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::context::{self, Context};
use super::error::FilterError;
use super::subject::{Found, Subject, Type, Visit};
use super::wireshark::{self, Placed};
use crate::pcep::elements::association::association;
use crate::pcep::elements::session::notification;
use crate::pcep::header::{explicit, tlv};
use crate::pcep::table::Space;
use crate::pcep::{Field, Kind, Level, Message, Node, registry};

/// Fields whose regular name means something else in Wireshark, which keeps it.
static RENAMED: &[(&Field, &str)] = &[
    (&tlv::TYPE, "pcep.tlv.code"),
    (&tlv::LENGTH, "pcep.tlv.size"),
    (&notification::TYPE, "pcep.notification.code"),
    (&association::TYPE, "pcep.association.code"),
];

static CATALOG: LazyLock<BTreeMap<&'static str, Name>> = LazyLock::new(build);

pub(crate) struct Name {
    pub(crate) name: &'static str,
    pub(crate) kind: Type,
    /// Whether it is Wireshark's name.
    pub(crate) is_alias: bool,
    origin: Origin,
}

enum Origin {
    Context(&'static Context),
    /// Several descriptors where one thing is laid out in several ways.
    Fields(Vec<&'static Field>),
    /// Any element that has one of these fields, as a TLV has a TLV header.
    Holders(&'static Field, Vec<&'static Field>),
    Wireshark(Vec<Placed>),
}

/// A name for a value.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub(crate) struct ValueName {
    pub(crate) number: u32,
    pub(crate) name: &'static str,
    /// The value of the byte before, if the number has this name only after that one.
    #[serde(rename = "of_type")]
    pub(crate) after: Option<u8>,
}

/// In alphabetical order.
pub(crate) fn names() -> impl Iterator<Item = &'static Name> + Clone {
    CATALOG.values()
}

/// The name under which filters know a descriptor.
pub(super) fn own_name(field: &Field) -> &'static str {
    RENAMED.iter().find(|(renamed, _)| renamed.is(field)).map_or(field.name, |&(_, name)| name)
}

fn build() -> BTreeMap<&'static str, Name> {
    let mut catalog = BTreeMap::new();
    for field in registry::fields() {
        let (name, kind) = (own_name(field), Type::of(field));
        let origin = match field.level() {
            Some(Level::Shared) => Origin::Holders(field, Vec::new()),
            _ => Origin::Fields(Vec::new()),
        };
        let entry = catalog.entry(name).or_insert(Name { name, kind, is_alias: false, origin });
        entry.widen(kind);
        match &mut entry.origin {
            Origin::Holders(_, parts) => parts.extend(field.parts),
            Origin::Fields(fields) => fields.push(field),
            _ => {}
        }
    }
    for (contexts, is_alias) in [(context::OWN, false), (context::WIRESHARK, true)] {
        for context in contexts {
            let (name, kind, origin) = (context.name, context.kind, Origin::Context(context));
            catalog.insert(name, Name { name, kind, is_alias, origin });
        }
    }
    for placed in wireshark::aliases() {
        let (name, kind) = (placed.name(), placed.kind());
        if let Some(entry @ Name { is_alias: true, .. }) = catalog.get_mut(name) {
            entry.widen(kind);
            if let Origin::Wireshark(places) = &mut entry.origin {
                places.push(placed);
            }
        } else {
            let origin = Origin::Wireshark(vec![placed]);
            catalog.insert(name, Name { name, kind, is_alias: true, origin });
        }
    }
    catalog
}

impl Name {
    pub(crate) fn get(name: &str) -> Option<&'static Name> {
        CATALOG.get(name)
    }

    /// The same, with an error that names the nearest.
    pub(crate) fn resolve(name: &str) -> Result<&'static Name, FilterError> {
        Name::get(name).ok_or_else(|| FilterError::unknown_field(name, 0..name.len()))
    }

    fn widen(&mut self, other: Type) {
        if let (Type::Unsigned { bits }, Type::Unsigned { bits: more }) = (&mut self.kind, other) {
            *bits = more.max(*bits);
        }
    }

    /// Calls `visit` with each occurrence in wire order, until it answers `true`.
    #[inline]
    pub(crate) fn any(&self, subject: &Subject<'_>, visit: Visit<'_>) -> bool {
        match self.origin {
            Origin::Context(context) => (context.read)(subject, visit),
            _ => self.any_in_tree(subject.message, visit),
        }
    }

    pub(super) fn any_in_tree(&self, message: Message<'_>, visit: Visit<'_>) -> bool {
        match &self.origin {
            Origin::Context(_) => false,
            Origin::Fields(fields) => match fields[..] {
                [field] => message.find(field).any(|node| visit(Found::of(node))),
                _ => any_element(message.root(), &mut |element| {
                    let mut nodes = fields.iter().flat_map(|field| within(element, field));
                    nodes.any(|node| visit(Found::of(node)))
                }),
            },
            Origin::Holders(_, parts) => any_element(message.root(), &mut |element| {
                parts.iter().any(|part| element.has(part)) && visit(Found::of(element))
            }),
            Origin::Wireshark(places) => wireshark::any(places, message, visit),
        }
    }

    pub(crate) fn needs_notes(&self) -> bool {
        matches!(self.origin, Origin::Context(context) if context.needs_notes)
    }

    /// The descriptor that it reads. Of an alias with two meanings, the
    /// first is the object's type, and the last the one that is asked for.
    pub(super) fn field(&self) -> Option<&'static Field> {
        match &self.origin {
            Origin::Context(_) => None,
            Origin::Fields(fields) => fields.first().copied(),
            Origin::Holders(element, _) => Some(element),
            Origin::Wireshark(places) => places.iter().filter_map(|p| p.field()).next_back(),
        }
    }

    pub(crate) fn label(&self) -> &'static str {
        match (&self.origin, self.field()) {
            (Origin::Context(context), _) => context.label,
            (_, Some(field)) => field.label,
            (Origin::Wireshark(places), _) => places.first().map_or("", |placed| placed.label()),
            _ => "",
        }
    }

    pub(crate) fn reference(&self) -> Option<&'static str> {
        self.field().map(|field| field.reference)
    }

    /// Of an alias, our name for the field that it reads.
    pub(crate) fn own(&self) -> Option<&'static str> {
        let own = self.field().map(own_name).filter(|&own| self.is_alias && own != self.name)?;
        // An element's name can itself be one of Wireshark's, as `pcep.bandwidth` is.
        Name::get(own).filter(|own| own.field().map(own_name) == Some(own.name)).map(|own| own.name)
    }

    /// Where one word is there twice, the earlier counts.
    pub(crate) fn values(&self) -> Vec<ValueName> {
        let plain = |&(number, name): &(u32, &'static str)| ValueName { number, name, after: None };
        let mut values = Vec::new();
        match &self.origin {
            Origin::Context(context) => values.extend(context.values.iter().map(plain)),
            Origin::Wireshark(places) => {
                values.extend(places.iter().rev().flat_map(|placed| placed.values()).map(plain));
                values.dedup();
            }
            _ => {}
        }
        match self.field().map(|field| (field, field.kind)) {
            Some((_, Kind::Named(names))) => values.extend(names.iter().map(plain)),
            Some((_, Kind::SubNamed(names))) => {
                let named = names.iter().map(|&(after, number, name)| ValueName {
                    number: number.into(),
                    name,
                    after: Some(after),
                });
                values.extend(named.filter(|value| self.can_follow(value.after)));
            }
            Some((field, _)) => values.extend(element_names(field).iter().map(plain)),
            None => {}
        }
        values
    }

    /// An alias for the type of one class has only that class's names.
    fn can_follow(&self, class: Option<u8>) -> bool {
        match &self.origin {
            Origin::Wireshark(places) => places.iter().any(|placed| placed.can_follow(class)),
            _ => true,
        }
    }
}

/// The type of a TLV or subobject is named after its element.
fn element_names(field: &Field) -> Vec<(u32, &'static str)> {
    let spaces: &[Space] = match field.name {
        name if name == tlv::TYPE.name => &[Space::Tlv, Space::SrPolicy],
        name if name == explicit::TYPE.name => &[Space::Explicit, Space::Recorded, Space::Excluded],
        _ => &[],
    };
    let rows = registry::rows().filter(|row| row.spaces.iter().any(|space| spaces.contains(space)));
    let standard = rows.filter(|row| row.dialect.is_none());
    let mut names: Vec<_> = standard.map(|row| (row.code.into(), row.element.label)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Calls `visit` with this element and each one under it, until it answers `true`.
pub(super) fn any_element<'a>(element: Node<'a>, visit: &mut dyn FnMut(Node<'a>) -> bool) -> bool {
    visit(element) || element.elements().any(|inner| any_element(inner, visit))
}

/// The element itself if it is `field`, or else its own fields that are.
pub(super) fn within<'a>(
    element: Node<'a>,
    field: &'static Field,
) -> impl Iterator<Item = Node<'a>> {
    let fields = field.level().is_none().then(|| element.all(field));
    element.is(field).then_some(element).into_iter().chain(fields.into_iter().flatten())
}
