//! Wireshark's names for PCEP's fields, as tshark 4.0 has them.
//!
//! An alias has a value where Wireshark's field has one. So each is tied to the [`Site`]s at which
//! Wireshark reads it, and takes its value from one of our fields there; only where Wireshark cuts
//! the bytes in a way of its own does it read them itself.

mod alias;
mod objects;
mod site;
mod subobjects;
mod tlvs;

use super::catalog::any_element;
use super::subject::{Type, Visit};
use crate::pcep::field::Names;
use crate::pcep::header::object;
use crate::pcep::{Field, Message};
use alias::Alias;
use site::Site;

/// Aliases, and the sites at which they apply.
type Group = (&'static [Site], &'static [Alias]);

/// An alias at its sites. One name can be placed several times.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    sites: &'static [Site],
    alias: &'static Alias,
}

pub(super) fn aliases() -> impl Iterator<Item = Placed> {
    let groups = [objects::GROUPS, subobjects::GROUPS, tlvs::GROUPS].into_iter().flatten();
    groups.flat_map(|&(sites, aliases)| aliases.iter().map(move |alias| Placed { sites, alias }))
}

/// Calls `visit` with each occurrence of one name in wire order, until it answers `true`.
pub(super) fn any(places: &[Placed], message: Message<'_>, visit: Visit<'_>) -> bool {
    if let [placed] = places
        && let Some(field) = placed.alias.source()
    {
        let mut nodes = message.find(field).filter(|&node| placed.is_at(Site::around(node)));
        return nodes.any(|node| placed.alias.read(node).is_some_and(&mut *visit));
    }
    any_element(message.root(), &mut |element| {
        let site = Site::of(element);
        places.iter().any(|placed| placed.is_at(site) && placed.alias.any_in(element, visit))
    })
}

impl Placed {
    fn is_at(self, site: Option<Site>) -> bool {
        site.is_some_and(|site| self.sites.iter().any(|known| known.covers(site)))
    }

    pub(super) fn name(self) -> &'static str {
        self.alias.name
    }

    pub(super) fn kind(self) -> Type {
        self.alias.kind()
    }

    /// Our field for the same thing.
    pub(super) fn field(self) -> Option<&'static Field> {
        self.alias.counterpart()
    }

    /// What it is, if we have no field for it.
    pub(super) fn label(self) -> &'static str {
        self.alias.label
    }

    /// Wireshark's names for values, where they cannot be derived from ours.
    pub(super) fn values(self) -> Names {
        self.alias.values
    }

    /// Whether a value name that holds only after this byte can apply here.
    pub(super) fn can_follow(self, byte: Option<u8>) -> bool {
        self.field().is_none_or(|field| !field.is(&object::TYPE))
            || self.is_at(byte.map(Site::Object))
    }
}
