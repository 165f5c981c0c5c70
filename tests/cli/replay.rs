//! `replay` and `code-points`.
