//! Finds messages in what people paste from logs and bug reports, or save as a raw file.
//!
//! [`text`] tells text from raw bytes, [`reader`] gathers the hex in text into runs of bytes,
//! [`packet`] takes off the headers below PCEP, and [`cut`] finds where each message ends.

mod cut;
mod dump;
mod line;
mod packet;
mod reader;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use cut::Shape;

/// The most bytes of input, and the most that it may stand for.
pub(crate) const MAX_INPUT: usize = 16 << 20;

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// Something to tell the user. It has no place if it is about raw bytes or the whole input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remark {
    pub(crate) place: Option<Place>,
    pub(crate) text: String,
}

impl Remark {
    fn new(place: impl Into<Option<Place>>, text: impl Into<String>) -> Remark {
        Remark { place: place.into(), text: text.into() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Pasted {
    pub(crate) pieces: Vec<(Shape, Vec<u8>)>,
    /// What was left out, or read in a way that was not plain to see.
    pub(crate) notes: Vec<Remark>,
}

/// Bytes that follow one another in the input.
struct Run {
    bytes: Vec<u8>,
    place: Option<Place>,
}

/// An error says why the input cannot be read without guessing.
pub(crate) fn read(input: &[u8]) -> Result<Pasted, Remark> {
    if input.len() > MAX_INPUT {
        return Err(too_large(None));
    }
    let (runs, notes) = match text::decode(input) {
        Some(text) => reader::runs(&text)?,
        None => (vec![Run { bytes: input.to_vec(), place: None }], Vec::new()),
    };
    if runs.first().is_some_and(|run| is_capture(&run.bytes)) {
        let text = "this is a capture or a compressed file; `pcepscope list -V` decodes captures";
        return Err(Remark::new(None, text));
    }
    let mut pasted = Pasted { pieces: Vec::new(), notes };
    for run in packet::payloads(runs) {
        for (shape, bytes) in cut::pieces(&run.bytes) {
            match shape {
                Some(shape) => pasted.pieces.push((shape, bytes.to_vec())),
                None => pasted.notes.push(foreign(bytes, run.place)),
            }
        }
    }
    if pasted.pieces.is_empty() {
        return Err(pasted
            .notes
            .pop()
            .unwrap_or_else(|| Remark::new(None, "no PCEP in these packets")));
    }
    Ok(pasted)
}

fn too_large(place: Option<Place>) -> Remark {
    Remark::new(place, format!("more than the limit of {} MiB", MAX_INPUT >> 20))
}

fn foreign(bytes: &[u8], place: Option<Place>) -> Remark {
    let (count, start) = (bytes.len(), hex::encode(&bytes[..bytes.len().min(8)]));
    Remark::new(place, format!("{count} bytes that begin {start} are no PCEP message or object"))
}

/// pcap in either byte order and of any precision, pcapng, gzip, zstd and lz4.
fn is_capture(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xa1, 0xb2, ..]
            | [_, _, 0xb2, 0xa1, ..]
            | [0x0a, 0x0d, 0x0d, 0x0a, ..]
            | [0x1f, 0x8b, ..]
            | [0x28, 0xb5, 0x2f, 0xfd, ..]
            | [0x04, 0x22, 0x4d, 0x18, ..]
    )
}
