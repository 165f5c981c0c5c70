//! Where Wireshark finds an element. It knows fewer containers than we do.

use crate::pcep::elements::sr::sr;
use crate::pcep::{Level, Node};

/// A kind of element, by its code point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Site {
    Message,
    /// By class.
    Object(u8),
    AnyObject,
    /// A TLV directly in an object.
    Tlv(u16),
    AnyTlv,
    /// A sub-TLV of PATH-SETUP-TYPE-CAPABILITY.
    SubTlv(u16),
    AnySubTlv,
    /// A subobject of an ERO, SERO or PATH-KEY.
    Explicit(u8),
    /// Of an RRO or SRRO.
    Recorded(u8),
    /// Of an IRO or BNC.
    Included(u8),
    /// Of an XRO or EXRS.
    Excluded(u8),
}

/// The classes in which it looks for TLVs.
const WITH_TLVS: &[u8] = &[1, 2, 3, 9, 12, 13, 15, 19, 21, 32, 33, 40];

const SETUP_TYPE_CAPABILITY: u16 = 34;
const EXRS: u8 = 33;

impl Site {
    /// `None` for an element that Wireshark does not decode there.
    #[inline]
    pub(super) fn of(element: Node<'_>) -> Option<Site> {
        match element.level()? {
            Level::Message => Some(Site::Message),
            Level::Object => element.class().map(|class| Site::Object(class.0)),
            Level::Item(_) => Site::of(element.parent()?),
            Level::Tlv => {
                let code = u16::from_be_bytes(*element.bytes().first_chunk()?);
                match Site::of(element.parent()?)? {
                    Site::Object(class) if WITH_TLVS.contains(&class) => Some(Site::Tlv(code)),
                    Site::Tlv(SETUP_TYPE_CAPABILITY) => Some(Site::SubTlv(code)),
                    _ => None,
                }
            }
            Level::Subobject => subobject(Site::of(element.parent()?)?, element),
            Level::Group | Level::Shared => None,
        }
    }

    /// The site of this element, or of the one that has this field.
    #[inline]
    pub(super) fn around(node: Node<'_>) -> Option<Site> {
        Site::of(if node.level().is_some() { node } else { node.parent()? })
    }

    #[inline]
    pub(super) fn covers(self, site: Site) -> bool {
        match (self, site) {
            (Site::AnyObject, Site::Object(_))
            | (Site::AnyTlv, Site::Tlv(_))
            | (Site::AnySubTlv, Site::SubTlv(_)) => true,
            _ => self == site,
        }
    }
}

fn subobject(container: Site, element: Node<'_>) -> Option<Site> {
    let first = *element.bytes().first()?;
    let code = first & 0x7f;
    Some(match (container, code) {
        // Type 5 is pre-standard SR to Wireshark, also where RFC 7897 makes it an AS number.
        (Site::Object(7), 5) if element.is(&sr::ELEMENT) => Site::Explicit(36),
        (Site::Object(8), 5) if element.is(&sr::ELEMENT) => Site::Recorded(36),
        (Site::Object(7), 1..=4 | 32 | 36 | 64)
        | (Site::Object(29), 1..=4 | 32 | 64)
        | (Site::Object(16), 64) => Site::Explicit(code),
        (Site::Object(8), 1..=4 | 36) | (Site::Object(30), 1..=4) => Site::Recorded(first),
        (Site::Object(10), 1 | 2 | 4 | 32 | EXRS) | (Site::Object(31), 1 | 2) => {
            Site::Included(code)
        }
        (Site::Object(17), 1 | 2 | 4 | 32 | 34 | 64 | 65)
        | (Site::Included(EXRS), 1 | 2 | 4 | 32 | 34) => Site::Excluded(code),
        _ => return None,
    })
}
