#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| polyc_dialect_tests::fuzz("mini", bytes));
