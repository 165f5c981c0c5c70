//! How findings are counted.

use super::lab::*;
use crate::support::wire::*;

#[test]
fn a_repeated_fault_is_one_entry_with_a_count() {
    let flood: Bytes = (1..=10_000).flat_map(|id| update(id, 99, &[16002])).collect();
    let entries = Lab::synced().pce(flood).check();
    let faults: Vec<_> =
        entries.iter().filter(|entry| entry.finding.rule.name == "update-unknown-lsp").collect();
    assert_eq!(faults.len(), 1);
    assert_eq!((faults[0].count, faults[0].repeats.len()), (10_000, 10));
}

#[test]
fn different_faults_under_one_rule_stay_apart() {
    let unknown = |code| msg(PCREQ, &[rp(u32::from(code), 0, &[tlv(code, &[])]), ends()]);
    let entries = Lab::plain().pcc(unknown(9001)).pcc(unknown(9002)).pcc(unknown(9001)).check();
    let counts: Vec<_> =
        entries.iter().map(|entry| (entry.finding.text.as_str(), entry.count)).collect();
    assert_eq!(
        counts,
        [
            ("the TLV 9001 in the RP object is not assigned", 2),
            ("the TLV 9002 in the RP object is not assigned", 1)
        ]
    );
}
