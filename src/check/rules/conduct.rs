//! PCErr messages: what they are about, whether they are true, and whether they came at all.

use std::time::Duration;

use super::closing::ender;
use crate::analysis::{Answer, Links, Mark, Operation, OperationKind, Seen, Session};
use crate::check::finding::{Case, Ledger, Offence, elapsed};
use crate::check::rule::{Severity, rules};
use crate::pcep::elements::session::close;
use crate::pcep::{ErrorCode, MessageType, Node, SetupType, Tree};
use crate::stream::Side;

rules! {
    "Errors";

    /// A speaker sent a PCErr. The finding names the message that it is about, by its request id or
    /// SRP-ID, or else as the last that the speaker had received. It blames nobody: if either side
    /// broke a rule, that is a finding of its own. PCErr 1/4, a normal part of negotiation, is not
    /// listed.
    REPORTED: Warning, "error-reported", "RFC 5440 §7.15", "sent a PCErr";

    /// A PCErr comes straight after a request or update, and has no RP or SRP. If it is about that
    /// request it must have one, and without it the peer goes on waiting. It may also be unsolicited.
    WITHOUT_ID: Note, "error-without-id", "RFC 5440 §6.7", "sent a PCErr without the id of the request";

    /// A PCErr, or a Close for a malformed message, makes a claim that the capture contradicts: the
    /// object was there, the capability was advertised, the LSP was delegated. The rule needs all of
    /// the accused speaker's messages in the capture, and stays silent if that speaker broke any rule
    /// that the error could be about.
    FALSE_CLAIM: Warning, "false-error", "RFC 5440 §7.15", "reported an error that the capture contradicts";

    /// The peer broke a rule for which the RFC demands a PCErr, and the speaker sent none: it acted
    /// on the message, ended the session, or was still sending other messages 30 seconds later.
    NOT_SENT: Error, "error-not-sent", "RFC 5440 §7.15", "did not send a required PCErr";
}

/// How long a speaker may take over a PCErr while it sends other messages.
const PATIENCE: Duration = Duration::from_secs(30);

/// How many unanswered offences of one speaker are followed up.
const MAX_OWED: usize = 32;

const MALFORMED_MESSAGE: u64 = 3;

/// One speaker's record on one session.
#[derive(Default)]
pub(in crate::check) struct Conduct {
    /// The worst offence in the last message that had any.
    pub(super) last_offence: Option<Offence>,
    /// Its offences that the peer has yet to answer with a PCErr.
    owed: Vec<Owed>,
}

struct Owed {
    offence: Offence,
    /// Whether its message had no other item, so that any answer to it is about the faulty one.
    alone: bool,
}

impl Conduct {
    /// Takes in the offences of one message.
    pub(in crate::check) fn record(&mut self, seen: &Seen<'_>, offences: &[Offence]) {
        self.last_offence =
            offences.iter().rev().max_by_key(|offence| offence.rule.severity).copied();
        // One PCErr is all that a message can be expected to draw.
        let demanding = offences.iter().find(|offence| offence.demanded.is_some());
        let alone = seen.message.groups().nth(1).is_none();
        self.owed.extend(
            demanding
                .filter(|_| self.owed.len() < MAX_OWED)
                .map(|&offence| Owed { offence, alone }),
        );
    }

    /// The peer of this conduct's speaker has sent a message.
    pub(in crate::check) fn follow_up(&mut self, case: &mut Case<'_, '_>, links: &Links) {
        let (session, seen) = (case.session, case.seen);
        if case.is(MessageType::PCERR) {
            return self.owed.clear();
        }
        self.owed.retain(|Owed { offence, alone }| {
            let answered = links.answers.iter().any(|asked| asked.index == offence.mark.index);
            let acted = answered && *alone;
            let waited = seen.envelope.at.time.since(offence.mark.time());
            let overdue = seen.had_received(offence.mark) && waited >= PATIENCE;
            // An answer shows that the PCC has the LSP after all, although it never reported it.
            let excused = answered && offence.demanded == Some(ErrorCode(19, 3));
            if (acted || overdue) && !excused {
                let instead = match acted {
                    true => format!("answered with a {}", case.kind()),
                    false => format!("was still talking {} later", elapsed(waited)),
                };
                not_sent(
                    case.ledger,
                    session,
                    seen.from(),
                    offence,
                    (seen.envelope.at.frame, &instead),
                );
            }
            !(acted || overdue || excused)
        });
    }

    /// The session is over; `side` is the peer of this conduct's speaker.
    pub(in crate::check) fn settle(&self, ledger: &mut Ledger, session: &Session, side: Side) {
        let Some((_, end)) = ender(session).filter(|&(ender, _)| ender == side) else { return };
        // A Close for a malformed message says all that there is to say.
        if session[side].close.is_some_and(|(_, reason)| u64::from(reason) == MALFORMED_MESSAGE) {
            return;
        }
        // Of several, it may have read only the first before it went.
        if let Some(Owed { offence, .. }) = self.owed.first()
            && offence.mark.frame() < end.frame
            && !session.left_before(side, offence.mark)
        {
            not_sent(ledger, session, side, offence, (end.frame, "ended the session"));
        }
    }
}

fn not_sent(
    ledger: &mut Ledger,
    session: &Session,
    side: Side,
    offence: &Offence,
    (frame, instead): (u64, &str),
) {
    let Some(code) = offence.demanded else { return };
    // An error about an Open binds only a speaker that has the setup type, which its own Open tells.
    let supports = |kind| session[side].capabilities().is_some_and(|open| open.supports(kind));
    let bound = match code {
        ErrorCode(10, 12) => supports(SetupType::SR),
        ErrorCode(10, 34) => supports(SetupType::SRV6),
        _ => true,
    };
    if bound && session[side].is_whole_since(offence.mark.frame()) {
        let peer = session[side.peer()].address();
        let draft = ledger.blame(&NOT_SENT, session, side, offence.mark).cite(offence.reference);
        draft.related(frame, "what it did instead").expecting(Some(code)).did(format_args!(
            "sent no PCErr {}/{} when {peer} {}, but {instead}",
            code.0, code.1, offence.rule.deed,
        ));
    }
}

/// A whole PCErr, with the messages that it is about.
pub(in crate::check) fn reported(case: &mut Case<'_, '_>, links: &Links) {
    let (session, seen, peer) = (case.session, case.seen, case.receiver());
    let cause = links.answers.first();
    // An error that says that the id was missing cannot give it.
    let about_id = |code| matches!(code, ErrorCode(1, _) | ErrorCode(6, 1 | 10));
    if let Some(cause) = cause.filter(|_| {
        links.lacks_id && !seen.message.objects().filter_map(Node::error_code).any(about_id)
    }) {
        let draft =
            case.fault(&WITHOUT_ID).related(cause.frame(), "the message that it seems to be about");
        draft.say("the PCErr has no RP or SRP object to say which request it is about");
    }
    for code in
        seen.message.objects().filter_map(Node::error_code).filter(|&code| code != ErrorCode(1, 4))
    {
        let (from, to) = (seen.envelope.src.ip(), peer.address());
        let mut draft =
            case.ledger.observe(&REPORTED, session, seen.envelope.at).variant((from, code));
        draft = draft.about(seen.mark());
        match cause {
            Some(cause) => draft.related(cause.frame(), "the message that it is about").say(
                format_args!("{from} answered frame {} from {to} with PCErr {code}", cause.frame()),
            ),
            None => draft.say(format_args!("{from} sent {to} PCErr {code}")),
        }
    }
}

/// One error of a PCErr. `accused` is the record of the speaker that it goes to.
pub(in crate::check) fn claim(
    case: &mut Case<'_, '_>,
    accused: Option<&Conduct>,
    code: ErrorCode,
    about: Answer<'_>,
) {
    let cause = match about {
        Answer::Request(request) => Some(request.mark).filter(|_| request.sound),
        Answer::Operation(operation) => Some(operation.mark).filter(|_| operation.sound),
        Answer::Unpaired => {
            case.receiver().last_said.map(|(mark, _)| mark).filter(|_| case.receiver().is_whole())
        }
    };
    let offence = accused.and_then(|conduct| conduct.last_offence);
    let innocent = |cause: &Mark| {
        offence.is_none_or(|offence| {
            !matches!(about, Answer::Unpaired) && offence.mark.index < cause.index
        })
    };
    if let Some(cause) = cause.filter(innocent)
        && let Some(truth) = contradiction(case, code, about)
    {
        let draft = case
            .fault(&FALSE_CLAIM)
            .variant(code)
            .related(cause.frame(), "the message that it is about");
        draft.did(format_args!("sent PCErr {code}, but {truth}"));
    }
}

/// What the capture shows instead, given that the accused broke no rule.
fn contradiction(case: &Case<'_, '_>, code: ErrorCode, about: Answer<'_>) -> Option<&'static str> {
    use MessageType as M;
    let (me, accused) = (case.sender(), case.receiver());
    // Without an id, the claim must be false of every message that it could be about.
    let only = |kinds: &[M], not: &[M]| {
        matches!(about, Answer::Unpaired)
            && kinds.iter().any(|&kind| accused.sent(kind) > 0)
            && not.iter().all(|&kind| accused.sent(kind) == 0)
    };
    let both = |test: fn(&crate::analysis::Capabilities) -> bool| {
        [me, accused].iter().all(|speaker| speaker.capabilities().is_some_and(test))
    };
    let (request, operation) = match about {
        Answer::Request(request) => (Some(request), None),
        Answer::Operation(operation) => (None, Some(operation)),
        Answer::Unpaired => (None, None),
    };
    let lsp = operation
        .filter(|_| me.is_whole() && !me.lsps.partial)
        .and_then(|operation| me.lsps.get(operation.plsp_id));
    let (holds, truth) = match (code.0, code.1) {
        (6, 1) => (
            request.is_some() || only(&[M::PCREQ, M::PCREP], &[M::PCNTF]),
            "every request and reply had an RP",
        ),
        (6, 3) => (
            request.is_some_and(|r| r.constraints.endpoints.is_some())
                || only(&[M::PCREQ], &[M::PCRPT, M::PCINITIATE]),
            "the request had an END-POINTS object",
        ),
        (6, 8) => (
            operation.is_some() || only(&[M::PCRPT, M::PCUPD, M::PCINITIATE], &[M::PCREQ]),
            "every item had an LSP object",
        ),
        (6, 9) => (
            operation.is_some_and(|o| !o.ero.is_empty())
                || only(&[M::PCRPT, M::PCUPD], &[M::PCINITIATE, M::PCREP]),
            "the message had an ERO",
        ),
        (6, 10) => (
            operation.is_some() || only(&[M::PCUPD, M::PCINITIATE], &[M::PCRPT]),
            "every item had an SRP object",
        ),
        (10, 5) => (operation.is_some_and(has_only_segments), "the ERO has only SR subobjects"),
        (10, 6) => (operation.is_some_and(has_only_segments), "every hop has a SID or an NAI"),
        (10, 8) => (operation.is_some_and(|o| o.name.is_some()), "the PCInitiate had a name"),
        (10, 12) => (
            accused.capabilities().is_some_and(|open| open.sr.is_some()),
            "the Open had the sub-TLV",
        ),
        (19, 1) => (
            lsp.is_some_and(|lsp| lsp.delegated && lsp.returned.is_none())
                && operation.is_some_and(|o| {
                    o.delegate && lsp.is_some_and(|lsp| lsp.delegation.index < o.mark.index)
                }),
            "its own last report had the LSP delegated",
        ),
        (19, 2 | 5) => {
            (both(|open| open.stateful.is_some()), "both Opens advertised the stateful capability")
        }
        (19, 3) => (lsp.is_some(), "it had reported that LSP itself, and not removed it"),
        (19, 8) => {
            (operation.is_some_and(|o| o.kind == OperationKind::Create), "the PLSP-ID was 0")
        }
        (19, 9) => {
            (lsp.is_some_and(|lsp| lsp.created_by_pce), "its own last report had the C flag set")
        }
        (28, 1) => (both(|open| open.wants_parent.is_some()), "both Opens advertised H-PCE"),
        _ => return None,
    };
    holds.then_some(truth)
}

fn has_only_segments(operation: &Operation) -> bool {
    let mut tree = Tree::default();
    let ero = tree.dissect_objects(&operation.ero).objects().next();
    ero.is_some_and(|ero| ero.elements().all(|hop| hop.type_code() == Some(36)))
}

/// A Close. `accused` is the record of the speaker that it goes to.
pub(in crate::check) fn close(case: &mut Case<'_, '_>, accused: Option<&Conduct>) {
    let peer = case.receiver();
    if case.seen.message.find(&close::REASON).any(|reason| reason.raw() == MALFORMED_MESSAGE)
        && peer.is_whole()
        && accused.is_none_or(|conduct| conduct.last_offence.is_none())
        && !peer.nonstandard
&& case.session.roles_shown.is_some()
        && !case.ledger.entries().iter().any(|entry| {
            entry.finding.severity() == Severity::Error && entry.finding.speaker.is_some_and(|(who, _)| who == peer.address())
        })
        // Several RFCs that no rule covers have a reply with the wrong TLV closed as malformed.
        && let Some((last, kind)) = peer.last_said.filter(|&(_, kind)| kind != MessageType::PCREP)
    {
        let draft = case
            .fault(&FALSE_CLAIM)
            .cite("RFC 5440 §7.17")
            .related(last.frame(), "the peer's last message");
        draft.did(format_args!("closed the session for a malformed message, but all of the peer's are well formed; the last was {kind:#}"
        ));
    }
}
