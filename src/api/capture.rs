//! Opening a capture and making a pass over it.

use std::path::Path;

use super::{Computation, Error, Finding, Messages};
use crate::analysis::replay::Replayer;
use crate::analysis::{Observer, Sessions};
use crate::check::Checker;
use crate::pcep::CodePoints;
use crate::stream::{Batch, Input, Reader};

/// One capture, or several merged by time, and how to decode them.
///
/// Each of [`messages`](Self::messages), [`findings`](Self::findings) and
/// [`computations`](Self::computations) streams through the files anew. Damage after a file's header
/// is no error: what can be read is read, and a `capture-damaged` finding says so.
#[derive(Clone)]
pub struct Capture {
    inputs: Vec<Input>,
    ports: Vec<u16>,
    code_points: CodePoints,
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Capture").field("files", &self.inputs.len()).finish_non_exhaustive()
    }
}

impl Capture {
    /// Opens a pcap or pcapng file, which may be compressed.
    pub fn open(path: impl AsRef<Path>) -> Result<Capture, Error> {
        Capture::of(Input::Path(path.as_ref().to_owned()))
    }

    /// Opens the content of such a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Capture, Error> {
        Capture::of(Input::Bytes { name: "the capture".to_owned(), bytes: bytes.into().into() })
    }

    fn of(input: Input) -> Result<Capture, Error> {
        let capture =
            Capture { inputs: vec![input], ports: Vec::new(), code_points: CodePoints::default() };
        capture.reader()?;
        Ok(capture)
    }

    /// Merges another capture's packets with this one's, by time. This one's settings apply.
    #[must_use]
    pub fn merge(mut self, other: Capture) -> Capture {
        self.inputs.extend(other.inputs);
        self
    }

    /// Reads this TCP port as PCEP, besides 4189. Only a session caught mid-stream needs it.
    #[must_use]
    pub fn with_port(mut self, port: u16) -> Capture {
        self.ports.push(port);
        self
    }

    /// Uses a lab's FSPC code points, given as the text of a `--code-points` file.
    pub fn with_code_points(self, toml: &str) -> Result<Capture, Error> {
        let code_points = CodePoints::parse(toml.as_bytes())
            .map_err(|error| Error::CodePoints(error.to_string()))?;
        Ok(Capture { code_points, ..self })
    }

    /// Every PCEP message, in the order in which the capture completes them.
    pub fn messages(&self) -> Result<Messages, Error> {
        Ok(Messages::new(self.reader()?, self.code_points))
    }

    /// What `pcepscope check` finds, by frame.
    pub fn findings(&self) -> Result<Vec<Finding>, Error> {
        let entries = self.observe(Checker::default())?.finish();
        Ok(entries.into_iter().map(Finding::of).collect())
    }

    /// The multi-domain path computations that `pcepscope replay` shows, by first frame.
    pub fn computations(&self) -> Result<Vec<Computation>, Error> {
        let replayer = self.observe(Replayer::default())?;
        Ok(replayer.computations().map(|computation| Computation::of(computation)).collect())
    }

    fn reader(&self) -> Result<Reader, Error> {
        Reader::open(&self.inputs, &self.ports).map_err(|error| Error::Capture(error.to_string()))
    }

    fn observe<O: Observer>(&self, mut observer: O) -> Result<O, Error> {
        let (mut reader, mut batch) = (self.reader()?, Batch::default());
        let mut sessions = Sessions::new(self.code_points).without_names();
        while reader.fill(&mut batch) {
            batch.iter().for_each(|event| sessions.feed(event, &mut observer));
        }
        Ok(observer)
    }
}
