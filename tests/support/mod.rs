//! Builders for synthetic PCEP traffic. They share no code with the decoder that they test.

// Unit tests, command tests and the benchmark each use a different part.
#![allow(dead_code)]

pub(crate) mod pages;
pub(crate) mod pcap;
pub(crate) mod wire;
