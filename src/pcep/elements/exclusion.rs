//! Route exclusions (RFC 5521, RFC 9504) and path keys (RFC 5520).

use super::prelude::*;
use super::route::{prefix, prefix_then, unnumbered};

const EXCLUDED: &[Space] = &[Space::Excluded];
const ANY_ROUTE: &[Space] = &[Space::Explicit, Space::Included, Space::Recorded, Space::Excluded];

// The figures of RFC 5521 §2.1.1 number the unnumbered interface, the AS and the SRLG 3, 4 and 5.
// Its own table and IANA have 4, 32 and 34, and 5 has since become the 4-byte AS number.
pub(super) static AREA: Area = Area {
    rows: &[
        Row::object(17, 1, &xro::ELEMENT, |d| {
            d.figure(&xro::BODY)?;
            d.subobjects(Space::Excluded)
        }),
        Row::new(EXCLUDED, 1, &prefix::ELEMENT, |d| prefix_then(d, IPV4, &prefix::EXCLUDED)),
        Row::new(EXCLUDED, 2, &prefix::ELEMENT, |d| prefix_then(d, IPV6, &prefix::EXCLUDED)),
        Row::new(EXCLUDED, 4, &unnumbered::ELEMENT, |d| {
            d.figure(&unnumbered::EXCLUDED)?;
            d.only(&unnumbered::INTERFACE)
        }),
        Row::new(EXCLUDED, 11, &excluded_lsp::ELEMENT, excluded_lsp),
        Row::new(EXCLUDED, 34, &srlg::ELEMENT, |d| d.only(&srlg::BODY)),
        Row::new(&[Space::Explicit, Space::Included], 33, &exrs::ELEMENT, |d| {
            d.figure(&exrs::BODY)?;
            d.subobjects(Space::Excluded)
        }),
        Row::object(16, 1, &path_key::ELEMENT, |d| d.subobjects(Space::Explicit)),
        Row::new(ANY_ROUTE, 64, &pks::ELEMENT, key_and_pce::<IPV4>),
        Row::new(ANY_ROUTE, 65, &pks::ELEMENT, key_and_pce::<IPV6>),
    ],
    others: &[],
};

element! {
    xro: Object, "pcep.xro", "XRO", "RFC 5521 §2.1.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
        FLAGS: 16, Flags, "flags", "Flags" {
            FAIL: 15, Flag, "fail", "F (the LSP has failed)";
        };
    }
}

element! {
    srlg: Subobject, "pcep.srlg", "SRLG", "RFC 5521 §2.1.1";
    figure BODY {
        ID: 32, Uint, "srlg_id", "SRLG ID";
        RESERVED: 8, Reserved, "reserved", "Reserved";
        ATTRIBUTE: 8, Named(names::EXCLUSIONS), "attribute", "Attribute";
    }
}

element! {
    excluded_lsp: Subobject, "pcep.excluded_lsp", "LSP-EXCLUSION", "RFC 9504 §6.2.2";
    figure BODY {
        RESERVED: 8, Reserved, "reserved", "Reserved";
        FLAGS: 8, Flags, "flags", "Flags";
    }
    field NAME: Text, "symbolic_name", "Name";
}

fn excluded_lsp(d: &mut Dissector) -> Step {
    d.figure(&excluded_lsp::BODY)?;
    // A subobject's length counts its padding, so only the zeros tell where the name ends.
    let zeros = d.peek().iter().rev().take(3).take_while(|&&byte| byte == 0).count();
    let name = d.field(&excluded_lsp::NAME, d.remaining() - zeros)?;
    d.padding(name.len());
    Ok(())
}

element! {
    exrs: Subobject, "pcep.exrs", "EXRS", "RFC 5521 §2.2.1";
    figure BODY {
        RESERVED: 16, Reserved, "reserved", "Reserved";
    }
}

element! { path_key: Object, "pcep.path_key", "PATH-KEY", "RFC 5520 §3.2.2"; }

element! {
    pks: Subobject, "pcep.pks", "PKS", "RFC 5520 §3.1.1";
    figure BODY {
        KEY: 16, Uint, "path_key", "Path-Key";
    }
    field PCE_ID: Address, "pce_id", "PCE ID";
}

fn key_and_pce<const SIZE: usize>(d: &mut Dissector) -> Step {
    d.figure(&pks::BODY)?;
    d.field(&pks::PCE_ID, SIZE).map(drop)
}
