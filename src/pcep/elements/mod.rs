//! The elements of PCEP, a file for each protocol area.

pub(crate) mod association;
pub(crate) mod computation;
pub(crate) mod fspc;
pub(crate) mod hpce;
pub(crate) mod p2mp;
pub(crate) mod route;
pub(crate) mod session;
pub(crate) mod sr;
pub(crate) mod sr_policy;
pub(crate) mod srv6;
pub(crate) mod stateful;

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
];

/// What every file of elements needs.
mod prelude {
    pub(super) use crate::pcep::dissector::{Dissector, Step};
    pub(super) use crate::pcep::field::{Names, SubNames, element};
    pub(super) use crate::pcep::names;
    pub(super) use crate::pcep::remark::{Dialect, Origin};
    pub(super) use crate::pcep::table::{Area, Row, Space};

    /// The bytes in an address.
    pub(super) const IPV4: usize = 4;
    pub(super) const IPV6: usize = 16;
}
