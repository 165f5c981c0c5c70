//! The key table, and the manual's copy of it.

use std::fmt::Write;

use crate::support::pages;
use crate::tui::keys::GROUPS;

const PAGE: &str = "docs/ui.md";
const START: &str = "<!-- Generated from src/tui/keys.rs by `UPDATE_DOCS=1 cargo test`. -->\n";

#[test]
fn the_manual_has_the_keys_of_the_table() {
    let page = std::fs::read_to_string(format!("{}/{PAGE}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut generated = format!("{}{START}", page.split_once(START).unwrap().0);
    for group in GROUPS {
        write!(generated, "\n### {}\n\n| Keys | Action |\n|---|---|\n", group.title).unwrap();
        for binding in group.bindings {
            let keys: Vec<_> = binding.keys.iter().map(|key| format!("`{key}`")).collect();
            writeln!(generated, "| {} | {} |", keys.join(" "), binding.help).unwrap();
        }
    }
    pages::assert_current(PAGE, &generated);
}

#[test]
fn no_key_has_two_meanings_in_one_scope() {
    let mut seen = Vec::new();
    for group in GROUPS {
        for key in group.bindings.iter().flat_map(|binding| binding.keys) {
            assert!(!seen.contains(&(group.scope, key)), "{key} in {}", group.title);
            seen.push((group.scope, key));
        }
    }
}
