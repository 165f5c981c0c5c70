//! Sample messages laid out from the RFCs' figures, each with what it must decode to.
//!
//! A case in the text files beside this one is a line of bytes, then lines of expectations:
//!
//! | Line | Holds |
//! |---|---|
//! | `>` | The message, which an indented line continues |
//! | `=` | Its objects with all their values, likewise continued |
//! | `%` | How the grammar groups its objects |
//! | `~` | Its summary |
//! | `^` | The heading of one of its elements |
//!
//! Bytes are words of hex digits, IP addresses and `"text"`. `m10( )` puts a message's header
//! before its contents, `o32.1( )` an object's, `t17( )` a TLV's, with padding, and `s36( )` a
//! subobject's; `S36( )` sets the subobject's first bit.

use crate::support::wire::{self, Bytes};

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!($name))),*] };
}

const FILES: &[(&str, &str)] = files![
    "base.txt",
    "routes.txt",
    "stateful.txt",
    "segments.txt",
    "optical.txt",
    "dialects.txt",
    "malformed.txt",
    "grammar.txt"
];

pub(super) struct Case {
    /// The file and line.
    pub(super) place: String,
    pub(super) bytes: Bytes,
    /// Each expectation after the character that marks its kind.
    pub(super) expected: Vec<(char, String)>,
}

impl Case {
    /// Whether it is meant to have no problem, which `!` marks among the values.
    pub(super) fn is_sound(&self) -> bool {
        !self.expected.iter().any(|(kind, text)| *kind == '=' && text.contains('!'))
    }
}

pub(super) fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for (file, text) in FILES {
        let mut lines = text.lines().zip(1..).peekable();
        while let Some((line, number)) = lines.next() {
            let Some(kind) = line.chars().next().filter(|&first| first != '#') else { continue };
            let mut text = line[1..].trim().to_owned();
            while let Some((more, _)) = lines.next_if(|(line, _)| line.starts_with(' ')) {
                text = format!("{text} {}", more.trim());
            }
            if kind == '>' {
                let place = format!("{file}:{number}");
                cases.push(Case { place, bytes: encode(&text), expected: Vec::new() });
            } else {
                cases.last_mut().expect("bytes come first").expected.push((kind, text));
            }
        }
    }
    cases
}

/// Well-framed messages that hold, between them, every element and field, dialects included.
pub(crate) fn messages() -> Vec<Vec<u8>> {
    cases().into_iter().filter(Case::is_sound).map(|case| case.bytes).collect()
}

pub(super) fn encode(text: &str) -> Bytes {
    let spaced = text.replace('(', "( ").replace(')', " ) ");
    contents(&mut spaced.split_whitespace())
}

fn contents<'a>(words: &mut impl Iterator<Item = &'a str>) -> Bytes {
    let mut bytes = Vec::new();
    while let Some(word) = words.next().filter(|&word| word != ")") {
        bytes.extend(if let Some(head) = word.strip_suffix('(') {
            framed(head, contents(words))
        } else if word.starts_with('"') {
            word.trim_matches('"').into()
        } else if word.contains(['.', ':']) {
            wire::ip(word)
        } else {
            wire::hex(word)
        });
    }
    bytes
}

fn framed(head: &str, body: Bytes) -> Bytes {
    let byte = |digits: &str| digits.parse::<u8>().expect("a type of 8 bits");
    match head.split_at(1) {
        ("m", kind) => wire::msg(byte(kind), &[body]),
        ("o", code) => {
            let (class, kind) = code.split_once('.').expect("a class and a type");
            wire::obj(byte(class), byte(kind), &body)
        }
        ("t", kind) => wire::tlv(kind.parse().expect("a type of 16 bits"), &body),
        (letter @ ("s" | "S"), kind) => {
            let first = byte(kind) | u8::from(letter == "S") << 7;
            [vec![first, u8::try_from(body.len() + 2).expect("a short subobject")], body].concat()
        }
        _ => panic!("no such header: {head}"),
    }
}
