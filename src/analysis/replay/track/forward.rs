//! Which forward search a message continues: the one whose lists it follows from most closely.

use std::net::IpAddr;

use super::advance::{Choice, Move};
use super::live::{Family, RIVALS, Rival, Search};
use super::piece::fingerprint;
use super::{Asked, Piece, Sink, Tracker};
use crate::analysis::replay::changes::{Distance, distance};
use crate::analysis::replay::lists::NodeIndex;
use crate::analysis::replay::{Action, Ends, Kind, Link, Lists};

/// With more faults than this, lists that follow a gap are taken for another search.
const FAULTS_ACROSS_A_GAP: usize = 2;

/// Lists in search of their computation.
struct Probe<'a> {
    from: IpAddr,
    to: IpAddr,
    /// `None` if they cannot be compared.
    lists: Option<(&'a Lists, NodeIndex<'a>)>,
    state: u64,
}

/// A search, and how well a probe continues it.
#[derive(Clone, Copy)]
struct Fit {
    search: u64,
    distance: Distance,
    /// A search that fits just as well.
    tied_with: Option<u64>,
}

impl<'a> Probe<'a> {
    fn of(piece: &'a Piece) -> Probe<'a> {
        let lists = &piece.body.lists;
        Probe {
            from: piece.sighting.from,
            to: piece.sighting.to,
            lists: (!piece.body.damaged && !lists.is_empty()).then(|| (lists, lists.index())),
            state: fingerprint(lists),
        }
    }

    /// `None` if it cannot continue `search`.
    fn distance_from(&self, search: &Search) -> Option<Distance> {
        if search.answer.as_ref().is_some_and(|answer| !answer.is_failure()) {
            return None;
        }
        let Some((lists, index)) = &self.lists else { return Some(Distance::default()) };
        let distance = distance(&search.lists, index);
        // What a search has already been through is a second one on the same course.
        let echoes = search.history.contains(&fingerprint((self.from, self.state)));
        let fits = match search.holder == self.from {
            true => distance.faults == 0 || !(echoes || lists.is_initial()),
            false if echoes => search.state == self.state && search.holder != self.to,
            false => !lists.is_initial() && search.answer.is_none(),
        };
        fits.then_some(distance)
    }

    /// Which of `searches` a reply hands back, with only its lists to go by.
    fn taking_back(&self, searches: &[&Search]) -> Option<(u64, Link)> {
        let best = |here: bool| {
            self.best(
                searches.iter().copied().filter(|s| (s.holder == self.from) == here).map(alone),
            )
        };
        let here = best(true);
        let (fit, link) = (here.filter(Fit::is_clean).map(|fit| (fit, Link::Sure)))
            .or_else(|| best(false).filter(Fit::is_clean).map(|fit| (fit, Link::Gap)))
            .or(here.map(|fit| (fit, Link::Guess)))?;
        Some((fit.search, fit.tied_with.map_or(link, |_| Link::Guess)))
    }

    /// The closest of `rivals`; among equals, the first.
    fn best<'s>(&self, rivals: impl Iterator<Item = Rival<'s>>) -> Option<Fit> {
        let rank = |Rival { search, twin }: Rival<'_>| {
            let distance = self.distance_from(search)?;
            let order = (distance.faults > 0, search.answer.is_some(), distance);
            Some((order, search.turn, Fit { search: search.id, distance, tied_with: twin }))
        };
        let mut ranked: Vec<_> = rivals.filter_map(rank).collect();
        ranked.sort_by_key(|&(order, turn, _)| (order, turn));
        let &(order, _, fit) = ranked.first()?;
        let tie = ranked.get(1).filter(|second| second.0 == order).map(|second| second.2.search);
        Some(Fit { tied_with: fit.tied_with.or(tie), ..fit })
    }
}

impl Fit {
    fn is_clean(&self) -> bool {
        self.distance.faults == 0
    }
}

fn alone(search: &Search) -> Rival<'_> {
    Rival { search, twin: None }
}

impl Tracker {
    pub(super) fn search_request(&mut self, piece: Piece, sink: Sink<'_>) {
        let Some((fit, choice, action)) = self.choose(&piece) else {
            let link = if piece.body.lists.is_initial() { Link::Sure } else { Link::Gap };
            let (kind, ends) = (kind_of(&piece), ends_of(&piece));
            return self.begin(kind, ends, Move::of(piece, Action::HandOver), link, sink);
        };
        if let Some(other) = fit.tied_with {
            self.live.mark_guessed(other);
        }
        self.advance(choice, Move::of(piece, action), sink);
    }

    fn choose(&self, piece: &Piece) -> Option<(Fit, Choice, Action)> {
        let probe = Probe::of(piece);
        let (ends, wants) = (piece.body.ends.key(), piece.head.constraints);
        let alike = |holder| {
            let rivals = self.live.alike(ends, wants, holder);
            rivals.filter(|rival| rival.search.kind.is_fspc())
        };
        let linked = |fit: Fit, link| {
            // Twins have the same lists, so what the sender did to them is known either way.
            let shown =
                if fit.tied_with.is_some() && link == Link::Sure { Link::Guess } else { link };
            Some((fit, Choice { link: shown, ..Choice::with(fit.search, link) }, Action::HandOver))
        };
        let here = probe.best(alike(Some(probe.from)));
        if let Some(fit) = here.filter(Fit::is_clean) {
            return linked(fit, Link::Sure);
        }
        let may_continue = probe.lists.is_some() || !piece.body.lists.is_initial();
        let away = alike(None).filter(|rival| may_continue && rival.search.holder != probe.from);
        let away = probe.best(away);
        match (here, away.filter(Fit::is_clean)) {
            (Some(fit), None) => {
                let crowded = alike(None).count() == RIVALS || self.live.may_have_forgotten(ends);
                return linked(fit, if crowded { Link::Guess } else { Link::Sure });
            }
            (Some(fit), Some(_)) if fit.distance.faults == 1 => return linked(fit, Link::Guess),
            (_, Some(fit)) => return linked(fit, self.link_from_afar(&probe, fit)),
            (None, None) => {}
        }
        // A PCE may translate the constraints at a border, and a damaged request may lack them.
        let fits_ends = |search: &&Search| agree(&search.ends, &piece.body.ends);
        let held = self.live.held(Family::Fspc, probe.from).into_iter().filter(fits_ends);
        if let Some(fit) = probe.best(held.map(alone)).filter(Fit::is_clean) {
            return linked(fit, Link::Sure);
        }
        let late = |rival: &Rival<'_>| {
            let precedes =
                |(lists, _): &(&Lists, _)| distance(lists, &rival.search.lists.index()).faults == 0;
            rival.search.skipped == Some(probe.from)
                && !rival.search.history.contains(&fingerprint((probe.from, probe.state)))
                && probe.lists.as_ref().is_some_and(precedes)
        };
        if let Some(Rival { search, .. }) = alike(None).find(late) {
            let fit = Fit { search: search.id, distance: Distance::default(), tied_with: None };
            return Some((fit, Choice::with(search.id, Link::Guess), Action::Late));
        }
        // A search that was first seen in a reply has no constraints on record.
        let unasked = self.live.recent(Family::Fspc).filter(|search| search.constraints == 0);
        let unasked = unasked.filter(|search| may_continue && fits_ends(search)).map(alone);
        let fit = (away.filter(|fit| fit.distance.faults <= FAULTS_ACROSS_A_GAP))
            .or_else(|| probe.best(unasked).filter(Fit::is_clean))?;
        linked(fit, Link::Gap)
    }

    /// The link to a search that was last seen with another PCE than the sender.
    fn link_from_afar(&self, probe: &Probe<'_>, fit: Fit) -> Link {
        let retries =
            |search: &Search| search.came_from == probe.from && search.state == probe.state;
        let doubtful = |search: &Search| search.guessed || retries(search);
        if self.live.get(fit.search).is_some_and(doubtful) { Link::Guess } else { Link::Gap }
    }

    /// The search that a reply to `asked` is for. Searches that nothing told apart may have been
    /// given each other's requests, which shows when a reply comes for the one that is not due.
    pub(super) fn due(&mut self, asked: Asked, piece: &Piece) -> u64 {
        let Some(owner) = self.live.get(asked.search) else {
            return asked.search;
        };
        let from = piece.sighting.from;
        let awaited = |search: &Search| {
            let &(_, key) = search.open.last().filter(|_| search.holder == from)?;
            let latest = self.live.pending.get(&key)?;
            (latest.content == asked.content && latest.asker == asked.asker).then_some(key)
        };
        let alike = self.live.alike(owner.ends_key, owner.constraints, Some(from));
        let searches = [owner].into_iter().chain(alike.map(|rival| rival.search));
        let probe = Probe::of(piece);
        let rank = |search: &Search| {
            let distance = probe.lists.is_some().then(|| probe.distance_from(search));
            let progress = (search.answer.is_some(), search.steps);
            Some((distance.unwrap_or(Some(Distance::default()))?, std::cmp::Reverse(progress)))
        };
        let ranked =
            searches.filter_map(|search| Some((rank(search)?, search.id, awaited(search)?)));
        match ranked.min_by_key(|&(rank, ..)| rank) {
            Some((_, search, key)) if search != asked.search => {
                self.live.exchange(piece.sighting.key, key);
                search
            }
            _ => asked.search,
        }
    }

    /// An FSPC reply whose request is not in the capture.
    pub(super) fn stray_search_reply(&mut self, piece: Piece, sink: Sink<'_>) {
        let (kind, from, named) = (kind_of(&piece), piece.sighting.from, piece.body.ends.clone());
        let mut ends = ends_of(&piece);
        // One that owes an answer to a captured request would have used that request's id.
        let owes = |search: &Search| {
            let latest = search.open.last().and_then(|(_, key)| self.live.pending.get(key));
            latest.is_some_and(|asked| asked.answerer == from)
                && !self.lost_since(from, search.arrival)
        };
        let mut searches = self.live.held(Family::Fspc, from);
        searches.retain(|search| !owes(search));
        searches.extend(self.live.recent(Family::Fspc).filter(|search| search.holder != from));
        searches.retain(|search| search.kind == kind && agree(&search.ends, &named));
        let (choice, next) = if !piece.body.reply.is_final() && !piece.body.lists.is_empty() {
            (Probe::of(&piece).taking_back(&searches), Move::of(piece, Action::HandOver))
        } else {
            let next = Move::of(piece, Action::Answer);
            if let Some(answer) = next.answer.as_deref().filter(|_| !named.is_known()) {
                ends = answer.ends();
            }
            searches.retain(|search| reaches(&ends, search) || search.answer == next.answer);
            let rank = |search: &&Search| (search.answer != next.answer, search.holder != from);
            searches.sort_by_key(rank);
            let choice = searches.first().map(|best| match searches.get(1) {
                _ if best.holder != from => (best.id, Link::Gap),
                Some(second) if rank(second) == rank(best) => (best.id, Link::Guess),
                _ => (best.id, Link::Sure),
            });
            (choice, next)
        };
        match choice {
            Some((id, link)) => {
                self.advance(Choice { witnessed: false, ..Choice::with(id, link) }, next, sink);
            }
            None => self.begin(kind, ends, next, Link::Gap, sink),
        }
    }
}

fn kind_of(piece: &Piece) -> Kind {
    if piece.head.p2mp { Kind::FspcP2mp } else { Kind::FspcP2p }
}

/// The END-POINTS, or else what the lists say.
fn ends_of(piece: &Piece) -> Ends {
    if piece.body.ends.is_known() {
        return piece.body.ends.clone();
    }
    let nodes = piece.body.lists.nodes();
    Ends {
        source: nodes.clone().find(|node| node.is_source).map(|node| node.address),
        destinations: nodes.filter(|node| node.is_destination).map(|node| node.address).collect(),
    }
}

/// Whether the two do not contradict each other.
fn agree(a: &Ends, b: &Ends) -> bool {
    let same_source = a.source.zip(b.source).is_none_or(|(a, b)| a == b);
    same_source && (!a.is_known() || !b.is_known() || a.key() == b.key())
}

/// Whether paths with these ends may be the result of `search`. An ERO need not name the source.
fn reaches(ends: &Ends, search: &Search) -> bool {
    let wanted = &search.ends.destinations;
    ends.destinations.first().is_none_or(|leaf| wanted.is_empty() || wanted.contains(leaf))
}
