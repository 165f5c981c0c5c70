//! What goes to the clipboard.

use super::Effect;
use crate::output::list::Layout;
use crate::pcep::{Escaped, Value};
use crate::tui::keys::Clip;
use crate::tui::state::{App, Outline, Pane, Screen};

impl App {
    pub(super) fn copy(&mut self, clip: Clip, screen: &Screen) -> Option<Effect> {
        let inside = matches!(self.focus(), Pane::Tree | Pane::Hex);
        let text = match clip {
            Clip::Value if !inside => screen.selection.clone(),
            _ => self.with_outline(|outline, tree| {
                let item = Some(tree.item).filter(|_| inside);
                match clip {
                    Clip::Value => value(outline, tree.item),
                    Clip::Subtree => subtree(outline, item),
                    Clip::Hex => hex(outline, item),
                }
            })?,
        };
        let text = text.trim_end();
        match text.lines().count() {
            0 => return None,
            1 => self.inform(format!("Copied {text}")),
            lines => self.inform(format!("Copied {lines} lines")),
        }
        Some(Effect::Copy(text.to_owned()))
    }
}

fn value(outline: &Outline<'_>, item: usize) -> String {
    match outline.items[item].node().map(|node| (node, node.value())) {
        Some((_, Value::Text(text))) => Escaped(text).to_string(),
        Some((node, _)) if node.level().is_none() => node.display_value().to_string(),
        _ => outline.text(item).to_string(),
    }
}

fn subtree(outline: &Outline<'_>, item: Option<usize>) -> String {
    let node = item.and_then(|item| outline.items[item].node());
    let mut text = Vec::new();
    // Writing to a vector cannot fail.
    let _ = Layout::default().subtree(&mut text, node.unwrap_or(outline.shown.message.root()), 0);
    String::from_utf8_lossy(&text).into_owned()
}

fn hex(outline: &Outline<'_>, item: Option<usize>) -> String {
    let bytes = outline.shown.message.bytes();
    let range = item.map(|item| outline.items[item].range()).filter(|range| !range.is_empty());
    hex::encode(range.and_then(|range| bytes.get(range)).unwrap_or(bytes))
}
