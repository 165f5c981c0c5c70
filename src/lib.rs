//! A PCEP analyzer.

mod capture;
mod stream;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
