//! Rebuilds multi-domain path computations from the messages of many sessions.
