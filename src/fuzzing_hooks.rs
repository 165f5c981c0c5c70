//! Drives everything above the reassembler with arbitrary bytes, for fuzzers and property tests.

use crate::output::json;
use crate::output::list::Layout;
use crate::pcep::Tree;

/// Dissects and renders `bytes` as one message.
pub(crate) fn message(bytes: &[u8]) {
    let (mut tree, mut out) = (Tree::default(), Vec::new());
    for complete in [true, false] {
        let message = tree.dissect(bytes, complete);
        json::bare_message(&mut out, message, complete);
        assert!(serde_json::from_slice::<serde_json::Value>(&out).is_ok(), "the JSON is valid");
        let _ = Layout { tree: true, hex: true, ..Layout::default() }.details(&mut out, message);
        out.clear();
    }
}
