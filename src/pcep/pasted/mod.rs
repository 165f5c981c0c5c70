//! Messages from text that people paste.
