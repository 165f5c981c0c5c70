//! Flow specifications (RFC 9168).

use super::prelude::*;

static FILTER: &[&Field] = &[&flow_filter::ELEMENT];

/// A component that BGP defines, and whose value has BGP's encoding.
const fn component(code: u16, element: &'static Field) -> Row {
    Row::sub_tlv(FILTER, code, element, |d| d.opaque())
}

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(43, 1, &flowspec::ELEMENT, |d| d.figure_and_tlvs(&flowspec::BODY)),
        Row::tlv(51, &flowspec_capability::ELEMENT, |d| d.only(&flowspec_capability::BODY)),
        Row::tlv(52, &flow_filter::ELEMENT, |d| d.sub_tlvs()),
        component(1, &flow_destination::ELEMENT),
        component(2, &flow_source::ELEMENT),
        component(3, &flow_protocol::ELEMENT),
        component(4, &flow_port::ELEMENT),
        component(5, &flow_dst_port::ELEMENT),
        component(6, &flow_src_port::ELEMENT),
        component(7, &flow_icmp_type::ELEMENT),
        component(8, &flow_icmp_code::ELEMENT),
        component(9, &flow_tcp_flags::ELEMENT),
        component(10, &flow_packet_length::ELEMENT),
        component(11, &flow_dscp::ELEMENT),
        component(12, &flow_fragment::ELEMENT),
        component(13, &flow_label::ELEMENT),
        Row::sub_tlv(FILTER, 256, &flow_rd::ELEMENT, |d| d.field(&flow_rd::VALUE, 8).map(drop)),
        Row::sub_tlv(FILTER, 257, &flow_multicast::ELEMENT, multicast::<IPV4>),
        Row::sub_tlv(FILTER, 258, &flow_multicast::ELEMENT, multicast::<IPV6>),
    ],
    others: &[],
};

element! {
    flowspec: Object, "pcep.flowspec", "FLOWSPEC", "RFC 9168 §5";
    figure BODY {
        ID: 32, Uint, "fs_id", "FS-ID";
        AFI: 16, Named(names::ADDRESS_FAMILIES), "afi", "AFI";
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags" {
            LPM: 6, Flag, "lpm", "L (longest prefix match)";
            REMOVE: 7, Flag, "remove", "R (remove)";
        };
    }
}

element! {
    flowspec_capability: Tlv, "pcep.flowspec_capability", "PCE-FLOWSPEC-CAPABILITY", "RFC 9168 §4";
    figure BODY {
        VALUE: 16, Uint, "value", "Value";
    }
}

element! { flow_filter: Tlv, "pcep.flow_filter", "FLOW-FILTER", "RFC 9168 §6"; }

elements! {
    {
        flow_destination: Tlv, "pcep.flow_destination", "DESTINATION-PREFIX", "RFC 8955";
        flow_source: Tlv, "pcep.flow_source", "SOURCE-PREFIX", "RFC 8955";
        flow_protocol: Tlv, "pcep.flow_protocol", "IP-PROTOCOL", "RFC 8955";
        flow_port: Tlv, "pcep.flow_port", "PORT", "RFC 8955";
        flow_dst_port: Tlv, "pcep.flow_dst_port", "DESTINATION-PORT", "RFC 8955";
        flow_src_port: Tlv, "pcep.flow_src_port", "SOURCE-PORT", "RFC 8955";
        flow_icmp_type: Tlv, "pcep.flow_icmp_type", "ICMP-TYPE", "RFC 8955";
        flow_icmp_code: Tlv, "pcep.flow_icmp_code", "ICMP-CODE", "RFC 8955";
        flow_tcp_flags: Tlv, "pcep.flow_tcp_flags", "TCP-FLAGS", "RFC 8955";
        flow_packet_length: Tlv, "pcep.flow_packet_length", "PACKET-LENGTH", "RFC 8955";
        flow_dscp: Tlv, "pcep.flow_dscp", "DSCP", "RFC 8955";
        flow_fragment: Tlv, "pcep.flow_fragment", "FRAGMENT", "RFC 8955";
        flow_label: Tlv, "pcep.flow_label", "FLOW-LABEL", "RFC 8956";
    } {}
}

element! {
    flow_rd: Tlv, "pcep.flow_rd", "ROUTE-DISTINGUISHER", "RFC 9168 §7";
    field VALUE: Bytes, "value", "Route distinguisher";
}

element! {
    flow_multicast: Tlv, "pcep.flow_multicast", "MULTICAST-FLOW", "RFC 9168 §7";
    figure BODY {
        FLAGS: 16, Flags, "flags", "Flags" {
            ANY_SOURCE: 14, Flag, "any_source", "S (any source)";
            ANY_GROUP: 15, Flag, "any_group", "G (any group)";
        };
        SOURCE_LENGTH: 8, Uint, "source_length", "Source mask length";
        GROUP_LENGTH: 8, Uint, "group_length", "Group mask length";
    }
    field SOURCE: Address, "source", "Source";
    field GROUP: Address, "group_address", "Group";
}

fn multicast<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.figure(&flow_multicast::BODY)?;
    d.field(&flow_multicast::SOURCE, SIZE)?;
    d.field(&flow_multicast::GROUP, SIZE).map(drop)
}
