//! Whatever text parses as IR verifies, and prints as text that parses to the same.

#![no_main]

use polyc_ir::text::{parse, print};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(module) = parse(text) {
        polyc_ir::verify(&module).expect("what parses verifies");
        let printed = print(&module);
        assert_eq!(print(&parse(&printed).expect("what is printed parses")), printed);
    }
});
