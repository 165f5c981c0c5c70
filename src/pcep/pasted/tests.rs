use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{MAX_INPUT, Shape, read};
use crate::support::pcap::{ACK, ethernet, tcp_packet};
use crate::support::wire::{self, Bytes};

const KEEPALIVE: &str = "20020004";

/// A report whose name makes ASCII columns that look like hex, and rows that repeat.
fn report() -> Bytes {
    let name = format!("{}{} de ad be ef 20 02", "0123456789abcdef".repeat(4), "face");
    wire::msg(wire::PCRPT, &[wire::lsp(5, 9, &[wire::name(&name)]), wire::ero(&[])])
}

fn open() -> Bytes {
    wire::open(&[wire::stateful(5)])
}

#[track_caller]
fn found(text: impl AsRef<[u8]>) -> Vec<String> {
    let pasted = read(text.as_ref()).unwrap_or_else(|error| panic!("{error:?}"));
    pasted.pieces.iter().map(|(_, bytes)| hex::encode(bytes)).collect()
}

/// The line and the column of the error, and its text.
#[track_caller]
fn refused(text: &str) -> (usize, usize, String) {
    let error = read(text.as_bytes()).expect_err(text);
    let place = error.place.unwrap_or_else(|| panic!("{error:?} has no place"));
    (place.line, place.column, error.text)
}

fn spaced(bytes: &[u8], group: usize, separator: &str) -> String {
    bytes.chunks(group).map(hex::encode).collect::<Vec<_>>().join(separator)
}

fn ascii(bytes: &[u8]) -> String {
    let shown = |&byte: &u8| if matches!(byte, b' '..=b'~') { char::from(byte) } else { '.' };
    bytes.iter().map(shown).collect()
}

type Style = fn(usize, &[u8]) -> String;

/// How tools and logs write a row of bytes at an offset.
const STYLES: &[Style] = &[
    |_, row| hex::encode(row),
    |_, row| hex::encode_upper(row) + "\r",
    |_, row| spaced(row, 1, " "),
    |_, row| spaced(row, 2, " "),
    |_, row| spaced(row, 4, "\t"),
    |_, row| spaced(row, 1, ":"),
    |_, row| spaced(row, 1, "-"),
    |_, row| format!("  0x{}, /* {} */", spaced(row, 1, ", 0x"), ascii(row).replace('*', ".")),
    |_, row| format!("(byte) 0x{},", spaced(row, 1, ", (byte)0x")),
    |_, row| format!("\"\\x{}\" \\", spaced(row, 1, "\\x")),
    |_, row| format!("> {}", spaced(row, 1, " ")),
    |_, row| format!("{:48}  {}", spaced(row, 1, " "), ascii(row)),
    |at, row| format!("May  1 20:05:{:02} r1 pce[1234]: {}", at % 60, spaced(row, 1, " ")),
    |at, row| format!("2024-05-01 12:00:00,{at:03} \x1b[1mDEBUG\x1b[0m {}", spaced(row, 4, " ")),
    |at, row| format!("{at:08x}: {:40} {}", spaced(row, 2, " "), ascii(row)),
    |at, row| format!("{at:08x}  {:48}  |{}|", spaced(row, 1, " "), ascii(row)),
    |at, row| format!("{at:04x}   {:47}   {}", spaced(row, 1, " "), ascii(row)),
    |at, row| format!("{at:04x} {}", spaced(row, 1, " ")),
    |at, row| {
        format!("\t0x{at:04x}:  {:39}  {}", spaced(row, 2, " "), ascii(row).replace(' ', "."))
    },
    |at, row| format!("{at:07o} {:47}  >{}<", spaced(row, 1, " "), ascii(row)),
    |at, row| format!("|{at:08x}| {:47} |{:16}|", spaced(row, 1, " "), ascii(row)),
    |at, row| format!("0x{:012x}: {}", 0x7ffd_1230 + at, spaced(row, 4, " ")),
    |at, row| {
        format!("RP/0/RP0/CPU0:May  1 12:00:00.123 UTC: xtc[12]: {at:04}: {}", spaced(row, 1, " "))
    },
];

fn dumped(bytes: &[u8], style: Style) -> String {
    bytes.chunks(16).enumerate().map(|(index, row)| style(index * 16, row) + "\n").collect()
}

#[test]
fn every_style_gives_the_same_messages() {
    let messages = [open(), wire::keepalive(), report(), wire::close(1)];
    let expected: Vec<_> = messages.iter().map(hex::encode).collect();
    for &style in STYLES {
        let together = dumped(&messages.concat(), style);
        assert_eq!(found(&together), expected, "{together}");
        let apart =
            |message: &Bytes| format!("Got 28 bytes from 10.0.0.1:\n{}", dumped(message, style));
        let apart = messages.iter().map(apart).collect::<String>() + "Any idea? Thanks, 2024\n";
        let pasted = read(apart.as_bytes()).unwrap_or_else(|error| panic!("{error:?}\n{apart}"));
        assert_eq!(found(&apart), expected, "{apart}");
        assert_eq!(pasted.notes, [], "{apart}");
    }
}

#[test]
fn every_encoding_gives_the_same_message() {
    let text = "Reçu:\r\n20 02\r\n00 04\r\n";
    let units = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Bytes>();
    for input in [
        format!("\u{feff}{text}").into_bytes(),
        [vec![0xff, 0xfe], units(u16::to_le_bytes)].concat(),
        [vec![0xfe, 0xff], units(u16::to_be_bytes)].concat(),
        units(u16::to_le_bytes),
        units(u16::to_be_bytes),
        b"Re\xe7u: 20 02\r00 04\r\x1a".to_vec(),
        wire::keepalive(),
    ] {
        assert_eq!(found(&input), [KEEPALIVE], "{input:x?}");
    }
    // Its first bytes are a space and a line feed.
    assert_eq!(found(report()), [hex::encode(report())]);
}

#[test]
fn hex_is_found_in_code_and_in_prose() {
    for text in [
        "0x20020004",
        "unsigned char m[] = {0x20, 0x2, 0x0, 0x4};\nunsigned int m_len = 4;",
        "m[4]={0x20,0x02,0x00,0x04}; // Keepalive",
        "20 02 # version and type\n# the length:\n00 04",
        r#"{"time":"20:05:12","raw":"20020004"}"#,
        r"sent b' \x02\x00\x04' to the PCE",
        "20:05:12 len=4 data=20:02:00:04 (Keepalive)",
        "On 20051204 at 2001:db8::1 it sent 20020004.",
        "```\n20020004\n```",
        "         0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n+----+\n|00000000| 20 02 00 04 | ... |",
        "00000000: 2002 0004 ...",
    ] {
        assert_eq!(found(text), [KEEPALIVE], "{text}");
    }
    assert_eq!(found("sent 20020004 and got 20020004 back"), [KEEPALIVE; 2]);
}

#[test]
fn a_line_may_be_wrapped_inside_a_byte() {
    let digits = hex::encode(report());
    let lines: Vec<_> = digits.as_bytes().chunks(75).map(String::from_utf8_lossy).collect();
    assert_eq!(found(lines.join("\n")), [digits]);
}

#[test]
fn a_star_repeats_its_row_and_swapped_words_are_put_right() {
    let message = wire::msg(wire::PCRPT, &[wire::lsp(1, 0, &[wire::name(&"a".repeat(64))])]);
    let hexdump = "0000000 0a20 5000 1020 4c00 0000 0010 1100 4000\n\
                   0000010 6161 6161 6161 6161 6161 6161 6161 6161\n*\n0000050\n";
    let od = "0000000 20 0a 00 50 20 10 00 4c 00 00 10 00 00 11 00 40\n\
              0000020 61 61 61 61 61 61 61 61 61 61 61 61 61 61 61 61\n*\n0000120\n";
    assert_eq!(found(od), [hex::encode(&message)]);
    assert_eq!(found(hexdump), [hex::encode(&message)]);
    assert!(read(hexdump.as_bytes()).unwrap().notes[0].text.contains("little-endian"));
    let xxd = "00000000: 10000a20 0c001020 00100000 0000e703   ... ...........\n";
    assert_eq!(found(xxd), ["200a00102010000c0000100003e70000"]);
    assert!(refused("00000000  20 02 00 04\n*\nfffffff0\n").2.contains("limit"));
}

#[test]
fn headers_below_pcep_are_taken_off_and_segments_joined() {
    let report = report();
    for ends in [["192.0.2.1:4000", "192.0.2.2:4189"], ["[2001:db8::1]:4189", "[2001:db8::2]:9"]] {
        let [src, dst] = ends.map(|end| end.parse().unwrap());
        let packets = [
            ethernet(&tcp_packet(src, dst, 1, 1, ACK, &report[..50])),
            ethernet(&tcp_packet(dst, src, 1, 51, ACK, &[])),
            tcp_packet(src, dst, 51, 1, ACK, &report[50..]),
            ethernet(&tcp_packet(dst, src, 1, 51, ACK, &wire::keepalive())),
        ];
        let dumps: String = packets.iter().map(|packet| dumped(packet, STYLES[16])).collect();
        let streams = packets.each_ref().map(hex::encode).join("\n");
        for text in [dumps, streams] {
            assert_eq!(found(&text), [hex::encode(&report), KEEPALIVE.to_owned()], "{text}");
        }
    }
}

#[test]
fn objects_need_no_common_header() {
    for objects in [[wire::lsp(5, 9, &[]), wire::ero(&[])], [wire::srp(1), wire::lspa(7, 7)]] {
        let bytes = objects.concat();
        for input in [bytes.clone(), format!("objects: {}", hex::encode(&bytes)).into_bytes()] {
            assert_eq!(read(&input).unwrap().pieces, [(Shape::Objects, bytes.clone())]);
        }
    }
}

#[test]
fn messages_after_a_damaged_one_are_kept() {
    let open = hex::encode(open());
    let damaged = [
        open[..open.len() - 8].to_owned(),
        open[..24].to_owned(),
        open.replacen("0014", "0000", 1),
        open.replacen("0014", "0008", 1),
        open.replacen("0014", "ffff", 1),
        open.replacen("01100010", "01100000", 1),
        open.replacen("20", "40", 1),
    ];
    for damaged in damaged.iter().map(String::as_str) {
        assert_eq!(found(format!("{damaged}\n{KEEPALIVE}\n{open}")), [damaged, KEEPALIVE, &open]);
        assert_eq!(found(format!("{damaged}{open}")), [damaged, &open]);
    }
    let pasted = read(b"deadbeef20020004").unwrap();
    assert_eq!(pasted.pieces, [(Shape::Message, wire::keepalive())]);
    assert!(pasted.notes[0].text.starts_with("4 bytes that begin deadbeef"));
}

#[test]
fn junk_and_odd_digits_are_refused_with_their_place() {
    let cases = [
        ("2002000", 1, 1, "odd number of hex digits (7)"),
        ("20 02 00 4", 1, 10, "odd number"),
        ("2002000z", 1, 8, "`z` is not a hex digit"),
        ("20020004\n20 O2 00 04", 2, 4, "`O` is not"),
        ("20 02 00 04 xyz", 1, 13, "`x` is not"),
        ("20020004 zz", 1, 10, "`z` is not"),
        ("20020004\nrx: 2001000c0110zz08201e7801", 2, 17, "`z` is not"),
        ("20 01 00 0c\n01 10 xx 08\n20 1e 78 01", 2, 7, "`x` is not"),
        ("rx: 20 01 00 0c ... 78 01", 1, 17, "`.` is not"),
        ("0x20, 0x02, 0x0g, 0x04", 1, 16, "`g` is not"),
        ("0000  20 01 00 0c\n0008  20 1e 78 01", 2, 1, "a row is missing"),
        ("0000  20 01 00 0c\n0004  01 1? 00 08", 2, 11, "`?` is not"),
        ("2001001401100010201e780100100004000000050\n20020004", 1, 1, "odd number"),
        ("hello world", 1, 1, "no message found"),
        ("333300000002fea06cbffb0986dd", 1, 1, "no PCEP message"),
        ("deadbeef", 1, 1, "no PCEP message"),
    ];
    for (text, line, column, cause) in cases {
        let error = refused(text);
        assert!(
            (error.0, error.1) == (line, column) && error.2.contains(cause),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn what_is_no_paste_is_named() {
    let capture = crate::support::pcap::Pcap::new().to_bytes();
    let cases = [
        (capture, "pcepscope list"),
        (b" \n".to_vec(), "nothing"),
        (vec![b'0'; MAX_INPUT + 1], "limit"),
    ];
    for (input, cause) in cases {
        assert!(read(&input).unwrap_err().text.contains(cause), "{cause}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4189),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_name_survives_any_style(name in prop::collection::vec(any::<u8>(), 0..60), style in 0..STYLES.len()) {
        let message = wire::msg(wire::PCRPT, &[wire::lsp(1, 0, &[wire::tlv(17, &name)])]);
        let text = dumped(&message, STYLES[style]);
        prop_assert_eq!(found(&text), [hex::encode(message)], "{}", text);
    }

    #[test]
    fn damaged_text_never_panics(
        style in 0..STYLES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..8),
    ) {
        let mut text = dumped(&[open(), report()].concat(), STYLES[style]).into_bytes();
        for (index, byte) in edits {
            *index.get_mut(&mut text) = byte;
        }
        if let Ok(pasted) = read(&text) {
            prop_assert!(pasted.pieces.iter().all(|(_, bytes)| !bytes.is_empty()));
        }
    }
}
