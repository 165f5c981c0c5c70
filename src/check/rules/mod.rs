//! The rules that one session shows, a file for each topic.

pub(super) mod associations;
pub(super) mod capture;
pub(super) mod closing;
pub(super) mod conduct;
pub(super) mod framing;
pub(super) mod grammar;
pub(super) mod hpce;
pub(super) mod negotiation;
pub(super) mod opening;
pub(super) mod operations;
pub(super) mod p2mp;
pub(super) mod paths;
pub(super) mod replies;
pub(super) mod reports;
pub(super) mod routes;
pub(super) mod sync;
pub(super) mod timers;
pub(super) mod values;

use super::Topic;

/// In the order in which the manual lists them.
pub(super) static TOPICS: &[&Topic] = &[
    &capture::TOPIC,
    &framing::TOPIC,
    &grammar::TOPIC,
    &values::TOPIC,
    &opening::TOPIC,
    &timers::TOPIC,
    &closing::TOPIC,
    &negotiation::TOPIC,
    &replies::TOPIC,
    &p2mp::TOPIC,
    &sync::TOPIC,
    &operations::TOPIC,
    &reports::TOPIC,
    &paths::TOPIC,
    &routes::TOPIC,
    &associations::TOPIC,
    &conduct::TOPIC,
    &hpce::TOPIC,
];
