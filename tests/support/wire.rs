//! A PCEP encoder, laid out from the RFCs' figures.

use std::net::IpAddr;

pub(crate) type Bytes = Vec<u8>;

/// Bytes from hex digits; white space is ignored.
pub(crate) fn hex(text: &str) -> Bytes {
    hex::decode(text.split_whitespace().collect::<String>()).expect("hex digits")
}

pub(crate) fn ip(address: &str) -> Bytes {
    match address.parse().expect("an IP address") {
        IpAddr::V4(v4) => v4.octets().to_vec(),
        IpAddr::V6(v6) => v6.octets().to_vec(),
    }
}

pub(crate) fn be16(value: u16) -> Bytes {
    value.to_be_bytes().to_vec()
}

pub(crate) fn be32(value: u32) -> Bytes {
    value.to_be_bytes().to_vec()
}

pub(crate) fn pad(mut bytes: Bytes) -> Bytes {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn length(bytes: usize) -> Bytes {
    be16(u16::try_from(bytes).expect("a 16-bit length"))
}

pub(crate) fn tlv(kind: u16, value: &[u8]) -> Bytes {
    pad([be16(kind), length(value.len()), value.to_vec()].concat())
}

pub(crate) fn obj(class: u8, kind: u8, body: &[u8]) -> Bytes {
    [vec![class, kind << 4], length(body.len() + 4), body.to_vec()].concat()
}

/// The same object with its P flag set.
pub(crate) fn mandatory(mut object: Bytes) -> Bytes {
    object[1] |= 0x02;
    object
}

pub(crate) fn msg(kind: u8, objects: &[Bytes]) -> Bytes {
    let body = objects.concat();
    [vec![0x20, kind], length(body.len() + 4), body].concat()
}

pub(crate) const PCREQ: u8 = 3;
pub(crate) const PCREP: u8 = 4;
pub(crate) const PCNTF: u8 = 5;
pub(crate) const PCERR: u8 = 6;
pub(crate) const PCRPT: u8 = 10;
pub(crate) const PCUPD: u8 = 11;
pub(crate) const PCINITIATE: u8 = 12;

pub(crate) fn open_object(keepalive: u8, dead_timer: u8, tlvs: &[Bytes]) -> Bytes {
    obj(1, 1, &[vec![0x20, keepalive, dead_timer, 1], tlvs.concat()].concat())
}

pub(crate) fn open(tlvs: &[Bytes]) -> Bytes {
    msg(1, &[open_object(30, 120, tlvs)])
}

pub(crate) fn keepalive() -> Bytes {
    msg(2, &[])
}

pub(crate) fn close(reason: u8) -> Bytes {
    msg(7, &[obj(15, 1, &[0, 0, 0, reason])])
}

pub(crate) fn error(kind: u8, value: u8) -> Bytes {
    obj(13, 1, &[0, 0, kind, value])
}

pub(crate) fn rp(id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    mandatory(obj(2, 1, &[be32(flags), be32(id), tlvs.concat()].concat()))
}

pub(crate) fn endpoints(source: &str, destination: &str) -> Bytes {
    let kind = if ip(source).len() == 4 { 1 } else { 2 };
    mandatory(obj(4, kind, &[ip(source), ip(destination)].concat()))
}

pub(crate) fn p2mp_endpoints(source: &str, leaves: &[&str]) -> Bytes {
    let kind = if ip(source).len() == 4 { 3 } else { 4 };
    let leaves = leaves.iter().flat_map(|leaf| ip(leaf)).collect();
    mandatory(obj(4, kind, &[be32(1), ip(source), leaves].concat()))
}

pub(crate) fn bandwidth(bytes_per_second: f32) -> Bytes {
    obj(5, 1, &bytes_per_second.to_be_bytes())
}

pub(crate) fn metric(kind: u8, value: f32) -> Bytes {
    obj(6, 1, &[[0, 0, 0, kind], value.to_be_bytes()].concat())
}

/// A METRIC with the B flag set.
pub(crate) fn bound(kind: u8, value: f32) -> Bytes {
    obj(6, 1, &[[0, 0, 1, kind], value.to_be_bytes()].concat())
}

pub(crate) fn lspa(setup: u8, holding: u8) -> Bytes {
    obj(9, 1, &[vec![0; 12], vec![setup, holding, 0, 0]].concat())
}

/// A strict hop to one address.
pub(crate) fn hop(address: &str) -> Bytes {
    let address = ip(address);
    let (kind, size, prefix) = if address.len() == 4 { (1, 8, 32) } else { (2, 20, 128) };
    [vec![kind, size], address, vec![prefix, 0]].concat()
}

pub(crate) fn as_hop(number: u32) -> Bytes {
    match u16::try_from(number) {
        Ok(short) => [vec![32, 4], be16(short)].concat(),
        Err(_) => [vec![5, 8, 0, 0], be32(number)].concat(),
    }
}

/// An SR hop with a label and no NAI.
pub(crate) fn sr_hop(label: u32) -> Bytes {
    [vec![36, 8, 0x00, 0x09], be32(label << 12)].concat()
}

pub(crate) fn sr_node_hop(label: u32, node: &str) -> Bytes {
    [vec![36, 12, 0x10, 0x01], be32(label << 12), ip(node)].concat()
}

pub(crate) fn ero(hops: &[Bytes]) -> Bytes {
    obj(7, 1, &hops.concat())
}

/// An ERO of strict hops.
pub(crate) fn path(addresses: &[&str]) -> Bytes {
    ero(&addresses.iter().map(|address| hop(address)).collect::<Vec<_>>())
}

/// NO-PATH, with a NO-PATH-VECTOR if any of its bits (0 is the highest) are given.
pub(crate) fn no_path(bits: &[u32]) -> Bytes {
    let vector = bits.iter().map(|bit| 1 << (31 - bit)).sum();
    let tlvs = if bits.is_empty() { vec![] } else { tlv(1, &be32(vector)) };
    obj(3, 1, &[vec![0; 4], tlvs].concat())
}

/// OF, with an OF-List if `inner` has codes.
pub(crate) fn of(code: u16, inner: &[u16]) -> Bytes {
    let list: Bytes = inner.iter().flat_map(|code| code.to_be_bytes()).collect();
    let tlvs = if inner.is_empty() { vec![] } else { tlv(4, &list) };
    obj(21, 1, &[be16(code), be16(0), tlvs].concat())
}

pub(crate) fn svec(flags: u32, ids: &[u32]) -> Bytes {
    let ids = ids.iter().flat_map(|id| id.to_be_bytes()).collect();
    obj(11, 1, &[be32(flags), ids].concat())
}

pub(crate) fn srp_with(id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    obj(33, 1, &[be32(flags), be32(id), tlvs.concat()].concat())
}

/// An SRP for a segment-routed path.
pub(crate) fn srp(id: u32) -> Bytes {
    srp_with(id, 0, &[setup_type(1)])
}

pub(crate) fn setup_type(kind: u32) -> Bytes {
    tlv(28, &be32(kind))
}

pub(crate) const DELEGATE: u32 = 0x01;
pub(crate) const SYNC: u32 = 0x02;
pub(crate) const REMOVE: u32 = 0x04;
pub(crate) const ADMIN: u32 = 0x08;
pub(crate) const UP: u32 = 0x10;
pub(crate) const CREATE: u32 = 0x80;

pub(crate) fn lsp(plsp_id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    obj(32, 1, &[be32(plsp_id << 12 | flags), tlvs.concat()].concat())
}

pub(crate) fn name(text: &str) -> Bytes {
    tlv(17, text.as_bytes())
}

pub(crate) fn lsp_ids(sender: &str, endpoint: &str, lsp_id: u16, tunnel_id: u16) -> Bytes {
    tlv(18, &[ip(sender), be16(lsp_id), be16(tunnel_id), ip(sender), ip(endpoint)].concat())
}

pub(crate) fn end_of_sync() -> Bytes {
    msg(PCRPT, &[lsp(0, 0, &[tlv(18, &[0; 16])]), ero(&[])])
}

/// STATEFUL-PCE-CAPABILITY; U is 1 and I is 4.
pub(crate) fn stateful(flags: u32) -> Bytes {
    tlv(16, &be32(flags))
}

/// Setup types 0 and 1 with SR-PCE-CAPABILITY; X is 1 and N is 2.
pub(crate) fn sr_capability(msd: u8, flags: u8) -> Bytes {
    tlv(34, &[be32(2), vec![0, 1, 0, 0], tlv(26, &[0, 0, flags, msd])].concat())
}
