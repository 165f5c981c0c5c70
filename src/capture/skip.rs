//! Why a frame gave no TCP segment.

use std::fmt;

/// What a frame holds instead of PCEP, or why it could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Skip {
    OtherTcp,
    Udp,
    Icmp,
    OtherIp,
    Arp,
    NotIp,
    UnknownLink,
    Truncated,
    Malformed,
    TooDeep,
    TooLarge,
    Fragment,
}

impl Skip {
    /// In the order of declaration, so `skip as usize` is an index into it.
    pub(crate) const ALL: [Skip; 12] = [
        Skip::OtherTcp,
        Skip::Udp,
        Skip::Icmp,
        Skip::OtherIp,
        Skip::Arp,
        Skip::NotIp,
        Skip::UnknownLink,
        Skip::Truncated,
        Skip::Malformed,
        Skip::TooDeep,
        Skip::TooLarge,
        Skip::Fragment,
    ];

    /// The stable name for JSON.
    pub(crate) fn key(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Skip::OtherTcp => ("other_tcp", "other TCP"),
            Skip::Udp => ("udp", "UDP"),
            Skip::Icmp => ("icmp", "ICMP"),
            Skip::OtherIp => ("other_ip", "other IP"),
            Skip::Arp => ("arp", "ARP"),
            Skip::NotIp => ("not_ip", "not IP"),
            Skip::UnknownLink => ("unknown_link_type", "of an unknown link type"),
            Skip::Truncated => ("truncated", "cut off inside the headers"),
            Skip::Malformed => ("malformed", "with malformed headers"),
            Skip::TooDeep => ("too_deep", "nested too deeply"),
            Skip::TooLarge => ("too_large", "too large"),
            Skip::Fragment => ("fragment", "of incomplete IP datagrams"),
        }
    }
}

/// Reads well after a count: "12 UDP", "3 too large".
impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}
