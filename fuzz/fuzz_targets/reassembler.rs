#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pcepscope::fuzzing::reassembler(bytes));
