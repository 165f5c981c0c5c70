//! Searches over random networks: the replay agrees with each of their steps and with Dijkstra, and
//! no PCE is accused, whatever the capture misses.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::lab::{Dialect, HOP_COUNT, Lab, TE, assert_holds, column, items};
use super::network::{Network, Random};
use super::search::{Habits, Search, inner_router};

/// A router that no network has.
const NOWHERE: usize = 800;

/// `REPLAY_CASES=2000 cargo test` tries more.
fn cases(each: impl Fn(&mut Random)) {
    let count = std::env::var("REPLAY_CASES").map_or(25, |count| count.parse().expect("a number"));
    for seed in 0..count {
        println!("seed {seed}");
        each(&mut Random(seed));
    }
}

fn lab_setup(random: &mut Random) -> (Network, Habits) {
    let dialect = Dialect {
        areas: random.one_in(3),
        narrow_domain_type: random.one_in(4),
        previous_node_tlv: !random.one_in(4),
        pce_id_tlv: !random.one_in(4),
        metric: if random.one_in(5) { HOP_COUNT } else { TE },
        ..Dialect::USUAL
    };
    let dearest = if dialect.metric == HOP_COUNT { 1 } else { [3, 60][random.below(2)] };
    let domains = 2 + random.below(6);
    let mut network = Network::random(random, domains, dialect.areas, dearest);
    network.ipv6 = random.one_in(4);
    let habits = Habits {
        dialect,
        ahead_of_turn: random.one_in(3),
        transfer_by_reply: random.one_in(2),
        combined_list: random.one_in(3),
        compressed: random.one_in(2),
        fragment: if random.one_in(5) { 2 + random.below(6) } else { usize::MAX },
    };
    (network, habits)
}

fn destinations(random: &mut Random, network: &Network) -> Vec<usize> {
    let count = if random.one_in(3) { 3 } else { 1 };
    let mut leaf = |_| match random.one_in(12) {
        true => NOWHERE,
        false => inner_router(1 + random.below(network.neighbours.len() - 1)),
    };
    let mut leaves: Vec<_> = (0..count).map(&mut leaf).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

/// Plays the searches to their ends, a random one's message at a time.
fn play(random: &mut Random, lab: &mut Lab, searches: &mut [Search<'_>]) {
    while searches.iter().any(|search| !search.is_over()) {
        let search = &mut searches[random.below(searches.len())];
        if !search.is_over() {
            search.play(lab);
        }
    }
    searches.sort_by_key(|search| search.steps.first().and_then(|step| step["frame"].as_u64()));
}

/// The result that Dijkstra gives on the flat network.
fn result(network: &Network, search: &Search<'_>) -> Value {
    let costs = network.dijkstra(0, |_| true);
    let costs: Option<Vec<_>> = search.destinations.iter().map(|leaf| costs.get(leaf)).collect();
    match costs.as_deref() {
        None => json!({ "outcome": "no-path", "paths": [] }),
        Some([cost]) => {
            json!({ "kind": "fspc-p2p", "outcome": "path", "paths": search.paths, "cost": cost })
        }
        Some(_) => json!({ "kind": "fspc-p2mp", "outcome": "path", "paths": search.paths }),
    }
}

/// Applying each step's changes to the lists before it must give the lists after it.
fn assert_changes_add_up(computation: &Value) {
    let mut state = BTreeMap::new();
    let name = |item: &Value| item["node"].to_string();
    for step in items(&computation["steps"]).iter().filter(|step| step["candidates"][0].is_object())
    {
        for change in items(&step["changes"]) {
            let (known, now) =
                (state.get(&name(change)), json!([change["cost"], change["previous"]]));
            let on_tree = match change["change"].as_str().expect("a name") {
                "added" if known.is_none() => false,
                "improved"
                    if known
                        == Some(&(json!([change["old_cost"], change["old_previous"]]), false)) =>
                {
                    false
                }
                "grafted" if known == Some(&(now.clone(), false)) => true,
                "expanded" if known.is_some() => continue,
                _ => panic!("{change} after {known:?}"),
            };
            state.insert(name(change), (now, on_tree));
        }
        let list = |key, on_tree| {
            items(&step[key])
                .iter()
                .map(move |n| (name(n), (json!([n["cost"], n["previous"]]), on_tree)))
        };
        assert_eq!(state, list("candidates", false).chain(list("tree", true)).collect());
    }
}

#[test]
fn interleaved_searches_are_replayed_step_for_step() {
    cases(|random| {
        let (network, habits) = lab_setup(random);
        let (shared, mut lab) = (destinations(random, &network), Lab::new());
        let mut searches = Vec::new();
        for bandwidth in 1..=1 + random.below(4) {
            let leaves =
                if random.one_in(2) { shared.clone() } else { destinations(random, &network) };
            searches.push(Search::new(&network, habits, leaves, bandwidth as f32 * 1e6));
        }
        play(random, &mut lab, &mut searches);
        let computations = lab.computations();
        assert_eq!(computations.len(), searches.len());
        for (computation, search) in computations.iter().zip(&searches) {
            assert_holds(
                computation,
                &json!({ "steps": search.steps, "gaps": 0, "delivered": true }),
            );
            assert_holds(computation, &result(&network, search));
            assert!(!items(&column(&computation["steps"], "guess")).contains(&json!(true)));
            assert_changes_add_up(computation);
        }
        assert_eq!(lab.findings(), []);
    });
}

#[test]
fn searches_that_nothing_tells_apart_each_get_their_result() {
    cases(|random| {
        let (network, habits) = lab_setup(random);
        let (leaves, mut lab) = (destinations(random, &network), Lab::new());
        let mut twins = [(); 3].map(|()| Search::new(&network, habits, leaves.clone(), 1e6));
        play(random, &mut lab, &mut twins);
        let computations = lab.computations();
        assert_eq!(computations.len(), twins.len());
        let steps: usize = computations.iter().map(|it| items(&it["steps"]).len()).sum();
        assert_eq!(steps, twins.len() * twins[0].steps.len());
        for computation in &computations {
            assert_holds(computation, &result(&network, &twins[0]));
            assert_eq!(computation["gaps"], 0);
        }
        assert_eq!(lab.findings(), []);
    });
}

#[test]
fn a_search_stays_whole_without_one_of_its_sessions() {
    cases(|random| {
        let (network, habits) = lab_setup(random);
        let (domain, mut lab) = (random.below(network.neighbours.len()), Lab::new());
        match network.neighbours[domain].first().filter(|_| !random.one_in(5)) {
            Some(&other) => lab.hide(&network.pce(domain), &network.pce(other)),
            None => lab.hide(&network.router(0), &network.pce(0)),
        }
        let mut search = [Search::new(&network, habits, destinations(random, &network), 1e6)];
        play(random, &mut lab, &mut search);
        let computation = lab.computation();
        assert_holds(&computation, &json!({ "steps": search[0].steps }));
        assert_holds(&computation, &result(&network, &search[0]));
        let steps = items(&computation["steps"]);
        for pair in steps.windows(2).filter(|pair| pair[0]["action"] != "fragment") {
            let marked = steps
                .iter()
                .any(|s| s["gap"] == true && s["frame"].as_u64() > pair[0]["frame"].as_u64());
            assert!(
                pair[0]["to"] == pair[1]["from"] || marked,
                "no gap before {}",
                pair[1]["frame"]
            );
        }
        assert!(search[0].missed > 0 || computation["gaps"] == 0);
        assert_eq!(lab.findings(), []);
    });
}

#[test]
fn a_search_stays_whole_without_one_of_its_messages() {
    cases(|random| {
        let (network, habits) = lab_setup(random);
        let (mut lab, lost) = (Lab::new(), random.below(12));
        let mut search = Search::new(&network, habits, destinations(random, &network), 1e6);
        for message in 0.. {
            lab.lose = message == lost;
            search.play(&mut lab);
            if search.is_over() {
                break;
            }
        }
        let computation = lab.computation();
        let frames = column(&Value::from(search.steps.clone()), "frame");
        assert_eq!(column(&computation["steps"], "frame"), frames);
        assert_holds(&computation, &result(&network, &search));
        assert_eq!(lab.findings(), []);
    });
}

#[test]
fn any_code_points_are_worked_out() {
    cases(|random| {
        let (network, mut habits) = lab_setup(random);
        let (bit, tlv) = (random.below(15), 100 + random.below(65_000) as u16);
        habits.dialect.fspc = 1 << (31 - bit);
        habits.dialect.transfer = 1 << (31 - (bit + 1 + random.below(14)) % 15);
        habits.dialect.node_flags = (60 + random.below(196) as u8, 1 + random.below(15) as u8);
        habits.dialect.tlvs = [tlv, tlv + 1, tlv + 2];
        habits.dialect.tlvs.rotate_left(random.below(3));
        habits.fragment = usize::MAX;
        let mut lab = Lab::new();
        let mut search = [Search::new(&network, habits, destinations(random, &network), 1e6)];
        play(random, &mut lab, &mut search);
        let replay = lab.json("replay", &["--code-points", "auto"]);
        assert_holds(&replay, &json!({ "computations": [{ "steps": search[0].steps }] }));
        let source = &replay["computations"][0]["steps"][0]["candidates"][0];
        assert_eq!(items(&source["domains"]).len(), 1);
        assert_eq!(source["added_by"].is_string(), habits.dialect.pce_id_tlv);
    });
}

#[test]
fn thirty_domains_replay_in_full() {
    let random = &mut Random(1);
    let network = Network::random(random, 30, false, 60);
    let habits = Habits {
        dialect: Dialect::USUAL,
        fragment: usize::MAX,
        transfer_by_reply: false,
        ahead_of_turn: false,
        ..lab_setup(random).1
    };
    let costs = network.dijkstra(0, |_| true);
    let farthest = (1..30).map(inner_router).max_by_key(|router| costs[router]).expect("a router");
    let (mut lab, mut search) = (Lab::new(), [Search::new(&network, habits, vec![farthest], 1e6)]);
    play(random, &mut lab, &mut search);
    assert!(search[0].steps.len() > 250, "{}", search[0].steps.len());
    let computation = lab.computation();
    assert_holds(&computation, &json!({ "steps": search[0].steps, "cost": costs[&farthest] }));
}
