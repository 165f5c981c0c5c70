//! Works out a lab's code points from what its messages are built like.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;

use foldhash::HashSet;

use super::shape::{self, Group, Shape};
use super::{CodePoints, Key, TAKEN_BITS};
use crate::pcep::value::address;

/// How many TLV types are told apart in one kind of object.
const MAX_TLV_TYPES: usize = 32;

/// RP bits up to this one are unassigned. A lab may have taken one that was assigned later, but
/// none past the second, which are RFC 5440's own.
const LAST_FREE_BIT: u16 = 14;
const LAST_LATER_BIT: u16 = 25;

/// How often each RP bit was set.
type Bits = [u64; 32];

fn tally(bits: &mut Bits, mut flags: u32) {
    while flags != 0 {
        bits[31 - flags.trailing_zeros() as usize] += 1;
        flags &= flags - 1;
    }
}

/// How often one type of TLV looked like each of the three.
#[derive(Clone, Copy, Default)]
struct Tlvs {
    all: u64,
    /// Laid out as a DOMAIN-ID, and of those, the ones that cannot be an address.
    domains: u64,
    only_domains: u64,
    addresses: u64,
    /// The address is another node of the message, the hop before in the ERO, or a speaker.
    listed: u64,
    hop_before: u64,
    speakers: u64,
}

/// What was seen of one class and type that looks like NODE-FLAGS.
#[derive(Default)]
struct Objects {
    first_frame: u64,
    lists: u64,
    nodes: u64,
    bits: Bits,
    /// In requests with nothing on the tree yet, which are never transfers.
    initial_bits: Bits,
    tlvs: BTreeMap<u16, Tlvs>,
}

#[derive(Default)]
pub(crate) struct Survey {
    objects: BTreeMap<(u8, u8), Objects>,
    /// In requests and responses without lists.
    other_bits: Bits,
}

impl Survey {
    /// Takes in any message, and tells whether it carries a search's lists.
    #[inline]
    pub(crate) fn look(&mut self, frame: u64, speakers: [IpAddr; 2], message: &[u8]) -> bool {
        let mut found = false;
        for group in shape::groups(message) {
            let Some(code) = group.node_flags() else {
                tally(&mut self.other_bits, group.flags);
                continue;
            };
            let fresh = || Objects { first_frame: frame, ..Objects::default() };
            self.objects.entry(code).or_insert_with(fresh).add(group, code, speakers);
            found = true;
        }
        found
    }

    /// `None` if nothing looked like a forward search. Where the evidence leaves a choice,
    /// `assumed` decides.
    pub(crate) fn conclude(&self, assumed: &CodePoints) -> Option<Inference> {
        let (&(class, kind), objects) = self.objects.iter().max_by_key(|(_, seen)| seen.nodes)?;
        let Objects { nodes, lists, first_frame, .. } = objects;
        let place =
            format!("between an ERO and a METRIC {nodes} times, first in frame {first_frame}");
        let mut found = vec![
            (Key::Class, class.into(), place),
            (Key::Type, kind.into(), "of the same objects".to_owned()),
        ];
        found.extend(objects.flags(&self.other_bits, assumed));
        found.extend(objects.tlv_types());
        Some(Inference { found, lists: *lists, other_kinds: self.objects.len() - 1 })
    }
}

/// A code point, its value and the evidence in words.
type Found = (Key, u16, String);

/// A few faulty nodes do not outweigh the rest.
fn mostly(part: u64, all: u64) -> bool {
    part > 0 && part * 10 >= all * 8
}

impl Objects {
    fn add(&mut self, group: Group<'_>, code: (u8, u8), speakers: [IpAddr; 2]) {
        let nodes: Vec<_> = group.nodes().filter(|node| node.code == code).collect();
        let listed: HashSet<_> = nodes.iter().map(|node| node.address).collect();
        self.lists += 1;
        self.nodes += nodes.len() as u64;
        tally(&mut self.bits, group.flags);
        if !nodes.iter().any(Shape::is_on_tree) && nodes.iter().all(|node| node.before.is_none()) {
            tally(&mut self.initial_bits, group.flags);
        }
        for node in &nodes {
            for (kind, value) in node.tlvs() {
                if self.tlvs.len() < MAX_TLV_TYPES || self.tlvs.contains_key(&kind) {
                    self.tlvs.entry(kind).or_default().add(value, node, &listed, speakers);
                }
            }
        }
    }

    fn flags(&self, other_bits: &Bits, assumed: &CodePoints) -> Vec<Found> {
        let all = self.lists;
        let count = |bits: &Bits, bit: u16| bits[usize::from(bit)];
        let bits =
            (0..=LAST_LATER_BIT).filter(|&bit| TAKEN_BITS.iter().all(|taken| taken.0 != bit));
        // F is also in the final replies, which have no lists.
        let fspc =
            bits.clone().filter(|&bit| mostly(count(&self.bits, bit), all)).max_by_key(|&bit| {
                let is_assumed = bit == assumed.get(Key::FspcBit);
                (bit <= LAST_FREE_BIT, count(&self.bits, bit), is_assumed, count(other_bits, bit))
            });
        let Some(fspc) = fspc else { return Vec::new() };
        let may_be_transfer = |&bit: &u16| {
            let is_free = bit <= LAST_FREE_BIT;
            bit != fspc
                && (1..all).contains(&count(&self.bits, bit))
                && count(&self.initial_bits, bit) == 0
                && (is_free
                    || (count(other_bits, bit) == 0 && (fspc > LAST_FREE_BIT || bit - fspc <= 2)))
        };
        let transfer = bits.filter(may_be_transfer).max_by_key(|&bit| {
            (bit <= LAST_FREE_BIT, count(other_bits, bit) == 0, count(&self.bits, bit))
        });
        let set = |bit| format!("set in {} of the {all} RPs with lists", count(&self.bits, bit));
        let transfer =
            transfer.map(|bit| (Key::TransferBit, bit, set(bit) + ", never at the start"));
        [(Key::FspcBit, fspc, set(fspc))].into_iter().chain(transfer).collect()
    }

    /// The most telling layout goes first, and each type is given out once.
    fn tlv_types(&self) -> Vec<Found> {
        let mut left = self.tlvs.clone();
        let mut take = |key, score: fn(&Tlvs) -> Option<u64>, words: fn(&Tlvs) -> String| {
            let scored = left.iter().filter_map(|(&kind, tlvs)| Some((score(tlvs)?, kind)));
            let (_, kind) = scored.max()?;
            left.remove(&kind).map(|tlvs| (key, kind, words(&tlvs)))
        };
        let domain = take(
            Key::DomainId,
            |t| (mostly(t.domains, t.all) && t.only_domains > 0).then_some(t.only_domains),
            |t| {
                format!(
                    "{} of {} hold a domain type, the C and V flags and an id",
                    t.domains, t.all
                )
            },
        );
        let previous = take(
            Key::PreviousNode,
            |t| mostly(t.listed, t.all).then_some(t.listed + t.hop_before),
            |t| format!("{} of {} name another node of the same message", t.listed, t.all),
        );
        let pce = take(
            Key::PceId,
            |t| mostly(t.addresses, t.all).then_some(t.speakers),
            |t| {
                format!(
                    "{} of {} hold an address, {} times a speaker's own",
                    t.addresses, t.all, t.speakers
                )
            },
        );
        [previous, domain, pce].into_iter().flatten().collect()
    }
}

impl Tlvs {
    fn add(
        &mut self,
        value: &[u8],
        node: &Shape<'_>,
        listed: &HashSet<&[u8]>,
        speakers: [IpAddr; 2],
    ) {
        let named = match value {
            [0, 1, 0, 0, rest @ ..] if rest.len() == 4 => Some(rest),
            [0, 2, 0, 0, rest @ ..] if rest.len() == 16 => Some(rest),
            _ => None,
        };
        let is_domain =
            matches!(value, [0, 1 | 2, 0, 0..=3, _, _, _, _] | [1 | 2, 0, 0, 0..=3, _, _, _, _]);
        // A node with no predecessor may have zeros in its place.
        if node.before.is_none() && named.is_some_and(|bytes| bytes.iter().all(|&byte| byte == 0)) {
            return;
        }
        self.all += 1;
        self.domains += u64::from(is_domain);
        self.only_domains += u64::from(is_domain && named.is_none());
        let Some(named) = named else { return };
        self.addresses += 1;
        self.listed +=
            u64::from(!node.is_source() && named != node.address && listed.contains(named));
        self.hop_before += u64::from(Some(named) == node.before);
        self.speakers += u64::from(address(named).is_some_and(|it| speakers.contains(&it)));
    }
}

/// The code points that a capture appears to use. It displays as a `--code-points` file.
pub(crate) struct Inference {
    found: Vec<Found>,
    lists: u64,
    other_kinds: usize,
}

impl Inference {
    pub(crate) fn code_points(&self) -> CodePoints {
        CodePoints::with(self.found.iter().map(|&(key, value, _)| (key, value)))
    }

    /// The first one that was seen and is not as `assumed` has it, as `key = value`.
    pub(crate) fn contradiction(&self, assumed: &CodePoints) -> Option<String> {
        let differs = self.found.iter().find(|&&(key, value, _)| assumed.get(key) != value);
        differs.map(|(key, value, _)| format!("{} = {value}", key.name()))
    }
}

impl fmt::Display for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "# Worked out from the requests and replies with a search's lists: {}.",
            self.lists
        )?;
        if self.other_kinds > 0 {
            writeln!(
                f,
                "# Some lists use another class or type for NODE-FLAGS; this is the most common."
            )?;
        }
        writeln!(f, "[fspc]")?;
        let points = self.code_points();
        for key in Key::ALL {
            let found = self.found.iter().find(|found| found.0 == key);
            let evidence =
                found.map_or("not seen in the capture, so only assumed", |found| &found.2);
            writeln!(f, "{:<26} # {evidence}", format!("{} = {}", key.name(), points.get(key)))?;
        }
        Ok(())
    }
}
