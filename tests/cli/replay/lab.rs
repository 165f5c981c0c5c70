//! Speakers that open sessions as they need them, and FSPC's objects on the wire.

use std::collections::HashMap;

use serde_json::Value;

use crate::run::piped;
use crate::support::pcap::{Conn, Pcap};
use crate::support::wire::{self, Bytes, be16, be32, ip, msg, obj, tlv};

/// RP flags. The first two are the default code points.
pub(super) const FSPC: u32 = 1 << (31 - 14);
pub(super) const TRANSFER: u32 = 1 << (31 - 13);
pub(super) const FRAGMENT: u32 = 1 << (31 - 18);
pub(super) const P2MP: u32 = 1 << (31 - 19);
pub(super) const VSPT: u32 = 1 << (31 - 25);

pub(super) const TE: u8 = 2;
pub(super) const HOP_COUNT: u8 = 3;

/// A request that awaits its answer.
#[derive(Clone)]
pub(super) struct Asked {
    pub(super) from: String,
    pub(super) to: String,
    pub(super) id: u32,
    pub(super) frame: u64,
}

pub(super) struct Lab {
    pub(super) pcap: Pcap,
    sessions: HashMap<[String; 2], Conn>,
    ids: HashMap<[String; 2], u32>,
    /// Two speakers whose session the capture does not cover.
    pub(super) unseen: Option<[String; 2]>,
    /// Whether the capture misses the next message.
    pub(super) lose: bool,
}

fn pair(a: &str, b: &str) -> [String; 2] {
    [a.min(b).to_owned(), a.max(b).to_owned()]
}

impl Lab {
    pub(super) fn new() -> Lab {
        let (sessions, ids) = Default::default();
        Lab { pcap: Pcap::new(), sessions, ids, unseen: None, lose: false }
    }

    pub(super) fn hide(&mut self, a: &str, b: &str) {
        self.unseen = Some(pair(a, b));
    }

    pub(super) fn open(&mut self, client: &str, server: &str, tlvs: [&[Bytes]; 2]) {
        self.sessions.insert(pair(client, server), self.pcap.session(client, server, tlvs));
    }

    /// Gives the frame, or 0 if the capture misses the message.
    pub(super) fn send(&mut self, from: &str, to: &str, message: &[u8]) -> u64 {
        let key = pair(from, to);
        if self.unseen.as_ref() == Some(&key) {
            return 0;
        }
        if !self.sessions.contains_key(&key) {
            let p2mp = [tlv(6, &[0, 0])];
            self.open(from, to, [&p2mp, &p2mp]);
        }
        let conn = self.sessions.get_mut(&key).expect("a session");
        let side = usize::from(ip(&conn.ends[0].ip().to_string()) != ip(from));
        if std::mem::take(&mut self.lose) {
            self.pcap.send_unseen(conn, side, message);
            return 0;
        }
        self.pcap.send(conn, side, message)
    }

    /// A request that is not sent yet.
    pub(super) fn next_request(&mut self, from: &str, to: &str) -> Asked {
        let id = self.ids.entry([from.to_owned(), to.to_owned()]).or_default();
        *id += 1;
        Asked { from: from.to_owned(), to: to.to_owned(), id: *id, frame: 0 }
    }

    pub(super) fn ask(&mut self, from: &str, to: &str, flags: u32, objects: &[Bytes]) -> Asked {
        self.ask_with(from, to, flags, &[], objects)
    }

    /// The same with TLVs in the RP.
    pub(super) fn ask_with(
        &mut self,
        from: &str,
        to: &str,
        flags: u32,
        tlvs: &[Bytes],
        objects: &[Bytes],
    ) -> Asked {
        let asked = self.next_request(from, to);
        let request = msg(wire::PCREQ, &[wire::rp(asked.id, flags, tlvs), objects.concat()]);
        Asked { frame: self.send(from, to, &request), ..asked }
    }

    pub(super) fn answer(&mut self, asked: &Asked, flags: u32, objects: &[Bytes]) -> u64 {
        let reply = msg(wire::PCREP, &[wire::rp(asked.id, flags, &[]), objects.concat()]);
        self.send(&asked.to, &asked.from, &reply)
    }

    pub(super) fn refuse(&mut self, asked: &Asked, kind: u8, value: u8) -> u64 {
        let parameters = obj(2, 1, &[be32(0), be32(asked.id)].concat());
        self.send(
            &asked.to,
            &asked.from,
            &msg(wire::PCERR, &[parameters, wire::error(kind, value)]),
        )
    }

    /// The JSON document of a command on this capture.
    pub(super) fn json(&self, command: &str, options: &[&str]) -> Value {
        let args = [&[command, "--format", "json", "-"], options].concat();
        piped(&args, &self.pcap.to_bytes()).json()
    }

    pub(super) fn computations(&self) -> Vec<Value> {
        items(&self.json("replay", &[])["computations"]).to_vec()
    }

    /// The only computation.
    #[track_caller]
    pub(super) fn computation(&self) -> Value {
        let [only] = <[Value; 1]>::try_from(self.computations()).expect("one computation");
        only
    }

    /// The rule, frame and speaker of each finding about a whole computation, repeats included.
    pub(super) fn findings(&self) -> Vec<(String, u64, String)> {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let mut found = Vec::new();
        for finding in items(&self.json("check", &[])["findings"]) {
            let rule = text(&finding["rule"]);
            if ["fspc-", "brpc-", "hpce-inner"].iter().any(|prefix| rule.starts_with(prefix)) {
                let frames =
                    [&finding["frame"]].into_iter().chain(items(&finding["repeat_frames"]));
                let frames = frames.map(|frame| frame.as_u64().expect("a frame"));
                found.extend(frames.map(|frame| (rule.clone(), frame, text(&finding["speaker"]))));
            }
        }
        found
    }
}

#[track_caller]
pub(super) fn items(array: &Value) -> &[Value] {
    array.as_array().expect("an array")
}

/// One key of each item of an array.
pub(super) fn column(array: &Value, key: &str) -> Value {
    items(array).iter().map(|item| item[key].clone()).collect()
}

/// Asserts that `actual` has all that `expected` has. Objects may have more keys.
#[track_caller]
pub(super) fn assert_holds(actual: &Value, expected: &Value) {
    fn difference(actual: &Value, expected: &Value) -> Option<String> {
        match (actual, expected) {
            (Value::Object(actual), Value::Object(expected)) => {
                expected.iter().find_map(|(key, value)| {
                    let inner = actual
                        .get(key)
                        .map_or(Some(" is missing".to_owned()), |a| difference(a, value));
                    inner.map(|inner| format!(".{key}{inner}"))
                })
            }
            (Value::Array(actual), Value::Array(expected)) if actual.len() == expected.len() => {
                let mut pairs = actual.iter().zip(expected).enumerate();
                pairs.find_map(|(place, (a, e))| Some(format!("[{place}]{}", difference(a, e)?)))
            }
            (Value::Array(a), Value::Array(e)) => {
                Some(format!(" has {} items, not {}", a.len(), e.len()))
            }
            _ => (actual != expected).then(|| format!(" is {actual}, not {expected}")),
        }
    }
    assert_eq!(difference(actual, expected), None);
}

/// A DOMAIN-ID TLV.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub(super) domain: u32,
    pub(super) added: bool,
    pub(super) expanded: bool,
}

/// A node of a forward search.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Entry {
    pub(super) node: String,
    pub(super) previous: Option<String>,
    pub(super) cost: f32,
    pub(super) marks: Vec<Mark>,
    pub(super) added_by: Option<String>,
    pub(super) source: bool,
    pub(super) destination: bool,
    pub(super) on_tree: bool,
}

/// The choices that the drafts leave to an implementation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) areas: bool,
    pub(super) narrow_domain_type: bool,
    pub(super) previous_node_tlv: bool,
    pub(super) pce_id_tlv: bool,
    /// The METRIC type of the costs.
    pub(super) metric: u8,
    pub(super) fspc: u32,
    pub(super) transfer: u32,
    pub(super) node_flags: (u8, u8),
    /// PREVIOUS-NODE, DOMAIN-ID and PCE-ID.
    pub(super) tlvs: [u16; 3],
}

impl Dialect {
    pub(super) const USUAL: Dialect = Dialect {
        areas: false,
        narrow_domain_type: false,
        previous_node_tlv: true,
        pce_id_tlv: true,
        metric: TE,
        fspc: FSPC,
        transfer: TRANSFER,
        node_flags: (248, 1),
        tlvs: [65520, 65521, 65522],
    };

    /// The ERO, NODE-FLAGS and METRIC of a node (FSPC P2P draft §7.2 to §7.4).
    pub(super) fn objects(&self, entry: &Entry) -> [Bytes; 3] {
        let address = |kind, address: &String| {
            let family = if ip(address).len() == 4 { 1 } else { 2 };
            tlv(kind, &[be16(family), be16(0), ip(address)].concat())
        };
        let flags = [(entry.destination, 0x8000), (entry.source, 0x4000), (entry.on_tree, 0x2000)];
        let mut body =
            vec![be16(flags.iter().map(|&(set, bit)| u16::from(set) * bit).sum()), be16(0)];
        let previous = entry.previous.iter().filter(|_| self.previous_node_tlv);
        body.extend(previous.map(|node| address(self.tlvs[0], node)));
        for mark in &entry.marks {
            let kind =
                (if self.areas { 1 } else { 2 }) << if self.narrow_domain_type { 8 } else { 0 };
            let flags = u16::from(mark.added) << 1 | u16::from(mark.expanded);
            body.push(tlv(self.tlvs[1], &[be16(kind), be16(flags), be32(mark.domain)].concat()));
        }
        let pce = entry.added_by.iter().filter(|_| self.pce_id_tlv);
        body.extend(pce.map(|pce| address(self.tlvs[2], pce)));
        let hops: Vec<_> = entry.previous.iter().chain([&entry.node]).map(String::as_str).collect();
        let (class, kind) = self.node_flags;
        [wire::path(&hops), obj(class, kind, &body.concat()), wire::metric(self.metric, entry.cost)]
    }

    pub(super) fn nodes(&self, entries: &[Entry]) -> Vec<Bytes> {
        entries.iter().map(|entry| self.objects(entry).concat()).collect()
    }
}
