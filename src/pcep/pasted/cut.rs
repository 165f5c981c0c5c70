//! Finds where messages begin and end in bytes that may be damaged.

use crate::pcep::{Class, MessageType};

const HEADER: usize = 4;

/// About the most that one packet carries.
const SEGMENT: usize = 1500;

/// So many objects in a row are proof enough, and looking no further keeps a search linear.
const ENOUGH_OBJECTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Message,
    /// Objects without a common header.
    Objects,
}

/// The length field of the message or object at the start.
pub(super) fn length(bytes: &[u8]) -> Option<usize> {
    bytes.first_chunk().map(|&[_, _, high, low]| usize::from(u16::from_be_bytes([high, low])))
}

/// Whether the first two bytes are those of a message of a known type (RFC 5440 §6.1).
pub(super) fn is_typed(bytes: &[u8]) -> bool {
    matches!(*bytes, [0x20, kind, ..] if MessageType(kind).name().is_some())
}

/// Whether the bytes begin as a message does, as far as they go past its header.
pub(super) fn begins_message(bytes: &[u8]) -> bool {
    is_typed(bytes)
        && length(bytes).is_some_and(|length| {
            length == HEADER
                || length > HEADER && bytes[HEADER..].get(1).is_none_or(|second| second >> 4 != 0)
        })
}

/// Whether the bytes begin with an object of a class that IANA assigned, or keeps for experiments.
fn begins_object(bytes: &[u8]) -> bool {
    matches!(*bytes, [1..=63 | 248..=255, second @ 0x10..=0x5f, _, _, ..] if second & 0x0c == 0)
}

/// Whether objects fill these bytes exactly.
fn is_filled(mut bytes: &[u8]) -> bool {
    for _ in 0..ENOUGH_OBJECTS {
        match length(bytes).filter(|&length| length >= HEADER).and_then(|end| bytes.get(end..)) {
            Some(rest) if bytes[1] >> 4 != 0 => bytes = rest,
            _ => return bytes.is_empty(),
        }
    }
    true
}

/// The length of the message at the start, if it is all there and its objects fill it.
fn sound_length(bytes: &[u8]) -> Option<usize> {
    let length = length(bytes)?;
    is_filled(bytes.get(HEADER..length)?).then_some(length)
}

/// Whether the bytes are one message and no more.
pub(super) fn is_message(bytes: &[u8]) -> bool {
    is_typed(bytes) && sound_length(bytes) == Some(bytes.len())
}

/// Whether the bytes are objects, or one message of any version and type, and no more.
pub(super) fn is_framed(bytes: &[u8]) -> bool {
    begins_object(bytes) && is_filled(bytes) || sound_length(bytes) == Some(bytes.len())
}

/// The pieces in order. Bytes that are not PCEP have no shape.
pub(super) fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = (Option<Shape>, &[u8])> {
    // How far the next sound message is, once that was looked for.
    let mut distance = 0;
    std::iter::from_fn(move || {
        let first = *bytes.first()?;
        let (shape, end) = match sound_length(bytes) {
            // A bare LSP object has the first byte of a message.
            Some(length) if length > HEADER || !begins_object(bytes) => {
                (Some(Shape::Message), uncovered_length(bytes, length))
            }
            _ => {
                if distance == 0 {
                    let is_sound = |rest| is_typed(rest) && sound_length(rest).is_some();
                    distance =
                        (1..bytes.len()).find(|&at| is_sound(&bytes[at..])).unwrap_or(bytes.len());
                }
                let damaged = &bytes[..distance];
                // Other traffic has such first bytes too, but seldom a length that goes with them.
                let is_sized = length(damaged).is_some_and(|length| {
                    length % 4 == 0 && (HEADER..=distance.max(SEGMENT)).contains(&length)
                });
                let is_known = Class(first).name().is_some() && length(damaged) <= Some(distance);
                let fits_a_message = distance <= usize::from(u16::MAX);
                if begins_object(damaged) && fits_a_message && (is_sized || is_known) {
                    (Some(Shape::Objects), distance)
                } else if first == 0x20 || first >> 5 == 1 && is_sized {
                    (Some(Shape::Message), damaged_length(damaged))
                } else {
                    (None, distance)
                }
            }
        };
        distance = distance.saturating_sub(end);
        Some((shape, bytes.split_off(..end)?))
    })
}

/// A message that was cut short can seem whole by covering the start of the next. Then no message
/// follows it, and one that begins inside it reaches past its end.
fn uncovered_length(bytes: &[u8], length: usize) -> usize {
    if bytes.len() == length || is_typed(&bytes[length..]) {
        return length;
    }
    let reaches_past = |&at: &usize| {
        is_typed(&bytes[at..]) && sound_length(&bytes[at..]).is_some_and(|next| at + next > length)
    };
    (HEADER..length).find(reaches_past).unwrap_or(length)
}

/// A damaged message ends where its length says only if another begins there. Otherwise it takes
/// all the bytes before the next sound one, and shows what is too much or too little.
fn damaged_length(bytes: &[u8]) -> usize {
    let is_followed =
        |&length: &usize| length >= HEADER && bytes.get(length..).is_some_and(is_typed);
    length(bytes).filter(is_followed).unwrap_or(bytes.len())
}
