//! Reads the captures on a thread of their own.

use std::sync::mpsc::{self, Sender};
use std::thread;

use crate::stream::{Batch, Event, RawMessage, Reader, Stats};

/// How many batches the reader may be ahead.
const READ_AHEAD: usize = 4;

/// Sees each message, and may have advice for the user.
pub(super) trait Adviser: FnMut(RawMessage<'_>) -> Option<String> {}

impl<F: FnMut(RawMessage<'_>) -> Option<String>> Adviser for F {}

/// The next events, and how far the reading has come.
pub(super) struct Delivery {
    pub(super) batch: Batch,
    pub(super) advice: Option<String>,
    pub(super) stats: Stats,
    /// Unknown for live input.
    pub(super) percent: Option<u64>,
    pub(super) last: bool,
}

impl Delivery {
    pub(super) fn read(reader: &mut Reader, mut batch: Batch, advise: &mut impl Adviser) -> Self {
        let last = !reader.fill(&mut batch);
        let advice = batch.iter().fold(None, |advice, event| match event {
            Event::Message(raw) => advise(raw).or(advice),
            _ => advice,
        });
        let (done, total) = reader.progress();
        let percent = total.map(|total| done.saturating_mul(100) / total.max(1));
        Delivery { batch, advice, stats: reader.stats(), percent, last }
    }
}

/// Starts reading. The reader goes on only as its batches come back through the returned channel.
pub(super) fn spawn(
    mut reader: Reader,
    mut advise: impl Adviser + Send + 'static,
    deliver: impl Fn(Delivery) + Send + 'static,
) -> Sender<Batch> {
    let (spent, empty) = mpsc::channel();
    // The thread is never joined: it may be blocked on live input when the user quits.
    thread::spawn(move || {
        for batch in std::iter::repeat_with(Batch::default).take(READ_AHEAD).chain(empty) {
            let delivery = Delivery::read(&mut reader, batch, &mut advise);
            let last = delivery.last;
            deliver(delivery);
            if last {
                break;
            }
        }
    });
    spent
}
