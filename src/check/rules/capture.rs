//! What the capture lacks. These findings blame no speaker.

use crate::analysis::Session;
use crate::check::finding::Ledger;
use crate::check::rule::rules;
use crate::stream::{GapCause, Side, Stamp, TcpEvent, Warning};

rules! {
    "The capture";

    /// The file is damaged or cut short, or a limit on memory was reached. What could be read was
    /// checked.
    DAMAGED: Warning, "capture-damaged", "pcepscope", "was captured in a damaged file";

    /// Sequence numbers or acknowledgements show bytes that the capture lacks: a dropped packet or
    /// a short snap length. Rules that need the missing messages stay silent from there on.
    GAP: Warning, "capture-gap", "pcepscope", "sent bytes that the capture lacks";

    /// The capture holds only part of a session: it starts late or sees one direction. Rules that
    /// need the Opens, the LSP database or the other direction stay silent.
    PARTIAL: Note, "capture-partial", "pcepscope", "was captured only in part";

    /// The capture has no PCEP message, so nothing was checked. With `--fail-on warning`, a test run
    /// whose capture step is broken does not pass.
    EMPTY: Warning, "capture-empty", "pcepscope", "was not captured";

    /// The session runs over TLS, so its messages cannot be checked.
    ENCRYPTED: Note, "capture-encrypted", "RFC 8253 §3.2", "encrypted the session";
}

pub(in crate::check) fn warning(ledger: &mut Ledger, warning: &Warning) {
    let kind: String = warning.text.chars().filter(|c| !c.is_ascii_digit()).collect();
    ledger
        .remark(&DAMAGED, warning.at)
        .variant(kind)
        .say(crate::pcep::Escaped(warning.text.as_bytes()));
}

/// The whole capture had no message. Any finding so far, such as encryption, already says why.
pub(in crate::check) fn empty(ledger: &mut Ledger) {
    if ledger.entries().is_empty() {
        ledger.remark(&EMPTY, Stamp::default()).say("the capture has no PCEP message to check");
    }
}

pub(in crate::check) fn tcp(ledger: &mut Ledger, session: &Session, at: Stamp, event: TcpEvent) {
    let [a, b] = Side::BOTH.map(|side| session[side].address());
    match event {
        TcpEvent::Encrypted => ledger
            .observe(&ENCRYPTED, session, at)
            .say(format_args!("the session between {a} and {b} is encrypted with TLS")),
        TcpEvent::Gap { from, cause, bytes } => {
            let why = match cause {
                GapCause::LateStart => return,
                GapCause::LostSegment => "packets were not captured",
                GapCause::SnapLength => "the snap length cut packets short",
                GapCause::Limit => "too much data arrived out of order",
            };
            let amount = bytes.map_or("some".to_owned(), |bytes| bytes.to_string());
            let sender = session[from].address();
            ledger
                .observe(&GAP, session, at)
                .variant(why)
                .say(format_args!("the capture lacks {amount} bytes that {sender} sent: {why}"));
        }
        _ => {}
    }
}

pub(in crate::check) fn closed(ledger: &mut Ledger, session: &Session) {
    if session.messages() == 0 {
        return;
    }
    let [a, b] = Side::BOTH.map(|side| session[side].address());
    if let Some(unseen) = Side::BOTH.into_iter().find(|&side| !session[side].seen) {
        let (from, to) = (session[unseen].address(), session[unseen.peer()].address());
        ledger
            .observe(&PARTIAL, session, session.first)
            .variant(0)
            .say(format_args!("the capture has no packet from {from} to {to}"));
    } else if Side::BOTH.into_iter().any(|side| !session[side].from_start) {
        ledger
            .observe(&PARTIAL, session, session.first)
            .variant(1)
            .say(format_args!("the session between {a} and {b} began before the capture"));
    }
}
