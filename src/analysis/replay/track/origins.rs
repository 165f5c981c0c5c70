//! Ordinary requests that may yet turn out to have started a computation: a PCC need not know
//! how its PCE will find the path.

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;
use std::time::Duration;

use foldhash::HashMap;

use super::{RequestKey, Sighting};
use crate::capture::Time;

/// A PCE is expected to act on a request within this time.
const PATIENCE: Duration = Duration::from_secs(60);

/// How many are kept; the oldest make room.
const MAX_ORIGINS: usize = 8192;

pub(super) struct Origin {
    pub(super) sighting: Sighting,
    ends_key: u64,
    constraints: u64,
}

#[derive(Default)]
pub(super) struct Origins {
    by_age: BTreeMap<u64, Origin>,
    by_key: HashMap<RequestKey, u64>,
    /// By who was asked, and for what.
    by_ends: BTreeSet<(IpAddr, u64, u64)>,
    count: u64,
}

impl Origins {
    pub(super) fn insert(&mut self, sighting: Sighting, ends_key: u64, constraints: u64) {
        self.settle(sighting.key);
        if self.by_age.len() == MAX_ORIGINS {
            self.drop_oldest();
        }
        self.count += 1;
        self.by_key.insert(sighting.key, self.count);
        self.by_ends.insert((sighting.to, ends_key, self.count));
        self.by_age.insert(self.count, Origin { sighting, ends_key, constraints });
    }

    /// Takes out the request with this key, if it is here.
    pub(super) fn settle(&mut self, key: RequestKey) -> Option<Origin> {
        let age = self.by_key.remove(&key)?;
        let origin = self.by_age.remove(&age)?;
        self.by_ends.remove(&(origin.sighting.to, origin.ends_key, age));
        Some(origin)
    }

    /// Takes out the request to `pce` that best fits what it now asks of another, and tells
    /// whether a second one fits as well.
    pub(super) fn adopt(
        &mut self,
        pce: IpAddr,
        ends_key: u64,
        constraints: u64,
    ) -> Option<(Sighting, bool)> {
        let asked = self.by_ends.range((pce, ends_key, 0)..=(pce, ends_key, u64::MAX));
        let asked = asked.take(super::live::RIVALS).filter_map(|(_, _, age)| self.by_age.get(age));
        let differs = |origin: &&Origin| origin.constraints != constraints;
        let best = asked.clone().min_by_key(differs)?;
        let tied = asked.filter(|origin| differs(origin) == differs(&best)).count() > 1;
        self.settle(best.sighting.key).map(|origin| (origin.sighting, tied))
    }

    pub(super) fn has_any_for(&self, pce: IpAddr) -> bool {
        self.by_ends.range((pce, 0, 0)..=(pce, u64::MAX, u64::MAX)).next().is_some()
    }

    pub(super) fn oldest(&self) -> Option<&Sighting> {
        self.by_age.first_key_value().map(|(_, origin)| &origin.sighting)
    }

    pub(super) fn expire(&mut self, now: Time) {
        while self.oldest().is_some_and(|oldest| now.since(oldest.mark.time()) > PATIENCE) {
            self.drop_oldest();
        }
    }

    fn drop_oldest(&mut self) {
        if let Some(&Sighting { key, .. }) = self.oldest() {
            self.settle(key);
        }
    }
}
