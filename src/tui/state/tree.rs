//! What is unfolded and selected in the tree and the hex, from one message to the next.

use foldhash::HashMap;

use super::outline::Outline;
use crate::pcep::grammar::{candidate, tree_node};
use crate::pcep::{Class, Level, Node};

#[derive(Default)]
pub(in crate::tui) struct TreeState {
    /// The message that the positions here refer to, and how many items it had.
    subject: Option<(usize, usize)>,
    pub(in crate::tui) item: usize,
    pub(in crate::tui) byte: usize,
    /// The way to the item that the user chose: each kind, and how many of it come before.
    trail: Vec<(&'static str, usize)>,
    /// Whether an item of this message is open.
    here: HashMap<usize, bool>,
    /// Whether items of a kind are open. As in Wireshark, folding one item leaves its like alone
    /// until the next message, so `wishes` wait to join `kinds`.
    kinds: HashMap<&'static str, bool>,
    wishes: HashMap<&'static str, bool>,
    /// Set once the user has opened or closed everything.
    everything: Option<bool>,
}

impl TreeState {
    /// Takes up a message, at the item that is most like the one chosen before.
    pub(in crate::tui) fn show(&mut self, message: usize, outline: &Outline<'_>) {
        let subject = Some((message, outline.items.len()));
        if std::mem::replace(&mut self.subject, subject) == subject {
            return;
        }
        self.here.clear();
        self.kinds.extend(self.wishes.drain());
        let mut found = None;
        for &(kind, before) in &self.trail {
            let like = outline.children(found).filter(|&item| outline.items[item].kind() == kind);
            let Some(item) = like.take(before + 1).last() else { break };
            found = Some(item);
            if !self.is_open(outline, item) {
                break;
            }
        }
        let is_telling = |&item: &usize| !outline.items[item].node().is_some_and(Node::is_header);
        let has_bytes = |&item: &usize| !outline.items[item].range().is_empty();
        let first =
            outline.children(None).find(is_telling).filter(|item| *item == 0 || has_bytes(item));
        self.item = found.or(first).unwrap_or(0);
        self.byte = outline.items[self.item].range().start;
    }

    /// Whether the user has selected an item, in this message or an earlier one.
    pub(in crate::tui) fn has_choice(&self) -> bool {
        !self.trail.is_empty()
    }

    pub(in crate::tui) fn is_open(&self, outline: &Outline<'_>, item: usize) -> bool {
        let Some(node) = outline.items[item].node() else { return false };
        let chosen = self.here.get(&item).or_else(|| self.kinds.get(node.field().name));
        chosen.copied().or(self.everything).unwrap_or_else(|| opens_by_itself(node))
    }

    /// The items that are not folded away, ascending.
    pub(in crate::tui) fn visible(&self, outline: &Outline<'_>) -> Vec<usize> {
        let next = |&item: &usize| {
            let next = if self.is_open(outline, item) { item + 1 } else { outline.items[item].end };
            Some(next).filter(|&next| next < outline.items.len())
        };
        std::iter::successors(Some(0), next).collect()
    }

    pub(in crate::tui) fn set_open(&mut self, outline: &Outline<'_>, item: usize, open: bool) {
        self.here.insert(item, open);
        self.wishes.insert(outline.items[item].kind(), open);
    }

    pub(in crate::tui) fn set_all_open(&mut self, outline: &Outline<'_>, open: bool) {
        self.here.clear();
        self.kinds.clear();
        self.wishes.clear();
        self.everything = Some(open);
        if let Some(outermost) = outline.lineage(self.item).last().filter(|_| !open) {
            self.select(outline, outermost);
        }
    }

    /// Selects an item, and unfolds what hides it in this message.
    pub(in crate::tui) fn select(&mut self, outline: &Outline<'_>, item: usize) {
        let Some(chosen) = outline.items.get(item) else { return };
        (self.item, self.byte) = (item, chosen.range().start);
        self.here.extend(outline.lineage(item).skip(1).map(|holder| (holder, true)));
        let step = |item: usize| {
            let kind = outline.items[item].kind();
            let earlier = outline.children(outline.items[item].parent).take_while(|&i| i < item);
            (kind, earlier.filter(|&other| outline.items[other].kind() == kind).count())
        };
        self.trail = outline.lineage(item).map(step).collect();
        self.trail.reverse();
    }

    pub(in crate::tui) fn select_byte(&mut self, outline: &Outline<'_>, byte: usize) {
        self.select(outline, outline.at_byte(byte).unwrap_or(0));
        self.byte = byte;
    }
}

/// An element starts open where it holds more than its own row says.
fn opens_by_itself(node: Node<'_>) -> bool {
    match node.level() {
        None => false,
        Some(_) if !node.is_sound() => true,
        Some(Level::Group) => !node.is(&candidate::ELEMENT) && !node.is(&tree_node::ELEMENT),
        Some(Level::Object) => {
            let alone = node.message().objects().nth(1).is_none();
            let has_tlvs = !node.is_route() && node.elements().next().is_some();
            match node.class() {
                Some(Class::LSP) => true,
                Some(Class::SRP | Class::RP) => alone,
                _ => alone || has_tlvs,
            }
        }
        Some(_) => false,
    }
}
