//! File formats, compression, and inputs that are damaged or no capture at all.

use std::io::Write;

use super::encapsulations::RAW_IP;
use super::*;
use crate::capture::{Input, Skip, Time};
use crate::stream::Reader;
use crate::stream::tests::input;
use crate::support::pcap::ethernet;
use crate::support::wire::{hex, pad};

#[derive(Clone, Copy)]
struct Writer {
    big_endian: bool,
}

const WRITERS: [Writer; 2] = [Writer { big_endian: false }, Writer { big_endian: true }];

impl Writer {
    /// Numbers, each with its size in bytes.
    fn fields(self, fields: &[(u64, usize)]) -> Bytes {
        let field = |&(value, size): &(u64, usize)| match self.big_endian {
            true => value.to_be_bytes()[8 - size..].to_vec(),
            false => value.to_le_bytes()[..size].to_vec(),
        };
        fields.iter().flat_map(field).collect()
    }

    fn words(self, words: &[u64]) -> Bytes {
        words.iter().flat_map(|&word| self.fields(&[(word, 4)])).collect()
    }

    fn pcap(self, magic: u64, extra: usize) -> Bytes {
        let version = self.fields(&[(magic, 4), (2, 2), (4, 2)]);
        let record = |packet: Bytes| {
            let frame = ethernet(&packet);
            let length = frame.len() as u64;
            [self.words(&[100, 5, length, length]), vec![0; extra], frame].concat()
        };
        [version, self.words(&[0, 0, 65535, 1]), packets(V4).flat_map(record).collect()].concat()
    }

    fn block(self, kind: u64, body: &[Bytes]) -> Bytes {
        let body = pad(body.concat());
        let length = body.len() as u64 + 12;
        [self.words(&[kind, length]), body, self.words(&[length])].concat()
    }

    fn section(self) -> Bytes {
        self.block(0x0a0d_0d0a, &[self.fields(&[(0x1a2b_3c4d, 4), (1, 2), (0, 2), (u64::MAX, 8)])])
    }

    fn interface(self, link: u64, resolution: u8, offset: i64) -> Bytes {
        let head = self.fields(&[(link, 2), (0, 2), (0, 4), (9, 2), (1, 2)]);
        let rest = self.fields(&[(14, 2), (8, 2), (offset.cast_unsigned(), 8), (0, 4)]);
        self.block(1, &[head, vec![resolution, 0, 0, 0], rest])
    }

    /// An enhanced (6) or obsolete (2) packet block.
    fn packet(self, kind: u64, interface: u64, ticks: u64, data: Bytes) -> Bytes {
        let id = if kind == 6 {
            self.words(&[interface])
        } else {
            self.fields(&[(interface, 2), (0, 2)])
        };
        let length = data.len() as u64;
        self.block(kind, &[id, self.words(&[ticks >> 32, ticks, length, length]), data])
    }

    fn pcapng(self, resolution: u8, offset: i64, ticks: u64) -> Bytes {
        let blocks = packets(V4).flat_map(|packet| self.packet(6, 0, ticks, packet)).collect();
        [self.section(), self.interface(RAW_IP.into(), resolution, offset), blocks].concat()
    }
}

/// A new section, in the other byte order, for every four packets, and every kind of block.
fn mixed_pcapng() -> Bytes {
    let mut file = Vec::new();
    for (index, packet) in packets(V4).enumerate() {
        let writer = WRITERS[index / 4 % 2];
        file.extend(match index % 4 {
            0 => [
                writer.section(),
                writer.interface(RAW_IP.into(), 6, 0),
                writer.interface(1, 9, 0),
                writer.block(0xbad, &[writer.words(&[32473, 0])]),
                writer.block(0x1234, &[vec![7; 40]]),
                writer.packet(6, 0, 1, packet),
            ]
            .concat(),
            1 => writer.packet(6, 1, 1000, ethernet(&packet)),
            2 => writer.packet(2, 1, 1000, ethernet(&packet)),
            _ => writer.block(3, &[writer.words(&[packet.len() as u64]), packet]),
        });
    }
    file
}

/// Each with the time of its packets, in nanoseconds.
fn variants() -> Vec<(&'static str, Bytes, i64)> {
    let of = |writer: Writer| {
        [
            ("pcap", writer.pcap(0xa1b2_c3d4, 0), 100_000_005_000),
            ("nanosecond pcap", writer.pcap(0xa1b2_3c4d, 0), 100_000_000_005),
            ("modified pcap", writer.pcap(0xa1b2_cd34, 8), 100_000_005_000),
            ("seconds", writer.pcapng(0, 0, 7), 7_000_000_000),
            ("milliseconds", writer.pcapng(3, 100, 7), 100_007_000_000),
            ("picoseconds", writer.pcapng(12, 1, 7000), 1_000_000_007),
            ("binary", writer.pcapng(0x8a, -1, 2048 + 512), 1_500_000_000),
        ]
    };
    WRITERS.into_iter().flat_map(of).chain([("mixed", mixed_pcapng(), 1000)]).collect()
}

#[test]
fn every_container_gives_the_conversation_and_its_time() {
    for (name, file, nanos) in variants() {
        let Outcome { stats, warnings, .. } = assert_conversation(name, file);
        assert_eq!([stats.first, stats.last], [Some(Time(nanos)); 2], "{name}");
        assert_eq!((stats.frames, warnings), (packets(V4).count() as u64, vec![]), "{name}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_every_container_alike() {
    for (name, file, _) in variants() {
        assert_tshark_agrees(name, &file);
    }
}

type Compress = fn(&[u8]) -> Bytes;

const COMPRESSIONS: [(&str, Compress); 3] = [
    ("gzip", |bytes| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }),
    ("zstd", |bytes| {
        ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
    }),
    ("lz4", |bytes| {
        let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
        bytes
            .chunks(1000)
            .for_each(|block| encoder.write_all(block).and_then(|()| encoder.flush()).unwrap());
        encoder.finish().unwrap()
    }),
];

#[test]
fn compressed_files_may_have_several_frames() {
    for (name, compress) in COMPRESSIONS {
        let file = conversation(V4).to_bytes().chunks(700).flat_map(compress).collect();
        assert!(assert_conversation(name, file).warnings.is_empty(), "{name}");
    }
    let skippable = hex("502a4d18 02000000 abcd");
    assert_conversation("skippable", [skippable, COMPRESSIONS[1].1(&mixed_pcapng())].concat());
}

#[test]
fn a_compressed_file_cut_short_gives_what_came_before() {
    let noise = (0..200u32).map(|n| (0..250).flat_map(|i| (n * 1000 + i).to_le_bytes()).collect());
    let file = pcap_file(RAW_IP, usize::MAX, packets(V4).chain(noise));
    for (name, compress) in COMPRESSIONS {
        let compressed = compress(&file);
        let outcome = assert_conversation(name, compressed[..compressed.len() - 100].to_vec());
        assert!(
            matches!(&outcome.warnings[..], [only] if only.contains("cut short after frame")),
            "{name}"
        );
    }
}

#[test]
fn a_file_cut_anywhere_gives_its_whole_records() {
    for (file, last) in [(conversation(V4).to_bytes(), 18), (mixed_pcapng(), 23)] {
        let mut frames = 0;
        for length in (25..file.len()).step_by(2) {
            let outcome = read_bytes(file[..length].to_vec());
            assert!((frames..=frames + 1).contains(&outcome.stats.frames));
            assert!(outcome.warnings.iter().all(|warning| warning.contains("cut short")));
            frames = outcome.stats.frames;
        }
        assert_eq!(frames + 1, packets(V4).count() as u64);
        let last = format!("test: the file is cut short after frame {last}");
        assert_eq!(read_bytes(file[..file.len() - 1].to_vec()).warnings, [last]);
    }
}

#[test]
fn damage_names_its_place() {
    let file = conversation(V4).to_bytes();
    let outcome = assert_conversation("pcap", [file.clone(), vec![0xff; 40]].concat());
    let place = format!("test: cannot read on from byte {}, after frame 19", file.len());
    assert_eq!(outcome.warnings, [format!("{place}: a record claims 4294967295 bytes")]);
    let outcome = assert_conversation("pcapng", [mixed_pcapng(), vec![0; 40]].concat());
    assert!(outcome.warnings[0].ends_with("a block claims 0 bytes"));
}

#[test]
fn files_joined_by_cat_are_read_on() {
    let first = pcap_file(RAW_IP, usize::MAX, packets(V4).take(9));
    let second = pcap_file(1, usize::MAX, packets(V4).skip(9).map(|packet| ethernet(&packet)));
    assert_conversation("joined", [first, second].concat());
}

#[test]
fn an_oversized_packet_is_passed_over() {
    let (huge, [writer, _]) = (vec![0x45; 5 << 20], WRITERS);
    let pcap = pcap_file(RAW_IP, usize::MAX, [huge.clone()].into_iter().chain(packets(V4)));
    let pcapng = [writer.section(), writer.packet(6, 0, 0, huge), writer.pcapng(6, 0, 0)].concat();
    for file in [pcap, pcapng] {
        let outcome = assert_conversation("oversized", file);
        assert_eq!(outcome.stats.skipped().collect::<Vec<_>>(), [(Skip::TooLarge, 1)]);
        assert!(outcome.warnings[0].contains("frame 1: a packet is over the limit of 4 MiB"));
    }
}

#[test]
fn what_is_no_capture_gets_one_clear_line() {
    let error = |inputs: &[Input]| Reader::open(inputs, &[]).err().expect("an error").to_string();
    let cases: [(&[u8], &str); 8] = [
        (b"", "is empty"),
        (b"\xd4\xc3\xb2\xa1\x02\0", "is cut short inside its file header"),
        (
            b"snoop\0\0\0\0\0\0\x02",
            "is in Sun snoop format; convert it with `editcap -F pcapng 'a b' out.pcapng`",
        ),
        (b"BZh91AY", "is compressed with bzip2; read it with `bzip2 -dc 'a b' | pcepscope -`"),
        (
            b"0x20, 0x02, 0x00, 0x04\n",
            "looks like a hex dump, not a capture; try `pcepscope decode 'a b'`",
        ),
        (b"\x20\x02\0\x04", "looks like raw PCEP, not a capture; try `pcepscope decode 'a b'`"),
        (b"Notes on the lab setup\n", "is text, not a pcap or pcapng capture"),
        (b"\x7fELF\x02\x01", "is not a pcap or pcapng capture; if Wireshark reads it"),
    ];
    for (bytes, expected) in cases {
        let line = error(&[input("a b", bytes.to_vec())]);
        assert!(line.starts_with(&format!("a b: {expected}")), "{line}");
    }
    assert_eq!(error(&[Input::Path("absent.pcap".into())]), "absent.pcap: no such file");
    assert_eq!(error(&[Input::Path(".".into())]), ".: is a directory, not a capture");
    assert_eq!(error(&[Input::Stdin, Input::Stdin]), "standard input: can be read only once");
}
