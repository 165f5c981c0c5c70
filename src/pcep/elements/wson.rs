//! Routing and wavelength assignment in optical networks (RFC 8780).

use super::prelude::*;

const CONSTRAINTS: &[Space] = &[Space::Included, Space::Excluded];

pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(42, 1, &wa::ELEMENT, |d| d.figure_and_tlvs(&wa::BODY)),
        Row::tlv(8, &wavelength_selection::ELEMENT, |d| d.opaque()),
        Row::tlv(9, &wavelength_restriction::ELEMENT, |d| {
            d.items(&restriction::ELEMENT, restriction)
        }),
        Row::tlv(10, &wavelength_allocation::ELEMENT, |d| {
            d.figure(&wavelength_allocation::BODY)?;
            links_and_wavelengths(d, 1)
        }),
        Row::tlv(11, &interface_classes::ELEMENT, |d| d.opaque()),
        Row::tlv(12, &client_signal::ELEMENT, |d| d.opaque()),
        Row::new(CONSTRAINTS, 8, &hop_interface_classes::ELEMENT, signal_processing),
        Row::new(CONSTRAINTS, 9, &hop_client_signal::ELEMENT, signal_processing),
    ],
    others: &[
        &restriction::ELEMENT,
        &link::ELEMENT,
        &wavelength_set::ELEMENT,
        &wavelength::ELEMENT,
        &signal::ELEMENT,
    ],
};

element! {
    wa: Object, "pcep.wa", "WA", "RFC 8780 §4.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            EXPLICIT: 15, Flag, "explicit", "M (explicit labels)";
        };
    }
}

// The layouts of these three are in RFC 7689 and RFC 7581.
element! {
    wavelength_selection: Tlv, "pcep.wavelength_selection", "WAVELENGTH-SELECTION", "RFC 8780 §4.2";
}
element! {
    interface_classes: Tlv, "pcep.interface_classes", "OPTICAL-INTERFACE-CLASS-LIST", "RFC 8780 §4.4";
}
element! { client_signal: Tlv, "pcep.client_signal", "CLIENT-SIGNAL-INFORMATION", "RFC 8780 §4.4"; }

element! {
    wavelength_restriction: Tlv, "pcep.wavelength_restriction", "WAVELENGTH-RESTRICTION", "RFC 8780 §4.3";
}

element! {
    restriction: Item("restrictions"), "pcep.restriction", "Restriction", "RFC 8780 §4.3";
    figure BODY {
        ACTION: 8, Named(&[(0, "inclusive list"), (1, "inclusive range")]), "action", "Action";
        COUNT: 8, Uint, "count", "Number of links";
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

fn restriction(d: &mut Dissector) -> Step {
    let count = d.figure(&restriction::BODY)?.uint(&restriction::COUNT);
    links_and_wavelengths(d, count)
}

element! {
    wavelength_allocation: Tlv, "pcep.wavelength_allocation", "WAVELENGTH-ALLOCATION", "RFC 8780 §5.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            EXPLICIT: 15, Flag, "explicit", "M (explicit labels)";
        };
    }
}

fn links_and_wavelengths(d: &mut Dissector, links: u32) -> Step {
    for _ in 0..links {
        d.item(&link::ELEMENT, link)?;
    }
    d.item(&wavelength_set::ELEMENT, wavelength_set)
}

element! {
    link: Item("links"), "pcep.link", "Link", "RFC 8780 §4.3.1";
    figure BODY {
        TYPE: 8, Named(&[(1, "IPv4"), (2, "IPv6"), (3, "unnumbered")]), "type", "Type";
        RESERVED: 24, Reserved, "reserved", "Reserved";
    }
    field ADDRESS: Address, "address", "Address";
    field INTERFACE_ID: Uint, "interface_id", "Interface ID";
}

fn link(d: &mut Dissector) -> Step {
    match d.figure(&link::BODY)?.uint(&link::TYPE) {
        1 => d.field(&link::ADDRESS, IPV4).map(drop),
        2 => d.field(&link::ADDRESS, IPV6).map(drop),
        3 => {
            d.field(&link::ADDRESS, IPV4)?;
            d.field(&link::INTERFACE_ID, 4).map(drop)
        }
        // The types are extensible, but nothing tells how long another one is.
        _ => Err(Stop),
    }
}

element! {
    wavelength_set: Item("wavelength_sets"), "pcep.wavelength_set", "Wavelengths", "RFC 8780 §4.3.2";
    figure BODY {
        ACTION: 4, Named(names::LABEL_ACTIONS), "action", "Action";
        COUNT: 12, Uint, "count", "Number of labels";
        LENGTH: 16, Uint, "set_length", "Length";
    }
    field BITMAP: Bytes, "bitmap", "Bitmap";
}

element! {
    wavelength: Item("labels"), "pcep.wavelength", "Label", "RFC 8780 §4.3.2";
    figure BODY {
        GRID: 3, Uint, "grid", "Grid";
        SPACING: 4, Uint, "channel_spacing", "Channel spacing";
        IDENTIFIER: 9, Uint, "identifier", "Identifier";
        N: 16, Int, "n", "n";
    }
}

const BITMAP_SET: u32 = 4;

fn wavelength_set(d: &mut Dissector) -> Step {
    let head = d.figure(&wavelength_set::BODY)?;
    let length = head.uint(&wavelength_set::LENGTH);
    if length < 4 || length % 4 != 0 {
        return Err(d.invalid(&wavelength_set::LENGTH, length, "a positive multiple of 4"));
    }
    let words = length as usize / 4 - 1;
    // A list or a range is all labels; a bitmap has only its base label.
    let labels = match head.uint(&wavelength_set::ACTION) {
        ..BITMAP_SET => words,
        BITMAP_SET => words.min(1),
        _ => return Err(Stop),
    };
    for _ in 0..labels {
        d.item(&wavelength::ELEMENT, |d| d.only(&wavelength::BODY))?;
    }
    if words > labels {
        d.field(&wavelength_set::BITMAP, (words - labels) * 4)?;
    }
    Ok(())
}

element! {
    hop_interface_classes: Subobject, "pcep.hop_interface_classes", "OPTICAL-INTERFACE-CLASS-LIST", "RFC 8780 §4.4.1";
}
element! {
    hop_client_signal: Subobject, "pcep.hop_client_signal", "CLIENT-SIGNAL-INFORMATION", "RFC 8780 §4.4.1";
}

element! {
    signal: Shared, "pcep.signal", "Signal processing", "RFC 8780 §4.4.1";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        ATTRIBUTE: 8, Named(names::EXCLUSIONS), "attribute", "Attribute";
    }
}

fn signal_processing(d: &mut Dissector) -> Step {
    d.figure(&signal::BODY)?;
    d.opaque()
}
