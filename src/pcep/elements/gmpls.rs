//! GMPLS (RFC 8779, RFC 9504). PCECC's next hops use the same address TLVs.

use super::computation::{bandwidth, endpoints, load_balancing};
use super::prelude::*;
use super::rsvp::end_to_end_and_segment;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(4, 5, &endpoints::ELEMENT, |d| d.figure_and_tlvs(&endpoints::GENERALIZED)),
        Row::object(5, 3, &bandwidth::ELEMENT, |d| specs(d, &bandwidth::GENERALIZED)),
        Row::object(5, 4, &bandwidth::ELEMENT, |d| specs(d, &bandwidth::GENERALIZED)),
        Row::object(14, 2, &load_balancing::ELEMENT, |d| specs(d, &load_balancing::GENERALIZED)),
        Row::tlv(39, &ipv4_address::ELEMENT, |d| d.only(&ipv4_address::BODY)),
        Row::tlv(40, &ipv6_address::ELEMENT, |d| d.field(&ipv6_address::ADDRESS, IPV6).map(drop)),
        Row::tlv(41, &unnumbered_endpoint::ELEMENT, |d| d.only(&unnumbered_endpoint::BODY)),
        Row::tlv(42, &label_request::ELEMENT, |d| d.only(&label_request::BODY)),
        Row::tlv(43, &label_set::ELEMENT, |d| {
            d.figure(&label_set::BODY)?;
            d.list(&label_set::SUBCHANNELS, 4)
        }),
        Row::tlv(44, &protection_attribute::ELEMENT, end_to_end_and_segment),
        Row::tlv(45, &gmpls_capability::ELEMENT, |d| d.only(&gmpls_capability::BODY)),
    ],
    others: &[&traffic::ELEMENT],
};

const SPEC_TYPES: Names =
    &[(2, "Intserv"), (4, "SONET/SDH"), (5, "G.709"), (6, "Ethernet"), (7, "OTN-TDM"), (8, "SSON")];

// Each technology's own RFC lays out its traffic parameters, which are kept as bytes.
element! {
    traffic: Shared, "pcep.traffic", "Generalized bandwidth", "RFC 8779 §2.3";
    figure HEAD {
        SPEC_LENGTH: 16, Uint, "spec_length", "Bandwidth spec length";
        REVERSE_LENGTH: 16, Uint, "reverse_spec_length", "Reverse spec length";
        SPEC_TYPE: 8, Named(SPEC_TYPES), "spec_type", "Bandwidth spec type";
    }
    field SPEC: Bytes, "spec", "Bandwidth spec";
    field REVERSE: Bytes, "reverse_spec", "Reverse bandwidth spec";
}

/// RFC 8779 §2.3 and §2.4, which differ in the three bytes after the spec type.
fn specs(d: &mut Dissector, middle: &'static Figure) -> Step {
    let head = d.figure(&traffic::HEAD)?;
    d.figure(middle)?;
    let forward = head.uint(&traffic::SPEC_LENGTH) as usize;
    let reverse = head.uint(&traffic::REVERSE_LENGTH) as usize;
    if forward == 0 {
        return Err(d.invalid(&traffic::SPEC_LENGTH, 0, "greater than 0"));
    }
    d.field(&traffic::SPEC, forward)?;
    if reverse > 0 {
        d.field(&traffic::REVERSE, reverse)?;
    }
    d.padding(forward + reverse);
    d.tlvs()
}

element! {
    ipv4_address: Tlv, "pcep.ipv4_address", "IPV4-ADDRESS", "RFC 8779 §2.5.2.1";
    figure BODY {
        ADDRESS: 32, Address, "address", "Address";
    }
}

element! {
    ipv6_address: Tlv, "pcep.ipv6_address", "IPV6-ADDRESS", "RFC 8779 §2.5.2.2";
    field ADDRESS: Address, "address", "Address";
}

element! {
    unnumbered_endpoint: Tlv, "pcep.unnumbered_endpoint", "UNNUMBERED-ENDPOINT", "RFC 8779 §2.5.2.3";
    figure BODY {
        ROUTER_ID: 32, Address, "router_id", "Router ID";
        INTERFACE_ID: 32, Uint, "interface_id", "Interface ID";
    }
}

// The body of the Generalized Label Request of RFC 3473 §2.1.
element! {
    label_request: Tlv, "pcep.label_request", "LABEL-REQUEST", "RFC 8779 §2.5.2.4";
    figure BODY {
        ENCODING: 8, Uint, "encoding", "LSP encoding type";
        SWITCHING: 8, Uint, "switching", "Switching type";
        GPID: 16, Uint, "gpid", "G-PID";
    }
}

element! {
    label_set: Tlv, "pcep.label_set", "LABEL-SET", "RFC 8779 §2.5.2.5";
    figure BODY {
        ACTION: 8, Named(names::LABEL_ACTIONS), "action", "Action";
        FLAGS: 10, Flags, "flags", "Flags" {
            LOOSE: 7, Flag, "loose", "L (only preferred)";
            OLD: 8, Flag, "old", "O (old label)";
            UPSTREAM: 9, Flag, "upstream", "U (upstream)";
        };
        LABEL_TYPE: 14, Named(names::LABEL_TYPES), "label_type", "Label type";
    }
    list SUBCHANNELS: Uint, "subchannels", "Subchannel";
}

element! {
    protection_attribute: Tlv, "pcep.protection_attribute", "PROTECTION-ATTRIBUTE", "RFC 8779 §2.8";
}

element! {
    gmpls_capability: Tlv, "pcep.gmpls_capability", "GMPLS-CAPABILITY", "RFC 8779 §2.1.2";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags" {
            INSTANTIATION: 29, Flag, "instantiation", "I (LSP instantiation)", "RFC 9504 §6.2.1";
            UPDATE: 30, Flag, "update", "U (LSP update)", "RFC 9504 §6.2.1";
            REPORT: 31, Flag, "report", "R (LSP report)", "RFC 9504 §6.2.1";
        };
    }
}
