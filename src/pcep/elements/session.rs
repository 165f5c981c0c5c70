//! Opening and closing a session, notifications and errors (RFC 5440).

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(1, 1, &open::ELEMENT, |d| d.figure_and_tlvs(&open::BODY)),
        Row::object(12, 1, &notification::ELEMENT, |d| d.figure_and_tlvs(&notification::BODY)),
        Row::object(13, 1, &error::ELEMENT, |d| d.figure_and_tlvs(&error::BODY)),
        Row::object(15, 1, &close::ELEMENT, |d| d.figure_and_tlvs(&close::BODY)),
        Row::tlv(2, &overloaded_duration::ELEMENT, |d| d.only(&overloaded_duration::BODY)),
        Row::tlv(3, &req_missing::ELEMENT, |d| d.only(&req_missing::BODY)),
    ],
    others: &[],
};

element! {
    open: Object, "pcep.open", "OPEN", "RFC 5440 §7.3";
    figure BODY {
        VERSION: 3, Uint, "version", "Version";
        FLAGS: 5, Flags, "flags", "Flags";
        KEEPALIVE: 8, Unit("s"), "keepalive", "Keepalive";
        DEAD_TIMER: 8, Unit("s"), "dead_timer", "DeadTimer";
        SID: 8, Uint, "sid", "Session ID";
    }
}

const NOTIFICATION_TYPES: Names = &[
    (1, "Pending request cancelled"),
    (2, "PCE congestion"),
    (4, "Stateful PCE resource limit exceeded"),
    (5, "Auto-bandwidth overwhelm state"),
];

const NOTIFICATION_VALUES: SubNames = &[
    (1, 1, "PCC cancels a set of pending requests"),
    (1, 2, "PCE cancels a set of pending requests"),
    (2, 1, "PCE in congested state"),
    (2, 2, "PCE no longer in congested state"),
    (4, 1, "Entering resource limit exceeded state"),
    (4, 2, "Deprecated"),
    (5, 1, "Entering auto-bandwidth overwhelm state"),
    (5, 2, "Clearing auto-bandwidth overwhelm state"),
];

element! {
    notification: Object, "pcep.notification", "NOTIFICATION", "RFC 5440 §7.14";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags";
        TYPE: 8, Named(NOTIFICATION_TYPES), "type", "Notification-type";
        VALUE: 8, SubNamed(NOTIFICATION_VALUES), "value", "Notification-value";
    }
}

element! {
    overloaded_duration: Tlv, "pcep.overloaded_duration", "OVERLOADED-DURATION", "RFC 5440 §7.14";
    figure BODY {
        DURATION: 32, Unit("s"), "duration", "Duration";
    }
}

element! {
    error: Object, "pcep.error", "PCEP-ERROR", "RFC 5440 §7.15";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags";
        TYPE: 8, Named(names::ERROR_TYPES), "type", "Error-Type";
        VALUE: 8, SubNamed(names::ERROR_VALUES), "value", "Error-value";
    }
}

element! {
    req_missing: Tlv, "pcep.req_missing", "REQ-MISSING", "RFC 5440 §7.15";
    figure BODY {
        REQUEST_ID: 32, Uint, "request_id", "Request-ID-number";
    }
}

const CLOSE_REASONS: Names = &[
    (1, "No explanation provided"),
    (2, "DeadTimer expired"),
    (3, "Reception of a malformed PCEP message"),
    (4, "Reception of an unacceptable number of unknown requests/replies"),
    (5, "Reception of an unacceptable number of unrecognized PCEP messages"),
];

element! {
    close: Object, "pcep.close", "CLOSE", "RFC 5440 §7.17";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags";
        REASON: 8, Named(CLOSE_REASONS), "reason", "Reason";
    }
}
