//! Tests of the dissector as a whole. The cases themselves are in `samples`.

mod coverage;
mod decoding;
mod descriptors;
mod flags;
mod framing;

use super::Node;

/// A node and everything under it, in wire order.
fn descendants(node: Node<'_>) -> Vec<Node<'_>> {
    std::iter::once(node).chain(node.children().flat_map(descendants)).collect()
}
