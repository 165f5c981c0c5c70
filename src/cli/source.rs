//! Reads the captures on a thread of their own, with progress and warnings on standard error.

use std::io::IsTerminal;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::args::Common;
use super::code_points::{self, Hint};
use super::terminal;
use crate::analysis::{Observer, Sessions};
use crate::pcep::{CodePoints, Tree};
use crate::stream::{Batch, Event, Input, Reader, Stats, TcpEvent, Warning};

/// How many batches the reader may be ahead.
const READ_AHEAD: usize = 4;

/// A run shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

/// How many of a capture's warnings go to standard error.
const MAX_WARNINGS: u64 = 20;

/// Captures that are open and not yet read.
pub(super) struct Source {
    pub(super) reader: Reader,
    pub(super) code_points: CodePoints,
    /// Whether standard error may show a progress bar. Not while data scrolls by on the terminal.
    pub(super) progress: bool,
    /// Observers hear of nothing after this frame.
    pub(super) last_frame: Option<u64>,
}

/// What is known once a source has been read.
pub(super) struct Totals {
    pub(super) stats: Stats,
    pub(super) messages: u64,
}

impl Source {
    pub(super) fn open(mut inputs: Vec<Input>, common: &Common) -> anyhow::Result<Source> {
        let code_points = code_points::resolve(&mut inputs, common)?;
        Ok(Source {
            reader: Reader::open(&inputs, &common.ports)?,
            code_points,
            progress: true,
            last_frame: None,
        })
    }

    /// Follows the conversations for `observer`.
    pub(super) fn observe(self, observer: &mut impl Observer) -> anyhow::Result<Totals> {
        self.observe_with(observer, |_| Ok(()))
    }

    /// The same, with a call after each batch.
    pub(super) fn observe_with<O: Observer>(
        self,
        observer: &mut O,
        mut after_batch: impl FnMut(&mut O) -> anyhow::Result<()>,
    ) -> anyhow::Result<Totals> {
        let mut sessions = Sessions::new(self.code_points).without_names();
        let last_frame = self.last_frame.unwrap_or(u64::MAX);
        let mut batches = self.batches(true);
        while let Some(load) = batches.next() {
            let mut dissected = 0..;
            for event in load.batch.iter() {
                let observer = &mut (&mut *observer, &mut Limits);
                match (event, frame_of(&event) <= last_frame) {
                    (Event::Message(raw), wanted) => {
                        if let Some(number) = dissected.next().filter(|_| wanted) {
                            sessions.feed_message(
                                raw.envelope,
                                load.tree.message(number, raw.bytes),
                                observer,
                            );
                        }
                    }
                    (_, false) => {}
                    (Event::Warning(warning), _) => observer.0.warning(warning),
                    (Event::Tcp { .. }, _) => sessions.feed(event, observer),
                }
            }
            let _ = batches.spent.send(load);
            after_batch(observer)?;
        }
        Ok(batches.finish())
    }

    /// With `dissect`, the reader's thread also dissects the messages, which evens out the work.
    pub(super) fn batches(self, dissect: bool) -> Batches {
        let (full, batches) = mpsc::sync_channel(READ_AHEAD);
        let (spent, empty) = mpsc::channel();
        let Source { mut reader, code_points, progress, .. } = self;
        // The thread is left to itself if its batches are no longer wanted: it may be blocked on
        // live input.
        let thread = thread::spawn(move || {
            let mut report = Report::new(&reader, code_points, progress);
            loop {
                let new = |_| Load { batch: Batch::default(), tree: Tree::new(code_points) };
                let mut load = empty.try_recv().unwrap_or_else(new);
                if !reader.fill(&mut load.batch) {
                    return report.finish(&reader, true);
                }
                report.batch(&reader, &load.batch);
                load.tree.clear();
                for event in load.batch.iter().filter(|_| dissect) {
                    if let Event::Message(raw) = event {
                        load.tree.append(raw.bytes, raw.envelope.complete);
                    }
                }
                if full.send(load).is_err() {
                    return report.finish(&reader, false);
                }
            }
        });
        Batches { batches, spent, thread }
    }
}

/// Tells the user when the analysis reaches one of its limits.
struct Limits;

impl Observer for Limits {
    fn warning(&mut self, warning: &Warning) {
        warn(warning);
    }
}

pub(super) fn warn(warning: &Warning) {
    terminal::diagnose(format_args!("warning: {}", warning.text));
}

/// Where an event happened.
fn frame_of(event: &Event<'_>) -> u64 {
    match event {
        Event::Message(raw) => raw.envelope.at.frame,
        Event::Tcp { at, .. } => at.frame,
        Event::Warning(warning) => warning.at.frame,
    }
}

/// A batch, and its messages dissected if that was asked for.
pub(super) struct Load {
    pub(super) batch: Batch,
    pub(super) tree: Tree,
}

pub(super) struct Batches {
    batches: Receiver<Load>,
    /// Takes loads back, so that their memory is used again.
    pub(super) spent: Sender<Load>,
    thread: thread::JoinHandle<Totals>,
}

impl Iterator for Batches {
    type Item = Load;

    fn next(&mut self) -> Option<Load> {
        self.batches.recv().ok()
    }
}

impl Batches {
    pub(super) fn finish(self) -> Totals {
        drop(self.batches);
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

/// All that standard error gets to know about the reading.
struct Report {
    bar: ProgressBar,
    /// When to show the bar, if it is wanted and not shown yet.
    show_at: Option<Instant>,
    hint: Hint,
    messages: u64,
    sessions: u64,
    encrypted: u64,
    warnings: u64,
}

impl Report {
    fn new(reader: &Reader, code_points: CodePoints, progress: bool) -> Report {
        let wanted = progress && !reader.is_live() && std::io::stderr().is_terminal();
        let template = "{bar:30} {percent:>3}% {bytes} of {total_bytes}, {eta} left";
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        Report {
            bar: ProgressBar::hidden().with_style(style),
            show_at: wanted.then(|| Instant::now() + PATIENCE),
            hint: Hint::new(code_points),
            messages: 0,
            sessions: 0,
            encrypted: 0,
            warnings: 0,
        }
    }

    fn batch(&mut self, reader: &Reader, batch: &Batch) {
        for event in batch.iter() {
            match event {
                Event::Message(raw) => {
                    self.messages += 1;
                    if let Some(hint) = self.hint.look(raw) {
                        self.bar.suspend(|| terminal::diagnose(hint));
                    }
                }
                Event::Tcp { event: TcpEvent::Opened { .. }, .. } => self.sessions += 1,
                Event::Tcp { event: TcpEvent::Encrypted, .. } => self.encrypted += 1,
                Event::Tcp { .. } => {}
                Event::Warning(warning) => {
                    self.warnings += 1;
                    if self.warnings <= MAX_WARNINGS {
                        self.bar.suspend(|| warn(warning));
                    }
                }
            }
        }
        if let (done, Some(total)) = reader.progress() {
            self.bar.set_length(total);
            self.bar.set_position(done);
            if self.show_at.take_if(|at| Instant::now() > *at).is_some() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
        }
    }

    /// `whole` is false if the reading was stopped early.
    fn finish(self, reader: &Reader, whole: bool) -> Totals {
        self.bar.finish_and_clear();
        let stats = reader.stats();
        if self.warnings > MAX_WARNINGS {
            terminal::diagnose(format_args!("{} more warnings", self.warnings - MAX_WARNINGS));
        }
        if whole {
            self.explain(reader, &stats);
        }
        Totals { stats, messages: self.messages }
    }

    /// Says why there is less to show than the user may expect.
    fn explain(&self, reader: &Reader, stats: &Stats) {
        let names = reader.names().join(", ");
        if self.encrypted > 0 {
            let (count, all) = (self.encrypted, self.sessions);
            terminal::diagnose(format_args!(
                "{names}: {count} of {all} sessions are encrypted with TLS and cannot be read"
            ));
        } else if self.messages == 0 && self.sessions > 0 {
            let count = self.sessions;
            terminal::diagnose(format_args!(
                "{names}: no PCEP messages, but {count} TCP connections or attempts on a PCEP port; `summary` lists them"
            ));
        } else if self.messages == 0 && stats.frames == 0 {
            terminal::diagnose(format_args!(
                "{names}: no PCEP messages: the capture has no packets"
            ));
        } else if self.messages == 0 {
            terminal::diagnose(format_args!(
                "{names}: no PCEP messages in {} frames: {}. For a session caught mid-stream on another port, give --port",
                stats.frames,
                stats.other_traffic(),
            ));
        }
    }
}
