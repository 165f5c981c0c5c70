//! Where a capture comes from, and why it may not open.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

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
    #[error("not a pcap or pcapng capture")]
    NotCapture,
    #[error("{0}")]
    Io(#[from] io::Error),
}

pub(crate) fn slurp(input: &Input) -> Result<(String, Vec<u8>), OpenError> {
    let read = || {
        let bytes = match input {
            Input::Path(path) => std::fs::read(path)?,
            Input::Stdin => io::Read::bytes(io::stdin().lock()).collect::<Result<_, _>>()?,
            Input::Bytes { bytes, .. } => bytes.to_vec(),
        };
        pcap_parser::parse_pcap_header(&bytes).map_err(|_| Unreadable::NotCapture)?;
        Ok((input.name(), bytes))
    };
    read().map_err(|cause| OpenError { name: input.name(), cause })
}
