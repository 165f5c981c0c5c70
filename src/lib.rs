//! A PCEP analyzer.

mod analysis;
mod capture;
mod pcep;
mod stream;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
