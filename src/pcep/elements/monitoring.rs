//! Monitoring a chain of PCEs (RFC 5886).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(19, 1, &monitoring::ELEMENT, |d| d.figure_and_tlvs(&monitoring::BODY)),
        Row::object(20, 1, &pcc_id::ELEMENT, |d| d.field(&pcc_id::ADDRESS, IPV4).map(drop)),
        Row::object(20, 2, &pcc_id::ELEMENT, |d| d.field(&pcc_id::ADDRESS, IPV6).map(drop)),
        Row::object(25, 1, &pce_id::ELEMENT, |d| d.field(&pce_id::ADDRESS, IPV4).map(drop)),
        Row::object(25, 2, &pce_id::ELEMENT, |d| d.field(&pce_id::ADDRESS, IPV6).map(drop)),
        Row::object(26, 1, &proc_time::ELEMENT, |d| d.figure_and_tlvs(&proc_time::BODY)),
        Row::object(27, 1, &overload::ELEMENT, |d| d.figure_and_tlvs(&overload::BODY)),
    ],
    others: &[],
};

element! {
    monitoring: Object, "pcep.monitoring", "MONITORING", "RFC 5886 §4.1";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 24, Flags, "flags", "Flags" {
            INCOMPLETE: 19, Flag, "incomplete", "I (incomplete)";
            OVERLOAD: 20, Flag, "overload", "C (overload)";
            PROCESSING_TIME: 21, Flag, "processing_time", "P (processing time)";
            GENERAL: 22, Flag, "general", "G (general)";
            LIVENESS: 23, Flag, "liveness", "L (liveness)";
        };
        ID: 32, Uint, "monitoring_id", "Monitoring-id-number";
    }
}

// The RFC also calls it PCC-ID-REQ; this is IANA's name.
element! {
    pcc_id: Object, "pcep.pcc_id", "PCC-REQ-ID", "RFC 5886 §4.2";
    field ADDRESS: Address, "address", "PCC address";
}

element! {
    pce_id: Object, "pcep.pce_id", "PCE-ID", "RFC 5886 §4.3";
    field ADDRESS: Address, "address", "PCE address";
}

element! {
    proc_time: Object, "pcep.proc_time", "PROC-TIME", "RFC 5886 §4.4";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            ESTIMATED: 15, Flag, "estimated", "E (estimated)";
        };
        CURRENT: 32, Unit("ms"), "current", "Current";
        MIN: 32, Unit("ms"), "min", "Minimum";
        MAX: 32, Unit("ms"), "max", "Maximum";
        AVERAGE: 32, Unit("ms"), "average", "Average";
        VARIANCE: 32, Unit("ms"), "variance", "Variance";
    }
}

element! {
    overload: Object, "pcep.overload", "OVERLOAD", "RFC 5886 §4.5";
    figure BODY {
        FLAGS: 8, Flags, "flags", "Flags";
        RESERVED: 8, Reserved, "reserved", "Reserved";
        DURATION: 16, Unit("s"), "duration", "Overload duration";
    }
}
