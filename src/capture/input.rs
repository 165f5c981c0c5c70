//! Where a capture comes from, and why it may not open.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

pub(super) type Stream = Box<dyn Read + Send>;

/// One capture to read.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    Path(PathBuf),
    Stdin,
    Bytes { name: String, bytes: Cow<'static, [u8]> },
}

impl Input {
    pub(super) fn name(&self) -> String {
        match self {
            Input::Path(path) => path.display().to_string(),
            Input::Stdin => "standard input".to_owned(),
            Input::Bytes { name, .. } => name.clone(),
        }
    }

    /// The bytes and their count. Live input, such as a pipe, has no count.
    pub(super) fn open(&self) -> Result<(Stream, Option<u64>), Unreadable> {
        match self {
            Input::Path(path) if path.is_dir() => Err(Unreadable::Directory),
            Input::Path(path) => measure(File::open(path)?),
            #[cfg(unix)]
            Input::Stdin => {
                use std::os::fd::AsFd;
                measure(io::stdin().as_fd().try_clone_to_owned()?.into())
            }
            #[cfg(not(unix))]
            Input::Stdin => Ok((Box::new(io::stdin()), None)),
            Input::Bytes { bytes, .. } => {
                Ok((Box::new(Cursor::new(bytes.clone())), Some(bytes.len() as u64)))
            }
        }
    }

    /// The input as a word of a shell command.
    fn argument(&self) -> String {
        let name = self.name();
        let plain = |c: char| c.is_alphanumeric() || "/._-+:@".contains(c);
        match self {
            Input::Stdin => "FILE".to_owned(),
            _ if name.chars().all(plain) => name,
            _ => format!("'{}'", name.replace('\'', r"'\''")),
        }
    }
}

fn measure(file: File) -> Result<(Stream, Option<u64>), Unreadable> {
    let metadata = file.metadata()?;
    Ok((Box::new(file), metadata.is_file().then_some(metadata.len())))
}

/// An input that gives no packets at all.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub(crate) struct OpenError {
    pub(super) name: String,
    pub(super) cause: Unreadable,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Unreadable {
    #[error("no such file")]
    Missing,
    #[error("is a directory, not a capture")]
    Directory,
    #[error("is empty")]
    Empty,
    #[error("can be read only once")]
    Repeated,
    #[error("is cut short inside its file header")]
    CutHeader,
    #[error("is in {format} format; convert it with `editcap -F pcapng {file} out.pcapng`")]
    OtherFormat { format: &'static str, file: String },
    #[error("is compressed with {tool}; read it with `{tool} -dc {file} | pcepscope -`")]
    OtherCompression { tool: &'static str, file: String },
    #[error("looks like {what}, not a capture; try `pcepscope decode {file}`")]
    Messages { what: &'static str, file: String },
    #[error("is text, not a pcap or pcapng capture")]
    Text,
    #[error(
        "is not a pcap or pcapng capture; if Wireshark reads it, convert it with \
         `editcap -F pcapng {file} out.pcapng`"
    )]
    Unknown { file: String },
    #[error("cannot be read: {0}")]
    Io(io::Error),
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Unreadable {
        match error.kind() {
            io::ErrorKind::NotFound => Unreadable::Missing,
            io::ErrorKind::UnexpectedEof => Unreadable::CutHeader,
            _ => Unreadable::Io(error),
        }
    }
}

const OTHER_FORMATS: [(&[u8], &str); 15] = [
    (b"snoop\0\0\0", "Sun snoop"),
    (b"GMBU", "Microsoft Network Monitor"),
    (b"RTSS", "Microsoft Network Monitor"),
    (b"TRSNIFF data", "Sniffer"),
    (b"XCP\0", "NetXray"),
    (b"\xaa\xaa\xaa\xaa", "InfoVista 5View"),
    (b"ObserverPktBuffer", "Viavi Observer"),
    (b"\x7fver", "OmniPeek"),
    (b"\x05VNF", "Visual Networks"),
    (b"\x01\x10\x4c\x00", "Novell LANalyzer"),
    (b"TR\x00\x64\0\0\0", "HP-UX nettl"),
    (b"iptrace ", "AIX iptrace"),
    (b"btsnoop\0", "btsnoop"),
    (b"\0\0\x02\0\x12\x05\0\x10", "Tektronix K12"),
    (b"+---------+", "Tektronix K12 text"),
];
const OTHER_COMPRESSIONS: [(&[u8], &str); 2] = [(b"BZh", "bzip2"), (b"\xfd7zXZ\0", "xz")];

impl Unreadable {
    /// Says what an input is, from first bytes that are no pcap or pcapng header.
    pub(super) fn identify(input: &Input, head: &[u8]) -> Unreadable {
        let file = input.argument();
        let find = |table: &[(&[u8], &'static str)]| {
            table.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, name)| name)
        };
        let text = head.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
        let digits = head.iter().filter(|byte| byte.is_ascii_hexdigit()).count();
        let words = head.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
        if head.is_empty() {
            Unreadable::Empty
        } else if let Some(format) = find(&OTHER_FORMATS) {
            Unreadable::OtherFormat { format, file }
        } else if let Some(tool) = find(&OTHER_COMPRESSIONS) {
            Unreadable::OtherCompression { tool, file }
        } else if text && digits >= 8 && digits * 4 >= words * 3 {
            Unreadable::Messages { what: "a hex dump", file }
        } else if text {
            Unreadable::Text
        } else if let [0x20, 1..=13, _, _, ..] = head {
            Unreadable::Messages { what: "raw PCEP", file }
        } else {
            Unreadable::Unknown { file }
        }
    }
}
