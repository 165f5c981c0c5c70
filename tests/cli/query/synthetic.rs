//! Messages that between them give each of Wireshark's fields a value.

use crate::support::pcap::Pcap;
use crate::support::wire::{self, Bytes, hex, tlv};

const V6: &str = "20010db8 00000000 00000000 00000001";
const OTHER_V6: &str = "00000000 00000000 00000000 0a000002";

/// A capture with each message on a connection of its own, so that a bad one harms no other.
pub(super) fn capture(messages: &[Bytes]) -> Bytes {
    let mut pcap = Pcap::new();
    for (message, port) in messages.iter().zip(20000..) {
        let mut connection = pcap.connect("192.0.2.1", port, "192.0.2.100");
        pcap.send(&mut connection, 0, message);
    }
    pcap.to_bytes()
}

fn object(class: u8, kind: u8, body: &str, tlvs: &[Bytes]) -> Bytes {
    let body = body.replace("V6", V6).replace("W6", OTHER_V6);
    wire::obj(class, kind, &[hex(&body), tlvs.concat()].concat())
}

fn hex_tlv(kind: u16, value: &str) -> Bytes {
    tlv(kind, &hex(&value.replace("V6", V6).replace("W6", OTHER_V6)))
}

/// One object in each, so that a difference points to its cause.
pub(super) fn messages() -> Vec<Bytes> {
    let objects = [session(), computation(), routes(), monitoring(), stateful(), flags()].concat();
    let mut messages: Vec<_> =
        objects.into_iter().map(|one| wire::msg(wire::PCREQ, &[one])).collect();
    messages.push(hex("35020004"));
    messages
}

fn session() -> Vec<Bytes> {
    let sub_tlvs = "00000102 00010000 001a0004 00010305 001b0004 00000000";
    vec![
        object(1, 1, "211e7803", &[hex_tlv(99, "aabbcc"), hex_tlv(98, ""), hex_tlv(6, "0001")]),
        object(1, 1, "201e7803", &[hex_tlv(26, "00010205"), hex_tlv(4, "0001 0002 0003")]),
        object(1, 1, "201e7803", &[hex_tlv(34, sub_tlvs), hex_tlv(35, "0001 0006")]),
        object(1, 1, "201e7803", &[hex_tlv(34, "00000001 01"), hex_tlv(24, "70636501 ff")]),
        object(1, 1, "201e7803", &[hex_tlv(14, "01000000 fde80000"), hex_tlv(24, "706365")]),
        object(1, 1, "201e7803", &[hex_tlv(29, "0009 0001 0002 0003 0000 0004 0005 0006")]),
        object(12, 1, "05060102", &[hex_tlv(2, "00000005")]),
        object(12, 1, "00000201", &[]),
        object(12, 1, "00000401", &[]),
        object(13, 1, "05060701", &[hex_tlv(3, "00000005")]),
        object(15, 1, "00050602", &[hex_tlv(99, "aa")]),
        object(99, 3, "01020304", &[]),
        object(22, 1, "00000001", &[]),
    ]
}

fn computation() -> Vec<Bytes> {
    vec![
        object(
            2,
            1,
            "05008001 00000007",
            &[hex_tlv(28, "00000201"), hex_tlv(5, "00000001 00000002")],
        ),
        object(3, 1, "01800002", &[]),
        object(4, 1, "0a000001 0a000002", &[]),
        object(4, 2, "V6 W6", &[]),
        object(4, 3, "00000001 0a000001 0a000002 0a000003", &[]),
        object(4, 4, "00000002 V6 W6 V6", &[]),
        object(5, 1, "4b189681", &[]),
        object(5, 2, "7f800000", &[]),
        object(5, 5, "33189681", &[]),
        object(6, 1, "0005 02 03 3dcccccd", &[]),
        object(6, 1, "0000 01 02 47f42400", &[]),
        object(9, 1, "00000001 00000002 00000003 04050106", &[hex_tlv(99, "aa")]),
        object(14, 1, "0001 02 05 4b189680", &[]),
        object(21, 1, "000c0000", &[hex_tlv(4, "0001")]),
        object(28, 1, "0a000001 0a000002", &[]),
        object(28, 2, "V6 W6", &[]),
        object(34, 1, "00000009 00010004 00000064", &[]),
        object(34, 1, "00007ed9 01020304", &[]),
        object(35, 1, "000005 01 42480000", &[]),
    ]
}

fn routes() -> Vec<Bytes> {
    let nodes = "0108 0a000001 1802  0214 V6 4001  040c 0102 0a000002 00000007";
    let loose = "8108 0a000001 2000  8214 V6 8000  840c 0000 0a000002 00000008";
    let labels = "0308 8102 0001f001  0308 0201 00000010";
    let segments = "2408 0008 00000005  2408 000b 03e813ff  2408 1004 0a000001 \
        2418 2001 03e81000 V6  2410 3001 03e82000 0a000001 0a000002  2428 4001 03e83000 V6 W6 \
        2418 5001 03e84000 0a000001 00000003 0a000002 00000004 \
        2430 6001 03e85000 V6 00000005 W6 00000006";
    let excluded = format!("{nodes} {loose} a208 00000063 0102  2208 00000064 0002");
    vec![
        object(
            7,
            1,
            &format!("{nodes} {loose} {labels} 8308 0001 00000011 2004 fde8 a004 fde9"),
            &[],
        ),
        object(7, 1, &format!("{segments} a408 0009 03e86000"), &[]),
        object(7, 1, "4008 0009 0a000001  c008 000a 0a000002  050c 1001 03e81000 0a000001", &[]),
        object(7, 1, "2818 0002 00000001 V6  0108 0a000001 2000", &[]),
        object(8, 1, &format!("{nodes} {labels} {segments}"), &[]),
        object(8, 1, "0108 0a000001 1802  0214 V6 4001", &[]),
        object(10, 1, &format!("{nodes} {loose} 2004 fde8 a004 fde9 2408 0009 03e86000"), &[]),
        object(10, 1, "a114 0005 8108 0a000001 1802 2208 00000063 0002", &[]),
        object(16, 1, "4008 0009 0a000001", &[]),
        object(17, 1, &format!("0005 0001 {excluded} c008 0009 0a000001"), &[]),
        object(17, 1, "0000 0000 a008 0002 0001 fde8", &[]),
        object(17, 1, "0000 0000 c114 0009 V6", &[]),
        object(29, 1, &format!("{loose} {labels} 2004 fde8 4008 0009 0a000001"), &[]),
        object(30, 1, &format!("{nodes} {labels}"), &[]),
        object(31, 1, "0108 0a000001 1800  8214 V6 4000", &[]),
    ]
}

fn monitoring() -> Vec<Bytes> {
    vec![
        object(19, 1, "0100003f 00000005", &[hex_tlv(99, "aa")]),
        object(20, 1, "0a000001", &[]),
        object(20, 2, "V6", &[]),
        object(25, 1, "0a000002", &[]),
        object(25, 2, "V6", &[]),
        object(26, 1, "0005 0001 00000001 00000002 00000003 00000004 00000005", &[]),
        object(26, 1, "0000 0002 00000001 00000002 00000003 00000004 00000005", &[]),
        object(27, 1, "01 02 0003", &[]),
    ]
}

fn stateful() -> Vec<Bytes> {
    let policy = [
        hex_tlv(30, "00000005"),
        hex_tlv(31, "00000064 0a000001"),
        tlv(56, b"gold"),
        hex_tlv(57, "0a000000 0000fde8 W6 00000002"),
        tlv(58, b"first"),
        hex_tlv(59, "000000c8"),
    ];
    vec![
        wire::lsp(
            0x12340,
            0x129,
            &[wire::name("a,b\0"), hex_tlv(18, "0a000001 0002 0003 0a000004 0a000005")],
        ),
        wire::lsp(0x10, 0, &[hex_tlv(19, "V6 0001 0002 V6 W6"), hex_tlv(20, "00000008")]),
        wire::lsp(0x20, 0, &[hex_tlv(21, "000c0601 0a000001 00010002"), wire::name("a")]),
        // tshark reads this TLV as text, which a well-formed one ends with its first byte.
        wire::lsp(0x21, 0, &[tlv(21, b"no route")]),
        wire::lsp(
            0x30,
            0,
            &[hex_tlv(23, "00000001 00000002"), hex_tlv(7, "00000009 00030004 00000001")],
        ),
        wire::lsp(0x40, 0, &[hex_tlv(31, "0000 03e81000"), hex_tlv(65505, "0000 05dd7000")]),
        wire::srp_with(7, 1, &[hex_tlv(27, "00000001"), hex_tlv(7, "00007ed9 0102")]),
        object(40, 1, "0005 0001 0006 0002 0a000001", &policy),
        object(40, 2, "0000 0000 0006 0001 V6", &[hex_tlv(31, "00000064 V6")]),
        object(40, 1, "0000 0000 0001 0003 0a000001", &[hex_tlv(31, "01020304 05060708")]),
    ]
}

/// Each bit alone, so that no two flags can be swapped unnoticed.
fn flags() -> Vec<Bytes> {
    let with_bit = |bit: u32| {
        let word = format!("{:08x}", 1u32 << bit);
        let mut header_flags = wire::ero(&[]);
        header_flags[1] |= 1 << (bit % 4);
        [
            header_flags,
            object(2, 1, &format!("{word} 00000001"), &[]),
            object(3, 1, "00000000", &[hex_tlv(1, &word)]),
            object(11, 1, &format!("{word} 00000001 00000002"), &[]),
            object(19, 1, &format!("{word} 00000001"), &[]),
            object(32, 1, &word, &[]),
            wire::open_object(30, 120, &[hex_tlv(16, &word), hex_tlv(26, &word)]),
            wire::open_object(
                30,
                120,
                &[hex_tlv(34, &format!("00000001 01000000 001a0004 {word}"))],
            ),
        ]
    };
    (0..16).flat_map(with_bit).collect()
}
