//! Value names that several elements share, from the IANA registries.

mod errors;
mod rsvp;

pub(crate) use errors::{ERROR_TYPES, ERROR_VALUES};
pub(crate) use rsvp::{RSVP_ERROR_VALUES, RSVP_ERRORS};

use super::field::{Names, SubNames};

pub(crate) const MESSAGES: Names = &[
    (1, "Open"),
    (2, "Keepalive"),
    (3, "PCReq"),
    (4, "PCRep"),
    (5, "PCNtf"),
    (6, "PCErr"),
    (7, "Close"),
    (8, "PCMonReq"),
    (9, "PCMonRep"),
    (10, "PCRpt"),
    (11, "PCUpd"),
    (12, "PCInitiate"),
    (13, "StartTLS"),
];

pub(crate) const CLASSES: Names = &[
    (1, "OPEN"),
    (2, "RP"),
    (3, "NO-PATH"),
    (4, "END-POINTS"),
    (5, "BANDWIDTH"),
    (6, "METRIC"),
    (7, "ERO"),
    (8, "RRO"),
    (9, "LSPA"),
    (10, "IRO"),
    (11, "SVEC"),
    (12, "NOTIFICATION"),
    (13, "PCEP-ERROR"),
    (14, "LOAD-BALANCING"),
    (15, "CLOSE"),
    (16, "PATH-KEY"),
    (17, "XRO"),
    (19, "MONITORING"),
    (20, "PCC-REQ-ID"),
    (21, "OF"),
    (22, "CLASSTYPE"),
    (24, "GLOBAL-CONSTRAINTS"),
    (25, "PCE-ID"),
    (26, "PROC-TIME"),
    (27, "OVERLOAD"),
    (28, "UNREACH-DESTINATION"),
    (29, "SERO"),
    (30, "SRRO"),
    (31, "BNC"),
    (32, "LSP"),
    (33, "SRP"),
    (34, "VENDOR-INFORMATION"),
    (35, "BU"),
    (36, "INTER-LAYER"),
    (37, "SWITCH-LAYER"),
    (38, "REQ-ADAP-CAP"),
    (39, "SERVER-INDICATION"),
    (40, "ASSOCIATION"),
    (41, "S2LS"),
    (42, "WA"),
    (43, "FLOWSPEC"),
    (44, "CCI"),
    (45, "PATH-ATTRIB"),
    (46, "BPI"),
    (47, "EPR"),
    (48, "PPA"),
];

/// The types of the classes that have more than one.
pub(crate) const OBJECT_TYPES: SubNames = &[
    (4, 1, "IPv4"),
    (4, 2, "IPv6"),
    (4, 3, "P2MP IPv4"),
    (4, 4, "P2MP IPv6"),
    (4, 5, "generalized"),
    (5, 1, "requested"),
    (5, 2, "existing"),
    (5, 3, "generalized requested"),
    (5, 4, "generalized existing"),
    (14, 1, "load balancing"),
    (14, 2, "generalized"),
    (20, 1, "IPv4"),
    (20, 2, "IPv6"),
    (25, 1, "IPv4"),
    (25, 2, "IPv6"),
    (28, 1, "IPv4"),
    (28, 2, "IPv6"),
    (31, 1, "branch node list"),
    (31, 2, "non-branch node list"),
    (40, 1, "IPv4"),
    (40, 2, "IPv6"),
    (44, 1, "MPLS label"),
    (44, 2, "native IP"),
    (44, 3, "SR P2MP policy"),
    (46, 1, "IPv4"),
    (46, 2, "IPv6"),
    (47, 1, "IPv4"),
    (47, 2, "IPv6"),
    (48, 1, "IPv4"),
    (48, 2, "IPv6"),
];

pub(crate) const METRICS: Names = &[
    (1, "IGP"),
    (2, "TE"),
    (3, "hop count"),
    (4, "aggregate bandwidth consumption"),
    (5, "load of the most loaded link"),
    (6, "cumulative IGP cost"),
    (7, "cumulative TE cost"),
    (8, "P2MP IGP"),
    (9, "P2MP TE"),
    (10, "P2MP hop count"),
    (11, "SID depth"),
    (12, "path delay"),
    (13, "path delay variation"),
    (14, "path loss"),
    (15, "P2MP path delay"),
    (16, "P2MP path delay variation"),
    (17, "P2MP path loss"),
    (18, "number of adaptations"),
    (19, "number of layers"),
    (20, "domain count"),
    (21, "border node count"),
    (22, "path min delay"),
    (23, "P2MP path min delay"),
    (24, "path bandwidth"),
    (25, "P2MP path bandwidth"),
];

pub(crate) const OBJECTIVE_FUNCTIONS: Names = &[
    (1, "MCP"),
    (2, "MLP"),
    (3, "MBP"),
    (4, "MBC"),
    (5, "MLL"),
    (6, "MCC"),
    (7, "SPT"),
    (8, "MCT"),
    (9, "MPLP"),
    (10, "MUP"),
    (11, "MRUP"),
    (12, "MTD"),
    (13, "MBN"),
    (14, "MCTD"),
    (15, "MSL"),
    (16, "MSS"),
    (17, "MSN"),
];

pub(crate) const SETUP_TYPES: Names =
    &[(0, "RSVP-TE"), (1, "SR"), (2, "PCECC"), (3, "SRv6"), (4, "native IP")];

/// RFC 8231 §7.3
pub(crate) const OPERATIONAL: Names =
    &[(0, "DOWN"), (1, "UP"), (2, "ACTIVE"), (3, "GOING-DOWN"), (4, "GOING-UP")];

/// RFC 8779 §2.2
pub(crate) const GRANULARITIES: Names = &[(1, "node"), (2, "link"), (3, "label")];

pub(crate) const NAI_TYPES: Names = &[
    (0, "absent"),
    (1, "IPv4 node"),
    (2, "IPv6 node"),
    (3, "IPv4 adjacency"),
    (4, "IPv6 adjacency"),
    (5, "unnumbered adjacency"),
    (6, "IPv6 link-local adjacency"),
];

pub(crate) const ADDRESS_FAMILIES: Names = &[(1, "IPv4"), (2, "IPv6")];

/// What an excluded address stands for (RFC 5521 §2.1.1).
pub(crate) const EXCLUSIONS: Names = &[(0, "interface"), (1, "node"), (2, "SRLG")];

/// The C-Types of RSVP's LABEL object.
pub(crate) const LABEL_TYPES: Names =
    &[(1, "MPLS"), (2, "generalized"), (3, "waveband"), (4, "channel set")];

/// RFC 8780 §4.3.2
pub(crate) const LABEL_ACTIONS: Names = &[
    (0, "inclusive list"),
    (1, "exclusive list"),
    (2, "inclusive range"),
    (3, "exclusive range"),
    (4, "bitmap set"),
];

/// The LSP protection types of RFC 4872 §14.1 that RFC 8745 §4.5 uses.
pub(crate) const PROTECTION_TYPES: Names =
    &[(0x04, "1:N"), (0x08, "1+1 unidirectional"), (0x10, "1+1 bidirectional")];
