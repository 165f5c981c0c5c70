//! Every view at two sizes. `INSTA_UPDATE=always cargo test` rewrites the snapshots.

use super::{FRR, FSPC, Ui};

#[track_caller]
fn check(name: &str, sample: &str, keys: &str) {
    for (width, height) in [(80, 24), (170, 44)] {
        let screen = Ui::open(sample).resize(width, height).keys(keys).text();
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{name}-{width}x{height}"), screen);
        });
    }
}

#[test]
fn messages() {
    check("messages", FSPC, ":25<Enter><Tab>jj");
}

#[test]
fn flow() {
    check("flow", "replay/hpce-path.pcap", "2G");
}

#[test]
fn replay_of_a_forward_search() {
    check("replay", FSPC, "3llll");
    check("replay-end", FSPC, "3G");
    check("replay-many", "replay/fspc-p2p-12-as.pcap", "3/improved<Enter>nn");
}

#[test]
fn replay_of_a_hierarchy() {
    check("replay-hpce", "replay/hpce-unresponsive-child.pcap", "3G");
}

#[test]
fn lsps() {
    check("lsps", FRR, "4jjjj");
}

#[test]
fn findings() {
    check("findings", "faults/update-not-delegated.pcap", "5");
}

#[test]
fn sessions() {
    check("sessions", FRR, "6");
}

#[test]
fn help() {
    check("help", FSPC, "?");
}
