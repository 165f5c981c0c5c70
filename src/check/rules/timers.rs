//! Keepalives and the DeadTimer (RFC 5440 §6.3 and §7.3).

use std::time::Duration;

use crate::analysis::{Capabilities, Mark, Session};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::MessageType;
use crate::pcep::elements::session::{close, open};
use crate::stream::{Side, Stamp};

rules! {
    "Timers";

    /// The Open's DeadTimer is no longer than its Keepalive, so the peer declares the session dead
    /// before the next Keepalive is due. Four times the Keepalive is recommended; an implementation
    /// that computes this in 8 bits gets it wrong from 64 seconds up.
    DEAD_TIMER_SHORT: Warning, "dead-timer-too-short", "RFC 5440 §7.3", "announced a DeadTimer that it cannot meet";

    /// With Keepalive 0 the DeadTimer should be 0 too. Receivers must ignore it.
    DEAD_TIMER_IDLE: Note, "dead-timer-without-keepalive", "RFC 5440 §7.3", "announced a DeadTimer without keepalives";

    /// No message came from the speaker for longer than the DeadTimer in its own Open, so its peer
    /// may declare the session dead. The rule stays silent if the capture lost any of its bytes in
    /// that time.
    SILENT: Warning, "silent-past-dead-timer", "RFC 5440 §7.3", "stayed silent for longer than its DeadTimer";

    /// The time between two messages was more than half as long again as the Keepalive in the
    /// speaker's own Open, though within its DeadTimer.
    KEEPALIVE_LATE: Note, "keepalive-late", "RFC 5440 §7.3", "sent a Keepalive late";

    /// The speaker closed the session for an expired DeadTimer, although the peer had never been
    /// silent for as long as the DeadTimer in the peer's Open, or had turned keepalives off. A common
    /// cause is to apply one's own DeadTimer to the peer.
    EARLY_EXPIRY: Warning, "dead-timer-expired-early", "RFC 5440 §6.3", "declared a live peer dead";
}

/// Timers have a resolution of one second.
const SLACK: Duration = Duration::from_secs(1);

const DEAD_TIMER_EXPIRED: u32 = 2;

fn seconds(count: u8) -> Duration {
    Duration::from_secs(count.into())
}

pub(in crate::check) fn open(case: &mut Case<'_, '_>, open: &Capabilities) {
    let field = case.seen.message.find(&open::DEAD_TIMER).next();
    let rule = match (open.keepalive, open.dead_timer) {
        (_, 0) => return,
        (0, _) => &DEAD_TIMER_IDLE,
        (keepalive, dead) if dead <= keepalive => &DEAD_TIMER_SHORT,
        _ => return,
    };
    let draft = case.fault(rule).at(field);
    draft.say(format_args!(
        "the Open has Keepalive {} s and DeadTimer {} s",
        open.keepalive, open.dead_timer
    ));
}

#[inline]
pub(in crate::check) fn message(case: &mut Case<'_, '_>) {
    let (side, mark) = (case.seen.from(), case.seen.mark());
    // No timer is shorter than a second.
    if case.sender().last.is_some_and(|last| mark.time().nanos_since(last.time()) > 1_000_000_000) {
        silence(case.ledger, case.session, side, mark.at, Some(mark));
    }
    if case.is(MessageType::CLOSE)
        && case
            .seen
            .message
            .find(&close::REASON)
            .any(|reason| reason.raw() == u64::from(DEAD_TIMER_EXPIRED))
    {
        expiry(case);
    }
}

pub(in crate::check) fn closed(ledger: &mut Ledger, session: &Session) {
    for side in Side::BOTH {
        silence(ledger, session, side, session.end(), None);
    }
}

/// Judges the time from the last message of `side` up to `until`, where `next` may have ended it.
#[inline]
fn silence(ledger: &mut Ledger, session: &Session, side: Side, until: Stamp, next: Option<Mark>) {
    let me = &session[side];
    let (Some(last), Some(up), Some(open)) = (me.last, session.up, me.open.as_deref()) else {
        return;
    };
    let quiet = until.time.since(last.time().max(up.time()));
    let (keepalive, dead) = (seconds(open.keepalive), seconds(open.dead_timer));
    if quiet <= keepalive + SLACK || keepalive.is_zero() || !me.is_whole_since(last.frame()) {
        return;
    }
    let closing =
        next.is_some() && Side::BOTH.into_iter().any(|side| session[side].close.is_some());
    // A peer that gives up does so the moment the timer runs out, which the capture sees a bit early.
    let gave_up = session[side.peer()]
        .close
        .is_some_and(|(_, reason)| u32::from(reason) == DEAD_TIMER_EXPIRED);
    let past_dead = !dead.is_zero() && if gave_up { quiet + SLACK >= dead } else { quiet > dead };
    let (rule, name, limit) = match () {
        () if closing => return,
        () if past_dead => (&SILENT, "DeadTimer", open.dead_timer),
        () if quiet > keepalive * 3 / 2 + SLACK => (&KEEPALIVE_LATE, "Keepalive", open.keepalive),
        () => return,
    };
    let draft = match next {
        Some(mark) => ledger.blame(rule, session, side, mark),
        None => ledger.blame_at(rule, session, side, until),
    };
    let draft = draft
        .related(last.frame(), "its last message before")
        .related(open.mark.frame(), "its Open");
    draft.did(format_args!("sent no message for {}; its {name} is {limit} s", elapsed(quiet)));
}

fn expiry(case: &mut Case<'_, '_>) {
    let peer = case.receiver();
    let (Some(open), Some(last)) = (peer.capabilities(), peer.last) else { return };
    let quiet = case.seen.envelope.at.time.since(last.time());
    let never_expired = quiet.max(peer.longest_silence) + SLACK < seconds(open.dead_timer);
    if case.session.up.is_some()
        && case.seen.had_received(last)
        && (open.keepalive == 0 || never_expired)
    {
        let draft = case.fault(&EARLY_EXPIRY).related(last.frame(), "the peer's last message");
        draft.related(open.mark.frame(), "the peer's Open").did(format_args!("closed for an expired DeadTimer {} after the peer's last message; the peer's Open has Keepalive {} s and DeadTimer {} s",
            elapsed(quiet),
            open.keepalive,
            open.dead_timer,
        ));
    }
}
