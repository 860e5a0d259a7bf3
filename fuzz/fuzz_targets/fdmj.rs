#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    polyc_dialect_tests::fuzz("fdmj", bytes);
    polyc_dialect_tests::fuzz("slp", bytes);
});
