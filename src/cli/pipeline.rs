//! Reads, checks and renders messages on three threads, in order.

use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use super::source::{self, Batches, Load, Source};
use super::terminal;
use crate::check::{Annotator, Chunk};
use crate::filter::Filter;
use crate::output::Shown;
use crate::pcep::Tree;

/// Output is written in pieces of about this size.
const WRITE_SIZE: usize = 1 << 16;

/// Renders every message that matches to standard output. With `annotate`, or if the filter needs
/// it, the conversation is followed and checked on another thread, so that messages have notes.
pub(super) fn each_message(
    mut source: Source,
    filter: &Filter,
    annotate: bool,
    mut render: impl FnMut(&mut Vec<u8>, &Shown<'_>) -> io::Result<()>,
) -> anyhow::Result<()> {
    let annotate = annotate || filter.needs_findings();
    source.progress = !terminal::is_interactive();
    let names = source.reader.names().to_vec();
    let (code_points, live) = (source.code_points, source.reader.is_live());
    let batches = source.batches(false);
    let recycler = batches.spent.clone();
    let (ready, chunks) = mpsc::sync_channel(2);
    let annotator = annotate.then(|| Annotator::new(code_points, live));
    let follower = thread::spawn(move || follow(batches, annotator, &ready));
    let (mut tree, mut buffer, mut out) = (Tree::new(code_points), Vec::new(), io::stdout().lock());
    for chunk in chunks {
        chunk.warnings.iter().for_each(source::warn);
        for (raw, notes) in chunk.messages() {
            let envelope = raw.envelope;
            let file = envelope.file_among(&names);
            let message = tree.dissect(raw.bytes, envelope.complete);
            let shown = Shown { envelope, frames: raw.frames, message, notes, file };
            if filter.matches(&shown.subject()) {
                render(&mut buffer, &shown)?;
            }
            if buffer.len() >= WRITE_SIZE {
                out.write_all(&buffer)?;
                buffer.clear();
            }
        }
        out.write_all(&buffer)?;
        out.flush()?;
        buffer.clear();
        let _ = recycler.send(Load { batch: chunk.batch, tree: Tree::new(code_points) });
    }
    follower.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    Ok(())
}

/// Passes batches on as chunks. `None` if they are no longer wanted.
fn follow(
    mut batches: Batches,
    mut annotator: Option<Annotator>,
    ready: &SyncSender<Chunk>,
) -> Option<()> {
    let release = |annotator: &mut Annotator, ended| {
        std::iter::from_fn(|| annotator.pop(ended)).try_for_each(|chunk| ready.send(chunk).ok())
    };
    for Load { batch, .. } in batches.by_ref() {
        match &mut annotator {
            Some(annotator) => {
                annotator.push(batch);
                release(annotator, false)?;
            }
            None => ready.send(Chunk::bare(batch)).ok()?,
        }
    }
    annotator.iter_mut().try_for_each(|annotator| release(annotator, true))?;
    batches.finish();
    Some(())
}
