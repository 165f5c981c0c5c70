//! Code points as integer newtypes, so that unknown values survive.

use std::fmt;

use super::field::{name_of, sub_name_of};
use super::names;

/// RFC 5440 §6.1
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MessageType(pub(crate) u8);

impl MessageType {
    pub(crate) const OPEN: Self = Self(1);
    pub(crate) const KEEPALIVE: Self = Self(2);
    pub(crate) const PCREQ: Self = Self(3);
    pub(crate) const PCREP: Self = Self(4);
    pub(crate) const PCNTF: Self = Self(5);
    pub(crate) const PCERR: Self = Self(6);
    pub(crate) const CLOSE: Self = Self(7);
    pub(crate) const PCMONREQ: Self = Self(8);
    pub(crate) const PCMONREP: Self = Self(9);
    pub(crate) const PCRPT: Self = Self(10);
    pub(crate) const PCUPD: Self = Self(11);
    pub(crate) const PCINITIATE: Self = Self(12);
    pub(crate) const STARTTLS: Self = Self(13);

    pub(crate) fn name(self) -> Option<&'static str> {
        name_of(names::MESSAGES, self.0.into())
    }
}

/// The alternate form has its article: `a PCReq`, `an Open`.
impl fmt::Display for MessageType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            f.write_str(if *self == Self::OPEN || self.name().is_none() { "an " } else { "a " })?;
        }
        match self.name() {
            Some(name) => f.pad(name),
            None => write!(f, "Unknown({})", self.0),
        }
    }
}

/// An Object-Class (RFC 5440 §7.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Class(pub(crate) u8);

impl Class {
    pub(crate) const OPEN: Self = Self(1);
    pub(crate) const RP: Self = Self(2);
    pub(crate) const NO_PATH: Self = Self(3);
    pub(crate) const END_POINTS: Self = Self(4);
    pub(crate) const BANDWIDTH: Self = Self(5);
    pub(crate) const METRIC: Self = Self(6);
    pub(crate) const ERO: Self = Self(7);
    pub(crate) const RRO: Self = Self(8);
    pub(crate) const LSPA: Self = Self(9);
    pub(crate) const IRO: Self = Self(10);
    pub(crate) const SVEC: Self = Self(11);
    pub(crate) const NOTIFICATION: Self = Self(12);
    pub(crate) const ERROR: Self = Self(13);
    pub(crate) const CLOSE: Self = Self(15);
    pub(crate) const PATH_KEY: Self = Self(16);
    pub(crate) const XRO: Self = Self(17);
    pub(crate) const MONITORING: Self = Self(19);
    pub(crate) const PCC_ID_REQ: Self = Self(20);
    pub(crate) const OF: Self = Self(21);
    pub(crate) const PCE_ID: Self = Self(25);
    pub(crate) const PROC_TIME: Self = Self(26);
    pub(crate) const OVERLOAD: Self = Self(27);
    pub(crate) const UNREACH_DESTINATION: Self = Self(28);
    pub(crate) const SERO: Self = Self(29);
    pub(crate) const SRRO: Self = Self(30);
    pub(crate) const BNC: Self = Self(31);
    pub(crate) const LSP: Self = Self(32);
    pub(crate) const SRP: Self = Self(33);
    pub(crate) const ASSOCIATION: Self = Self(40);
    pub(crate) const FLOWSPEC: Self = Self(43);
    pub(crate) const CCI: Self = Self(44);
    pub(crate) const PATH_ATTRIB: Self = Self(45);
    pub(crate) const BPI: Self = Self(46);
    pub(crate) const EPR: Self = Self(47);
    pub(crate) const PPA: Self = Self(48);

    pub(crate) fn name(self) -> Option<&'static str> {
        name_of(names::CLASSES, self.0.into())
    }

    pub(crate) fn has_subobjects(self) -> bool {
        [
            Self::ERO,
            Self::RRO,
            Self::IRO,
            Self::PATH_KEY,
            Self::XRO,
            Self::SERO,
            Self::SRRO,
            Self::BNC,
        ]
        .contains(&self)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.pad(name),
            None => write!(f, "class {}", self.0),
        }
    }
}

/// A path setup type (RFC 8408 §3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetupType(pub(crate) u8);

impl SetupType {
    pub(crate) const RSVP_TE: Self = Self(0);
    pub(crate) const SR: Self = Self(1);
    pub(crate) const SRV6: Self = Self(3);
}

impl fmt::Display for SetupType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match name_of(names::SETUP_TYPES, self.0.into()) {
            Some(name) => f.pad(name),
            None => write!(f, "type {}", self.0),
        }
    }
}

/// An Error-Type and its Error-value (RFC 5440 §7.15).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ErrorCode(pub(crate) u8, pub(crate) u8);

impl ErrorCode {
    /// The value's name, or the type's where the value has none.
    pub(crate) fn name(self) -> Option<&'static str> {
        sub_name_of(names::ERROR_VALUES, self.0, self.1)
            .or_else(|| name_of(names::ERROR_TYPES, self.0.into()))
    }
}

/// Such as `6/1 (RP object missing)`.
impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.0, self.1)?;
        self.name().map_or(Ok(()), |name| write!(f, " ({name})"))
    }
}
