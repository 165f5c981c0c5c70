//! The headers that frame messages, objects, TLVs and subobjects, and what holds unknown ones.

use super::field::element;
use super::names;

element! {
    message: Message, "pcep", "PCEP", "RFC 5440 §6.1";
    figure HEADER {
        COMMON: 32, Parts, "header", "Common header" {
            VERSION: 0..=2, Uint, "version", "Version";
            FLAGS: 3..=7, Flags, "flags", "Flags";
            TYPE: 8..=15, Named(names::MESSAGES), "msg", "Message type";
            LENGTH: 16..=31, Uint, "length", "Length";
        };
    }
    field DATA: Bytes, "data", "Undecoded bytes";
    list PADDING: Bytes, "padding", "Padding";
}

element! {
    object: Shared, "pcep.object", "Object", "RFC 5440 §7.2";
    figure HEADER {
        COMMON: 32, Parts, "header", "Object header" {
            CLASS: 0..=7, Named(names::CLASSES), "class", "Object class";
            TYPE: 8..=11, SubNamed(names::OBJECT_TYPES), "object_type", "Object type";
            RESERVED: 12..=13, Reserved, "header_reserved", "Reserved";
            PROCESSING_RULE: 14, Flag, "processing_rule", "P (must be processed)";
            IGNORE: 15, Flag, "ignore", "I (was ignored)";
            LENGTH: 16..=31, Uint, "length", "Length";
        };
    }
}

element! {
    tlv: Shared, "pcep.tlv", "TLV", "RFC 5440 §7.1";
    figure HEADER {
        COMMON: 32, Parts, "header", "TLV header" {
            TYPE: 0..=15, Uint, "type", "Type";
            LENGTH: 16..=31, Uint, "length", "Length";
        };
    }
}

element! {
    explicit: Shared, "pcep.subobject", "Subobject", "RFC 3209 §4.3.3";
    figure HEADER {
        COMMON: 16, Parts, "header", "Subobject header" {
            LOOSE: 0, Flag, "loose", "L (loose hop)";
            TYPE: 1..=7, Uint, "type", "Type";
            LENGTH: 8..=15, Uint, "length", "Length";
        };
    }
}

element! {
    recorded: Shared, "pcep.subobject", "Subobject", "RFC 3209 §4.4.1";
    figure HEADER {
        COMMON: 16, Parts, "header", "Subobject header" {
            TYPE: 0..=7, Uint, "type", "Type";
            LENGTH: 8..=15, Uint, "length", "Length";
        };
    }
}

element! {
    excluded: Shared, "pcep.subobject", "Subobject", "RFC 5521 §2.1.1";
    figure HEADER {
        COMMON: 16, Parts, "header", "Subobject header" {
            DESIRED: 0, Flag, "desired", "X (exclusion is only desired)";
            TYPE: 1..=7, Uint, "type", "Type";
            LENGTH: 8..=15, Uint, "length", "Length";
        };
    }
}

element! { unknown_object: Object, "pcep.unknown_object", "UNKNOWN", "RFC 5440 §7.2"; }
element! { unknown_tlv: Tlv, "pcep.unknown_tlv", "UNKNOWN", "RFC 5440 §7.1"; }
element! { unknown_subobject: Subobject, "pcep.unknown_subobject", "UNKNOWN", "RFC 3209 §4.3.3"; }
