//! A forward search as the drafts describe it (§5.2, §5.3 and §8), and its traffic.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::lab::{Asked, Dialect, Entry, FRAGMENT, Lab, Mark, P2MP};
use super::network::{Network, ROUTERS};
use crate::support::wire::{self, Bytes, msg};

#[derive(Clone, Copy, Debug)]
pub(super) struct Habits {
    pub(super) dialect: Dialect,
    pub(super) ahead_of_turn: bool,
    pub(super) transfer_by_reply: bool,
    pub(super) combined_list: bool,
    pub(super) compressed: bool,
    /// How many nodes or paths fit in a message.
    pub(super) fragment: usize,
}

/// One search, played a message at a time.
pub(super) struct Search<'a> {
    network: &'a Network,
    habits: Habits,
    pub(super) destinations: Vec<usize>,
    bandwidth: f32,
    nodes: BTreeMap<usize, Entry>,
    /// The domain whose PCE has the search.
    holder: Option<usize>,
    waiting: Vec<Asked>,
    result: Option<Vec<Bytes>>,
    /// What `replay` should say of each message that the capture has.
    pub(super) steps: Vec<Value>,
    pub(super) paths: Vec<Vec<String>>,
    /// How many requests, replies or fragments the capture missed.
    pub(super) missed: usize,
}

const SOURCE: usize = 0;

impl<'a> Search<'a> {
    pub(super) fn new(
        network: &'a Network,
        habits: Habits,
        destinations: Vec<usize>,
        bandwidth: f32,
    ) -> Self {
        let mut nodes = BTreeMap::new();
        for &leaf in destinations.iter().filter(|_| destinations.len() > 1) {
            let (node, cost) = (network.router(leaf), f32::INFINITY);
            nodes.insert(leaf, Entry { node, cost, destination: true, ..Entry::default() });
        }
        let source = Entry {
            node: network.router(SOURCE),
            marks: vec![Mark { domain: 0, added: true, expanded: false }],
            added_by: Some(network.pce(0)),
            source: true,
            ..Entry::default()
        };
        nodes.insert(SOURCE, source);
        let (waiting, steps, paths) = Default::default();
        Search {
            network,
            habits,
            destinations,
            bandwidth,
            nodes,
            holder: None,
            waiting,
            result: None,
            steps,
            paths,
            missed: 0,
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.holder.is_some() && self.waiting.is_empty()
    }

    /// Sends the next request or reply.
    pub(super) fn play(&mut self, lab: &mut Lab) {
        let Some(holder) = self.holder else {
            self.holder = Some(0);
            let asked = lab.next_request(&self.network.router(SOURCE), &self.network.pce(0));
            return self.hand_over(lab, asked, wire::PCREQ, false);
        };
        let target = if self.result.is_none() { self.work(holder) } else { None };
        let Some(target) = target else {
            let asked = self.waiting.pop().expect("a request to answer");
            let parts = self.result.clone().expect("a result");
            let step = json!({ "transfer": false, "candidates": [], "tree": [] });
            return self.send(lab, &asked, wire::PCREP, 0, &parts, step);
        };
        let next = self.network.towards(holder, target);
        self.holder = Some(next);
        let to = self.network.pce(next);
        let back = next != target && self.waiting.last().is_some_and(|asked| asked.from == to);
        match self.waiting.pop_if(|_| back && self.habits.transfer_by_reply) {
            Some(asked) => self.hand_over(lab, asked, wire::PCREP, true),
            None => {
                let asked = lab.next_request(&self.network.pce(holder), &to);
                self.hand_over(lab, asked, wire::PCREQ, back);
            }
        }
    }

    fn by_cost(&self) -> Vec<usize> {
        let mut routers: Vec<_> = self.nodes.keys().copied().collect();
        routers.sort_by(|a, b| self.nodes[a].cost.total_cmp(&self.nodes[b].cost));
        routers
    }

    /// Goes on until the search ends or it is another domain's turn, which it gives.
    fn work(&mut self, domain: usize) -> Option<usize> {
        let waits =
            |entry: &Entry| entry.marks.iter().any(|m| m.domain == domain as u32 && !m.expanded);
        loop {
            let mut candidates = self.by_cost();
            candidates.retain(|r| !self.nodes[r].on_tree && self.nodes[r].cost.is_finite());
            let Some(&cheapest) = candidates.first() else {
                self.result = Some(vec![wire::no_path(&[30])]);
                return None;
            };
            if waits(&self.nodes[&cheapest]) {
                self.expand(cheapest, domain);
            }
            let entry = self.nodes.get_mut(&cheapest).expect("a candidate");
            if let Some(mark) = entry.marks.iter().find(|mark| !mark.expanded) {
                let (target, ahead_of_turn) = (mark.domain as usize, self.habits.ahead_of_turn);
                candidates.retain(|r| waits(&self.nodes[r]) && !self.destinations.contains(r));
                for &router in candidates.iter().filter(|_| ahead_of_turn) {
                    self.expand(router, domain);
                }
                return Some(target);
            }
            entry.on_tree = true;
            if self.destinations.iter().all(|leaf| self.nodes.get(leaf).is_some_and(|e| e.on_tree))
            {
                self.conclude();
                return None;
            }
        }
    }

    /// Merges in the special links to the domain's borders and destinations, and its links out.
    fn expand(&mut self, router: usize, domain: usize) {
        let network = self.network;
        let inside = |router: usize| network.routers[router].contains(&domain);
        let leaves = |from: usize| {
            network
                .links
                .iter()
                .filter(move |l| l.from == from && l.domain == domain && !inside(l.to))
        };
        let mut reached = network.dijkstra(router, |link| link.domain == domain && inside(link.to));
        reached.retain(|&r, _| {
            network.routers[r].len() > 1
                || leaves(r).next().is_some()
                || self.destinations.contains(&r)
        });
        let base = self.nodes[&router].cost;
        for (next, cost) in
            reached.into_iter().chain(leaves(router).map(|link| (link.to, link.cost)))
        {
            let cost = base + cost as f32;
            if self.nodes.get(&next).is_some_and(|known| known.cost <= cost) {
                continue;
            }
            let mut domains = network.routers[next].clone();
            domains.extend((!inside(next)).then_some(domain));
            let mark = |&d: &usize| Mark {
                domain: d as u32,
                added: d == domain,
                expanded: d == domain && domains.len() > 1,
            };
            let entry = Entry {
                node: network.router(next),
                previous: Some(network.router(router)),
                cost,
                marks: domains.iter().map(mark).collect(),
                added_by: Some(network.pce(domain)),
                destination: self.destinations.contains(&next),
                ..Entry::default()
            };
            self.nodes.insert(next, entry);
        }
        let marks = &mut self.nodes.get_mut(&router).expect("a node").marks;
        marks.iter_mut().for_each(|mark| mark.expanded |= mark.domain == domain as u32);
    }

    fn conclude(&mut self) {
        let mut parts = Vec::new();
        for leaf in &self.destinations {
            let before = |entry: &&Entry| {
                self.nodes.values().find(|e| Some(&e.node) == entry.previous.as_ref())
            };
            let back = std::iter::successors(Some(&self.nodes[leaf]), before);
            let mut path: Vec<_> = back.map(|entry| entry.node.clone()).collect();
            path.reverse();
            let branch = path.iter().rposition(|hop| self.paths.iter().any(|p| p.contains(hop)));
            let branch = branch.filter(|_| self.habits.compressed);
            let hops: Bytes =
                path[branch.unwrap_or(0)..].iter().flat_map(|hop| wire::hop(hop)).collect();
            parts.push(wire::obj(if branch.is_some() { 29 } else { 7 }, 1, &hops));
            self.paths.push(path);
        }
        if let [leaf] = self.destinations[..] {
            parts[0].extend(wire::metric(self.habits.dialect.metric, self.nodes[&leaf].cost));
        }
        self.result = Some(parts);
    }

    fn hand_over(&mut self, lab: &mut Lab, asked: Asked, kind: u8, transfer: bool) {
        let mut entries: Vec<_> = self.by_cost().iter().map(|r| self.nodes[r].clone()).collect();
        if !self.habits.combined_list {
            entries.sort_by_key(|entry| !entry.on_tree);
        }
        let list = |on_tree| -> Value {
            let node = |e: &Entry| json!({ "node": e.node, "cost": e.cost.is_finite().then_some(e.cost as u32), "previous": e.previous });
            entries.iter().filter(|entry| entry.on_tree == on_tree).map(node).collect()
        };
        let step = json!({ "transfer": transfer, "candidates": list(false), "tree": list(true) });
        let mut parts = self.habits.dialect.nodes(&entries);
        if kind == wire::PCREQ {
            let source = self.network.router(SOURCE);
            let leaves: Vec<_> =
                self.destinations.iter().map(|&leaf| self.network.router(leaf)).collect();
            let ends = match &leaves[..] {
                [only] => wire::endpoints(&source, only),
                _ => wire::p2mp_endpoints(
                    &source,
                    &leaves.iter().map(String::as_str).collect::<Vec<_>>(),
                ),
            };
            parts[0].splice(..0, [ends, wire::bandwidth(self.bandwidth)].concat());
            self.waiting.push(asked.clone());
        }
        let flags = if transfer { self.habits.dialect.transfer } else { 0 };
        self.send(lab, &asked, kind, flags, &parts, step);
    }

    fn send(
        &mut self,
        lab: &mut Lab,
        asked: &Asked,
        kind: u8,
        flags: u32,
        parts: &[Bytes],
        whole: Value,
    ) {
        let is_request = kind == wire::PCREQ;
        let (from, to) =
            if is_request { (&asked.from, &asked.to) } else { (&asked.to, &asked.from) };
        let flags =
            flags | self.habits.dialect.fspc | if self.destinations.len() > 1 { P2MP } else { 0 };
        let mut fragments = parts.chunks(self.habits.fragment).peekable();
        while let Some(fragment) = fragments.next() {
            let more = fragments.peek().is_some();
            let parameters = wire::rp(asked.id, flags | if more { FRAGMENT } else { 0 }, &[]);
            let frame = lab.send(from, to, &msg(kind, &[parameters, fragment.concat()]));
            let mut step = if more { json!({ "action": "fragment" }) } else { whole.clone() };
            (step["frame"], step["from"], step["to"]) = (json!(frame), json!(from), json!(to));
            step["message"] = json!(if is_request { "PCReq" } else { "PCRep" });
            self.missed += usize::from(frame == 0);
            self.steps.extend((frame != 0).then_some(step));
        }
    }
}

/// A router of `domain` that no border link touches.
pub(super) fn inner_router(domain: usize) -> usize {
    domain * ROUTERS
}
