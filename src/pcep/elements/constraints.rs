//! Further constraints on a computation: the class type (RFC 5455), global concurrent optimization
//! (RFC 5557), bandwidth utilization (RFC 8233) and layers (RFC 8282).
//!
//! RFC 5440 §7.1 lets any object carry TLVs, so they are read wherever the RFC fixes no length.

use super::prelude::*;

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(22, 1, &class_type::ELEMENT, |d| d.only(&class_type::BODY)),
        Row::object(24, 1, &gc::ELEMENT, |d| d.figure_and_tlvs(&gc::BODY)),
        Row::tlv(5, &order::ELEMENT, |d| {
            // Its length is "Variable", though only these two fields are defined.
            d.figure(&order::BODY)?;
            d.opaque()
        }),
        Row::object(35, 1, &bu::ELEMENT, |d| d.only(&bu::BODY)),
        Row::object(36, 1, &inter_layer::ELEMENT, |d| d.figure_and_tlvs(&inter_layer::BODY)),
        Row::object(37, 1, &switch_layer::ELEMENT, layers),
        Row::object(38, 1, &adaptation::ELEMENT, |d| d.figure_and_tlvs(&adaptation::BODY)),
        Row::object(39, 1, &server_layer::ELEMENT, |d| d.figure_and_tlvs(&server_layer::BODY)),
    ],
    others: &[&layer::ELEMENT],
};

element! {
    class_type: Object, "pcep.class_type", "CLASSTYPE", "RFC 5455 §3.1";
    figure BODY {
        RESERVED: 29, Reserved, "reserved", "Reserved";
        CLASS_TYPE: 3, Uint, "class_type", "Class-Type";
    }
}

element! {
    gc: Object, "pcep.gc", "GLOBAL-CONSTRAINTS", "RFC 5557 §5.5";
    figure BODY {
        MAX_HOPS: 8, Uint, "max_hops", "Maximum hops";
        MAX_UTILIZATION: 8, Unit("%"), "max_utilization", "Maximum utilization";
        MIN_UTILIZATION: 8, Unit("%"), "min_utilization", "Minimum utilization";
        OVERBOOKING: 8, Unit("%"), "overbooking", "Overbooking";
    }
}

element! {
    order: Tlv, "pcep.order", "ORDER", "RFC 5557 §5.4";
    figure BODY {
        DELETE: 32, Uint, "delete_order", "Delete order";
        SETUP: 32, Uint, "setup_order", "Setup order";
    }
}

element! {
    bu: Object, "pcep.bu", "BU", "RFC 8233 §3.2.3";
    figure BODY {
        RESERVED: 24, Reserved, "reserved", "Reserved";
        TYPE: 8, Named(&[(1, "LBU"), (2, "LRBU")]), "type", "Type";
        UTILIZATION: 32, Float, "utilization", "Percent utilized";
    }
}

element! {
    inter_layer: Object, "pcep.inter_layer", "INTER-LAYER", "RFC 8282 §3.1";
    figure BODY {
        FLAGS: 32, Flags, "flags", "Path properties" {
            TRIGGERED: 29, Flag, "triggered", "T (triggered signaling)";
            MULTI_LAYER: 30, Flag, "multi_layer", "M (multi-layer)";
            INTER_LAYER: 31, Flag, "inter_layer", "I (inter-layer)";
        };
    }
}

element! { switch_layer: Object, "pcep.switch_layer", "SWITCH-LAYER", "RFC 8282 §3.2"; }

element! {
    layer: Item("layers"), "pcep.layer", "Layer", "RFC 8282 §3.2";
    figure BODY {
        ENCODING: 8, Uint, "encoding", "LSP encoding type";
        SWITCHING: 8, Uint, "switching", "Switching type";
        RESERVED: 15, Reserved, "reserved", "Reserved";
        INCLUDE: 1, Flag, "include", "I (must be traversed)";
    }
}

pub(super) fn layers(d: &mut Dissector) -> Step {
    d.items(&layer::ELEMENT, |d| d.only(&layer::BODY))
}

element! {
    adaptation: Object, "pcep.adaptation", "REQ-ADAP-CAP", "RFC 8282 §3.3";
    figure BODY {
        SWITCHING: 8, Uint, "switching", "Switching capability";
        ENCODING: 8, Uint, "encoding", "Encoding";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

element! {
    server_layer: Object, "pcep.server_layer", "SERVER-INDICATION", "RFC 8282 §3.5";
    figure BODY {
        SWITCHING: 8, Uint, "switching", "Switching capability";
        ENCODING: 8, Uint, "encoding", "Encoding";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}
