//! Each rule has a conversation that breaks it and a near miss that does not.

mod computation;
mod lab;
mod ledger;
mod session;
mod stateful;
mod wire;

use lab::{Lab, PCC, PCE};

use super::Severity;

/// A rule's name, who is at fault, and a conversation that breaks the rule if told to.
type Scenario = (&'static str, Option<&'static str>, fn(bool) -> Lab);

const BY_PCC: Option<&str> = Some(PCC);
const BY_PCE: Option<&str> = Some(PCE);
const NOBODY: Option<&str> = None;

const ALL: [&[Scenario]; 4] =
    [wire::SCENARIOS, session::SCENARIOS, computation::SCENARIOS, stateful::SCENARIOS];

/// The first if the conversation is to be faulty, else the second.
fn pick<T>(bad: bool, faulty: T, legal: T) -> T {
    if bad { faulty } else { legal }
}

#[test]
fn each_rule_fires_against_the_right_speaker() {
    let failures: Vec<_> = (ALL.into_iter().flatten())
        .filter_map(|&(rule, speaker, conversation)| {
            let entries = conversation(true).check();
            let fired = entries.iter().filter(|entry| entry.finding.rule.name == rule);
            let blamed: Vec<_> =
                fired.map(|entry| entry.finding.speaker.map(|(who, _)| who.to_string())).collect();
            (blamed != [speaker.map(str::to_owned)]).then(|| format!("{rule} blamed {blamed:?}"))
        })
        .collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn no_near_miss_draws_the_rule_or_any_accusation() {
    let mut failures = Vec::new();
    for &(rule, _, conversation) in ALL.into_iter().flatten() {
        for finding in conversation(false).check().into_iter().map(|entry| entry.finding) {
            if finding.rule.name == rule
                || (finding.severity() > Severity::Note && finding.speaker.is_some())
            {
                failures
                    .push(format!("near miss of {rule}: {}: {}", finding.rule.name, finding.text));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn every_rule_has_a_scenario() {
    let rules = super::rules::TOPICS.iter().flat_map(|topic| topic.rules).map(|rule| rule.name);
    let untested: Vec<_> =
        rules.filter(|name| ALL.into_iter().flatten().all(|(rule, ..)| rule != name)).collect();
    assert!(untested.is_empty(), "{untested:?}");
}

#[test]
fn rule_names_are_unique() {
    let mut names: Vec<_> = super::rules().map(|rule| rule.name).collect();
    let all = names.len();
    names.sort_unstable();
    names.dedup();
    assert_eq!(names.len(), all);
}

/// Whichever packet the capture drops from a legal conversation, and wherever it starts or stops,
/// no speaker is accused.
#[test]
fn what_the_capture_missed_is_nobodys_fault() {
    let mut failures = std::collections::BTreeSet::new();
    for &(rule, _, conversation) in ALL.into_iter().flatten() {
        let lab = conversation(false);
        for (damage, entries) in lab.check_damaged() {
            let findings = entries.into_iter().map(|entry| entry.finding);
            for finding in findings.filter(|f| f.severity() > Severity::Note && f.speaker.is_some())
            {
                failures.insert(format!(
                    "near miss of {rule}, {damage}: {}: {}",
                    finding.rule.name, finding.text
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
