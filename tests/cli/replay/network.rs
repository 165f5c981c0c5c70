//! Random networks of several domains, and plain Dijkstra over them.

use std::collections::{BTreeMap, BTreeSet};

/// SplitMix64: the same numbers on every platform.
pub(super) struct Random(pub(super) u64);

impl Random {
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % limit as u64) as usize
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }
}

/// Each domain's own routers. Router `r` is in domain `r / ROUTERS`.
pub(super) const ROUTERS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: u32,
    /// The domain whose PCE knows it.
    pub(super) domain: usize,
}

pub(super) struct Network {
    pub(super) ipv6: bool,
    /// The domains of each router. Only an area border router has several.
    pub(super) routers: Vec<Vec<usize>>,
    pub(super) links: Vec<Link>,
    /// The domains that each one touches; their PCEs have sessions.
    pub(super) neighbours: Vec<BTreeSet<usize>>,
}

impl Network {
    /// Low `dearest` link costs give many ties.
    pub(super) fn random(
        random: &mut Random,
        domains: usize,
        areas: bool,
        dearest: usize,
    ) -> Network {
        let mut network = Network {
            ipv6: false,
            routers: (0..domains * ROUTERS).map(|router| vec![router / ROUTERS]).collect(),
            links: Vec::new(),
            neighbours: vec![BTreeSet::new(); domains],
        };
        for router in 0..domains * ROUTERS {
            let domain = router / ROUTERS;
            let next = domain * ROUTERS + (router + 1) % ROUTERS;
            network.join([router, next], [domain; 2], 1 + random.below(dearest));
        }
        for extra in 1..2 * domains {
            let a = if extra < domains { extra } else { 1 + random.below(domains - 1) };
            let b = random.below(a);
            let [x, y] = [a, b].map(|domain| domain * ROUTERS + 1 + random.below(ROUTERS - 1));
            network.neighbours[a].insert(b);
            network.neighbours[b].insert(a);
            if areas {
                let border = network.routers.len();
                network.routers.push(vec![a, b]);
                network.join([x, border], [a; 2], 1 + random.below(dearest));
                network.join([y, border], [b; 2], 1 + random.below(dearest));
            } else {
                network.join([x, y], [a, b], 1 + random.below(dearest));
            }
        }
        network
    }

    fn join(&mut self, [a, b]: [usize; 2], domains: [usize; 2], cost: usize) {
        self.links.push(Link { from: a, to: b, cost: cost as u32, domain: domains[0] });
        self.links.push(Link { from: b, to: a, cost: cost as u32, domain: domains[1] });
    }

    /// Also of a router that does not exist.
    pub(super) fn router(&self, router: usize) -> String {
        let (high, low) = (router / ROUTERS + 1, router % ROUTERS + 1);
        if self.ipv6 { format!("2001:db8:{high}::{low}") } else { format!("10.{high}.0.{low}") }
    }

    pub(super) fn pce(&self, domain: usize) -> String {
        let number = domain + 1;
        if self.ipv6 { format!("2001:db8:ffff::{number}") } else { format!("192.0.2.{number}") }
    }

    /// The least cost from `source` to each router that the `usable` links reach.
    pub(super) fn dijkstra(
        &self,
        source: usize,
        usable: impl Fn(&Link) -> bool,
    ) -> BTreeMap<usize, u32> {
        let (mut costs, mut queue) = (BTreeMap::new(), BTreeSet::from([(0, source)]));
        while let Some((cost, router)) = queue.pop_first() {
            if *costs.entry(router).or_insert(cost) == cost {
                let links = self.links.iter().filter(|link| link.from == router && usable(link));
                let onward = links.filter(|link| !costs.contains_key(&link.to));
                queue.extend(onward.map(|link| (cost + link.cost, link.to)));
            }
        }
        costs
    }

    /// The next domain on a shortest way from `from` to `to`.
    pub(super) fn towards(&self, from: usize, to: usize) -> usize {
        let mut reached = vec![to];
        for place in 0.. {
            let domain = reached[place];
            if self.neighbours[from].contains(&domain) {
                return domain;
            }
            let new: Vec<_> =
                self.neighbours[domain].iter().filter(|d| !reached.contains(d)).collect();
            reached.extend(new);
        }
        unreachable!("the network is connected")
    }
}
