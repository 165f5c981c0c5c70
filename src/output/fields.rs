//! Chosen fields in the layout of tshark.
