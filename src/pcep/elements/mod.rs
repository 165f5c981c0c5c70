//! The elements of PCEP, a file for each protocol area.

pub(crate) mod association;
pub(crate) mod auto_bandwidth;
pub(crate) mod binding;
pub(crate) mod computation;
pub(crate) mod constraints;
pub(crate) mod drafts;
pub(crate) mod exclusion;
pub(crate) mod flowspec;
pub(crate) mod fspc;
pub(crate) mod gmpls;
pub(crate) mod hpce;
pub(crate) mod monitoring;
pub(crate) mod multipath;
pub(crate) mod p2mp;
pub(crate) mod pcecc;
pub(crate) mod route;
pub(crate) mod rsvp;
pub(crate) mod scheduling;
pub(crate) mod session;
pub(crate) mod sr;
pub(crate) mod sr_policy;
pub(crate) mod srv6;
pub(crate) mod stateful;
pub(crate) mod vendor;
pub(crate) mod wson;

use super::table::Area;

pub(super) static AREAS: &[&Area] = &[
    &session::AREA,
    &computation::AREA,
    &route::AREA,
    &p2mp::AREA,
    &stateful::AREA,
    &sr::AREA,
    &srv6::AREA,
    &association::AREA,
    &sr_policy::AREA,
    &hpce::AREA,
    &fspc::AREA,
    &exclusion::AREA,
    &rsvp::AREA,
    &monitoring::AREA,
    &constraints::AREA,
    &gmpls::AREA,
    &wson::AREA,
    &auto_bandwidth::AREA,
    &scheduling::AREA,
    &pcecc::AREA,
    &flowspec::AREA,
    &binding::AREA,
    &multipath::AREA,
    &vendor::AREA,
    &drafts::AREA,
];

/// What every file of elements needs.
mod prelude {
    pub(super) use crate::pcep::dissector::{Dissector, Step, Stop};
    pub(super) use crate::pcep::field::{Field, Figure, Names, SubNames, element, elements};
    pub(super) use crate::pcep::names;
    pub(super) use crate::pcep::remark::Dialect;
    pub(super) use crate::pcep::table::{Area, Decode, Row, Space};

    /// The bytes in an address.
    pub(super) const IPV4: usize = 4;
    pub(super) const IPV6: usize = 16;

    /// The value of a body that is exactly one 32-bit word.
    pub(super) fn word(body: &[u8]) -> Option<u32> {
        body.try_into().ok().map(u32::from_be_bytes)
    }

    pub(super) fn is_word(body: &[u8]) -> bool {
        body.len() == 4
    }

    /// Reads a name that is all of a TLV's value. A NUL at its end stays part of it.
    pub(super) fn read_name(d: &mut Dissector, field: &'static Field) -> Step {
        if d.field(field, d.remaining())?.ends_with(&[0]) {
            d.dialect(&super::vendor::NUL_IN_NAME);
        }
        Ok(())
    }
}
