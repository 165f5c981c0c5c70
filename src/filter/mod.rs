//! Display filters in the syntax of Wireshark.
