//! Automatic bandwidth adjustment (RFC 8733).

use super::prelude::*;

const fn knob(code: u16, element: &'static Field, decode: Decode) -> Row {
    Row::sub_tlv(ATTRIBUTES, code, element, decode)
}

static ATTRIBUTES: &[&Field] = &[&auto_bw::ELEMENT];

pub(super) static AREA: Area = Area {
    rows: &[
        Row::tlv(36, &auto_bw_capability::ELEMENT, |d| d.only(&auto_bw_capability::BODY)),
        Row::tlv(37, &auto_bw::ELEMENT, |d| d.sub_tlvs()),
        knob(1, &sample_interval::ELEMENT, |d| d.only(&sample_interval::BODY)),
        knob(2, &adjust_interval::ELEMENT, |d| d.only(&adjust_interval::BODY)),
        knob(3, &down_interval::ELEMENT, |d| d.only(&down_interval::BODY)),
        knob(4, &adjust_threshold::ELEMENT, |d| d.only(&adjust_threshold::BODY)),
        knob(5, &adjust_percent::ELEMENT, |d| d.only(&adjust_percent::BODY)),
        knob(6, &down_threshold::ELEMENT, |d| d.only(&down_threshold::BODY)),
        knob(7, &down_percent::ELEMENT, |d| d.only(&down_percent::BODY)),
        knob(8, &min_bandwidth::ELEMENT, |d| d.only(&min_bandwidth::BODY)),
        knob(9, &max_bandwidth::ELEMENT, |d| d.only(&max_bandwidth::BODY)),
        knob(10, &overflow::ELEMENT, |d| d.only(&overflow::BODY)),
        knob(11, &overflow_percent::ELEMENT, |d| d.only(&overflow_percent::BODY)),
        knob(12, &underflow::ELEMENT, |d| d.only(&underflow::BODY)),
        knob(13, &underflow_percent::ELEMENT, |d| d.only(&underflow_percent::BODY)),
    ],
    others: &[],
};

element! {
    auto_bw_capability: Tlv, "pcep.auto_bw_capability", "AUTO-BANDWIDTH-CAPABILITY", "RFC 8733 §5.1.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Flags";
    }
}

element! { auto_bw: Tlv, "pcep.auto_bw", "AUTO-BANDWIDTH-ATTRIBUTES", "RFC 8733 §5.2"; }

elements! {
    {
        sample_interval: Tlv, "pcep.sample_interval", "Sample-Interval", "RFC 8733 §5.2.1";
        adjust_interval: Tlv, "pcep.adjust_interval", "Adjustment-Interval", "RFC 8733 §5.2.2.1";
        down_interval: Tlv, "pcep.down_interval", "Down-Adjustment-Interval", "RFC 8733 §5.2.2.2";
    } {
        figure BODY {
            INTERVAL: 32, Unit("s"), "interval", "Interval";
        }
    }
}

elements! {
    {
        adjust_threshold: Tlv, "pcep.adjust_threshold", "Adjustment-Threshold", "RFC 8733 §5.2.3.1";
        down_threshold: Tlv, "pcep.down_threshold", "Down-Adjustment-Threshold", "RFC 8733 §5.2.3.3";
        min_bandwidth: Tlv, "pcep.min_bandwidth", "Minimum-Bandwidth", "RFC 8733 §5.2.4.1";
        max_bandwidth: Tlv, "pcep.max_bandwidth", "Maximum-Bandwidth", "RFC 8733 §5.2.4.2";
    } {
        figure BODY {
            VALUE: 32, Bandwidth, "value", "Bandwidth";
        }
    }
}

elements! {
    {
        adjust_percent: Tlv, "pcep.adjust_percent", "Adjustment-Threshold-Percentage", "RFC 8733 §5.2.3.2";
        down_percent: Tlv, "pcep.down_percent", "Down-Adjustment-Threshold-Percentage", "RFC 8733 §5.2.3.4";
    } {
        figure BODY {
            RESERVED: 25, Reserved, "reserved", "Reserved";
            PERCENTAGE: 7, Unit("%"), "percentage", "Percentage";
            MIN_THRESHOLD: 32, Bandwidth, "min_threshold", "Minimum threshold";
        }
    }
}

elements! {
    {
        overflow: Tlv, "pcep.overflow", "Overflow-Threshold", "RFC 8733 §5.2.5.1";
        underflow: Tlv, "pcep.underflow", "Underflow-Threshold", "RFC 8733 §5.2.5.3";
    } {
        figure BODY {
            RESERVED: 27, Reserved, "reserved", "Reserved";
            COUNT: 5, Uint, "count", "Count";
            THRESHOLD: 32, Bandwidth, "threshold", "Threshold";
        }
    }
}

elements! {
    {
        overflow_percent: Tlv, "pcep.overflow_percent", "Overflow-Threshold-Percentage", "RFC 8733 §5.2.5.2";
        underflow_percent: Tlv, "pcep.underflow_percent", "Underflow-Threshold-Percentage", "RFC 8733 §5.2.5.4";
    } {
        figure BODY {
            PERCENTAGE: 7, Unit("%"), "percentage", "Percentage";
            RESERVED: 20, Reserved, "reserved", "Reserved";
            COUNT: 5, Uint, "count", "Count";
            MIN_THRESHOLD: 32, Bandwidth, "min_threshold", "Minimum threshold";
        }
    }
}
