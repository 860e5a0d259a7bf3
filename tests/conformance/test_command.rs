//! `polyc test`, as a user meets it.

use crate::class::{Class, POLYC};

const SEVEN: &str = "fun main() int { print 7 endl; return 3; }";

#[test]
fn the_built_in_suite_needs_no_checkout() {
    let printed = Class::empty().polyc("test --only family-easter --engines interp", 0);
    assert!(printed.ends_with("6 passed, 0 failed\n"), "{printed}");
}

#[test]
fn a_failure_shows_its_diff_and_a_command_that_repeats_it() {
    let class = Class::empty();
    class.write("suite/mini/run/good.mini", SEVEN).write("suite/mini/run/good.out", "7\n");
    class.write("suite/mini/run/a b.mini", SEVEN).write("suite/mini/run/a b.out", "8\n");
    class.write("suite/mini/run/status.mini", SEVEN).write("suite/mini/run/status.exit", "4");
    class.write("suite/mini/trap/calm.mini", SEVEN).write("suite/mini/trap/calm.out", "7\n");
    class.write("suite/mini/run/refused.mini", "fun").write("suite/mini/run/refused.out", "");
    class.write("suite/mini/reject/sound.mini", SEVEN).write("suite/mini/accept/faulty.mini", "fun");
    let printed = class.polyc("test suite --engines interp,armv7 --json report.json --junit report.xml", 1);
    assert!(printed.contains("  - 8\n  + 7\n") && printed.ends_with("2 passed, 10 failed\n"), "{printed}");

    let checks = class.json("report.json")["checks"].as_array().unwrap().clone();
    let verdicts: Vec<&str> = checks.iter().map(|check| check["verdict"].as_str().unwrap()).collect();
    let on_both =
        ["wrong-output", "passed", "compile-error", "wrong-exit", "wrong-exit"].map(|verdict| [verdict; 2]);
    assert_eq!(verdicts, [&["compile-error", "wrongly-accepted"], on_both.as_flattened()].concat());
    assert_eq!(class.run("sh", &["-c", checks[3]["command"].as_str().unwrap()], 3), "7\n");
    assert_eq!(class.run("xmllint", &["--xpath", "count(//failure)", "report.xml"], 0).trim(), "10");
}

#[test]
fn an_outside_compiler_is_held_to_polycs_results_where_a_case_has_none() {
    let class = Class::empty();
    class.write("mini/run/seven.mini", SEVEN).write("mini/reject/faulty.mini", "fun");
    class.script("mycc", r#"grep -q main "$1" && echo "echo 7; exit $STATUS""#);
    let arguments =
        ["test", "mini", "--compile", "./mycc {source}", "--product", "{name}.sh", "--run", "sh {product}"];
    for (status, last_line) in [("3", "2 passed, 0 failed\n"), ("0", "1 passed, 1 failed\n")] {
        let printed = String::from_utf8(
            class.command(POLYC, &arguments).env("STATUS", status).output().unwrap().stdout,
        )
        .unwrap();
        assert!(printed.ends_with(last_line), "{printed}");
    }
}

#[test]
fn running_nothing_is_an_error_and_not_a_pass() {
    let class = Class::empty();
    assert!(class.polyc("test .", 2).contains("holds no case"));
    assert!(class.polyc("test --only no-such-case", 2).contains("no check is left"));
    assert!(class.polyc("test --only (", 2).contains("not a regular expression"));
    assert!(class.write("mini/rnu/a.mini", SEVEN).polyc("test .", 2).contains("no known kind"));
}
