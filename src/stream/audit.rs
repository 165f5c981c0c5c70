//! Reads a whole capture and asserts the promises of `event`, for tests and fuzzing.

use super::{Batch, Event, Reader, TcpEvent};

#[derive(Default)]
struct Session {
    seen: [bool; 2],
    finished: [bool; 2],
    offsets: [u64; 2],
    encrypted: bool,
    closed: bool,
}

/// Gives each event to `visit`.
pub(crate) fn audit(reader: &mut Reader, mut visit: impl FnMut(Event<'_>)) {
    let mut sessions: Vec<Session> = Vec::new();
    let mut batch = Batch::default();
    while reader.fill(&mut batch) {
        for event in batch.iter() {
            check(&mut sessions, event);
            visit(event);
        }
    }
    assert_eq!(batch.size(), 0);
    assert!(sessions.iter().all(|session| session.closed), "a session was never closed");
    let stats = reader.stats();
    let skipped: u64 = stats.skipped().map(|(_, count)| count).sum();
    assert_eq!(stats.frames, stats.pcep_frames + skipped, "a frame was not counted once");
    assert!(stats.duplicates <= stats.pcep_frames);
}

fn check(sessions: &mut Vec<Session>, event: Event<'_>) {
    let id = match event {
        Event::Warning(_) => return,
        Event::Tcp { session, event: TcpEvent::Opened { .. }, .. } => {
            sessions.push(Session::default());
            return assert_eq!(session.0 as usize, sessions.len());
        }
        Event::Tcp { session, .. } => session,
        Event::Message(message) => message.envelope.session,
    };
    let session = &mut sessions[id.0 as usize - 1];
    assert!(!session.closed, "{event:?} after the end");
    let once = |flag: &mut bool| assert!(!std::mem::replace(flag, true), "a second {event:?}");
    match event {
        Event::Message(message) => {
            let (envelope, from) = (message.envelope, message.envelope.from.index());
            assert!(session.seen[from] && !session.finished[from] && !session.encrypted);
            assert!(!envelope.complete || message.bytes.len() >= 4, "{message:?}");
            assert!(message.frames.is_sorted_by(|a, b| a < b));
            assert!(message.frames.last().is_some_and(|&last| last <= envelope.at.frame));
            let start = envelope.end_offset - message.bytes.len() as u64;
            assert!(start >= session.offsets[from], "{message:?} overlaps the one before");
            session.offsets[from] = envelope.end_offset;
        }
        Event::Tcp { event: TcpEvent::Seen(side), .. } => once(&mut session.seen[side.index()]),
        Event::Tcp { event: TcpEvent::Fin { from: side, .. }, .. } => {
            once(&mut session.finished[side.index()])
        }
        Event::Tcp { event: TcpEvent::Encrypted, .. } => once(&mut session.encrypted),
        Event::Tcp { event: TcpEvent::Closed(_), .. } => once(&mut session.closed),
        _ => {}
    }
}
