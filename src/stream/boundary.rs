//! Tells from the bytes alone where PCEP messages begin and end (RFC 5440 6.1 and 7.2).

/// The length of the common header, and of an object header.
pub(super) const HEADER: usize = 4;
/// Version 1 with no flags.
pub(super) const FIRST_BYTE: u8 = 0x20;
const OPEN: u8 = 1;
const KEEPALIVE: u8 = 2;
const START_TLS: u8 = 13;
const OPEN_CLASS: u8 = 1;
/// After this many sound objects, more of them prove nothing and only cost time.
const OBJECTS_PROBED: usize = 64;

/// The length field of the message or object that `bytes` begin with.
fn length(bytes: &[u8]) -> Option<usize> {
    bytes.first_chunk().map(|&[_, _, high, low]| u16::from_be_bytes([high, low]).into())
}

fn is_version_1(first: u8) -> bool {
    first >> 5 == 1
}

fn is_known_type(kind: u8) -> bool {
    (OPEN..=START_TLS).contains(&kind)
}

/// Whether `bytes` begin as a usual header does, as far as they go.
fn begins_as_usual(bytes: &[u8]) -> bool {
    bytes.first().is_none_or(|&first| is_version_1(first))
        && bytes.get(1).is_none_or(|&kind| is_known_type(kind))
}

/// The length that a usual header states.
pub(super) fn stated_length(bytes: &[u8]) -> Option<usize> {
    length(bytes).filter(|&length| length >= HEADER && begins_as_usual(bytes))
}

/// RFC 8446 5.1. Read as PCEP, this would be version 0.
fn begins_tls_record(bytes: &[u8]) -> bool {
    matches!(bytes, [20..=23, 3, 0..=4, 0..=0x48, ..])
}

/// Whether a segment's payload is TLS, with no telling what came before it.
pub(super) fn is_tls(mut bytes: &[u8]) -> bool {
    // ClientHello and ServerHello may be longer than a segment.
    if let [22, 3, 0..=4, _, _, 1 | 2, 0, _, _, 3, ..] = bytes {
        return true;
    }
    let mut records = 0;
    while let (true, &[_, _, _, high, low, ref body @ ..]) = (begins_tls_record(bytes), bytes) {
        records += 1;
        match body.get(u16::from_be_bytes([high, low]).into()..) {
            Some([]) => return true,
            Some(rest) => bytes = rest,
            None => return records > 1,
        }
    }
    false
}

/// Whether `bytes` begin with the first message of a session. None if it is too early to say.
pub(super) fn begins_session(bytes: &[u8]) -> Option<bool> {
    match *bytes {
        [FIRST_BYTE, START_TLS, 0, 4] => Some(true),
        [FIRST_BYTE, START_TLS] | [FIRST_BYTE, START_TLS, 0] | [] | [FIRST_BYTE] => None,
        [FIRST_BYTE, OPEN, _, _, OPEN_CLASS, 0x10..=0x13, _, _, version, ..] => {
            let lengths = length(bytes).zip(length(&bytes[HEADER..]));
            let fits = |(message, object)| object >= 8 && message >= HEADER + object;
            Some(is_version_1(version) && lengths.is_some_and(fits))
        }
        [FIRST_BYTE, OPEN, ..] if bytes.len() <= 2 * HEADER => None,
        _ => Some(false),
    }
}

/// Whether a message, judged strictly, begins at some place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Probe {
    No,
    /// Sound as far as the bytes go, with this many whole objects.
    Partial {
        objects: usize,
    },
    Whole {
        length: usize,
    },
}

pub(super) fn probe(bytes: &[u8]) -> Probe {
    if bytes.first().is_some_and(|&first| first != FIRST_BYTE) || !begins_as_usual(bytes) {
        return Probe::No;
    }
    let Some(total) = length(bytes) else { return Probe::Partial { objects: 0 } };
    let bare = matches!(bytes[1], KEEPALIVE | START_TLS);
    // Every address in 2001::/16 begins as an Open does.
    let false_open = bytes[1] == OPEN && bytes.get(HEADER).is_some_and(|&c| c != OPEN_CLASS);
    if total < HEADER || total % 4 != 0 || bare != (total == HEADER) || false_open {
        return Probe::No;
    }
    let (mut at, mut objects) = (HEADER, 0);
    while at < total && objects < OBJECTS_PROBED {
        let Some(size) = length(&bytes[at..]) else { return Probe::Partial { objects } };
        let (class, kind, reserved) = (bytes[at], bytes[at + 1] >> 4, bytes[at + 1] & 0x0c);
        if class == 0 || kind == 0 || reserved != 0 || !fits(at, size, total) {
            return Probe::No;
        }
        if at + size > bytes.len() {
            return Probe::Partial { objects };
        }
        (at, objects) = (at + size, objects + 1);
    }
    if bytes.len() < total { Probe::Partial { objects } } else { Probe::Whole { length: total } }
}

fn fits(at: usize, object: usize, message: usize) -> bool {
    object >= HEADER && object.is_multiple_of(4) && at + object <= message
}

/// Whether more bytes can be waited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Wait,
    /// More may come, but what is here must be told now.
    Settle,
    /// The capture has no more that join on to these.
    Last,
    /// The sender has sent no more.
    Fin,
}

/// What lies at a place where a message must begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    NeedMore,
    /// Less than its header states, if the next message begins sooner.
    Message(usize),
    Tls,
    Garbage,
}

/// Cuts one message from a known boundary, leniently, so that its sender can be blamed for it.
/// It remembers how far it has looked, as the bytes may come one at a time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cutter {
    next_object: usize,
    searched: usize,
    /// Whether the bytes are garbage unless what comes next bears their length out.
    pub(super) suspect: bool,
}

impl Default for Cutter {
    fn default() -> Cutter {
        Cutter { next_object: HEADER, searched: HEADER, suspect: false }
    }
}

impl Cutter {
    #[inline]
    pub(super) fn cut(&mut self, bytes: &[u8], urgency: Urgency) -> Cut {
        let Some(total) = length(bytes) else { return Cut::NeedMore };
        let usual = begins_as_usual(bytes);
        if !usual && begins_tls_record(bytes) {
            return Cut::Tls;
        }
        let half_usual = is_version_1(bytes[0]) || is_known_type(bytes[1]) && bytes[0] & 0x1f == 0;
        if total < HEADER || total == HEADER && !half_usual {
            return Cut::Garbage;
        }
        let broken = loop {
            let at = self.next_object;
            let rest = &bytes[at..];
            if at == total {
                return Cut::Message(total);
            }
            let Some(size) = length(rest) else { break total - at < HEADER };
            // No object has type 0, so this is the next message and the length was too great.
            if rest[0] == FIRST_BYTE && is_known_type(rest[1]) {
                match probe(rest) {
                    Probe::Whole { .. } if usual => return Cut::Message(at),
                    Probe::Whole { .. } => return Cut::Garbage,
                    Probe::Partial { .. } if urgency < Urgency::Last => return Cut::NeedMore,
                    _ => {}
                }
            }
            if !fits(at, size, total) || size > rest.len() {
                break !fits(at, size, total);
            }
            self.next_object += size;
        };
        if usual && !broken && urgency < Urgency::Fin {
            return Cut::NeedMore;
        }
        if broken && !half_usual {
            return Cut::Garbage;
        }
        self.suspect = broken && !usual;
        match self.cut_doubtful(bytes, total, urgency) {
            Cut::NeedMore if self.suspect && urgency > Urgency::Wait => Cut::Garbage,
            cut => cut,
        }
    }

    /// The objects do not bear the length out, so what follows has to.
    #[cold]
    fn cut_doubtful(&mut self, bytes: &[u8], total: usize, urgency: Urgency) -> Cut {
        let usual = begins_as_usual(bytes);
        let following = bytes.get(total..);
        if following.is_some_and(begins_as_usual) {
            return Cut::Message(total);
        }
        if !usual && (following.is_some() || urgency == Urgency::Fin || bytes[0] & 0x1f != 0) {
            return Cut::Garbage;
        }
        while self.searched < total.min(bytes.len()) {
            let rest = &bytes[self.searched..];
            match probe(rest) {
                Probe::Whole { length } if begins_as_usual(&rest[length..]) => {
                    return if usual { Cut::Message(self.searched) } else { Cut::Garbage };
                }
                Probe::Partial { .. } if urgency < Urgency::Last => return Cut::NeedMore,
                _ => self.searched += 1,
            }
        }
        if following.is_some() { Cut::Message(total) } else { Cut::NeedMore }
    }
}

/// Whether to take a place for a boundary when none is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Yes,
    /// The bytes to come will tell. If there is no time for that, `likely` does.
    Undecided {
        likely: bool,
    },
    /// Nor anywhere in this many bytes.
    No(usize),
}

/// How the segments lie around a place. Senders mostly write whole messages.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seams {
    /// Whether a segment begins there, and is long enough for that to mean something.
    pub(super) at_start: bool,
    /// How many bytes of that segment are left.
    pub(super) left: usize,
}

/// Follows the messages from a place to the end of the bytes, so that a message quoted inside
/// another is found out by what comes after it.
pub(super) fn judge(bytes: &[u8], seams: Seams) -> Verdict {
    /// Enough messages with objects, or enough bytes of Keepalives, to stop looking.
    const PROOF: usize = 4;
    const MAX_RUN: usize = 2048;
    if seams.at_start && bytes.len() == seams.left && stated_length(bytes) == Some(seams.left) {
        // It fills its segment exactly, which a faulty message may do too.
        return Verdict::Yes;
    }
    let (mut at, mut with_objects) = (0, 0);
    let after = loop {
        match probe(&bytes[at..]) {
            Probe::Whole { length } => {
                at += length;
                with_objects += usize::from(length > HEADER);
                if with_objects == PROOF || at - length >= MAX_RUN {
                    return Verdict::Yes;
                }
            }
            other => break other,
        }
    };
    let rest = &bytes[at..];
    let in_one_segment = at <= seams.left;
    let sure = match after {
        Probe::Partial { objects } if at == 0 => {
            let likely = objects > 0 || seams.at_start;
            return Verdict::Undecided { likely };
        }
        Probe::Partial { .. } if rest.is_empty() && with_objects > 0 => {
            seams.at_start || in_one_segment
        }
        Probe::Partial { .. } if rest.is_empty() => seams.at_start && in_one_segment,
        Probe::Partial { .. } => with_objects > 0 && rest.len() >= HEADER,
        _ if with_objects > 0 && stated_length(rest).is_some() => true,
        _ => return Verdict::No(at.max(1)),
    };
    if sure { Verdict::Yes } else { Verdict::Undecided { likely: true } }
}
