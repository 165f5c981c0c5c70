//! The UI in a real terminal.
