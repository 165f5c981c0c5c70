//! Scheduled LSPs (RFC 8934).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::tlv(49, &scheduled::ELEMENT, |d| schedule(d, &scheduled::ONCE, None)),
        Row::tlv(50, &periodic::ELEMENT, |d| {
            schedule(d, &periodic::REPEATS, Some(&periodic::CYCLE))
        }),
    ],
    others: &[&schedule::ELEMENT],
};

element! {
    scheduled: Tlv, "pcep.scheduled", "SCHED-LSP-ATTRIBUTE", "RFC 8934 §5.2.1";
    figure ONCE {
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
}

const REPETITIONS: Names = &[(1, "every month"), (2, "every year"), (3, "every repeat time")];

element! {
    periodic: Tlv, "pcep.periodic", "SCHED-PD-LSP-ATTRIBUTE", "RFC 8934 §5.2.2";
    figure REPEATS {
        OPTION: 4, Named(REPETITIONS), "repeat", "Repeat";
        COUNT: 12, Uint, "repeats", "Number of repeats";
        RESERVED: 8, Reserved, "reserved", "Reserved";
    }
    figure CYCLE {
        REPEAT_TIME: 32, Unit("s"), "repeat_time", "Repeat time";
    }
}

element! {
    schedule: Shared, "pcep.schedule", "Schedule", "RFC 8934 §5.2.1";
    figure HEAD {
        FLAGS: 8, Flags, "flags", "Flags" {
            RELATIVE: 4, Flag, "relative", "R (relative start time)";
            PCC_RESPONSIBLE: 5, Flag, "pcc_responsible", "C (the PCC is responsible)";
            ACTIVATED: 6, Flag, "activated", "A (activated)";
            HAS_GRACE: 7, Flag, "has_grace", "G (grace periods follow)";
        };
    }
    figure INTERVAL {
        START: 32, Unit("s"), "start_time", "Start time";
        DURATION: 32, Unit("s"), "duration", "Duration";
    }
    figure GRACE {
        BEFORE: 16, Unit("s"), "grace_before", "Grace before";
        AFTER: 16, Unit("s"), "grace_after", "Grace after";
    }
    figure ELASTIC {
        LOWER: 16, Unit("s"), "elastic_lower", "Elastic lower bound";
        UPPER: 16, Unit("s"), "elastic_upper", "Elastic upper bound";
    }
}

fn schedule(d: &mut Dissector, repeats: &'static Figure, cycle: Option<&'static Figure>) -> Step {
    let head = d.figure(&schedule::HEAD)?;
    d.figure(repeats)?;
    d.figure(&schedule::INTERVAL)?;
    if let Some(cycle) = cycle {
        d.figure(cycle)?;
    }
    d.only(if head.flag(&schedule::HAS_GRACE) { &schedule::GRACE } else { &schedule::ELASTIC })
}
